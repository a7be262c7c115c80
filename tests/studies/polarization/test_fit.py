from datetime import date

import numpy as np
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.formats.products.netcdf import absent
from airsmodis.instrument.planck import planck
from airsmodis.instrument.radiometry import SPACE_VIEW_DEG
from airsmodis.simulation.channels import channels
from airsmodis.simulation.mission import daily_means, injected, simulate_mission, write_calibration_granule
from airsmodis.studies.polarization import tables
from airsmodis.studies.polarization.mission import daily_sums, years_since_start
from airsmodis.studies.polarization.sample import sampled_granules
from airsmodis.studies.polarization.screening import screen
from airsmodis.studies.polarization.trend import coefficients, components_at
from tests.studies.polarization.missions import fit_of, mission, mission_fit, series_of

DAY = date(2012, 1, 1)


def scores(fit):
    return tables.closure_table(fit.expand_dims(series=["all"]), injected({})).set_index("quantity")


def test_injected_values_are_recovered_within_their_uncertainties():
    found = scores(mission_fit())
    assert list(found.index) == ["amplitude", "phase_deg", "amplitude_trend"]
    assert (found.mean_score.abs() < 0.1).all()
    assert found.within_1_sigma.between(0.64, 0.75).all()
    assert found.within_2_sigma.between(0.93, 0.98).all()
    assert found.median_sigma["amplitude"] < 0.05 * 0.012


def test_uncertainties_grow_when_the_stated_noise_is_too_small():
    found = scores(fit_of(mission().assign(nen=mission().nen / 2)))
    assert found.within_2_sigma.between(0.93, 0.98).all()


def test_the_slides_equation_biases_the_amplitude():
    assert scores(fit_of(mission(), equation="slides")).within_2_sigma["amplitude"] < 0.5


def test_against_one_least_squares_problem_of_all_views():
    table = mission().sel(channel=844)
    scale = table.gain.values / planck(float(table.wavenumber), table.mirror_temperature_k.values)
    weight = table.gain.values / scale / table.nen.values
    years = years_since_start(table.time.values.astype("datetime64[D]") + np.timedelta64(12, "h"))
    rows, values = [], []
    for sample, time in enumerate(years):
        for view, angle in enumerate(2 * np.radians(SPACE_VIEW_DEG)):
            terms = -np.array([np.cos(angle), np.sin(angle)])
            rows.append(weight[sample] * np.r_[terms, terms * time, np.eye(len(years))[sample]])
            values.append(weight[sample] * scale[sample] * table.counts.values[sample, view])
    expected = np.linalg.lstsq(np.array(rows), np.array(values))[0]
    fit = mission_fit().sel(channel=[844])
    np.testing.assert_allclose(components_at(fit, 0.0)[0][0], expected[:2], atol=1e-8)
    np.testing.assert_allclose(fit.slope[0], expected[2:4], atol=1e-9)


def test_an_outlying_month_is_dropped_and_reported():
    table = mission().isel(channel=slice(840, 850)).copy(deep=True)
    table.counts[20, :, 3] -= 2000 * np.cos(2 * np.radians(SPACE_VIEW_DEG))  # fits the views, not the line
    fit = fit_of(table)
    assert fit.outliers.values.tolist() == [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]
    np.testing.assert_allclose(fit["mean"], mission_fit()["mean"].sel(channel=fit.channel), atol=5e-5)
    assert tables.left_out_channels(fit).item.tolist() == ["channels 844"]


def test_dead_channels_are_reported_and_not_fitted():
    dead = channels().defect == "Dead"
    np.testing.assert_array_equal(coefficients(mission_fit()).mean_amplitude.isnull(), dead)
    item, reason = tables.left_out_channels(mission_fit()).iloc[0]
    assert item.startswith(f"channels {dead.argmax() + 1}") and "dead" in reason


@pytest.mark.parametrize("days", [["2003-01", "2008-01", "2013-01"], [f"2003-0{m}" for m in range(1, 8)]])
def test_too_few_dates_give_a_mean_and_no_trend(days):
    fit = fit_of(daily_means([f"{day}-01.001" for day in days], {}))
    found = coefficients(fit)
    assert found.amplitude_trend.isnull().all() and found.mean_amplitude.count() > 2300
    assert "too few dates" in tables.left_out_channels(fit).reason.iloc[1]


@pytest.mark.parametrize("view", [1, 2, 3, 4])
def test_the_moon_is_found_in_three_ways(tmp_path, view):
    table = read_space_views(write_calibration_granule(tmp_path, DAY, 1, {}, view, moon_flagged=True))
    unflagged = table.drop_vars("moon")
    for each, words in (
        (table, "flagged"),
        (unflagged, f"view {view}"),
        (unflagged.drop_vars("counts_dev"), "Moon"),
    ):
        _, weight, (reason,) = screen(each)
        assert words in reason and not weight.any()


def test_views_in_the_wrong_order_are_noticed(tmp_path):
    path = write_calibration_granule(tmp_path, DAY, 1, {})
    assert screen(read_space_views(path))[2] == [""]
    assert "another order" in screen(read_space_views(path, (1, 2, 3, 4)))[2][0]


def test_missing_and_repeated_granules_are_reported():
    one = mission().isel(sample=[0])
    daily, report = daily_sums([absent("2003-02-01.001", "no file"), one, one])
    assert daily.attrs["samples"] == 1
    assert report.reason.tolist() == ["no file", "its time occurs twice"]
    with pytest.raises(InputError, match=r"none of the 1 sets.*no file"):
        daily_sums([absent("2003-02-01.001", "no file")])


def test_the_two_samples_become_the_two_series():
    settings = {
        "start": "2004-01-15",
        "end": "2004-03-31",
        "one_day": {"every_months": 1, "granules": [1, 2, 3]},
        "thirty_days": {"every_months": 2, "granules": [1]},
    }
    samples = [sampled_granules(settings, name) for name in ("one_day", "thirty_days")]
    assert [len(sample) for sample in samples] == [9, 60]
    weight = series_of(*simulate_mission(*samples, {})).weight.sel(channel=844)
    granules = 3 * weight / weight.sel(series="one_day", drop=True)
    np.testing.assert_allclose(granules, [[3, 3, 3], [32, 0, 32], [32, 3, 32]], rtol=0.03)
    with pytest.raises(InputError, match=r"polarization\.start"):
        sampled_granules(settings | {"end": "2003-01-01"}, "one_day")


def test_a_granule_that_loses_most_channels_is_used_and_reported():
    table = mission().isel(sample=[0, 1], channel=slice(840, 850)).copy(deep=True)
    table.counts[0, :, :6] = np.nan
    table.counts[1, :, :2] = np.nan
    daily, report = daily_sums([table])
    assert (daily.weight > 0).sum("channel").values.tolist() == [4, 8]
    assert report.reason.tolist() == ["6 of its 10 channels are fill, flagged or misfit"]
