"""The drift of one band's daily differences, with seasonal terms, steps and autocorrelated noise.

    y(t) = a + b t + annual and semiannual waves + steps + noise
    cov(noise) = diag(s²) + τ² [(1 − f) I + f exp(−|Δt| / T)]

s is each day's standard error. The rest of the noise is white and first-order autoregressive, in continuous
time, so the days need not be evenly spaced. The fit is generalised least squares. τ, f and T are not known,
so the results are averaged over a grid of them, each point weighted by its marginal likelihood.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

MIN_DAYS, MIN_YEARS = 6, 2.0
NOISE_K = np.geomspace(3e-4, 1.0, 25)  # τ
# f, and T in decades.
CORRELATIONS = ((0.0, 1.0), *((share, time) for share in (0.5, 1.0) for time in (0.025, 0.1, 0.4)))
# Standard deviations of the coefficients' priors. They keep a short record, or one of a single season, from
# claiming too much; a long one outweighs them.
FREE_K, SEASONAL_K, KNOWN_STEP_K, CHANGE_K = 10.0, 0.1, 0.05, 0.3
BAYES_FACTOR = 20.0  # a step or an outlier is taken when the record is so many times likelier with it
MAX_CHANGES = 12


def in_decades(days: Sequence[str]) -> np.ndarray:
    """Since 1970."""
    return np.array(days, "datetime64[D]").astype(float) / 3652.425


class Estimate(NamedTuple):
    value: float
    uncertainty: float  # one standard deviation


@dataclass(frozen=True)
class Trend:
    """In K and decades. A step's key is the index of the first day that has it."""

    drift: Estimate
    known_step: Estimate | None  # None unless there are days on both sides of it
    steps: dict[int, Estimate]
    outliers: list[int]  # days that were given no weight
    fitted: np.ndarray  # (day,)
    seasonal: np.ndarray  # (day,): the waves' part of `fitted`


def is_enough(decades: np.ndarray) -> bool:
    return decades.size >= MIN_DAYS and 10 * np.ptp(decades) >= MIN_YEARS


def fit_trend(
    decades: np.ndarray, values: np.ndarray, errors: np.ndarray, known_step: float = np.inf
) -> Trend:
    """`decades` rise. A step is fitted at the time `known_step` whether or not the record asks for one."""
    count, after = decades.size, decades >= known_step
    waves = [wave(2 * np.pi * cycles * decades) for cycles in (10, 20) for wave in (np.cos, np.sin)]
    known = [after] if after.any() and not after.all() else []
    base = np.column_stack([np.ones(count), decades - decades.mean(), *waves, *known])
    priors = [FREE_K] * 2 + [SEASONAL_K] * len(waves) + [KNOWN_STEP_K] * len(known)
    # What may be added: a step from each day on, and then an outlier on each day.
    changes = np.hstack([np.tri(count), np.eye(count)])
    model = _Model(decades, values, errors, base, priors, changes)

    chosen: list[int] = []
    while len(chosen) < min(MAX_CHANGES, count // 3) and (change := model.best_change(chosen)):
        chosen += change
    for _ in range(len(chosen)):  # each was chosen without the later ones, so choose it again with them
        chosen = chosen[1:] + model.best_change(chosen[1:])

    mean, deviation = model.coefficients(chosen)
    estimates = [Estimate(*pair) for pair in zip(mean.tolist(), deviation.tolist(), strict=True)]
    found = dict(sorted(zip(chosen, estimates[len(priors) :], strict=True)))
    steps = {index: size for index, size in found.items() if index < count}
    return Trend(
        drift=estimates[1],
        known_step=estimates[len(priors) - 1] if known else None,
        steps=steps,
        outliers=[index - count for index in found if index >= count],
        fitted=base @ mean[: len(priors)] + changes[:, list(steps)] @ [size.value for size in steps.values()],
        seasonal=np.transpose(waves) @ mean[2 : 2 + len(waves)],
    )


class _Model:
    """The linear model at every point of the grid of noise. Arrays are (correlation, τ, ...)."""

    def __init__(
        self,
        decades: np.ndarray,
        values: np.ndarray,
        errors: np.ndarray,
        base: np.ndarray,
        priors: list[float],
        changes: np.ndarray,
    ) -> None:
        apart = np.abs(decades[:, None] - decades)
        correlation = [(1 - f) * np.eye(decades.size) + f * np.exp(-apart / time) for f, time in CORRELATIONS]
        # On these axes the noise is independent, whatever τ is.
        variance, axes = np.linalg.eigh(correlation / np.outer(errors, errors))
        rotate = axes.swapaxes(1, 2)[:, None] / errors
        self.weights = 1 / (1 + NOISE_K[:, None] ** 2 * variance[:, None].clip(0))
        self.values, self.base, self.changes = rotate @ values, rotate @ base, rotate @ changes
        self.priors, self.count = priors, decades.size

    def _solve(self, chosen: list[int]) -> tuple[np.ndarray, ...]:
        """The log of the marginal likelihood; the coefficients and their covariance; and two by-products."""
        design = np.concatenate([self.base, self.changes[..., chosen]], axis=-1)
        precision = np.array(self.priors + [CHANGE_K] * len(chosen)) ** -2
        weighted = design.swapaxes(-1, -2) * self.weights[..., None, :]
        covariance = np.linalg.inv(weighted @ design + np.diag(precision))
        mean = (covariance @ weighted @ self.values[..., None])[..., 0]
        residual = self.values - (design @ mean[..., None])[..., 0]
        misfit = np.vecdot(self.weights, residual**2) + mean**2 @ precision
        evidence = (np.log(self.weights).sum(axis=-1) + np.linalg.slogdet(covariance)[1] - misfit) / 2
        return evidence, mean, covariance, weighted, residual

    def coefficients(self, chosen: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """Their means and standard deviations."""
        evidence, mean, covariance, *_ = self._solve(chosen)
        share = softmax(evidence)
        overall = np.tensordot(share, mean)
        variance = np.diagonal(covariance, axis1=-2, axis2=-1) + (mean - overall) ** 2
        return overall, np.sqrt(np.tensordot(share, variance))

    def best_change(self, chosen: list[int]) -> list[int]:
        """The likeliest further step or outlier, if the record asks for one; else nothing."""
        evidence, _, covariance, weighted, residual = self._solve(chosen)
        shared, changes = weighted @ self.changes, self.changes[:, 0]
        information = self.weights @ changes**2 - (covariance @ shared * shared).sum(axis=-2) + CHANGE_K**-2
        score = (self.weights * residual) @ changes
        gain = (score**2 / information - np.log(CHANGE_K**2 * information)) / 2
        log_factor = logsumexp(evidence[..., None] + gain, axis=(0, 1)) - logsumexp(evidence)
        # A step needs two days on each side: one day alone is an outlier.
        log_factor[[0, 1, self.count - 1, *chosen]] = -np.inf
        by_kind = logsumexp(log_factor.reshape(2, -1), axis=1) - np.log(self.count)
        return [int(log_factor.argmax())] if by_kind.max() > np.log(BAYES_FACTOR) else []
