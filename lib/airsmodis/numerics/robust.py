"""Statistics that outliers do not spoil."""

import numpy as np

MEDIAN_TO_SIGMA = 1.4826  # a normal error's standard deviation over the median of its size
# In standard deviations. It keeps 95% efficiency for normal errors (Holland and Welsch 1977).
CAUCHY_WIDTH = 2.385
TOLERANCE = 0.01  # iteration ends when the fit moves by less than this share of a standard deviation
MAX_ITERATIONS = 50


def finite_median(values: np.ndarray, axis: int) -> np.ndarray:
    """The median of the values that are not NaN, and NaN where there are none.

    Unlike `np.nanmedian`, it is quick on many short runs and gives no warning, which threads cannot silence.
    """
    count = (~np.isnan(values)).sum(axis=axis, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2], axis=axis)
    return np.take_along_axis(np.sort(values, axis=axis), middle, axis=axis).mean(axis=axis)


def robust_sigma(errors: np.ndarray) -> np.ndarray:
    """Of errors about zero, over the first axis. NaN is passed over; the result is NaN if all are."""
    return MEDIAN_TO_SIGMA * np.ma.filled(np.ma.median(np.ma.masked_invalid(np.abs(errors)), axis=0), np.nan)


def cauchy_regression(
    design: np.ndarray, observed: np.ndarray, prior_spread: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and their covariance, by iteratively reweighted least squares with Cauchy weights.

    The rows are in groups that begin at `starts`, and each group has a free intercept. The coefficients have
    independent normal priors about zero. The covariance is the formal one, enlarged by the design effect
    that a jackknife over the groups shows.
    """
    columns, sizes = np.column_stack([design, observed]), np.diff(starts, append=len(observed))
    weight, sigma, residual = np.ones((len(observed), 1)), 1e-3 * observed.std(), np.zeros(len(observed))
    for _ in range(MAX_ITERATIONS):
        means = np.add.reduceat(columns * weight, starts) / np.add.reduceat(weight, starts)
        centred = columns - np.repeat(means, sizes, axis=0)
        design, weighted = centred[:, :-1], centred[:, :-1] * weight
        normal = weighted.T @ design + np.diag((sigma / prior_spread) ** 2)
        solution = np.linalg.lstsq(normal, weighted.T @ centred[:, -1])[0]
        previous, residual = residual, centred[:, -1] - design @ solution
        sigma = MEDIAN_TO_SIGMA * np.median(np.abs(residual)) + 1e-9 * observed.std()
        if np.median(np.abs(residual - previous)) < TOLERANCE * sigma:
            break
        weight = 1 / (1 + (residual[:, None] / (CAUCHY_WIDTH * sigma)) ** 2)

    groups = [slice(start, start + size) for start, size in zip(starts, sizes, strict=True)]
    without = normal - np.stack([weighted[rows].T @ design[rows] for rows in groups])
    scores = np.add.reduceat(weighted * residual[:, None], starts)
    influence = np.linalg.solve(without + 1e-9 * np.diag(np.diag(normal) + 1e-30), scores[..., None])[..., 0]
    influence *= (
        weight.mean() / (weight * (2 * weight - 1)).mean()
    )  # the loss curves less than the weights say
    design_effect = np.vecdot(influence @ normal, influence).sum() / (len(normal) * sigma**2)
    return solution, max(design_effect, 1) * sigma**2 * np.linalg.pinv(normal, hermitian=True)
