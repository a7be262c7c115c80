"""The one estimate of the PSFs and the bands' registration, from a prior and any amount of evidence.

Channel c's polynomial coefficients differ from the prior's by

    x[c] = common + smooth[c] + own[c]

`common` is the same in all channels. `smooth` runs along each module. `own` is the channel's alone, with
heavy tails. The spreads of the last two are fitted to the evidence by MacKay's updates: that is how the data
decide how far the prior is trusted. A channel that sees no contrast gets only what its neighbours say.
"""

from dataclasses import dataclass

import numpy as np

from airsmodis.correction.estimation.evidence import MODULE_SLICES, SHIFTS, Evidence
from airsmodis.correction.regression.inverses import invert
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS, USUAL_SPREAD, centroid_per_coefficient_deg
from airsmodis.parallel import map_threads

KNOT_CHANNELS = 16  # `smooth` is linear between knots this far apart
CORRELATION_CHANNELS = 40  # and its correlation falls by 1/e over this many
TAIL_FREEDOM = 4  # `own` follows Student's t
SHARED_PATTERNS = 4  # of error, in each module
SHARED_MARGIN = 1.5  # on their variance, since neighbouring footprints' errors are alike too
FIRST_SPREAD = USUAL_SPREAD / 3  # of `smooth` and of `own`
UPDATES = 4
FIRST_WEIGHT = 0.05  # of that belief, in measured values
POOLING_WEIGHT = 2.0  # of all terms' spread in each one's, likewise
FIRST_OVERCOUNT = 300.0  # see `overcount` below; about what cloudy granules give
POINTING_PIXELS = 0.3  # the spread of a shift of all bands together: what is left of the pointing error


@dataclass(frozen=True)
class Belief:
    """What is held before the evidence, as standard deviations."""

    common: np.ndarray  # (term,)
    suspicion: np.ndarray  # (channel,): a factor on the fitted spread of `own`
    own: np.ndarray  # (channel, term): known doubts, beside the fitted spread
    shift: np.ndarray  # (2, band): from band 31, in pixels, towards higher columns and rows
    shift_uncertainty: np.ndarray


@dataclass(frozen=True)
class Spreads:
    """Variances."""

    smooth: np.ndarray  # (term,)
    own: np.ndarray  # (term,)
    oddness: np.ndarray  # (channel,): a factor on `own`


@dataclass(frozen=True)
class Posterior:
    change: np.ndarray  # x, (channel, term)
    covariance: np.ndarray  # (channel, term, term), given `common` and the shifts
    mean_covariance: np.ndarray  # (term, term), of the usable channels' mean, likewise
    shift: np.ndarray  # (2, band), from AIRS's line of sight
    shift_covariance: np.ndarray  # (2, band, band)
    spreads: Spreads

    def registration(self) -> tuple[np.ndarray, np.ndarray]:
        """Each band's shift from band 31 (2, band), in pixels, and its uncertainty."""
        less = np.eye(len(BANDS)) - (np.array(BANDS) == WINDOW_BAND)
        variance = np.einsum("ab,jbd,ad->ja", less, self.shift_covariance, less)
        return self.shift @ less.T, np.sqrt(variance.clip(0))

    def uncertainty(self) -> np.ndarray:
        """(channel, term): of each coefficient's departure from the mean PSF's."""
        return np.sqrt(np.einsum("ckk->ck", self.covariance) + np.diag(self.mean_covariance))

    def centroid_uncertainty_deg(self) -> np.ndarray:
        """(channel, 2): scan, then track."""
        return self.uncertainty()[:, :2] * centroid_per_coefficient_deg()


@dataclass(frozen=True)
class _Module:
    """The unknowns that a module's channels share: `smooth` at the knots, then the patterns of error."""

    part: slice
    knots: int
    weights: np.ndarray  # (channel, unknown)
    pairs: np.ndarray  # (unknown x unknown, channel): their products
    knot_precision: np.ndarray
    strongest: float  # the number of channels that the leading pattern makes as one


def first_step(evidence: Evidence, belief: Belief) -> tuple[np.ndarray, np.ndarray]:
    """Changes and shifts with every channel on its own, under a wide prior: a point to linearise at."""
    rows = np.concatenate([evidence.coupling, evidence.score[..., None]], axis=2)
    solved = invert(evidence.information + np.diag((2 * USUAL_SPREAD) ** -2)) @ rows
    reduced = np.zeros((TERMS + SHIFTS, TERMS + SHIFTS + 1))
    reduced[TERMS:, TERMS:] = -np.tensordot(evidence.coupling, solved, ((0, 1), (0, 1)))
    shift = _solve_shared(reduced, evidence, belief, FIRST_OVERCOUNT)[0][TERMS:]
    return solved @ np.append(-shift, 1), shift.reshape(2, -1)


