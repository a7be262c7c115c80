"""Level the MODIS bands' detectors and mirror sides against one band, which is left as it is.

A fit on many bands would otherwise take their stripes for a feature of AIRS's PSF.
"""

import numpy as np

from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.numerics.moments import deviation, mean, moments
from airsmodis.numerics.parallel import map_threads, slices
from airsmodis.numerics.robust import finite_median

STRIPS = 4096  # sampled, each one column wide and three scans high
BLOCKS = 16  # of neighbouring strips; their scatter gives the standard errors
SIGNIFICANCE = 3.0  # standard errors; a smaller estimate is taken as 0
REACH = 4  # columns, over which contrast gives a band's gain on the reference


def level_stripes(cube: np.ndarray, reference: int) -> None:
    """Adjust `cube` (row, column, band) in place."""
    scans = cube.reshape(-1, ROWS_PER_SCAN, *cube.shape[1:])
    count, _, columns, bands = scans.shape
    if count < 3 or columns <= REACH:
        return
    rng = np.random.default_rng(0)
    column, scan = (
        np.sort(rng.integers(columns - REACH, size=STRIPS)),
        rng.integers(1, count - 1, size=STRIPS),
    )
    strips = scans[scan[:, None] + np.arange(-1, 2), :, column[:, None]]
    gain = _gain(scans[scan, :, column + REACH] - strips[:, 1], reference)
    stripes = _stripes(strips, scan, gain, reference).astype(np.float32)
    stripes[..., reference] = 0
    if stripes.any():
        lines, offsets = scans.reshape(count, ROWS_PER_SCAN, columns * bands), np.tile(stripes, columns)

        def level(part: slice) -> None:
            for index in range(part.start, part.stop):
                lines[index] -= offsets[index % 2]

        map_threads(level, slices(count, 20))


def _gain(steps: np.ndarray, reference: int) -> np.ndarray:
    """(band,): each band's contrast over the reference's, from steps along scan (strip, row, band)."""
    steps = np.nan_to_num(steps)
    power = np.square(steps[..., reference]).sum(axis=1)
    steepest = np.argsort(-power)[: STRIPS // 4]
    products = np.einsum("nr,nrb->nb", steps[steepest, :, reference], steps[steepest])
    return np.median(products / (power[steepest, None] + 1e-20), axis=0)


def _stripes(strips: np.ndarray, scan: np.ndarray, gain: np.ndarray, reference: int) -> np.ndarray:
    """From one column of three scans (strip, 3, row, band): the offsets (mirror side, row, band)."""

    def typical(departures: np.ndarray) -> np.ndarray:
        blocks = _median(departures.reshape(BLOCKS, -1, *departures.shape[1:]))
        sums = moments(blocks)
        return _significant(mean(sums), deviation(sums) / np.sqrt(BLOCKS))

    strips = strips - strips[..., reference, None] * gain.astype(np.float32)
    before, own, after = strips.swapaxes(0, 1)
    side = typical(_median(own - (before + after) / 2) * (0.5 - scan % 2)[:, None])
    # A broad feature, such as sun glint, slopes across every scan alike. That is no stripe.
    slope = _median(after - before)[:, None] / (2 * ROWS_PER_SCAN)
    level = own - slope * (np.arange(ROWS_PER_SCAN) - (ROWS_PER_SCAN - 1) / 2)[:, None]
    rows = typical(level - _median(level)[:, None])
    return rows - rows.mean(axis=0) + np.array([1, -1])[:, None, None] * side


def _median(values: np.ndarray) -> np.ndarray:
    return finite_median(values, axis=1)


def _significant(estimate: np.ndarray, error: np.ndarray) -> np.ndarray:
    return np.where(np.abs(estimate) > SIGNIFICANCE * error, estimate, 0)
