"""Exclude from the fits the values that no flag marks, but that cannot be right. They are still corrected.

Equations are those of docs/algorithm.md.
"""

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.regression.tiles import Tiles
from airsmodis.numerics.robust import MEDIAN_TO_SIGMA

# Where band 31's response is above half; and, for a subset without those channels, the window around it.
WINDOWS_CM = ((885.0, 930.0), (810.0, 985.0))


def plausible(radiance: np.ndarray) -> np.ndarray:
    return np.abs(radiance) < constants.MAX_RADIANCE


def sound_channels(airs: xr.Dataset, usable: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The usable channels that are flagged in few of the scans with `good` footprints."""
    flagged = airs.channel_quality.values[good.any(axis=1)] != 0
    return usable & (flagged.sum(axis=0) <= constants.MAX_FLAGGED_SHARE * len(flagged))


def window_radiance(airs: xr.Dataset, sound: np.ndarray, good: np.ndarray) -> np.ndarray:
    """AIRS's own band 31 (scan, footprint), from `sound` channels; NaN unless `good` and free of spikes."""
    wavenumber = airs.wavenumber.values
    narrow, wide = (sound & (wavenumber > low) & (wavenumber < high) for low, high in WINDOWS_CM)
    window = airs.radiance.values.compress(narrow if narrow.any() else wide, axis=2)
    window = np.where(plausible(window), window, np.nan)
    lacking = np.isnan(window[good]).sum(axis=0)
    if not lacking.size:
        return np.full(good.shape, np.nan)
    window = window.compress(lacking <= np.median(lacking), axis=2)
    mean, median = window.mean(axis=2), np.median(window, axis=2)
    return np.where(
        good & (np.abs(mean - median) <= constants.MAX_WINDOW_SPIKE * np.abs(median)), mean, np.nan
    )


def screened_fit(
    tiles: Tiles, level: np.ndarray, detail: np.ndarray, values: np.ndarray, valid: np.ndarray
) -> tuple[np.ndarray, np.ndarray, tuple[np.ndarray, ...]]:
    """Regress `values` (footprint, channel) on the bands under the aperture, until no outlier is left.

    `level` (footprint, band) holds those bands, uncorrelated and centred in each tile. `detail` holds their
    sums of squares over the polynomial modes. Outliers, and channels with too few values, are removed from
    the mask `valid`. Returns the coefficients (band, channel), the residuals and the outliers' indices.
    """
    beta, residual = _least_squares(tiles, level, values, valid)
    channels, found = np.arange(values.shape[1]), [np.empty((0, 2), dtype=int)]
    outliers = _outliers(residual, np.sqrt(detail @ beta**2))
    for _ in range(constants.MAX_ITERATIONS):
        if not (hit := outliers.any(axis=0)).any():
            break
        channels, outliers = channels[hit], outliers[:, hit]
        row, column = np.nonzero(outliers)
        found.append(np.column_stack([row, channels[column]]))
        kept = np.ascontiguousarray(valid[:, channels] & ~outliers)
        again, rest = _least_squares(tiles, level, np.ascontiguousarray(values[:, channels]), kept)
        beta[:, channels], residual[:, channels], valid[:, channels] = again, rest, kept
        outliers = _outliers(rest, np.sqrt(detail @ again**2))
    return beta, residual, tuple(np.concatenate(found).T)


def _least_squares(
    tiles: Tiles, level: np.ndarray, values: np.ndarray, valid: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients, and residuals that are 0 where a value is not `valid`.

    All channels share one inverse. Those with gaps are refitted to their residuals until that gains nothing.
    """
    coverage = valid.mean(axis=0)
    valid &= coverage * tiles.freedom >= max(constants.MIN_COVERAGE * tiles.freedom, constants.MIN_FREEDOM)
    inverse = np.linalg.inv(level.T @ level + np.eye(level.shape[1], dtype=np.float32))
    residual = tiles.centre(values.copy(), valid)
    beta = inverse @ (level.T @ residual)
    residual -= level @ beta
    gapped = np.flatnonzero((coverage < 1) & valid.any(axis=0))
    residual[:, gapped] = tiles.centre(residual.take(gapped, axis=1), valid.take(gapped, axis=1))
    for _ in range(constants.MAX_ITERATIONS):
        rest = residual.take(gapped, axis=1)
        products = level.T @ rest
        step = inverse @ products
        gaining = (step * products).sum(axis=0) > constants.GAP_TOLERANCE * np.einsum("nc,nc->c", rest, rest)
        if not (gapped := gapped[gaining]).size:
            break
        beta[:, gapped] += step[:, gaining]
        residual[:, gapped] = tiles.centre(
            rest.compress(gaining, axis=1) - level @ step[:, gaining], valid.take(gapped, axis=1)
        )
    return beta, residual


def _outliers(residual: np.ndarray, contrast: np.ndarray) -> np.ndarray:
    """Equation 12: residuals (footprint, channel) beyond the noise plus what a PSF can make of `contrast`.

    A spike drags the fit towards it, so only the residuals near a channel's largest are marked in one pass.
    """
    size = np.abs(residual)
    sigma = MEDIAN_TO_SIGMA * np.median(size[:: max(len(size) // constants.OUTLIER_SAMPLE, 1)], axis=0)
    size /= contrast + (constants.OUTLIER_SIGMAS * sigma + np.float32(1e-20))
    return size > np.maximum(constants.OUTLIER_PASS_SHARE * size.max(axis=0), 1)
