"""How much of the multiband correction to apply to each channel, and the error that is then left."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.estimate import Estimate
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.screening import MAX_RADIANCE
from airsmodis.correction.regression.sums import CHANNELS_AT_ONCE, Sums, by_contrast
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.numerics.parallel import map_threads, slices

# A channel is held to this much harm, even if its correction is wrong by CAUTION standard deviations.
HARM_TOLERANCE_K = 0.007
CAUTION = 3.0
# With a band lacking, a channel is left alone if the rest miss more than this share of its signal.
MAX_UNMODELLED = 0.1
SLOPE_SAMPLE = 300

# The stated variance. These were set on simulated scenes, so that it covers their errors.
RESAMPLING_SHARE = 0.02  # of any correction is wrong, from detail finer than MODIS's pixels
SHAPE_FACTOR = 0.7  # on the posterior's variance: errors that modules share cancel in R0 - R
NOISE_FACTOR = 2.0  # on MODIS's noise, which is measured where scenes are quietest
UNMODELLED_FACTOR = 0.3  # what the bands miss is smoother than cloud, so less of it is inside footprints
UNSEEN_K = 0.0005  # from smooth gradients that MODIS does not show, such as limb darkening aloft


@dataclass(frozen=True)
class Budget:
    """For one group of footprints. Arrays are (channel,) unless said."""

    beta: np.ndarray  # (channel, band)
    weight: np.ndarray  # w
    unmodelled: np.ndarray  # to be left alone, for want of a band
    explained: np.ndarray  # the share of variance within tiles that the fit explains
    residual: np.ndarray  # the fit's RMS residual, in radiance
    variance: np.ndarray  # (feature, channel): `error_features` times this is the error's variance
    mode_weights: np.ndarray  # (term, term)


def error_features(features: np.ndarray, contrast: np.ndarray, mode_weights: np.ndarray) -> np.ndarray:
    """(footprint, feature): 1, the contrast, and the bands' products under the weighted modes."""
    weighted = mode_weights @ features[:, SHAPE]
    products = (weighted.swapaxes(1, 2) @ weighted)[:, *np.triu_indices(features.shape[2])]
    return np.column_stack([np.ones(len(contrast)), contrast, products]).astype(np.float32)


def error_budget(airs: xr.Dataset, sums: Sums, estimate: Estimate, applied: np.ndarray) -> Budget:
    """For the correction by `applied` (channel, mode): the coefficients of R0 - R."""
    psfs, per_kelvin = estimate.psfs, _radiance_per_kelvin(airs, sums)
    best, nen = psfs.mean - psfs.coefficients, airs.nen.values

    def of_part(part: slice) -> tuple[np.ndarray, ...]:
        own, change, covariance = (
            scenes.of_channels(sums, part),
            applied[part],
            estimate.posterior.covariance[part],
        )
        fit, fitted = scenes.fit_scenes(own, psfs.coefficients[part]), own.coverage > 0
        scene = scenes.by_modes(own, fit.beta) / sums.freedom
        along = (scene @ change[..., None])[..., 0]
        power = np.vecdot(along, change) + 1e-30  # the mean square of the correction
        missed = scenes.unmodelled_share(own, fit, nen[part])

        # Two parts of the correction are noise: MODIS's own, and the scatter of β.
        noise = np.minimum(
            np.vecdot(fit.beta @ sums.band_noise, fit.beta), fit.variance / sums.noise_gain[0, 0]
        )
        from_noise = np.vecdot(change @ sums.noise_gain, change) * noise
        from_noise = np.maximum(from_noise, scenes.rough_share(own, fit.beta) * power)
        from_beta = np.einsum("cab,cab->c", scenes.by_bands(own, change), fit.inverse)
        from_beta *= fit.variance / sums.freedom
        sound = (np.vecdot(along, best[part]) - from_noise - from_beta) / power  # the least-squares weight

        # If the true correction is (sound - doubt) times the fitted one, twice that weight breaks even.
        doubt = CAUTION**2 * scenes.quadratic(along[:, SHAPE], covariance, along[:, SHAPE]).clip(0) / power**2
        doubt = np.sqrt(doubt + 2 * missed)
        safe = 2 * np.maximum(sound - doubt, 0) + HARM_TOLERANCE_K * per_kelvin[part] / np.sqrt(power)
        unmodelled = fitted & (missed > MAX_UNMODELLED) & ~sums.bands.all()
        weight = np.clip(np.minimum(sound, safe), 0, 1) * (fitted & ~unmodelled)

        left = best[part] - weight[:, None] * change
        from_shape = (
            np.einsum("ckl,ckl->c", scene[:, SHAPE, SHAPE], covariance) * SHAPE_FACTOR * (1 - missed) ** 2
        )
        from_shape += scenes.quadratic(left, scene, left) + RESAMPLING_SHARE**2 * power
        whole = scenes.quadratic(best[part], scene, best[part]) + from_shape
        from_scene = weight**2 * from_beta + UNMODELLED_FACTOR * whole * missed / np.maximum(1 - missed, 0.1)
        floor = NOISE_FACTOR * weight**2 * from_noise + (UNSEEN_K * per_kelvin[part]) ** 2
        explained = np.clip(1 - fit.variance * sums.freedom / np.maximum(own.total, 1e-30), 0, 1)
        figures = np.where(fitted, [explained, np.sqrt(fit.variance), floor, from_scene, from_shape], np.nan)
        return fit.beta, weight, unmodelled, figures.T

    parts = map_threads(of_part, slices(len(best), CHANNELS_AT_ONCE))
    beta, weight, unmodelled, figures = map(np.concatenate, zip(*parts, strict=True))
    explained, residual, floor, from_scene, from_shape = figures.T
    mode_weights, products = _spread_over_footprints(sums, beta)
    variance = np.vstack([floor, from_scene, from_shape * products]).astype(np.float32)
    return Budget(beta, weight, unmodelled, explained, residual, variance, mode_weights)


def _spread_over_footprints(sums: Sums, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An error of the PSF follows the variance of the channel's own scene inside each footprint.

    Returns the modes' weights, which make fine detail count for more than in that variance itself; and the
    weights (product, channel) of the bands' products that give it, with a mean of 1.
    """
    gram = sums.gram[SHAPE, :, SHAPE] / sums.freedom
    power, vectors = np.linalg.eigh(np.einsum("kalb,ab->kl", gram, sums.to_bands @ sums.to_bands.T))
    mode_weights = (vectors * (power / max(power.max(), 1e-30) + 1e-6) ** -0.25).T
    mean = np.vecdot(beta @ np.einsum("kl,kalb->ab", mode_weights.T @ mode_weights, gram), beta)
    first, second = np.triu_indices(beta.shape[1])
    products = beta[:, first] * beta[:, second] * np.where(first == second, 1, 2)
    return mode_weights.astype(np.float32), products.T / (mean + 1e-30)


def _radiance_per_kelvin(airs: xr.Dataset, sums: Sums) -> np.ndarray:
    """(channel,): dB/dT in the footprints that have contrast."""
    some, (scan, footprint) = by_contrast(sums.contrast, SLOPE_SAMPLE), np.nonzero(sums.members)
    spectra = np.minimum(airs.radiance.values[scan[some], footprint[some]], MAX_RADIANCE)
    gain = kelvin_per_radiance(airs.wavenumber.values.astype(np.float32), spectra) ** 2
    return np.sqrt(np.isfinite(gain).sum(axis=0) / (np.nansum(gain, axis=0) + 1e-30))
