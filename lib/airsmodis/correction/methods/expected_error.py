"""How much of the multiband correction to apply to each channel, and the error that is then left.

Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.estimation.estimate import Estimate
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.sums import CHANNELS_AT_ONCE, Sums
from airsmodis.instrument.airs import NEDT_SCENE_K
from airsmodis.instrument.planck import COLDEST_K, planck_slope
from airsmodis.numerics.parallel import map_threads, slices


@dataclass(frozen=True)
class Budget:
    """For one group of footprints. Arrays are (channel,) unless said."""

    beta: np.ndarray  # (channel, band)
    weight: np.ndarray  # the share of the fitted correction that is applied
    unmodelled: np.ndarray  # left uncorrected, because a MODIS band that it needs is missing
    explained: np.ndarray  # the share of the variance within tiles that the fit explains
    residual_variance: np.ndarray  # of the fit, in radiance
    mode_weights: np.ndarray  # (term, term), for `error_features`
    variance: np.ndarray  # (feature, channel): `error_features` times this is the variance of the error


def error_budgets(airs: xr.Dataset, estimate: Estimate, applied: np.ndarray) -> list[Budget]:
    """Equations 40 to 46 for each group, for the correction with the coefficients `applied` (channel, mode).

    Groups that lack the same bands leave the same channels uncorrected.
    """
    groups = estimate.groups
    first = [_budget(airs, sums, estimate, applied, np.zeros(len(applied), dtype=bool)) for sums in groups]
    budgets = []
    for sums, own in zip(groups, first, strict=True):
        alike = [
            budget for other, budget in zip(groups, first, strict=True) if (other.bands == sums.bands).all()
        ]
        unmodelled = np.any([budget.unmodelled for budget in alike], axis=0)
        agrees = np.array_equal(unmodelled, own.unmodelled)
        budgets.append(own if agrees else _budget(airs, sums, estimate, applied, unmodelled))
    return budgets


def _budget(
    airs: xr.Dataset, sums: Sums, estimate: Estimate, applied: np.ndarray, left_out: np.ndarray
) -> Budget:
    """One group's budget. The channels in the mask `left_out` count as unmodelled, whatever their fit."""
    psfs, nen = estimate.psfs, np.nan_to_num(airs.nen.values)
    best = psfs.mean - psfs.coefficients
    tolerance = constants.HARM_TOLERANCE_K * planck_slope(airs.wavenumber.values, COLDEST_K)
    floor = constants.ERROR_FLOOR_K * planck_slope(airs.wavenumber.values, NEDT_SCENE_K)

    def of_part(part: slice) -> tuple[np.ndarray, ...]:
        change, covariance = applied[part], estimate.posterior.covariance[part]
        fit, fitted = scenes.fit_scenes(sums, psfs.coefficients[part], part), sums.coverage[part] > 0
        noise = scenes.noise_share(sums, fit.beta)

        # Equation 40: the covariance of the scene under the modes, and the mean square of the correction.
        scene = scenes.by_modes(sums, fit.beta) / sums.freedom
        along = (scene @ change[..., None])[..., 0]
        power = np.vecdot(along, change) + 1e-30

        # Equation 41: the share of the signal that the bands do not explain.
        signal = np.maximum(sums.total[part] / sums.freedom - fit.variance, 0)
        excess = np.maximum(fit.variance - nen[part] ** 2, 0) + 1e-30
        unexplained = excess / (excess + signal)

        # Equation 42: the least-squares weight, limited so that it can do little harm.
        overfitted = fit.beta.shape[1] * fit.variance / (sums.freedom * signal + 1e-30)
        least_squares = np.vecdot(along, best[part]) / power - noise - overfitted
        psf_variance = scenes.quadratic(along[:, SHAPE], covariance, along[:, SHAPE]).clip(0) / power**2
        lower_bound = least_squares - np.sqrt(constants.HARM_SIGMAS**2 * psf_variance + unexplained)
        limit = 2 * np.maximum(lower_bound, 0) + tolerance[part] / np.sqrt(power)
        unmodelled = left_out[part] | fitted & (unexplained > constants.MAX_UNEXPLAINED) & ~sums.bands.all()
        weight = np.clip(np.minimum(least_squares, limit), 0, 1) * (fitted & ~unmodelled)

        # Equation 44: the mean square of the errors that grow with the contrast.
        not_applied = best[part] - weight[:, None] * change
        from_psf = np.einsum("ckl,ckl->c", scene[:, SHAPE, SHAPE], covariance)
        ideal = scenes.quadratic(best[part], scene, best[part]) + from_psf
        mean_square = from_psf + scenes.quadratic(not_applied, scene, not_applied)
        mean_square += ideal * constants.RESOLUTION_SHARE**2 + weight**2 * noise * power
        explained = signal / (signal + fit.variance)
        figures = np.where(fitted, [explained, fit.variance, mean_square], np.nan)
        return fit.beta, weight, unmodelled, figures.T

    parts = map_threads(of_part, slices(len(best), CHANNELS_AT_ONCE))
    beta, weight, unmodelled, figures = map(np.concatenate, zip(*parts, strict=True))
    explained, residual_variance, mean_square = figures.T
    mode_weights, products = _contrast_weights(sums, beta)
    variance = np.vstack([floor**2, mean_square * products]).astype(np.float32)
    return Budget(beta, weight, unmodelled, explained, residual_variance, mode_weights, variance)


def error_features(features: np.ndarray, mode_weights: np.ndarray) -> np.ndarray:
    """(footprint, feature): 1, and the products of the bands in which equation 46 is linear."""
    weighted = mode_weights @ features[:, SHAPE]
    products = (weighted.swapaxes(1, 2) @ weighted)[:, *np.triu_indices(features.shape[2])]
    return np.column_stack([np.ones(len(products), np.float32), products])


def _contrast_weights(sums: Sums, beta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equation 45: the square root of its matrix, and the weights (product, channel) of the bands."""
    gram = sums.gram[SHAPE, :, SHAPE] / sums.freedom
    power, vectors = np.linalg.eigh(np.einsum("kalb,ab->kl", gram, sums.to_bands @ sums.to_bands.T))
    mode_weights = (vectors * (power / max(power.max(), 1e-30) + 1e-6) ** (-constants.DETAIL_EXPONENT / 2)).T
    mean = np.vecdot(beta @ np.einsum("kl,kalb->ab", mode_weights.T @ mode_weights, gram), beta)
    first, second = np.triu_indices(beta.shape[1])
    products = beta[:, first] * beta[:, second] * np.where(first == second, 1, 2)
    return mode_weights.astype(np.float32), products.T / (mean + 1e-30)
