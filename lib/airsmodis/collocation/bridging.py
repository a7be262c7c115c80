"""MODIS bands side by side in memory, with isolated bad pixels and dead detectors' rows bridged."""

import numpy as np
import xarray as xr

from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.numerics.compiled import compiled
from airsmodis.numerics.parallel import map_threads, slices

MAX_GAP = 3  # pixels in a row or column; a wider hole stays a hole
GUIDE_SAMPLE = 20000


def bridged_cube(modis: xr.Dataset, bands: tuple[int, ...]) -> np.ndarray:
    """Radiance (row, column, band) in float32. NaN in wide holes, and for a band that `modis` lacks.

    A bad pixel is interpolated along track inside its own scan, or else along scan. The other bands
    supply the detail that the interpolation misses.
    """
    present = modis.band.values.tolist()
    planes = np.array([present.index(band) if band in present else -1 for band in bands])
    radiance = modis.radiance.values
    placed = np.isfinite(modis.latitude.values)
    guides = _guides(radiance, planes)
    cube = np.empty((*radiance.shape[1:], len(bands)), dtype=np.float32)
    map_threads(
        lambda rows: _fill(radiance, planes, placed, guides, rows.start, rows.stop, cube),
        slices(len(cube), 20 * ROWS_PER_SCAN),
    )
    return cube


def _guides(radiance: np.ndarray, planes: np.ndarray) -> np.ndarray:
    """(band, band): each band's interpolation error, regressed on that of the bands with few bad pixels."""
    guides = np.zeros((len(planes), len(planes)))
    if len(planes) == 1:
        return guides
    rng = np.random.default_rng(0)
    _, rows, columns = radiance.shape
    row = rng.integers(rows // ROWS_PER_SCAN, size=GUIDE_SAMPLE) * ROWS_PER_SCAN
    row += rng.integers(1, ROWS_PER_SCAN - 1, size=GUIDE_SAMPLE)
    column = rng.integers(columns, size=GUIDE_SAMPLE)
    detail = radiance[:, row, column] - (radiance[:, row - 1, column] + radiance[:, row + 1, column]) / 2
    detail = np.where(planes[:, None] >= 0, detail[planes].astype(np.float64), np.nan)
    detail = detail[:, np.isfinite(detail).any(axis=0)]
    valid = np.isfinite(detail)
    sound = valid.sum(axis=1) > 0.95 * valid.shape[1]
    for band in range(len(planes)):
        others = sound & (np.arange(len(planes)) != band)
        both = valid[band] & valid[others].all(axis=0)
        if both.sum() > 20 * len(planes):
            x = detail[others][:, both]
            gram = x @ x.T
            gram += np.diag(1e-3 * np.diag(gram) + 1e-30)
            guides[band, others] = np.linalg.solve(gram, x @ detail[band, both])
    return guides


@compiled
def _steps_to_valid(image: np.ndarray, row: int, column: int, down: int, right: int) -> int:
    """Steps to the next valid pixel; 0 if the scan ends first; more than MAX_GAP if none is near."""
    for steps in range(1, MAX_GAP + 1):
        r, c = row + steps * down, column + steps * right
        if r // ROWS_PER_SCAN != row // ROWS_PER_SCAN or not 0 <= c < image.shape[1]:
            return 0
        if not np.isnan(image[r, c]):
            return steps
    return MAX_GAP + 2


@compiled
def _bridge(
    radiance: np.ndarray, planes: np.ndarray, guides: np.ndarray, band: int, row: int, column: int
) -> float:
    image = radiance[planes[band]]
    for down, right in ((1, 0), (0, 1)):
        before = _steps_to_valid(image, row, column, -down, -right)
        after = _steps_to_valid(image, row, column, down, right)
        if not 0 < before + after <= MAX_GAP + 1:
            continue
        weight = before / (before + after) if before and after else 0.0
        back, on = before or -after, after or -before  # at a scan's edge, both are the one neighbour
        r0, c0, r1, c1 = row - back * down, column - back * right, row + on * down, column + on * right
        value = image[r0, c0] * (1 - weight) + image[r1, c1] * weight
        for other in range(len(planes)):
            if guides[band, other] != 0:
                p = planes[other]
                line = radiance[p, r0, c0] * (1 - weight) + radiance[p, r1, c1] * weight
                detail = radiance[p, row, column] - line
                if not np.isnan(detail):
                    value += guides[band, other] * detail
        return value
    return np.nan


@compiled
def _fill(
    radiance: np.ndarray, planes: np.ndarray, placed: np.ndarray, guides: np.ndarray,
    start: int, stop: int, cube: np.ndarray,
) -> None:  # fmt: skip
    for row in range(start, stop):
        for band, plane in enumerate(planes):
            for column in range(cube.shape[1]):
                value = radiance[plane, row, column] if plane >= 0 else np.float32(np.nan)
                if plane >= 0 and np.isnan(value) and placed[row, column]:
                    value = np.float32(_bridge(radiance, planes, guides, band, row, column))
                cube[row, column, band] = value
