"""One granule's estimate of every channel's PSF and scene. Equations are those of docs/algorithm.md."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.estimation.normal_equations import NormalEquations, add_group, add_score_covariance
from airsmodis.correction.estimation.posterior import Posterior, PriorCovariance, posterior, solve_shifts
from airsmodis.correction.estimation.prior import Setup
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.illumination import illumination_groups
from airsmodis.correction.regression.inverses import invert
from airsmodis.correction.regression.sums import Sums, sum_products
from airsmodis.correction.selection import Selection
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_set import ModalPsfs


@dataclass(frozen=True)
class Estimate:
    groups: list[Sums]  # one for each kind of illumination, with the bands in register
    posterior: Posterior
    prior: ModalPsfs
    psfs: ModalPsfs  # the prior's, with the posterior's change


def sum_groups(airs: xr.Dataset, selection: Selection, setup: Setup) -> list[Sums]:
    """The sums of each group of footprints that can be fitted; none if only band 31 was resampled."""
    if (projection := selection.projection) is None:
        return []
    quality = airs.channel_quality.values
    best_scans = quality == quality.min(axis=0)  # a flagged channel is fitted too, but not on its worse scans
    candidates = (
        sum_products(
            airs.radiance.values, best_scans, projection, setup.modes.noise_gain, members, selection.excluded
        )
        for members in illumination_groups(airs, selection.good)
    )
    return [sums for sums in candidates if sums is not None]


def normal_equations(groups: list[Sums], setup: Setup) -> NormalEquations:
    """Equations 23 to 27: linearised where Gauss-Newton steps have come close to the best fit."""
    prior = setup.covariance()
    change, shift = np.zeros((CHANNELS, TERMS)), prior.shift
    for iteration in range(constants.MAX_ITERATIONS):
        equations, fits = NormalEquations.zeros(), []
        for sums in groups:
            fits += add_group(equations, sums, setup.modal.coefficients, change, shift)
        previous, (change, shift) = (change, shift), _gauss_newton_step(equations, prior)
        fall = _predicted_fall(equations, change - previous[0], shift - previous[1])
        # One step is always taken, since a single wrong PSF hardly moves the mean over the channels.
        if iteration and fall < constants.GAUSS_NEWTON_TOLERANCE:
            break
    add_score_covariance(equations, fits)
    return equations


def estimate(groups: list[Sums], setup: Setup, granule: str) -> Estimate:
    """Equations 23 to 39. A `granule` that the prior was learned from is not counted twice."""
    prior = setup.modal
    result = posterior(normal_equations(groups, setup), setup.covariance(), prior.usable)
    learned = setup.prior.learned
    result = (learned.repeated if granule in learned.granules else learned.floored)(result, setup.afresh)
    coefficients = prior.coefficients.copy()
    coefficients[:, SHAPE] += result.change
    groups = [scenes.registered(sums, result.shift) for sums in groups]
    return Estimate(groups, result, prior, ModalPsfs(coefficients, prior.modes, prior.usable))


def _gauss_newton_step(equations: NormalEquations, prior: PriorCovariance) -> tuple[np.ndarray, np.ndarray]:
    """Equation 26: the changes and shifts, with each channel on its own under a wide prior."""
    rows = np.concatenate([equations.coupling, equations.score[..., None]], axis=2)
    solved = invert(equations.information + np.diag(constants.shape_spread() ** -2)) @ rows
    reduced = np.column_stack([equations.shift_information, equations.shift_score])
    reduced -= np.tensordot(equations.coupling, solved, ((0, 1), (0, 1)))
    shift = solve_shifts(reduced, prior)[0]
    return solved @ np.append(-shift, 1), shift


def _predicted_fall(equations: NormalEquations, change: np.ndarray, shift: np.ndarray) -> float:
    """Equation 27: the share of the residual variance that a step removes, averaged over channels."""
    fall = np.vecdot(
        change, (equations.information @ change[..., None])[..., 0] + 2 * equations.coupling @ shift
    )
    count = max(np.count_nonzero(equations.information[:, 0, 0]), 1)
    return float((fall.sum() + shift @ equations.shift_information @ shift) / (count * equations.freedom))
