import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from airsmodis.numerics.moments import deviation, mean, moments, rms
from airsmodis.studies.nonuniform.improvement import improvement, tiles


def block_moments(blocks):
    return np.stack(
        [moments(np.asarray(block, dtype=float).reshape(len(block), -1)) for block in blocks], axis=1
    )


def test_moments_by_hand():
    sums = moments(np.array([[1, np.nan, np.nan], [2, 5, np.nan], [np.nan] * 3, [6, np.nan, np.nan]]))
    assert sums.tolist() == [[3, 1, 0], [9, 5, 0], [41, 25, 0]]
    np.testing.assert_allclose(mean(sums), [3, 5, np.nan])
    np.testing.assert_allclose(rms(sums), [np.sqrt(41 / 3), 5, np.nan])
    np.testing.assert_allclose(deviation(sums), [np.sqrt(7), np.nan, np.nan])


def test_improvement_by_hand():
    before = block_moments([[-1, 1], [-2, 2], [np.nan], [-3, 3]])
    after = block_moments([[0, 0], [0, 0], [np.nan], [0, 0]])
    without = np.sqrt(np.array([26, 20, 10]) / 3)
    error = np.sqrt(2 / 3 * np.sum((without - without.mean()) ** 2))
    delta = np.sqrt(28 / 5)
    result = improvement(before, after)
    assert result["delta_t_k"] == pytest.approx(delta)
    assert result["high_k"] == pytest.approx(delta + 4.302653 * error)  # Student's t, two degrees of freedom
    assert result["low_k"] == pytest.approx(delta - 4.302653 * error)
    assert result["p_value"] == pytest.approx(1 - delta / np.hypot(delta, np.sqrt(2) * error))


def test_no_change_is_not_significant_and_one_block_has_no_interval():
    same = block_moments([[1, 2], [3, 5], [0, 9]])
    assert improvement(same, same)["p_value"] == 1
    alone = improvement(block_moments([[-1, 1]]), block_moments([[0, 0]]))
    assert alone["delta_t_k"] == pytest.approx(np.sqrt(2))
    assert np.isnan([alone["low_k"], alone["p_value"]]).all()


def test_the_interval_allows_for_correlated_footprints():
    """Two fields of equal variance, correlated over several footprints, so the true ΔT is zero."""
    noise = np.random.default_rng(0).normal(size=(2, 60, 90, 400))
    fields = gaussian_filter(noise, (0, 2, 2, 0), mode="wrap").reshape(2, -1, 400)
    result = improvement(*(block_moments([field[tile] for tile in tiles(60, 90, 15)]) for field in fields))
    covered = np.mean((result["low_k"] < 0) & (result["high_k"] > 0))
    naive = np.mean(np.abs(result["delta_t_k"]) < 1.96 * fields.std() / np.sqrt(5400))
    print(f"Coverage: {covered:.0%} by tiles, {naive:.0%} if footprints are taken as independent")
    assert 0.9 < covered < 0.98
    assert naive < 0.5


def test_tiles_cover_a_ragged_granule_once():
    assert [tile.tolist() for tile in tiles(3, 3, 2)] == [[0, 1, 3, 4], [2, 5], [6, 7], [8]]
