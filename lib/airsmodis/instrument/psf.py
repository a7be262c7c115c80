"""AIRS spatial responses: tophats, and the in-flight PSFs that the moving mirror makes of them.

Arrays end in (track_offset, scan_offset). Offsets are angles at the instrument: scan grows with the
footprint number, and track in the direction of flight.
"""

import numpy as np

from airsmodis.instrument.airs import SCAN_STEP_DEG
from airsmodis.numerics.compiled import compiled

# The grid of the pre-flight measurements, and the field of view (Elliott et al. 2005, section 3).
SIZE = 39
STEP_DEG = 0.04
POINTS = SIZE * SIZE
OFFSETS_DEG = (np.arange(SIZE) - SIZE // 2) * STEP_DEG
FIELD_OF_VIEW_DEG = 1.1
FIELD_STOP_DEG = 0.6
AXES = ("scan", "track")  # the order of a centroid's or a pointing offset's two values

SMEAR_SAMPLES = 64  # midpoints over one footprint's motion; more than two to a grid step


def aperture(field_stop: bool = True) -> np.ndarray:
    """The ideal tophat (39, 39), summing to 1: a 1.1 degree disc, cut to 0.6 degrees in scan."""
    parts = 10
    fine = (OFFSETS_DEG[:, None] + STEP_DEG * ((np.arange(parts) + 0.5) / parts - 0.5)).ravel()
    inside = np.hypot(fine[:, None], fine) <= FIELD_OF_VIEW_DEG / 2
    if field_stop:
        inside &= np.abs(fine) <= FIELD_STOP_DEG / 2
    return normalised(inside.reshape(SIZE, parts, SIZE, parts).mean(axis=(1, 3)))


def normalised(psfs: np.ndarray) -> np.ndarray:
    return psfs / psfs.sum(axis=(-2, -1), keepdims=True)


def centroids(psfs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (scan, track) centroids in degrees."""
    along_scan, along_track = psfs.sum(axis=-2), psfs.sum(axis=-1)
    total = along_scan.sum(axis=-1)
    return along_scan @ OFFSETS_DEG / total, along_track @ OFFSETS_DEG / total


@compiled
def _fill_smear(angle: float, travel: float, column_of: np.ndarray, matrix: np.ndarray) -> None:
    cos, sin, middle = np.cos(angle), np.sin(angle), SIZE // 2
    for point in range(POINTS):
        t = point // SIZE - middle
        for sample in range(SMEAR_SAMPLES):
            s = point % SIZE - middle - travel * ((sample + 0.5) / SMEAR_SAMPLES - 0.5)
            x, y = s * cos + t * sin + middle, t * cos - s * sin + middle
            if not (0 <= x <= SIZE - 1 and 0 <= y <= SIZE - 1):
                continue
            i, j = min(int(y), SIZE - 2), min(int(x), SIZE - 2)
            for di in range(2):
                for dj in range(2):
                    column = column_of[(i + di) * SIZE + j + dj]
                    if column >= 0:
                        matrix[point, column] += (1 - abs(y - i - di)) * (1 - abs(x - j - dj)) / SMEAR_SAMPLES


def smear_matrix(scan_angle_deg: float, support: np.ndarray) -> np.ndarray:
    """The linear map (1521, len(support)) from a tophat's values at `support` to its in-flight PSF.

    At scan angle θ the PSF is the mean, over the mirror's travel u in one footprint, of
    tophat((s - u) cos θ + t sin θ, t cos θ - (s - u) sin θ), interpolated bilinearly.
    """
    column_of = np.full(POINTS, -1)
    column_of[support] = np.arange(support.size)
    matrix = np.zeros((POINTS, support.size), dtype=np.float32)
    _fill_smear(float(np.radians(scan_angle_deg)), SCAN_STEP_DEG / STEP_DEG, column_of, matrix)
    return matrix


def smear(tophats: np.ndarray, scan_angle_deg: float) -> np.ndarray:
    """Tophats (..., 39, 39) rotated and smeared by the mirror, not rescaled."""
    flat = tophats.reshape(-1, POINTS).astype(np.float32, copy=False)
    support = np.flatnonzero(flat.any(axis=0))
    return (flat[:, support] @ smear_matrix(scan_angle_deg, support).T).reshape(tophats.shape)


def in_flight(tophats: np.ndarray, scan_angle_deg: float) -> np.ndarray:
    """In-flight PSFs (..., 39, 39) at one scan angle, each summing to 1."""
    return normalised(smear(np.asarray(tophats), scan_angle_deg))


def slope_weights(psfs: np.ndarray) -> np.ndarray:
    """From PSFs (n, 1521), the weights (n, 2, 1521) that give a scene's slope under each, per degree.

    The slope along scan comes first.
    """
    psfs = psfs.reshape(-1, SIZE, SIZE)
    derivative = np.asarray(np.gradient(np.eye(SIZE), STEP_DEG, axis=0), dtype=np.float32)
    return np.stack([psfs @ derivative, derivative.T @ psfs], axis=1).reshape(-1, 2, POINTS)
