"""Bring the MODIS bands into register with one of them, and level their detectors.

A fit on many bands would otherwise take a band's offset, or its stripes, for a feature of AIRS's PSF.
The reference band is left as it is.
"""

import warnings

import numpy as np

from airsmodis.compiled import compiled
from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.parallel import map_threads, slices

PATCHES = 4096  # sampled, each one scan high
PATCH_COLUMNS = 12
BLOCKS = 16  # of neighbouring patches; their scatter gives the standard errors
SIGNIFICANCE = 3.0  # standard errors; a smaller estimate is taken as 0
MAX_SHIFT_PIXELS = 0.8  # a larger estimate comes from a band that sees other things


def match_bands(cube: np.ndarray, reference: int) -> None:
    """Adjust `cube` (row, column, band) in place."""
    shifts, stripes = measure_mismatch(cube, reference)
    if shifts.any() or stripes.any():
        scans = cube.reshape(-1, ROWS_PER_SCAN, *cube.shape[1:])
        map_threads(
            lambda part: _adjust(scans, part.start, part.stop, shifts, stripes), slices(len(scans), 20)
        )


def measure_mismatch(cube: np.ndarray, reference: int) -> tuple[np.ndarray, np.ndarray]:
    """Each band's shift (row or column, band) in pixels, and its offsets (mirror side, row, band).

    What the sample cannot tell from 0 is 0.
    """
    scans = cube.reshape(-1, ROWS_PER_SCAN, *cube.shape[1:])
    count, _, columns, bands = scans.shape
    if count < 3 or columns < 2 * PATCH_COLUMNS:
        return np.zeros((2, bands), np.float32), np.zeros((2, ROWS_PER_SCAN, bands), np.float32)
    rng = np.random.default_rng(0)
    column = np.sort(rng.integers(columns - PATCH_COLUMNS + 1, size=PATCHES))
    scan = rng.integers(1, count - 1, size=PATCHES)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # bands with nothing valid
        gain, shifts = _shifts(scans[scan[:, None], :, column[:, None] + np.arange(PATCH_COLUMNS)], reference)
        stripes = _stripes(scans[scan[:, None] + np.arange(-1, 2), :, column[:, None]], scan, gain, reference)
    shifts[:, reference] = stripes[..., reference] = 0
    return shifts.astype(np.float32), stripes.astype(np.float32)


def _shifts(patches: np.ndarray, reference: int) -> tuple[np.ndarray, np.ndarray]:
    """From patches (patch, column, row, band): each band's gain on the reference, and its shifts.

    Over a patch, a band is nearly a multiple of the reference; a shifted one also holds some of its slopes.
    """

    def detail(image: np.ndarray) -> np.ndarray:
        """Smoothed, since the finest detail is aliased; less each row's mean, which holds the stripes."""
        image = image[:, :-2] + image[:, 1:-1] + image[:, 2:]
        image = (image[:, :, :-2] + image[:, :, 1:-1] + image[:, :, 2:])[:, 1:-1, 1:-1]
        return (image - image.mean(axis=1, keepdims=True)).reshape(len(image), -1, image.shape[-1])

    contrast = np.nan_to_num(patches[..., reference].std(axis=(1, 2)))
    patches = patches[np.sort(np.argsort(-contrast)[: PATCHES // 4])]
    own = patches[..., reference]
    design = np.nan_to_num(detail(np.stack([own, *np.gradient(own, axis=(2, 1))], axis=-1)))
    level, slopes, observed = design[..., :1], design[..., 1:], detail(patches)
    power = (level**2).sum(axis=1, keepdims=True) + 1e-20
    slopes = slopes - level * (level.swapaxes(1, 2) @ slopes / power)
    gain = np.nan_to_num(level.swapaxes(1, 2) @ observed / power)[:, 0]  # 0 where the band has a hole

    def by_block(values: np.ndarray) -> np.ndarray:
        return values.reshape(BLOCKS, -1, *values.shape[1:]).sum(axis=1, dtype=np.float64)

    normal = by_block(gain[..., None, None] ** 2 * (slopes.swapaxes(1, 2) @ slopes)[:, None])
    right = by_block(gain[..., None] * np.nan_to_num(observed.swapaxes(1, 2) @ slopes))[..., None]
    jackknife = (np.linalg.pinv(normal.sum(axis=0) - normal) @ (right.sum(axis=0) - right))[..., 0]
    shifts = _significant(jackknife.mean(axis=0), jackknife.std(axis=0) * np.sqrt(BLOCKS - 1)).T
    return np.median(gain, axis=0), np.where(np.abs(shifts) < MAX_SHIFT_PIXELS, shifts, 0)


def _stripes(strips: np.ndarray, scan: np.ndarray, gain: np.ndarray, reference: int) -> np.ndarray:
    """From one column of three scans (strip, 3, row, band): the offsets (mirror side, row, band)."""

    def typical(departures: np.ndarray) -> np.ndarray:
        blocks = _median(departures.reshape(BLOCKS, -1, *departures.shape[1:]))
        return _significant(np.nanmean(blocks, axis=0), np.nanstd(blocks, axis=0) / np.sqrt(BLOCKS - 1))

    strips = strips - strips[..., reference, None] * gain.astype(np.float32)
    before, own, after = strips.swapaxes(0, 1)
    side = typical(_median(own - (before + after) / 2) * (0.5 - scan % 2)[:, None])
    # A broad feature, such as sun glint, slopes across every scan alike. That is no stripe.
    slope = _median(after - before)[:, None] / (2 * ROWS_PER_SCAN)
    level = own - slope * (np.arange(ROWS_PER_SCAN) - (ROWS_PER_SCAN - 1) / 2)[:, None]
    rows = typical(level - _median(level)[:, None])
    return rows - rows.mean(axis=0) + np.array([1, -1])[:, None, None] * side


def _median(values: np.ndarray) -> np.ndarray:
    """Along axis 1, of the finite values; much quicker than `nanmedian` on many short runs."""
    count = np.isfinite(values).sum(axis=1, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2], axis=1)
    return np.take_along_axis(np.sort(values, axis=1), middle, axis=1).mean(axis=1)


def _significant(estimate: np.ndarray, error: np.ndarray) -> np.ndarray:
    return np.where(np.abs(estimate) > SIGNIFICANCE * error, estimate, 0)


@compiled
def _adjust(scans: np.ndarray, start: int, stop: int, shifts: np.ndarray, stripes: np.ndarray) -> None:
    _, rows, columns, bands = scans.shape
    level = np.empty((rows, columns, bands), dtype=np.float32)
    for scan in range(start, stop):
        for row in range(rows):
            for column in range(columns):
                for band in range(bands):
                    level[row, column, band] = scans[scan, row, column, band] - stripes[scan % 2, row, band]
        for row in range(rows):
            above, below = max(row - 1, 0), min(row + 1, rows - 1)
            per_row = np.float32(1 / (below - above))
            for column in range(columns):
                left, right = max(column - 1, 0), min(column + 1, columns - 1)
                per_column = np.float32(1 / (right - left))
                for band in range(bands):
                    change = (
                        shifts[0, band] * per_row * (level[below, column, band] - level[above, column, band])
                    )
                    change += (
                        shifts[1, band] * per_column * (level[row, right, band] - level[row, left, band])
                    )
                    change = change if change == change else np.float32(0)  # beside a hole
                    scans[scan, row, column, band] = level[row, column, band] - change
