"""The multiband correction, equation 43 of docs/algorithm.md: each channel has its own fitted scene."""

import logging

import numpy as np
import xarray as xr

from airsmodis.correction.methods.expected_error import Budget, error_budgets, error_features
from airsmodis.correction.methods.interface import Collocated, MethodResult
from airsmodis.correction.output import SPECTRA, described
from airsmodis.correction.regression.scenes import outer
from airsmodis.correction.regression.sums import Sums
from airsmodis.correction.scene_statistics import weigh_scenes
from airsmodis.formats.airs.l1b import RADIANCE_UNITS
from airsmodis.numerics.compiled import compiled
from airsmodis.numerics.parallel import map_threads, slices

log = logging.getLogger(__name__)

FOOTPRINTS_AT_ONCE = 256


def apply(granule: Collocated) -> MethodResult:
    estimate, radiance = granule.estimate, granule.airs.radiance.values
    assert estimate is not None
    applied = estimate.psfs if granule.psfs is estimate.psfs else estimate.prior
    statistics = weigh_scenes(granule.scene, applied)
    good = granule.good & np.isfinite(statistics.radiance)
    difference = (applied.mean - applied.coefficients) * granule.has_psf[:, None]

    budgets = error_budgets(granule.airs, estimate, difference)
    unmodelled = np.zeros(granule.airs.channel_quality.shape, dtype=bool)
    for sums, budget in zip(estimate.groups, budgets, strict=True):
        if (channels := budget.unmodelled & granule.airs.in_file.values).any():
            unmodelled |= sums.members.any(axis=1, keepdims=True) & channels
            log.warning("Left unchanged and flagged in %d footprints: %d channels that need a missing band",
                        sums.members.sum(), channels.sum())  # fmt: skip

    corrected = good & np.any([sums.members for sums in estimate.groups], axis=0)
    uncertainty = np.empty(radiance.shape, dtype=np.float32)
    uncertainty[~corrected] = np.nan
    for sums, budget in zip(estimate.groups, budgets, strict=True):
        _add(radiance, uncertainty, good, sums, budget, difference)
    sizes = [len(sums.features) for sums in estimate.groups]
    return MethodResult(statistics, corrected, unmodelled, _variables(uncertainty, budgets, sizes))


def _add(
    radiance: np.ndarray, uncertainty: np.ndarray, good: np.ndarray, sums: Sums, budget: Budget,
    difference: np.ndarray,
) -> None:  # fmt: skip
    """Equations 43 and 46 for one group's `good` footprints, in place.

    `difference` (channel, mode) holds the coefficients of the mean PSF minus those of each channel's.
    """
    modes = np.flatnonzero(difference.any(axis=0))
    weights = outer(difference[:, modes] * budget.weight[:, None], budget.beta)
    weights = np.ascontiguousarray(weights.T, dtype=np.float32)
    scan, footprint = np.nonzero(sums.members)
    rows = np.flatnonzero(good[scan, footprint])

    def add_part(some: slice) -> None:
        part = rows[some]
        features = sums.features[part]
        change = features[:, modes].reshape(len(part), -1) @ weights
        variance = error_features(features, budget.mode_weights) @ budget.variance
        _store(change, variance, scan[part], footprint[part], radiance, uncertainty)

    map_threads(add_part, slices(len(rows), FOOTPRINTS_AT_ONCE), "Correcting")


@compiled
def _store(
    change: np.ndarray, variance: np.ndarray, scan: np.ndarray, footprint: np.ndarray, radiance: np.ndarray,
    uncertainty: np.ndarray,
) -> None:  # fmt: skip
    """Add each row of `change` to its footprint's spectrum. A fill value has no uncertainty either."""
    for row in range(len(change)):
        spectrum, sigma = radiance[scan[row], footprint[row]], uncertainty[scan[row], footprint[row]]
        for channel in range(len(spectrum)):
            spectrum[channel] += change[row, channel]
            root = np.sqrt(np.abs(variance[row, channel]))
            sigma[channel] = root if np.isfinite(spectrum[channel]) else np.float32(np.nan)


def _variables(uncertainty: np.ndarray, budgets: list[Budget], sizes: list[int]) -> dict[str, xr.Variable]:
    weight, explained, variance = np.average(
        [(budget.weight, budget.explained, budget.residual_variance) for budget in budgets],
        axis=0,
        weights=sizes,
    )
    return {
        "correction_uncertainty": described(
            SPECTRA, uncertainty, "standard uncertainty of the correction", RADIANCE_UNITS
        ),
        "correction_weight": described("channel", weight, "share of the fitted correction applied", "1"),
        "fit_r2": described("channel", explained, "share of local variance that MODIS explains", "1"),
        "fit_residual": described(
            "channel", np.sqrt(variance), "RMS residual, noise included", RADIANCE_UNITS
        ),
    }
