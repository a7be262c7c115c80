"""The record's statistics, on made-up series whose truth is known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from airsmodis.studies.uniform.record import fixed_scene
from airsmodis.studies.uniform.record.channels import unsteady
from airsmodis.studies.uniform.record.trend import fit_trend, is_enough

TIME = 3.27 + np.arange(60) * 144 / 3652.425  # decades
ERRORS = np.full(TIME.size, 0.005)
SEASONS = 0.05 * np.cos(20 * np.pi * TIME + 1) + 0.02 * np.sin(40 * np.pi * TIME)


def noise(seed, size_k=0.02, correlation=0.0):
    random = np.random.default_rng(seed)
    red = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], random.normal(0, size_k, 200))
    return red[-TIME.size :] + random.normal(0, ERRORS)


def test_white_noise_gives_what_ordinary_least_squares_gives():
    values = 0.1 * TIME + SEASONS + noise(0)
    waves = [wave(20 * np.pi * n * TIME) for n in (1, 2) for wave in (np.sin, np.cos)]
    design = np.column_stack([TIME, TIME**0, *waves])
    solution, (squares,), *_ = np.linalg.lstsq(design, values)
    sigma = np.sqrt(squares / (TIME.size - 6) * np.linalg.inv(design.T @ design)[0, 0])
    trend = fit_trend(TIME, values, ERRORS)
    assert trend.drift.value == pytest.approx(solution[0], abs=sigma / 2)
    assert sigma < trend.drift.uncertainty < 2 * sigma
    np.testing.assert_allclose(trend.seasonal, SEASONS, atol=0.015)
    assert not trend.steps and not trend.outliers


def test_the_uncertainty_holds_for_autocorrelated_noise_where_the_plain_one_does_not():
    ours, plain = [], []
    for values in (noise(seed, correlation=0.7) for seed in range(60)):
        ours.append(np.divide(*fit_trend(TIME, values, ERRORS).drift))
        line, covariance = np.polyfit(TIME, values, 1, cov=True)
        plain.append(line[0] / np.sqrt(covariance[0, 0]))
    assert np.mean(np.abs(ours) < 2) >= 0.9 and np.std(ours) > 0.7
    assert np.mean(np.abs(plain) < 2) < 0.75


def test_steps_are_dated_and_an_outlier_is_set_aside_in_an_uneven_record():
    index = np.arange(TIME.size)
    values = -0.2 * TIME + 0.15 * (index >= 15) - 0.25 * (index >= 44) + 0.5 * (index == 58) + noise(1)
    kept = (index % 7 != 3) & ((index < 25) | (index > 32))
    trend = fit_trend(TIME[kept], (values + SEASONS)[kept], ERRORS[kept])
    found = {int(index[kept][day]): size.value for day, size in trend.steps.items()}
    assert found == pytest.approx({15: 0.15, 44: -0.25}, abs=0.04)
    assert index[kept][trend.outliers].tolist() == [58]
    assert abs(trend.drift.value + 0.2) < 2 * trend.drift.uncertainty < 0.05


def test_a_known_step_too_small_to_detect_does_not_pass_for_drift():
    values = 0.02 * (TIME[40] <= TIME) + noise(2, 0.01)
    ignored, allowed = (fit_trend(TIME, values, ERRORS, known) for known in (np.inf, TIME[40]))
    assert not ignored.steps and ignored.drift.value > 2 * ignored.drift.uncertainty
    assert abs(allowed.drift.value) < allowed.drift.uncertainty
    assert allowed.known_step.value == pytest.approx(0.02, abs=0.01)


def test_one_day_a_year_without_noise_gives_the_drift():
    time = 3.27 + np.arange(8) * 0.3
    trend = fit_trend(time, 1 + 0.3 * time, ERRORS[:8])
    assert trend.drift.value == pytest.approx(0.3, abs=0.001) and trend.drift.uncertainty < 0.01


def test_a_drift_needs_six_days_and_two_years():
    assert [is_enough(time) for time in (TIME[:7], TIME[::12], TIME / 20, TIME[:0])] == [True] + 3 * [False]


@pytest.mark.parametrize(
    ("allow_for", "holds"), [(["scene", "sunlight"], True), (["scene"], False), (["sunlight"], False)]
)
def test_a_drift_in_the_sample_is_not_a_drift_at_a_fixed_scene(allow_for, holds):
    random, sums, time = np.random.default_rng(3), [], np.linspace(0, 2, 9)
    for now in time:
        scene = random.normal(270 - 8 * now, 12, 400)
        position, zenith = random.integers(0, 90 - 20 * now, 400), random.uniform(30 + 20 * now, 150, 400)
        bias = 1e-4 * (scene - 230) ** 2 + 0.003 * position + 0.3 * np.cos(np.radians(zenith)).clip(0)
        difference = bias + 0.1 * now + random.normal(0, 0.03, 400)
        sums.append(fixed_scene.products(difference, scene, position, 0 * scene, zenith, 2500.0))
    difference, error, scene_k = fixed_scene.at_fixed_scene(np.array(sums), time, allow_for)
    assert (abs(np.polyfit(time, difference, 1)[0] - 0.1) < 0.005) == holds
    assert scene_k == pytest.approx(262, abs=0.5) and error.min() > 0.95 * 0.03 / np.sqrt(400)


def test_only_the_channels_that_move_against_their_band_are_unsteady():
    random, height = np.random.default_rng(4), np.linspace(0, 1, 60)
    weather = np.outer(random.normal(0, 5, 40), 1 - height) + np.outer(random.normal(0, 2, 40), height)
    temperature = 280 - 60 * height + weather + random.normal(0, 0.05, weather.shape)
    temperature[25:, 7] += 1
    temperature[-2:, 55] -= 2
    temperature[:, 41] -= np.linspace(0, 1.5, 40)
    temperature[3, 20] = temperature[9] = np.nan
    assert np.flatnonzero(unsteady(temperature)).tolist() == [7, 41, 55]
