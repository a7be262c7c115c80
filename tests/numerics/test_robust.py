import numpy as np
import pytest

from airsmodis.numerics.robust import cauchy_regression, robust_sigma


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