def posterior(evidence: Evidence, belief: Belief, usable: np.ndarray) -> Posterior:
    """Solve several times, refitting the spreads to the `usable` channels after each."""
    spreads = Spreads(FIRST_SPREAD**2, FIRST_SPREAD**2, np.ones(len(usable)))
    size = np.einsum("ckk->c", evidence.information).clip(0)
    size += 1e-9 * size.max() + 1e-30
    # Errors of the scene spread over the terms as the inverse of the typical information.
    typical = evidence.information.sum(axis=0) / size.sum() + 1e-9 * np.eye(TERMS)
    modules = map_threads(lambda part: _module(part, evidence.shared[part], size[part]), MODULE_SLICES)
    for _ in range(UPDATES):
        result = _solve(evidence, belief, usable, spreads, modules, typical)
        spreads = result.spreads
    return result


def _module(part: slice, shared: np.ndarray, size: np.ndarray) -> _Module:
    count, root = len(size), np.sqrt(size)
    knots = np.linspace(0, count - 1, round(count / KNOT_CHANNELS) + 1)
    hats = np.maximum(1 - np.abs(np.arange(count)[:, None] - knots) / knots[1], 0)
    strength, patterns = np.linalg.eigh(shared[:, :count] / root / root[:, None])
    excess = np.maximum(strength[-SHARED_PATTERNS:] - 1, 0)
    weights = np.hstack(
        [hats, patterns[:, -SHARED_PATTERNS:] * np.sqrt(SHARED_MARGIN * excess) / root[:, None]]
    )
    pairs = (weights.T[:, None] * weights.T).reshape(-1, count)
    precision = np.linalg.inv(np.exp(-np.abs(knots[:, None] - knots) / CORRELATION_CHANNELS))
    return _Module(part, len(knots), weights, pairs, precision, excess[-1])


