"""Inverses of symmetric positive definite matrices, several times faster than numpy's general ones.

scipy.linalg is not used, because it loops over a stack of small matrices too slowly, and is slow to import.
"""

import numpy as np

from airsmodis.numerics.compiled import compiled


def invert(matrices: np.ndarray) -> np.ndarray:
    """Many small ones, (n, k, k)."""
    side_by_side = np.array(matrices.transpose(1, 2, 0), dtype=np.float64, order="C")
    _sweep(side_by_side)
    return np.ascontiguousarray(side_by_side.transpose(2, 0, 1))


def invert_large(matrix: np.ndarray) -> np.ndarray:
    """One, by halves, so that nearly all the work is matrix products."""
    if len(matrix) <= 48:
        return np.linalg.inv(matrix)
    half = len(matrix) // 2
    first = invert_large(matrix[:half, :half])
    solved = first @ matrix[:half, half:]
    inverse = np.empty_like(matrix)
    inverse[half:, half:] = invert_large(matrix[half:, half:] - matrix[half:, :half] @ solved)
    inverse[:half, half:] = -solved @ inverse[half:, half:]
    inverse[half:, :half] = inverse[:half, half:].T
    inverse[:half, :half] = first - solved @ inverse[half:, :half]
    return inverse


@compiled(error_model="numpy", fastmath={"contract"})
def _sweep(matrices: np.ndarray) -> None:
    """Goodnight's sweep operator on the lower triangles of (k, k, n), in place."""
    size, _, count = matrices.shape
    column, scaled = np.empty((size, count)), np.empty((size, count))
    for pivot in range(size):
        for i in range(size):
            source, diagonal = matrices[max(i, pivot), min(i, pivot)], matrices[pivot, pivot]
            for n in range(count):
                column[i, n] = source[n] if i != pivot else -1.0
                scaled[i, n] = column[i, n] / diagonal[n]
        for i in range(size):
            for j in range(i + 1):
                target, left, right = matrices[i, j], column[i], scaled[j]
                kept = 0.0 if i == pivot or j == pivot else 1.0
                for n in range(count):
                    target[n] = kept * target[n] - left[n] * right[n]
    for i in range(size):
        for j in range(i + 1):
            for n in range(count):
                matrices[i, j, n] = matrices[j, i, n] = -matrices[i, j, n]
