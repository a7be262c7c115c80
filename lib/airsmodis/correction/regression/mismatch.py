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


def compare_window(
    window: np.ndarray, projection: np.ndarray, modis_scan: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Two masks (scan, footprint): where AIRS's `window` and band 31 disagree, and the scans that do.

    `projection` (scan, footprint, mode) is band 31 under the PSF modes, and `modis_scan` is as
    `resample_modis` gives it. A radiance of zero or less is no scene, so it counts against no scan.
    """
    disagrees = _disagreement(
        np.where(window > 0, window, np.nan)[..., None], projection, constants.MISMATCH_SHARE
    )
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
        disagrees = _disagreement(predictors, projection[..., index], constants.BAND_MISMATCH_SHARE)
        wrong[..., index] = _mismatched_scans(disagrees, modis_scan)

    map_threads(test_band, tested)
    return wrong


def _disagreement(predictors: np.ndarray, projection: np.ndarray, share: float) -> np.ndarray:
    """Equation 10, for each (scan, footprint): 1 where the instruments disagree, 0 where not, NaN if unknown.

    `predictors` (scan, footprint, n) are AIRS radiances. `projection` (scan, footprint, mode) is one band.
    """
    level, contrast = projection[..., 0], np.linalg.norm(projection[..., LOW_ORDER], axis=2)
    predictors = np.concatenate([predictors, projection[..., LOW_ORDER]], axis=2)
    known = np.isfinite(predictors @ np.ones(predictors.shape[2], predictors.dtype) + level)
    if known.sum() < constants.MIN_FREEDOM:
        return np.full(level.shape, np.nan)
    some = tuple(np.argwhere(known)[:: known.sum() // constants.MISMATCH_SAMPLE + 1].T)
    scale = contrast + np.median(contrast[some]) + 1e-9
    solution, sigma = _robust_fit(predictors[some], level[some], scale[some])
    residual = np.abs(level - predictors @ solution[:-1].astype(predictors.dtype) - solution[-1])
    limit = np.maximum(constants.MISMATCH_SIGMAS * sigma * scale, share * np.percentile(level[some], 95))
    return np.where(known, residual > limit, np.nan)


def _robust_fit(predictors: np.ndarray, level: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, float]:
    """A fit with Cauchy weights: the coefficients, intercept last, and the residuals' sigma over `scale`."""
    design, weight, sigma = np.column_stack([predictors, np.ones(len(level))]), np.ones(len(level)), np.inf
    for _ in range(constants.MAX_ITERATIONS):
        weighted = design.T * weight
        solution = np.linalg.lstsq(weighted @ design, weighted @ level)[0]
        residual = np.abs(level - design @ solution)
        previous, sigma = sigma, MEDIAN_TO_SIGMA * np.median(residual / scale) + 1e-9
        if abs(previous - sigma) < constants.MISMATCH_TOLERANCE * sigma:
            break
        weight = 1 / ((sigma * scale) ** 2 + (residual / CAUCHY_WIDTH) ** 2)
    return solution, sigma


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