def _solve(
    evidence: Evidence, belief: Belief, usable: np.ndarray, spreads: Spreads, modules: list[_Module],
    typical: np.ndarray,
) -> Posterior:  # fmt: skip
    """Eliminate `own`, then each module's unknowns; solve for `common` and the shifts; substitute back."""
    fitted = spreads.own * (spreads.oddness * belief.suspicion**2)[:, None]
    own_variance = fitted + belief.own**2

    def eliminate(module: _Module) -> tuple[np.ndarray, ...]:
        part, unknowns = module.part, module.weights.shape[1]
        information = evidence.information[part]
        # The columns are those of common, the shifts and the right-hand side.
        rows = np.concatenate([information, evidence.coupling[part], evidence.score[part, :, None]], axis=2)
        own_inverse = invert(information + np.eye(TERMS) / own_variance[part, None])
        own_rows = own_inverse @ rows
        left = own_rows / own_variance[part, :, None]  # rows - information @ own_rows

        matrix = module.pairs @ left[:, :, :TERMS].reshape(len(left), -1)
        matrix = matrix.reshape(unknowns, unknowns, TERMS, TERMS)
        matrix[: module.knots, : module.knots] += module.knot_precision[..., None, None] * np.diag(
            1 / spreads.smooth
        )
        matrix[range(module.knots, unknowns), range(module.knots, unknowns)] += typical
        inverse = np.linalg.inv(matrix.swapaxes(1, 2).reshape(unknowns * TERMS, -1))
        module_rows = (module.weights.T @ left.reshape(len(left), -1)).reshape(len(inverse), -1)
        solved = inverse @ module_rows

        of_shifts = -np.tensordot(rows[:, :, TERMS:-1], own_rows, ((0, 1), (0, 1)))
        of_shifts[:, :TERMS] += evidence.coupling[part].sum(axis=0).T
        reduced = np.vstack([left.sum(axis=0), of_shifts]) - module_rows[:, :-1].T @ solved
        inverse = inverse.reshape(unknowns, TERMS, unknowns, TERMS).swapaxes(1, 2)
        return reduced, own_inverse, own_rows, np.ascontiguousarray(inverse), solved

    eliminated = map_threads(eliminate, modules)
    # The evidence on the shifts counts each channel as independent, and so overstates itself by this much.
    overcount = 1 + sum(module.strongest for module in modules)
    shared, shift_covariance = _solve_shared(
        sum(parts[0] for parts in eliminated), evidence, belief, overcount
    )
    known = np.append(-shared, 1)

    def substitute(index: int) -> tuple[np.ndarray, ...]:
        module, (_, own_inverse, own_rows, inverse, solved) = modules[index], eliminated[index]
        knots, hats = module.knots, module.weights[:, : module.knots]
        values = (solved @ known).reshape(-1, TERMS)
        taken_up = own_rows[:, :, :TERMS]  # the share of a shared unknown's error that `own` takes up
        own = own_rows @ known - np.einsum("ckl,cl->ck", taken_up, module.weights @ values)

        def covariance_of(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            pairs = (left[:, :, None] * right[:, None]).reshape(len(left), -1)
            return (pairs @ inverse[: left.shape[1], : right.shape[1]].reshape(-1, TERMS**2)).reshape(
                -1, TERMS, TERMS
            )

        own_covariance = own_inverse + taken_up @ covariance_of(
            module.weights, module.weights
        ) @ taken_up.swapaxes(1, 2)
        between = taken_up @ covariance_of(module.weights, hats)
        covariance = own_covariance + covariance_of(hats, hats) - between - between.swapaxes(1, 2)

        counted = usable[module.part] / usable.sum()
        total = (counted @ hats)[None]
        of_mean = covariance_of(total, total)[0] + np.tensordot(counted**2, own_inverse, 1)
        squares = np.einsum("ik,ij,jk->k", values[:knots], module.knot_precision, values[:knots])
        measured = (
            knots - np.einsum("ij,ijkk->k", module.knot_precision, inverse[:knots, :knots]) / spreads.smooth
        )
        by_module = (of_mean[None], squares[None], measured[None])
        return hats @ values[:knots], own, np.einsum("ckk->ck", own_covariance), covariance, *by_module

    parts = map_threads(substitute, range(len(modules)))
    smooth, own, own_left, covariance, of_mean, squares, measured = map(
        np.concatenate, zip(*parts, strict=True)
    )

    # MacKay: a variance is the sum of its fitted values' squares over the number that the data measured.
    share = fitted / own_variance
    own_squares, own_measured = (
        (share * own / belief.suspicion[:, None]) ** 2,
        share * np.maximum(1 - own_left / own_variance, 0),
    )
    oddness = (TAIL_FREEDOM + (own_squares / spreads.own).sum(axis=1)) / (
        TAIL_FREEDOM + own_measured.sum(axis=1)
    )
    return Posterior(
        shared[:TERMS] + smooth + own,
        covariance,
        of_mean.sum(axis=0),
        shared[TERMS:].reshape(2, -1),
        shift_covariance,
        Spreads(
            _variance(squares, measured),
            _variance((own_squares / oddness[:, None])[usable], own_measured[usable]),
            oddness,
        ),
    )


def _solve_shared(
    reduced: np.ndarray, evidence: Evidence, belief: Belief, overcount: float
) -> tuple[np.ndarray, np.ndarray]:
    """`common` and the shifts, from what is left of their normal equations; and the shifts' covariance."""
    matrix, right = reduced[:, :-1], reduced[:, -1]
    matrix[:TERMS, :TERMS] += np.diag(belief.common**-2.0)
    matrix[TERMS:, TERMS:] += evidence.shift_information
    right[TERMS:] += evidence.shift_score
    axes = [slice(TERMS + axis * len(BANDS), TERMS + (axis + 1) * len(BANDS)) for axis in range(2)]
    for part, mean, spread in zip(axes, belief.shift, belief.shift_uncertainty, strict=True):
        precision = overcount * np.linalg.inv(np.diag(spread**2 + 1e-8) + POINTING_PIXELS**2)
        matrix[part, part] += precision
        right[part] += precision @ mean
    inverse = np.linalg.inv(matrix)
    return inverse @ right, overcount * np.stack([inverse[part, part] for part in axes])


def _variance(squares: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """(term,), from (value, term). A term that is poorly measured follows the others."""
    squares, measured = squares.sum(axis=0) / FIRST_SPREAD**2, measured.sum(axis=0).clip(0)
    overall = (squares.sum() + FIRST_WEIGHT) / (measured.sum() + FIRST_WEIGHT)
    return FIRST_SPREAD**2 * (squares + POOLING_WEIGHT * overall) / (measured + POOLING_WEIGHT)
