"""The posterior of the PSFs and the bands' shifts, from a prior and the normal equations.

The polynomial coefficients of channel c differ from the prior's by

    x[c] = common + smooth[c] + individual[c]

The first is the same in all channels, the second is correlated along each module, and the third follows
Student's t. The variances of the last two are estimated from the data, by the method of MacKay (1992).
Equations are those of docs/algorithm.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.estimation.module_equations import ModuleBasis, ModuleEquations
from airsmodis.correction.estimation.normal_equations import MODULE_SLICES, SHIFTS, NormalEquations
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS, centroid_per_coefficient_deg
from airsmodis.numerics.parallel import map_threads


@dataclass(frozen=True)
class PriorCovariance:
    """The parts of the prior that are not estimated from the data."""

    common_variance: np.ndarray  # (term,)
    known_variance: np.ndarray  # (channel, term): added to the estimated variance of the individual terms
    outlier_scale: np.ndarray  # (channel,): a factor on that estimated variance
    shift: np.ndarray  # (shift,): the prior mean, in pixels towards higher columns and rows
    shift_covariance: np.ndarray  # (shift, shift)
    pointing_variance: np.ndarray  # (2,): at nadir, in square degrees. Its error moves every centroid alike


@dataclass(frozen=True)
class Posterior:
    change: np.ndarray  # x, (channel, term)
    covariance: np.ndarray  # (channel, term, term), of its departure from the usable channels' mean
    centroid_variance: np.ndarray  # (channel, 2): along scan and track, in square degrees
    shift: np.ndarray  # (2, band), from AIRS's line of sight
    shift_covariance: np.ndarray  # (2, band, band)

    def registration(self) -> tuple[np.ndarray, np.ndarray]:
        """Each band's shift from band 31 (2, band), in pixels, and its standard uncertainty."""
        difference = np.eye(len(BANDS)) - (np.array(BANDS) == WINDOW_BAND)
        variance = np.einsum("ab,jbd,ad->ja", difference, self.shift_covariance, difference)
        return self.shift @ difference.T, np.sqrt(variance.clip(0))


def posterior(equations: NormalEquations, prior: PriorCovariance, usable: np.ndarray) -> Posterior:
    """Equations 32 to 38. The variances are estimated from the `usable` channels."""
    trace = np.einsum("ckk->c", equations.information).clip(0)
    trace += 1e-9 * trace.max() + 1e-30
    pattern_precision = equations.information.sum(axis=0) / trace.sum() + 1e-9 * np.eye(TERMS)
    inflation = 1 + float(equations.freedom) / constants.SYSTEMATIC_FREEDOM
    bases = map_threads(
        lambda part: ModuleBasis.of(part, equations.score_covariance[part], trace[part], inflation),
        MODULE_SLICES,
    )
    design_effect = 1 + constants.MODULE_CORRELATION * sum(basis.leading_excess for basis in bases)

    def solve(fitted_variance: np.ndarray, smooth_variance: np.ndarray) -> list[ModuleEquations]:
        variance = fitted_variance + prior.known_variance
        return map_threads(
            lambda basis: ModuleEquations(
                basis, equations, variance[basis.part], smooth_variance, pattern_precision
            ),
            bases,
        )

    smooth_variance = individual_variance = _initial_variance()
    student_t_scale, previous = np.ones((len(trace), 1)), np.zeros((len(trace), TERMS))
    for iteration in range(constants.MAX_ITERATIONS):
        fitted_variance = individual_variance * student_t_scale * prior.outlier_scale[:, None]
        modules = solve(fitted_variance, smooth_variance)
        solution, global_covariance = _solve_global(modules, equations, prior, design_effect)
        smooth, individual, variance, smooth_statistics = _joined(partial(_statistics, solution), modules)
        change = solution[:TERMS] + smooth + individual
        step = change - previous
        moved = np.einsum("ck,ckl,cl->c", step, equations.information, step, optimize=True)[usable].mean()
        if iteration and moved < constants.POSTERIOR_TOLERANCE:
            break
        previous = change

        # Equation 35: a variance is the sum of squares of its values, over their effective number.
        share = fitted_variance / (fitted_variance + prior.known_variance)
        squares = (share * individual) ** 2 / prior.outlier_scale[:, None]
        effective = share * np.maximum(1 - share * variance / fitted_variance, 0)
        # Equation 36: a channel with large terms gets a wider prior, which makes the tails heavy.
        freedom, standardised = constants.STUDENT_T_FREEDOM, (squares / individual_variance).sum(axis=1)
        student_t_scale = ((freedom + standardised) / (freedom + effective.sum(axis=1)))[:, None]
        individual_variance = _updated_variance((squares / student_t_scale)[usable], effective[usable])
        smooth_variance = _updated_variance(smooth_statistics[:, 0], smooth_statistics[:, 1])

    by_axis = global_covariance[TERMS:, TERMS:].reshape(2, len(BANDS), 2, len(BANDS))[[0, 1], :, [0, 1]]
    covariance, variance = _covariances(modules, global_covariance, usable / usable.sum())
    centroid_variance = variance[:, :2] * centroid_per_coefficient_deg() ** 2 + prior.pointing_variance
    return Posterior(change, covariance, centroid_variance, solution[TERMS:].reshape(2, -1), by_axis)


