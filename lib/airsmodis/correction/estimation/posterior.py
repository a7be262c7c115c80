"""The one estimate of the PSFs and the bands' registration, from a prior and any amount of evidence.

Channel c's polynomial coefficients differ from the prior's by

    x[c] = common + smooth[c] + own[c]

`common` is the same in all channels. `smooth` runs along each module. `own` is the channel's alone, with
heavy tails. The spreads of the last two are fitted to the evidence by MacKay's updates: that is how the data
decide how far the prior is trusted. A channel that sees no contrast gets only what its neighbours say.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from airsmodis.correction.estimation.evidence import MODULE_SLICES, SHIFTS, Evidence
from airsmodis.correction.estimation.module_equations import Equations, Module
from airsmodis.correction.regression.inverses import invert
from airsmodis.instrument.modis import BANDS, LAST_MIDWAVE_BAND, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS, USUAL_SPREAD, centroid_per_coefficient_deg
from airsmodis.numerics.parallel import map_threads

TAIL_FREEDOM = 4  # `own` follows Student's t
UPDATES = 3  # of the spreads
FIRST_SPREAD = USUAL_SPREAD / 3  # of `smooth` and of `own`
FIRST_WEIGHT = 0.05  # of that belief, in measured values
POOLING_WEIGHT = 2.0  # of all terms' spread in each one's, likewise

# A band's shift is the sum of what is left of the pointing error, its focal plane's shift, and its own.
POINTING_PIXELS, PLANE_PIXELS, BAND_PIXELS = 0.3, 0.2, 0.08
SHIFT_UPDATES = 4  # of the last of those spreads
OVERCOUNT_SHARE = 0.25  # of the modules' shared errors is taken to be shared between modules too
FIRST_OVERCOUNT = 300.0  # see `overcount` below; about what cloudy granules give


@dataclass(frozen=True)
class Belief:
    """What is held before the evidence, as standard deviations."""

    common: np.ndarray  # (term,)
    mean: np.ndarray  # (term,): a doubt of the mean PSF that no evidence lessens
    suspicion: np.ndarray  # (channel,): a factor on the fitted spread of `own`
    own: np.ndarray  # (channel, term): known doubts, beside the fitted spread
    shift: np.ndarray  # (2, band): from band 31, in pixels, towards higher columns and rows
    shift_uncertainty: np.ndarray


@dataclass(frozen=True)
class Posterior:
    change: np.ndarray  # x, (channel, term)
    covariance: np.ndarray  # (channel, term, term), of its departure from the usable channels' mean
    shift: np.ndarray  # (2, band), from AIRS's line of sight
    shift_covariance: np.ndarray  # (2, band, band)

    def registration(self) -> tuple[np.ndarray, np.ndarray]:
        """Each band's shift from band 31 (2, band), in pixels, and its uncertainty."""
        less = np.eye(len(BANDS)) - (np.array(BANDS) == WINDOW_BAND)
        variance = np.einsum("ab,jbd,ad->ja", less, self.shift_covariance, less)
        return self.shift @ less.T, np.sqrt(variance.clip(0))

    def uncertainty(self) -> np.ndarray:
        """(channel, term)."""
        return np.sqrt(np.einsum("ckk->ck", self.covariance))

    def centroid_uncertainty_deg(self) -> np.ndarray:
        """(channel, 2): scan, then track."""
        return self.uncertainty()[:, :2] * centroid_per_coefficient_deg()


def first_step(evidence: Evidence, belief: Belief) -> tuple[np.ndarray, np.ndarray]:
    """Changes and shifts with every channel on its own, under a wide prior: a point to linearise at."""
    rows = np.concatenate([evidence.coupling, evidence.score[..., None]], axis=2)
    solved = invert(evidence.information + np.diag((2 * USUAL_SPREAD) ** -2)) @ rows
    reduced = np.zeros((TERMS + SHIFTS, TERMS + SHIFTS + 1))
    reduced[TERMS:, TERMS:] = -np.tensordot(evidence.coupling, solved, ((0, 1), (0, 1)))
    shift = _solve_shared(reduced, evidence, belief, FIRST_OVERCOUNT)[0][TERMS:]
    return solved @ np.append(-shift, 1), shift.reshape(2, -1)


