import numpy as np
import pytest

from airsmodis.numerics.robust import robust_sigma


def test_outliers_and_gaps_leave_the_standard_deviation_alone():
    errors = np.random.default_rng(0).normal(0, 2, (20_000, 3))
    errors[::200, 0], errors[::2, 1], errors[:, 2] = 1e6, np.nan, np.nan
    np.testing.assert_allclose(robust_sigma(errors), [2, 2, np.nan], rtol=0.03)
    assert robust_sigma(errors[:, 0]) == pytest.approx(2, rel=0.03)
