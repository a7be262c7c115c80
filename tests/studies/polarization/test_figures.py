import numpy as np
import pytest

from airsmodis.drawing.remarks import remarks_of
from airsmodis.simulation.mission import simulate_rolls
from airsmodis.studies.polarization import tables
from airsmodis.studies.polarization.budget import budget_by_scene
from airsmodis.studies.polarization.figures import coefficients, errors, roll
from airsmodis.studies.polarization.roll import roll_errors
from tests.studies.polarization.missions import ASSUMPTIONS, ROLL_DAYS, fit_of, mission, series_of

pytestmark = pytest.mark.slow


def words(figure):
    titles = [axes.get_title(side) for axes in figure.axes for side in ("left", "right")]
    return " ".join([*titles, *(text.get_text() for axes in figure.axes for text in axes.texts)])


@pytest.fixture(scope="module")
def sparse():
    """Two dates and three channels, as a user's first table may have."""
    return mission().isel(sample=[0, 1]).sel(channel=[760, 774, 844])


def test_too_few_dates_are_said_on_the_figures(sparse):
    fit, series = fit_of(sparse), series_of(sparse)
    for figure, _ in (
        coefficients.plot_amplitude_and_phase(fit),
        coefficients.plot_mission(series, fit),
        coefficients.plot_trends(fit),
    ):
        figure.draw_without_rendering()
        assert "too few dates" in words(figure).lower()
    assert tables.trend_table(fit.expand_dims(series=["all"])).channels.sum() == 0


def test_the_fitted_curve_passes_through_the_views(sparse):
    _, data = coefficients.plot_space_views(series_of(sparse), fit_of(sparse))
    assert (np.abs(data.signal - data.fitted) < 4 * data.sigma).all()
    assert data.signal.abs().max() > 10 * data.sigma.max()


def test_modules_without_channels_stay_empty(sparse):
    budget = budget_by_scene(fit_of(sparse), ASSUMPTIONS)
    figure, data = errors.plot_error_by_module(budget)
    figure.draw_without_rendering()
    assert set(data.dropna().module) == {"M7", "M8"}
    at_220 = data[data.scene_k == 220]
    np.testing.assert_allclose(at_220.scaled_k, at_220.full_k)
    labels = [text.get_text() for text in errors.plot_contributions(budget)[0].legends[0].texts]
    assert sum("assumed" in label for label in labels) == 4


def test_a_missing_roll_is_said_on_the_figures(sparse):
    for plot in (roll.plot_roll, roll.plot_roll_by_fit):
        figure, data = plot(roll_errors([], fit_of(sparse)))
        assert "was not made" in words(figure) and "was not made" in data.note[0]
    assert "was not made" in words(
        roll.plot_earth_minus_space(roll_errors([], fit_of(sparse)), fit_of(sparse))[0]
    )
    assert "no image" in words(roll.plot_roll_image(roll_errors([], fit_of(sparse)))[0])


def test_the_mission_figure_says_how_many_granules_a_day_is(sparse):
    figure, _ = coefficients.plot_mission(series_of(sparse), fit_of(sparse))
    assert "One day a month (20 granules each)" in [text.get_text() for text in figure.legends[0].texts]
    assert " ".join(remarks_of(figure).notes).startswith("40 granules from 2 days stand in")


def test_earth_minus_space_follows_the_curve_of_the_space_views():
    fit = fit_of(mission().sel(channel=[844]))
    _, data = roll.plot_earth_minus_space(roll_errors([simulate_rolls(ROLL_DAYS, {})], fit), fit)
    assert data.angle_deg.round().tolist() == [46, 47, 48, 49]
    np.testing.assert_allclose(data.excess, data.predicted, rtol=0.1)


def test_each_roll_figure_shows_its_own_calibrations():
    rolls = roll_errors([simulate_rolls(ROLL_DAYS, {})], fit_of(mission().sel(channel=[844])))
    assert list(roll.plot_roll(rolls)[1].columns[3:]) == ["ignored", "time_dependent"]
    assert set(roll.plot_roll_by_fit(rolls)[1].calibration) == {"fixed", "time_dependent"}


def test_noisy_channels_neither_vanish_unsaid_nor_set_a_modules_bar():
    rolls = roll_errors([simulate_rolls(ROLL_DAYS, {})], fit_of(mission().sel(channel=range(780, 900))))
    rolls.error_k[:] = 0.1
    rolls.error_k.loc[{"channel": 844, "calibration": "fixed"}] = 50.0
    rolls.error_k.loc[{"channel": range(780, 800)}] = -0.1
    figure, _ = roll.plot_roll_by_fit(rolls)
    assert " ".join(remarks_of(figure).notes) == "Points beyond the scale: 1."
    assert np.nanmax([bar.get_height() for bar in figure.axes[1].patches]) == pytest.approx(0.1)
