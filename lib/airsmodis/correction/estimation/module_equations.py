"""One detector module's share of the posterior's normal equations.

Its unknowns are each channel's `own`; and, shared by its channels, `smooth` at the knots and the amounts of
a few patterns of error. All are eliminated, which leaves equations in `common` and the shifts alone.
"""

from dataclasses import dataclass

import numpy as np

from airsmodis.correction.estimation.evidence import Evidence
from airsmodis.correction.regression.inverses import invert, invert_large
from airsmodis.correction.regression.scenes import outer
from airsmodis.instrument.psf_model import TERMS

KNOT_CHANNELS = 16  # `smooth` is linear between knots this far apart
CORRELATION_CHANNELS = 40  # and its correlation falls by 1/e over this many
SHARED_PATTERNS = 4  # of error, in each module


@dataclass(frozen=True)
class Module:
    part: slice  # its channels
    hats: np.ndarray  # (channel, knot)
    weights: np.ndarray  # (channel, shared unknown): the hats, then the patterns
    knot_precision: np.ndarray  # the inverse of the knots' correlations
    strongest: float  # the number of channels that the leading pattern makes as one

    @classmethod
    def of(cls, part: slice, shared: np.ndarray, size: np.ndarray) -> "Module":
        """`shared` is the evidence's, and `size` (channel,) the trace of each channel's information."""
        count, root = len(size), np.sqrt(size)
        knots = np.linspace(0, count - 1, round(count / KNOT_CHANNELS) + 1)
        hats = np.maximum(1 - np.abs(np.arange(count)[:, None] - knots) / knots[1], 0)
        strength, patterns = np.linalg.eigh(shared[:, :count] / root / root[:, None])
        excess = np.maximum(strength[-SHARED_PATTERNS:] - 1, 0)
        patterns = patterns[:, -SHARED_PATTERNS:] * np.sqrt(excess) / root[:, None]
        precision = np.linalg.inv(np.exp(-np.abs(knots[:, None] - knots) / CORRELATION_CHANNELS))
        return cls(part, hats, np.hstack([hats, patterns]), precision, excess[-1])


class Equations:
    """The columns of `reduced` and the like are those of `common`, the shifts, and the right-hand side."""

    def __init__(
        self, module: Module, evidence: Evidence, own_variance: np.ndarray, smooth_variance: np.ndarray,
        pattern_precision: np.ndarray,
    ) -> None:  # fmt: skip
        self.module, self.smooth_variance = module, smooth_variance
        weights, (count, knots) = module.weights, module.hats.shape
        information, coupling = evidence.information[module.part], evidence.coupling[module.part]
        rows = np.concatenate([information, coupling, evidence.score[module.part, :, None]], axis=2)
        self.own_inverse = invert(information + np.eye(TERMS) / own_variance[:, None])
        self.own_rows = self.own_inverse @ rows
        self.taken_up = self.own_rows[:, :, :TERMS]  # the share of a shared unknown's error that `own` takes
        left = self.own_rows / own_variance[:, :, None]  # rows - information @ own_rows

        unknowns = weights.shape[1]
        matrix = outer(weights, weights).T @ left[:, :, :TERMS].reshape(count, -1)
        matrix = matrix.reshape(unknowns, unknowns, TERMS, TERMS)
        matrix[:knots, :knots] += module.knot_precision[..., None, None] * np.diag(1 / smooth_variance)
        matrix[range(knots, unknowns), range(knots, unknowns)] += pattern_precision
        inverse = invert_large(matrix.swapaxes(1, 2).reshape(unknowns * TERMS, -1))
        shared_rows = (weights.T @ left.reshape(count, -1)).reshape(len(inverse), -1)
        self.solved = inverse @ shared_rows
        self.inverse = np.ascontiguousarray(inverse.reshape(unknowns, TERMS, unknowns, TERMS).swapaxes(1, 2))

        of_shifts = -coupling.reshape(count * TERMS, -1).T @ self.own_rows.reshape(count * TERMS, -1)
        of_shifts[:, :TERMS] += coupling.sum(axis=0).T
        self.reduced = np.vstack([left.sum(axis=0), of_shifts]) - shared_rows[:, :-1].T @ self.solved

    def substitute(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`smooth` and `own`, (channel, term, n), for n right-hand sides, mixed by `columns` (column, n)."""
        module = self.module
        values = (self.solved @ columns).reshape(-1, TERMS, columns.shape[1])
        own = self.own_rows @ columns - self.taken_up @ np.tensordot(module.weights, values, 1)
        return np.tensordot(module.hats, values[: module.hats.shape[1]], 1), own

    def smooth_found(self, known: np.ndarray) -> np.ndarray:
        """(2, term): the knots' sum of squares, and the number of them that the data measured."""
        precision, knots = self.module.knot_precision, self.module.hats.shape[1]
        values = (self.solved @ known).reshape(-1, TERMS)[:knots]
        unmeasured = np.einsum("ij,ijkk->k", precision, self.inverse[:knots, :knots]) / self.smooth_variance
        return np.array([np.einsum("ik,ij,jk->k", values, precision, values), knots - unmeasured])

    def own_variance(self) -> np.ndarray:
        """(channel, term): the diagonal of `own`'s covariance."""
        shared = self._covariance(self.module.weights, self.module.weights)
        return np.einsum("ckk->ck", self.own_inverse) + np.vecdot(self.taken_up @ shared, self.taken_up)

    def covariance(self) -> np.ndarray:
        """(channel, term, term), of `smooth` + `own`."""
        weights, hats = self.module.weights, self.module.hats
        own = self.own_inverse + self.taken_up @ self._covariance(weights, weights) @ self.taken_up.swapaxes(
            1, 2
        )
        between = self.taken_up @ self._covariance(weights, hats)
        return own + self._covariance(hats, hats) - between - between.swapaxes(1, 2)

    def mean_covariance(self, share: np.ndarray) -> np.ndarray:
        """(term, term), of this module's part in a mean where each channel has its `share`."""
        total = (share @ self.module.hats)[None]
        return self._covariance(total, total)[0] + np.tensordot(share**2, self.own_inverse, 1)

    def _covariance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """(n, term, term), between two sums of the leading shared unknowns, with weights (n, unknown)."""
        inverse = self.inverse[: left.shape[1], : right.shape[1]].reshape(-1, TERMS * TERMS)
        return (outer(left, right) @ inverse).reshape(-1, TERMS, TERMS)