def _initial_variance() -> np.ndarray:
    """Of the smooth and of the individual terms, which together give the spread between channels."""
    return constants.shape_spread() ** 2 / 2


def _solve_global(
    modules: list[ModuleEquations], equations: NormalEquations, prior: PriorCovariance, design_effect: float
) -> tuple[np.ndarray, np.ndarray]:
    """Equation 34: the common term and the shifts, and their covariance."""
    reduced = np.sum([module.reduced for module in modules], axis=0)
    reduced[TERMS:, TERMS:] += np.column_stack([equations.shift_information, equations.shift_score])
    reduced[:TERMS, :TERMS] += np.diag(1 / prior.common_variance)
    conditional = np.linalg.inv(reduced[:TERMS, :TERMS])
    common_rows = conditional @ reduced[:TERMS, TERMS:]
    shift_rows = reduced[TERMS:, TERMS:] - reduced[TERMS:, :TERMS] @ common_rows
    shift, shift_covariance = solve_shifts(shift_rows / design_effect, prior)
    response = np.vstack([-common_rows[:, :-1], np.eye(SHIFTS)])
    covariance = response @ shift_covariance @ response.T
    covariance[:TERMS, :TERMS] += conditional
    return np.r_[common_rows @ np.append(-shift, 1), shift], covariance


def solve_shifts(rows: np.ndarray, prior: PriorCovariance) -> tuple[np.ndarray, np.ndarray]:
    """The shifts and their covariance, from their prior and the `rows` of their own normal equations."""
    precision = np.linalg.inv(prior.shift_covariance)
    covariance = np.linalg.inv(rows[:, :-1] + precision)
    return covariance @ (rows[:, -1] + precision @ prior.shift), covariance


def _statistics(solution: np.ndarray, module: ModuleEquations) -> tuple[np.ndarray, ...]:
    """What equation 35 needs of one module, given the `solution` for the global unknowns."""
    column = np.append(-solution, 1)
    smooth, individual = module.substitute(column[:, None])
    return (
        smooth[..., 0],
        individual[..., 0],
        module.individual_variance(),
        module.smooth_statistics(column)[None],
    )


def _updated_variance(squares: np.ndarray, effective: np.ndarray) -> np.ndarray:
    """Equation 37, from arrays (value, term). A term that is poorly determined follows the others."""
    initial, weight = _initial_variance(), constants.HYPERPRIOR_WEIGHT
    squares, effective = squares.sum(axis=0) / initial, effective.sum(axis=0).clip(0)
    overall = (squares.sum() + weight) / (effective.sum() + weight)
    return initial * (squares + weight * overall) / (effective + weight)


def _covariances(
    modules: list[ModuleEquations], global_covariance: np.ndarray, share: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Equation 38, for a mean with weights `share`; and the variance of x itself."""
    root = np.linalg.cholesky((global_covariance + global_covariance.T) / 2)
    columns = np.vstack([-root, np.zeros(len(root))])
    response, covariance, with_mean = _joined(
        lambda module: (
            np.add(*module.substitute(columns)) + root[:TERMS],
            module.covariance(),
            module.covariance_with_mean(share[module.basis.part]),
        ),
        modules,
    )
    variance = np.einsum("ckk->ck", covariance) + np.vecdot(response, response)
    response -= np.tensordot(share, response, 1)
    covariance += np.tensordot(share, with_mean, 1) - with_mean - with_mean.swapaxes(1, 2)
    return covariance + response @ response.swapaxes(1, 2), variance


def _joined(
    work: Callable[[ModuleEquations], tuple[np.ndarray, ...]], modules: list[ModuleEquations]
) -> list[np.ndarray]:
    return [np.concatenate(parts) for parts in zip(*map_threads(work, modules), strict=True)]
