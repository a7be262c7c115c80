import numpy as np
import pytest

from airsmodis.numerics.robust import cauchy_regression, finite_median, robust_sigma


def test_outliers_and_gaps_leave_the_standard_deviation_alone():
    errors = np.random.default_rng(0).normal(0, 2, (20_000, 3))
    errors[::200, 0], errors[::2, 1], errors[:, 2] = 1e6, np.nan, np.nan
    np.testing.assert_allclose(robust_sigma(errors), [2, 2, np.nan], rtol=0.03)
    assert robust_sigma(errors[:, 0]) == pytest.approx(2, rel=0.03)


def test_a_cauchy_regression_ignores_spikes_and_states_its_scatter():
    rng, starts, true = np.random.default_rng(0), np.arange(0, 600, 20), np.array([2.0, -1.0])
    sigmas = []
    for _ in range(100):
        design = rng.normal(size=(600, 2))
        slopes = true + np.repeat(rng.normal(0, 0.05, (30, 2)), 20, axis=0)  # an error that each group shares
        observed = np.vecdot(design, slopes) + np.repeat(rng.normal(0, 9, 30), 20) + rng.normal(0, 0.1, 600)
        observed[::37] += 50
        solution, covariance = cauchy_regression(design, observed, np.full(2, np.inf), starts)
        assert np.abs(solution - true).max() < 0.05
        sigmas.append((solution - true) / np.sqrt(np.diag(covariance)))
    assert np.std(sigmas) == pytest.approx(1, abs=0.25)


@pytest.mark.filterwarnings("error")
def test_the_median_of_finite_values_gives_no_warning():
    values = np.array([[1, np.nan, 4, 2], [np.nan] * 4, [4, 3, 2, 1]])
    np.testing.assert_array_equal(finite_median(values, axis=1), [2, np.nan, 2.5])
