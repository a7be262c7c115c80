"""Sums that merge, and the statistics made from them. NaN marks a value to leave out."""

import numpy as np


def moments(values: np.ndarray) -> np.ndarray:
    """Count, sum and sum of squares over the first axis: shape (3, ...). Those of two sets add."""
    present = np.isfinite(values)
    zeroed = np.where(present, values, 0).astype(np.float64)
    return np.stack([present.sum(axis=0), zeroed.sum(axis=0), np.square(zeroed).sum(axis=0)])


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def mean(sums: np.ndarray) -> np.ndarray:
    return ratio(sums[1], sums[0])


def rms(sums: np.ndarray) -> np.ndarray:
    return np.sqrt(ratio(sums[2], sums[0]))


def deviation(sums: np.ndarray) -> np.ndarray:
    """The sample standard deviation; NaN for fewer than two values."""
    return np.sqrt(ratio(np.maximum(sums[2] - sums[1] * mean(sums), 0), sums[0] - 1))
