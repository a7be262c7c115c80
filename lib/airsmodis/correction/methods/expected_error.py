"""How much of the multiband correction to apply to each channel, and the error that is then left."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.estimate import Estimate
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.screening import MAX_RADIANCE
from airsmodis.correction.regression.sums import CHANNELS_AT_ONCE, Sums
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.parallel import map_threads, slices

# A channel is held to this much harm, even if its correction is wrong by CAUTION standard deviations.
HARM_TOLERANCE_K = 0.007
CAUTION = 3.0
RESAMPLING_SHARE = 0.02  # of any correction is wrong, from detail finer than MODIS's pixels
UNSEEN_K = 0.0005  # from smooth gradients that MODIS does not show, such as limb darkening aloft
# With a band lacking, a channel is left alone if the rest miss more than this share of its signal.
MAX_UNMODELLED = 0.1
UNMODELLED_SHARE = 0.3
SLOPE_SAMPLE = 300


@dataclass(frozen=True)
class Budget:
    """For one group of footprints. Arrays are (channel,) unless said."""

    beta: np.ndarray  # (channel, band)
    weight: np.ndarray  # w
    unmodelled: np.ndarray
    explained: np.ndarray  # the share of variance within tiles that the fit explains
    residual: np.ndarray  # the fit's RMS residual, in radiance
    variance: np.ndarray  # (feature, channel): `error_features` times this is the error's variance
    mode_weights: np.ndarray  # (term, term)


def error_features(features: np.ndarray, contrast: np.ndarray, mode_weights: np.ndarray) -> np.ndarray:
    """(footprint, feature): 1, the contrast, and the bands' products under the doubtful modes."""
    weighted = mode_weights @ features[:, SHAPE]
    products = (weighted.swapaxes(1, 2) @ weighted)[:, *np.triu_indices(features.shape[2])]
    return np.column_stack([np.ones(len(contrast)), contrast, products]).astype(np.float32)


def error_budget(airs: xr.Dataset, sums: Sums, estimate: Estimate, applied: np.ndarray) -> Budget:
    """For the correction by `applied` (channel, mode): the coefficients of R0 - R."""
    posterior, psfs = estimate.posterior, estimate.psfs
    best = psfs.mean - psfs.coefficients
    shape_covariance = posterior.covariance + posterior.mean_covariance
    per_kelvin = _radiance_per_kelvin(airs, sums)
    sums = scenes.registered(sums, posterior.shift)

    def of_part(part: slice) -> tuple[np.ndarray, ...]:
        own, change, covariance = scenes.of_channels(sums, part), applied[part], shape_covariance[part]
        fit = scenes.fit_scenes(own, psfs.coefficients[part])
        scene = scenes.by_modes(own, fit.beta) / sums.freedom
        along = (scene @ change[..., None])[..., 0]
        power = np.vecdot(along, change) + 1e-30  # the mean square of the correction
        unmodelled = scenes.unmodelled_share(own, fit, airs.nen.values[part])

        # Two parts of the correction are noise: MODIS's own, and the scatter of β.
        from_noise = np.vecdot(change @ sums.noise_gain, change) * np.minimum(
            np.vecdot(fit.beta @ sums.band_noise, fit.beta), fit.variance / sums.noise_gain[0, 0]
        )
        from_beta = (
            np.einsum("cab,cab->c", scenes.by_bands(own, change), fit.inverse) * fit.variance / sums.freedom
        )
        sound = (np.vecdot(along, best[part]) - from_noise - from_beta) / power

        # If the true correction is (sound - doubt) times the fitted one, twice that weight breaks even.
        doubt = (
            CAUTION * np.sqrt(scenes.quadratic(along[:, SHAPE], covariance, along[:, SHAPE]).clip(0)) / power
        )
        doubt = np.hypot(doubt, np.sqrt(2 * unmodelled))
        safe = 2 * np.maximum(sound - doubt, 0) + HARM_TOLERANCE_K * per_kelvin[part] / np.sqrt(power)
        weight = np.clip(np.minimum(sound, safe), 0, 1) * (own.coverage > 0)
        lacking = (unmodelled > MAX_UNMODELLED) & (own.coverage > 0) & ~sums.bands.all()
        weight[lacking] = 0

        left = best[part] - weight[:, None] * change
        from_shape = np.einsum("ckl,ckl->c", scene[:, SHAPE, SHAPE], covariance)
        from_shape += scenes.quadratic(left, scene, left) + RESAMPLING_SHARE**2 * power
        whole = scenes.quadratic(best[part], scene, best[part]) + from_shape
        from_unseen = weight**2 * from_beta + UNMODELLED_SHARE * whole * unmodelled / np.maximum(
            1 - unmodelled, 0.1
        )
        floor = weight**2 * from_noise + (UNSEEN_K * per_kelvin[part]) ** 2
        explained = np.clip(1 - fit.variance * sums.freedom / np.maximum(own.total, 1e-30), 0, 1)
        return fit.beta, weight, lacking, explained, np.sqrt(fit.variance), floor, from_unseen, from_shape

    parts = map_threads(of_part, slices(len(best), CHANNELS_AT_ONCE))
    beta, weight, lacking, *fitted, floor, from_unseen, from_shape = map(
        np.concatenate, zip(*parts, strict=True)
    )
    for values in (*fitted, floor):
        values[sums.coverage == 0] = np.nan

    # The shape's error is spread over the footprints as the channel's own scene varies under the modes.
    doubtful = np.median(shape_covariance, axis=0) + RESAMPLING_SHARE**2 * np.cov(best[psfs.usable, SHAPE].T)
    values, vectors = np.linalg.eigh(doubtful)
    mode_weights = (vectors * np.sqrt(values.clip(0) / values.max())).T
    typical = (
        np.einsum("kl,kalb->ab", mode_weights.T @ mode_weights, sums.gram[SHAPE, :, SHAPE]) / sums.freedom
    )
    first, second = np.triu_indices(beta.shape[1])
    products = beta[:, first] * beta[:, second] * np.where(first == second, 1, 2)
    products *= (from_shape / (np.vecdot(beta @ typical, beta) + 1e-30))[:, None]
    variance = np.vstack([floor, from_unseen, products.T]).astype(np.float32)
    return Budget(beta, weight, lacking, *fitted, variance, mode_weights.astype(np.float32))


def _radiance_per_kelvin(airs: xr.Dataset, sums: Sums) -> np.ndarray:
    """(channel,): dB/dT in the footprints that have contrast."""
    steps = (np.arange(SLOPE_SAMPLE) + 0.5) * sums.contrast.sum() / SLOPE_SAMPLE
    some = np.searchsorted(np.cumsum(sums.contrast), steps)
    scan, footprint = np.nonzero(sums.members)
    spectra = np.minimum(airs.radiance.values[scan[some], footprint[some]], MAX_RADIANCE)
    gain = kelvin_per_radiance(airs.wavenumber.values.astype(np.float32), spectra) ** 2
    return np.sqrt(np.isfinite(gain).sum(axis=0) / (np.nansum(gain, axis=0) + 1e-30))
