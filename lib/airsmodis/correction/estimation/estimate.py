"""One granule's estimate of every channel's PSF and scene. Equations are those of docs/algorithm.md."""

from dataclasses import dataclass
from functools import partial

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
from airsmodis.numerics.parallel import map_threads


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
    quality, noise_gain = airs.channel_quality.values, setup.modes.noise_gain
    best_scans = quality == quality.min(axis=0)  # a flagged channel is fitted too, but not on its worse scans
    candidates = map_threads(
        partial(sum_products, airs.radiance.values, best_scans, projection, noise_gain, selection.excluded),
        illumination_groups(airs, selection.good),
    )
    return [sums for sums in candidates if sums is not None]


def normal_equations(groups: list[Sums], setup: Setup) -> NormalEquations:
    """Equations 23 to 27: linearised where Gauss-Newton steps have come close to the best fit."""
    prior = setup.covariance()
    change, shift = np.zeros((CHANNELS, TERMS)), prior.shift
    for _ in range(constants.MAX_ITERATIONS):
        equations, fits = NormalEquations.zeros(), []
        for sums in groups:
            fits += add_group(equations, sums, setup.modal.coefficients, change, shift)
        change, shift, converged = _gauss_newton_step(equations, prior, change, shift)
        if converged:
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


def _gauss_newton_step(
    equations: NormalEquations, prior: PriorCovariance, change: np.ndarray, shift: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The next `change` and `shift` by equation 26, and whether the step to them is small by equation 27."""
    information, coupling = equations.information, equations.coupling
    rows = np.concatenate([coupling, equations.score[..., None]], axis=2)
    solved = invert(information + np.diag(constants.shape_spread() ** -2)) @ rows
    reduced = np.column_stack([equations.shift_information, equations.shift_score])
    next_shift = solve_shifts(reduced - np.tensordot(coupling, solved, ((0, 1), (0, 1))), prior)[0]
    next_change = solved @ np.append(-next_shift, 1)

    step, shift_step = next_change - change, next_shift - shift
    fall = scenes.quadratic(step, information, step).sum() + 2 * np.vdot(step, coupling @ shift_step)
    fall += shift_step @ equations.shift_information @ shift_step
    mean_fall = fall / max(np.count_nonzero(information[:, 0, 0]), 1) / equations.freedom
    alone = solved @ np.append(-shift, 1) - change  # the step with the shifts held fixed
    largest_fall = scenes.quadratic(alone, information, alone).max() / equations.freedom
    converged = mean_fall < constants.GAUSS_NEWTON_TOLERANCE and largest_fall < constants.CHANNEL_TOLERANCE
    return next_change, next_shift, bool(converged)
