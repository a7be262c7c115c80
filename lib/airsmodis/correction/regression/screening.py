"""Keep values that no flag marks, but that cannot be right, out of the fits. They are still corrected."""

import numpy as np
import xarray as xr

from airsmodis.numerics.robust import MEDIAN_TO_SIGMA

# Where band 31's response is above half; and, for a subset without those channels, the window around it.
WINDOWS_CM = ((885.0, 930.0), (810.0, 985.0))
MAX_RADIANCE = 1000.0  # mW m-2 sr-1 (cm-1)-1; the peak of a 500 K black body is about 700
OUTLIER_SIGMAS = 8.0
# A footprint is left out if AIRS and MODIS differ by this share of the warm scenes' radiance. At the
# sharpest edge, a pointing error of 0.15 degrees gives about half of that.
MAX_DISAGREEMENT = 0.3


def plausible(radiance: np.ndarray) -> np.ndarray:
    return np.abs(radiance) < MAX_RADIANCE


def sound_channels(airs: xr.Dataset, usable: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The usable channels that are flagged in at most a tenth of the scans with `good` footprints."""
    flagged = airs.channel_quality.values[good.any(axis=1)] != 0
    return usable & (flagged.sum(axis=0) <= 0.1 * len(flagged))


def window_radiance(airs: xr.Dataset, sound: np.ndarray, good: np.ndarray) -> np.ndarray:
    """AIRS's own band 31 (scan, footprint), from `sound` channels; NaN unless `good` and free of spikes."""
    wavenumber = airs.wavenumber.values
    narrow, wide = (sound & (wavenumber > low) & (wavenumber < high) for low, high in WINDOWS_CM)
    window = airs.radiance.values[:, :, narrow if narrow.any() else wide]
    window = np.where(plausible(window), window, np.nan)
    lacking = np.isnan(window[good]).sum(axis=0)
    if not lacking.size:
        return np.full(good.shape, np.nan)
    window = window[:, :, lacking <= np.median(lacking)]
    mean, median = window.mean(axis=2), np.median(window, axis=2)
    return np.where(good & (np.abs(mean - median) <= 0.1 * np.abs(median)), mean, np.nan)


def disagrees(window: np.ndarray, modis: np.ndarray) -> np.ndarray:
    """Where AIRS's band 31 and MODIS's, in their own units, cannot be of the same scene."""
    both = (window > 0) & (modis > 0)
    if not both.any():
        return both
    expected = modis * np.median(window[both] / modis[both])
    return (np.abs(window - expected) > MAX_DISAGREEMENT * np.percentile(expected[both], 95)) | (window <= 0)


def gross_outliers(residual: np.ndarray, contrast: np.ndarray) -> np.ndarray:
    """The worst residuals (n, channel) beyond both the noise and what any PSF makes of `contrast`.

    A spike drags the fit and makes its neighbours look bad, so only those near a channel's worst are marked.
    """
    size = np.abs(residual)
    sigma = MEDIAN_TO_SIGMA * np.median(size[:: max(len(size) // 300, 1)], axis=0)
    size /= contrast + (OUTLIER_SIGMAS * sigma + np.float32(1e-20))
    return size > np.maximum(size.max(axis=0) / 3, 1)
