"""One detector module's block of the posterior's normal equations (equation 33 of docs/algorithm.md).

Its unknowns are each channel's individual term; and, shared by its channels, the smooth term at the knots and
the amplitudes of the error patterns. All are eliminated, which leaves equations in the global unknowns alone:
the common term and the shifts.
"""

from dataclasses import dataclass

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.estimation.normal_equations import NormalEquations
from airsmodis.correction.regression.inverses import invert, invert_large
from airsmodis.correction.regression.scenes import outer
from airsmodis.instrument.psf_model import TERMS


@dataclass(frozen=True)
class ModuleBasis:
    """How a module's channels depend on the unknowns that they share."""

    part: slice  # its channels
    hats: np.ndarray  # (channel, knot): the weights of linear interpolation between the knots
    loadings: np.ndarray  # (channel, shared unknown): the hats, then the error patterns
    knot_precision: np.ndarray  # the inverse of the knots' correlation matrix
    leading_excess: float  # the leading eigenvalue of the error correlation between channels, minus 1

    @classmethod
    def of(
        cls, part: slice, score_covariance: np.ndarray, trace: np.ndarray, inflation: float
    ) -> "ModuleBasis":
        """Equations 30 and 32. `trace` (channel,) is that of each channel's information."""
        count, root = len(trace), np.sqrt(trace)
        knots = np.linspace(0, count - 1, max(round(count / constants.KNOT_CHANNELS), 1) + 1)
        hats = np.maximum(1 - np.abs(np.arange(count)[:, None] - knots) / knots[1], 0)
        precision = np.linalg.inv(np.exp(-np.abs(knots[:, None] - knots) / constants.CORRELATION_CHANNELS))
        values, vectors = np.linalg.eigh(score_covariance[:, :count] / root / root[:, None])
        leading = slice(count - constants.ERROR_PATTERNS, count)
        excess = inflation * np.maximum(values - 1, 0)
        patterns = vectors[:, leading] * np.sqrt(excess[leading]) / root[:, None]
        return cls(part, hats, np.hstack([hats, patterns]), precision, excess[-1])


class ModuleEquations:
    """The columns of `reduced` are those of the common term, the shifts and the right-hand side."""

    def __init__(
        self, basis: ModuleBasis, equations: NormalEquations, individual_variance: np.ndarray,
        smooth_variance: np.ndarray, pattern_precision: np.ndarray,
    ) -> None:  # fmt: skip
        self.basis, self.smooth_variance = basis, smooth_variance
        loadings, (count, knots) = basis.loadings, basis.hats.shape
        information, coupling = equations.information[basis.part], equations.coupling[basis.part]
        rows = np.concatenate([information, coupling, equations.score[basis.part, :, None]], axis=2)

        # First the individual terms are eliminated, channel by channel.
        self.conditional = invert(information + np.eye(TERMS) / individual_variance[:, None])
        self.individual_rows = self.conditional @ rows
        self.gain = self.individual_rows[:, :, :TERMS]
        remainder = (
            self.individual_rows / individual_variance[:, :, None]
        )  # rows - information @ individual_rows

        # Then the unknowns that the channels share.
        unknowns = loadings.shape[1]
        matrix = outer(loadings, loadings).T @ remainder[:, :, :TERMS].reshape(count, -1)
        matrix = matrix.reshape(unknowns, unknowns, TERMS, TERMS)
        matrix[:knots, :knots] += basis.knot_precision[..., None, None] * np.diag(1 / smooth_variance)
        matrix[range(knots, unknowns), range(knots, unknowns)] += pattern_precision
        self.inverse = invert_large(matrix.swapaxes(1, 2).reshape(unknowns * TERMS, -1))
        self.blocks = np.ascontiguousarray(
            self.inverse.reshape(unknowns, TERMS, unknowns, TERMS).swapaxes(1, 2)
        )
        shared_rows = (loadings.T @ remainder.reshape(count, -1)).reshape(len(self.inverse), -1)
        self.solved = self.inverse @ shared_rows

        of_shifts = -coupling.reshape(count * TERMS, -1).T @ self.individual_rows.reshape(count * TERMS, -1)
        of_shifts[:, :TERMS] += coupling.sum(axis=0).T
        self.reduced = np.vstack([remainder.sum(axis=0), of_shifts]) - shared_rows[:, :-1].T @ self.solved

    def substitute(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The smooth and individual terms (channel, term, n), for n sums of the columns (column, n)."""
        smooth, individual = self._from_shared(self.solved @ columns)
        return smooth, individual + self.individual_rows @ columns

    def smooth_statistics(self, column: np.ndarray) -> np.ndarray:
        """(2, term): the knots' sum of squares and their effective number of parameters, for equation 35."""
        precision, knots = self.basis.knot_precision, self.basis.hats.shape[1]
        values = (self.solved @ column).reshape(-1, TERMS)[:knots]
        undetermined = np.einsum("ij,ijkk->k", precision, self.blocks[:knots, :knots]) / self.smooth_variance
        return np.array([np.einsum("ik,ij,jk->k", values, precision, values), knots - undetermined])

    def individual_variance(self) -> np.ndarray:
        """(channel, term): the posterior variance of the individual terms, given the global unknowns."""
        shared = self._covariance(self.basis.loadings, self.basis.loadings)
        return np.einsum("ckk->ck", self.conditional) + np.vecdot(self.gain @ shared, self.gain)

    def covariance(self) -> np.ndarray:
        """(channel, term, term): that of the smooth plus the individual term, given the global unknowns."""
        loadings, hats = self.basis.loadings, self.basis.hats
        individual = self.conditional + self.gain @ self._covariance(loadings, loadings) @ self.gain.swapaxes(
            1, 2
        )
        between = self.gain @ self._covariance(loadings, hats)
        return individual + self._covariance(hats, hats) - between - between.swapaxes(1, 2)

    def covariance_with_mean(self, share: np.ndarray) -> np.ndarray:
        """(channel, term, term): the covariance of x with a mean that has the weights `share`."""
        hats = self.basis.hats
        weights = -np.tensordot(self.basis.loadings.T * share, self.gain.swapaxes(1, 2), 1)
        weights[: hats.shape[1]] += (share @ hats)[:, None, None] * np.eye(TERMS)
        through_shared = np.add(*self._from_shared(self.inverse @ weights.reshape(-1, TERMS)))
        return through_shared + share[:, None, None] * self.conditional

    def _from_shared(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What n sets of values of the shared unknowns add to the smooth and to the individual terms."""
        values, hats = values.reshape(-1, TERMS, values.shape[1]), self.basis.hats
        individual = -self.gain @ np.tensordot(self.basis.loadings, values, 1)
        return np.tensordot(hats, values[: hats.shape[1]], 1), individual

    def _covariance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """(n, term, term), between two sums of the leading shared unknowns, with weights (n, unknown)."""
        blocks = self.blocks[: left.shape[1], : right.shape[1]].reshape(-1, TERMS * TERMS)
        return (outer(left, right) @ blocks).reshape(-1, TERMS, TERMS)