def posterior(evidence: Evidence, belief: Belief, usable: np.ndarray, granules: int = 1) -> Posterior:
    """Solve several times, refitting the spreads to the `usable` channels in between."""
    size = np.einsum("ckk->c", evidence.information).clip(0)
    size += 1e-9 * size.max() + 1e-30
    # Errors of the scene spread over the terms as the inverse of the typical information.
    typical = evidence.information.sum(axis=0) / size.sum() + 1e-9 * np.eye(TERMS)
    modules = map_threads(lambda part: Module.of(part, evidence.shared[part], size[part]), MODULE_SLICES)
    # The evidence on the shifts counts each channel as independent, and so overstates itself by this much.
    # Part of it recurs in every granule, as when a wave aloft leans the same way.
    overcount = 1 + OVERCOUNT_SHARE * np.sqrt(granules) * sum(module.strongest for module in modules)

    def solve(
        smooth_variance: np.ndarray, fitted: np.ndarray
    ) -> tuple[list[Equations], np.ndarray, np.ndarray]:
        own = fitted + belief.own**2
        equations = map_threads(
            lambda m: Equations(m, evidence, own[m.part], smooth_variance, typical), modules
        )
        reduced = np.sum([each.reduced for each in equations], axis=0)
        return equations, *_solve_shared(reduced, evidence, belief, overcount)

    smooth_variance = own_variance = FIRST_SPREAD**2
    scale = belief.suspicion[:, None] ** 2
    oddness = np.ones_like(scale)
    for _ in range(UPDATES):
        # MacKay: a variance is the sum of its fitted values' squares over the number that the data measured.
        fitted = own_variance * oddness * scale
        equations, shared, _ = solve(smooth_variance, fitted)
        own, left, smooth = _joined(partial(_found, np.append(-shared, 1)), equations)
        share = fitted / (fitted + belief.own**2)
        squares, measured = (share * own) ** 2 / scale, share * np.maximum(1 - share * left / fitted, 0)
        oddness = (TAIL_FREEDOM + (squares / own_variance).sum(axis=1, keepdims=True)) / (
            TAIL_FREEDOM + measured.sum(axis=1, keepdims=True)
        )
        own_variance = _variance((squares / oddness)[usable], measured[usable])
        smooth_variance = _variance(smooth[:, 0], smooth[:, 1])

    equations, shared, shift_covariance = solve(smooth_variance, own_variance * oddness * scale)
    # Beside the solution, what one standard deviation of each independent error of the shifts does to it.
    columns = np.zeros((len(shared) + 1, 1 + SHIFTS))
    columns[:, 0] = np.append(-shared, 1)
    columns[:-1, 1:] = (
        shift_covariance[:, TERMS:] @ np.linalg.inv(np.linalg.cholesky(shift_covariance[TERMS:, TERMS:])).T
    )
    mean_share = usable / usable.sum()
    changes, covariance, of_mean = _joined(
        lambda each: (
            np.add(*each.substitute(columns)),
            each.covariance(),
            each.mean_covariance(mean_share[each.module.part])[None],
        ),
        equations,
    )
    from_shifts = changes[..., 1:] - np.tensordot(mean_share, changes[..., 1:], 1)
    covariance += from_shifts @ from_shifts.swapaxes(1, 2) + of_mean.sum(axis=0) + np.diag(belief.mean**2)
    by_axis = shift_covariance[TERMS:, TERMS:].reshape(2, len(BANDS), 2, len(BANDS))
    return Posterior(
        shared[:TERMS] + changes[..., 0],
        covariance,
        shared[TERMS:].reshape(2, -1),
        by_axis[[0, 1], :, [0, 1]],
    )


def _found(known: np.ndarray, equations: Equations) -> tuple[np.ndarray, ...]:
    own = equations.substitute(known[:, None])[1][..., 0]
    return own, equations.own_variance(), equations.smooth_found(known)[None]


def _joined(
    work: Callable[[Equations], tuple[np.ndarray, ...]], equations: list[Equations]
) -> list[np.ndarray]:
    return [np.concatenate(parts) for parts in zip(*map_threads(work, equations), strict=True)]


def _solve_shared(
    reduced: np.ndarray, evidence: Evidence, belief: Belief, overcount: float
) -> tuple[np.ndarray, np.ndarray]:
    """`common` and the shifts, from what is left of their normal equations, and their covariance."""
    matrix, right = reduced[:, :-1], reduced[:, -1]
    matrix[:TERMS, :TERMS] += np.diag(belief.common**-2.0)
    matrix[TERMS:, TERMS:] += evidence.shift_information
    right[TERMS:] += evidence.shift_score
    planes = (
        np.equal.outer(*[np.array(BANDS) <= LAST_MIDWAVE_BAND] * 2) * PLANE_PIXELS**2 + POINTING_PIXELS**2
    )
    known = np.kron(np.eye(2), planes) + np.diag(belief.shift_uncertainty.ravel() ** 2)
    mean, variance = belief.shift.ravel(), BAND_PIXELS**2
    for _ in range(SHIFT_UPDATES):  # of the variance of a band's own shift, by MacKay's rule
        precision = np.linalg.inv(known + variance * np.eye(SHIFTS))
        inverse = np.linalg.inv(matrix + overcount * np.pad(precision, (TERMS, 0)))
        solution = inverse @ (right + overcount * np.pad(precision @ mean, (TERMS, 0)))
        own = variance * precision @ (solution[TERMS:] - mean)
        measured = variance * np.trace(
            precision - precision @ (overcount * inverse[TERMS:, TERMS:]) @ precision
        )
        variance = (own @ own + BAND_PIXELS**2) / (measured + 1)
    return solution, overcount * inverse


def _variance(squares: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """(term,), from (value, term). A term that is poorly measured follows the others."""
    squares, measured = squares.sum(axis=0) / FIRST_SPREAD**2, measured.sum(axis=0).clip(0)
    overall = (squares.sum() + FIRST_WEIGHT) / (measured.sum() + FIRST_WEIGHT)
    return FIRST_SPREAD**2 * (squares + POOLING_WEIGHT * overall) / (measured + POOLING_WEIGHT)
