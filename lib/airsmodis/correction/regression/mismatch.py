"""Footprints and whole scans in which AIRS and MODIS cannot be seeing the same scene.

A MODIS scan can be wrong and carry no failure code, as around a sector rotation, and an AIRS scan can have
wrong positions. Equations are those of docs/algorithm.md.
"""

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.regression.screening import plausible
from airsmodis.instrument.modis import BANDS, CENTRE_WAVENUMBER, WINDOW_BAND
from airsmodis.numerics.parallel import map_threads
from airsmodis.numerics.robust import CAUCHY_WIDTH, MEDIAN_TO_SIGMA

LOW_ORDER = slice(1, 6)  # the polynomial modes up to the second degree
FITTED_FOOTPRINTS, REWEIGHTINGS = 1000, 4  # these set the cost of a fit that only has to find gross errors


def compare_window(
    window: np.ndarray, projection: np.ndarray, modis_scan: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Two masks (scan, footprint): where AIRS's `window` and band 31 disagree, and the scans that do.

    `projection` (scan, footprint, mode) is band 31 under the PSF modes, and `modis_scan` is as
    `resample_modis` gives it. A radiance of zero or less is no scene, so it counts against no scan.
    """
    disagrees = _disagreement(np.where(window > 0, window, np.nan)[..., None], projection)
    return (disagrees == 1) | (window <= 0), _mismatched_scans(disagrees, modis_scan)


def without_wrong_scans(
    projection: np.ndarray, modis_scan: np.ndarray, airs: xr.Dataset, sound: np.ndarray, good: np.ndarray
) -> np.ndarray:
    """`projection` (scan, footprint, mode, band), with NaN where a scan is wrong in a band other than 31.

    That is what a failure code would have given.
    """
    wrong = wrong_scans(projection, modis_scan, airs, sound, good)[:, :, None]
    return np.where(wrong, np.float32(np.nan), projection) if wrong.any() else projection


def wrong_scans(
    projection: np.ndarray, modis_scan: np.ndarray, airs: xr.Dataset, sound: np.ndarray, good: np.ndarray
) -> np.ndarray:
    """Those scans, as a mask (scan, footprint, band). Only `sound` channels and `good` footprints count."""
    equivalents, wrong = _band_equivalents(airs, sound), np.zeros((*good.shape, len(BANDS)), dtype=bool)
    if not (tested := [BANDS.index(band) for band in equivalents if band != WINDOW_BAND]):
        return wrong
    predictors = np.where(good[..., None], np.stack(list(equivalents.values()), axis=2), np.nan)

    def test_band(index: int) -> None:
        wrong[..., index] = _mismatched_scans(_disagreement(predictors, projection[..., index]), modis_scan)

    map_threads(test_band, tested)
    return wrong


def _disagreement(predictors: np.ndarray, projection: np.ndarray) -> np.ndarray:
    """Equation 10, for each (scan, footprint): 1 where the instruments disagree, 0 where not, NaN if unknown.

    `predictors` (scan, footprint, n) are AIRS radiances. `projection` (scan, footprint, mode) is one band.
    """
    level, contrast = projection[..., 0], np.linalg.norm(projection[..., LOW_ORDER], axis=2)
    known = np.isfinite(predictors @ np.ones(predictors.shape[2], predictors.dtype) + level)
    if known.sum() < constants.MIN_FREEDOM:
        return np.full(level.shape, np.nan)
    some = tuple(np.argwhere(known)[:: known.sum() // FITTED_FOOTPRINTS + 1].T)
    scale = contrast + np.median(contrast[some]) + 1e-9
    design, weight = np.column_stack([predictors[some], np.ones(len(some[0]))]), np.ones(len(some[0]))
    for _ in range(REWEIGHTINGS):
        weighted = design.T * weight
        solution = np.linalg.lstsq(weighted @ design, weighted @ level[some])[0]
        residual = np.abs(level[some] - design @ solution)
        sigma = MEDIAN_TO_SIGMA * np.median(residual / scale[some]) + 1e-9
        weight = 1 / ((sigma * scale[some]) ** 2 + (residual / CAUCHY_WIDTH) ** 2)
    residual = np.abs(level - predictors @ solution[:-1].astype(predictors.dtype) - solution[-1])
    tolerance = constants.MISMATCH_SHARE * np.percentile(level[some], 95)
    return np.where(
        known, residual > np.maximum(constants.MISMATCH_SIGMAS * sigma * scale, tolerance), np.nan
    )


def _mismatched_scans(disagrees: np.ndarray, modis_scan: np.ndarray) -> np.ndarray:
    """Equation 11: the footprints of each AIRS scan, and under each MODIS scan, in which too many disagree.

    The worst scan is excluded first, with all its footprints, so that they do not count against the sound
    scans that share them.
    """
    excluded = np.zeros(disagrees.shape, dtype=bool)
    airs_scan, modis_scan = np.indices(disagrees.shape)[0][..., None], np.sort(modis_scan, axis=2)
    labels = np.concatenate([airs_scan, len(disagrees) + modis_scan], axis=2)
    counted = np.concatenate([airs_scan >= 0, np.diff(modis_scan, axis=2, prepend=-1) > 0], axis=2)
    excess = np.nan_to_num(disagrees - constants.SCAN_SHARE)
    while True:
        totals = np.bincount(labels.ravel(), (counted * (excess * ~excluded)[..., None]).ravel())
        if totals.max() < constants.SCAN_EXCESS:
            return excluded
        excluded |= (counted & (labels == totals.argmax())).any(axis=2)


def _band_equivalents(airs: xr.Dataset, sound: np.ndarray) -> dict[int, np.ndarray]:
    """For each MODIS band with `sound` channels near its centre, their mean radiance (scan, footprint)."""
    channels, nearest = np.flatnonzero(sound & airs.in_file.values), {}
    for band in BANDS:
        separation = np.abs(airs.wavenumber.values[channels] / CENTRE_WAVENUMBER[band] - 1)
        if count := min(constants.BAND_CHANNELS, (separation < constants.BAND_SEPARATION).sum()):
            nearest[band] = channels[np.argsort(separation)[:count]]
    means = map_threads(
        lambda some: airs.radiance.values.take(some, axis=2).mean(axis=2), list(nearest.values())
    )
    return {
        band: np.where(plausible(mean) & (mean != 0), mean, np.nan)
        for band, mean in zip(nearest, means, strict=True)
    }
