import numpy as np
import pandas as pd
import pytest
import xarray as xr

from airsmodis.formats.products.netcdf import absent
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.instrument.radiometry import BLACKBODY_K, Mirror, counts_to_radiance, to_components
from airsmodis.instrument.timing import airs_granule_start
from airsmodis.simulation import space_views
from airsmodis.simulation.mission import injected, simulate_rolls
from airsmodis.studies.polarization import tables
from airsmodis.studies.polarization.budget import budget_by_scene, calibration_error, contributions
from airsmodis.studies.polarization.figures.roll import plot_roll_image
from airsmodis.studies.polarization.findings import findings
from airsmodis.studies.polarization.roll import find_space, roll_errors, roll_from_granule
from airsmodis.studies.polarization.trend import components_at
from tests.studies.polarization.missions import ASSUMPTIONS, ROLL_DAYS, mission_fit


def test_the_published_table_follows_from_its_220_k_column():
    table = tables.published_error_table()
    assert table.filter(like="error_").shape == (17, 8)
    assert table.largest_difference_k.max() < 0.01


def test_the_real_channels_give_the_published_module_limits(shared):
    properties = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")
    table = tables.module_table(properties.set_coords("wavenumber").wavenumber)
    assert table.channels.sum() == 2378
    for name, tolerance in {
        "short_um": 1e-3,
        "long_um": 1e-3,
        "low_wavenumber": 0.1,
        "high_wavenumber": 0.1,
    }.items():
        np.testing.assert_allclose(table[name], table[f"published_{name}"], atol=tolerance)


def test_the_time_dependent_fit_beats_the_fixed_one_in_every_module():
    errors = roll_errors([simulate_rolls(ROLL_DAYS, {})], mission_fit())
    size = tables.roll_table(errors).pivot(index="module", columns="calibration", values="median_size_k")
    assert errors.attrs["note"] == "" and len(size) == 18
    assert (size.time_dependent < size.fixed).all() and (size.fixed < size.ignored).all()
    assert size.time_dependent["all"] < size.fixed["all"] / 3


def test_without_a_roll_the_test_says_so():
    errors = roll_errors([absent("2016-01-20.100", "no footprint sees space")], mission_fit())
    assert "2016-01-20.100 (no footprint" in errors.attrs["note"] and "was not made" in errors.attrs["note"]


@pytest.fixture(scope="module")
def rolled():
    """A granule calibrated with stale coefficients. In scans 3 to 8 the limb is in footprint 84."""
    fit, tai93 = mission_fit(), airs_granule_start(ROLL_DAYS[1], 1)
    wavenumber, angles = fit.wavenumber.values, scan_angles_deg()
    mirror_k, gain = space_views.mirror_temperature(tai93), space_views.gain(wavenumber, tai93)
    signal = space_views.space_signal(wavenumber, tai93, np.r_[90, angles], {})
    stale = Mirror(planck(wavenumber, mirror_k), 0.012, 0.0, 90.0)
    space = counts_to_radiance((signal[1:] - signal[0]) / gain, angles[:, None], stale, gain)
    radiance = np.tile(planck(wavenumber, 250), (10, 90, 1))
    radiance[2:8, 83:] = space[83:]
    radiance[2:8, 83, wavenumber < 700] += 10
    airs = xr.Dataset(
        {
            "radiance": (("scan", "footprint", "channel"), radiance),
            "state": (("scan", "footprint"), np.ones((10, 90))),
            "channel_quality": (("scan", "channel"), np.zeros((10, len(gain)), int)),
        },
        coords={"channel": fit.channel, "wavenumber": fit.wavenumber},
    )
    views = xr.Dataset(
        {
            "gain": (("sample", "channel"), gain[None]),
            "mirror_temperature_k": ("sample", [mirror_k]),
            "time": ("sample", [np.datetime64(ROLL_DAYS[1], "ns")]),
        }
    )
    return airs, views


def test_space_is_found_clear_of_the_limb(rolled):
    scans, footprints = np.nonzero(find_space(rolled[0]))
    assert (set(scans), set(footprints)) == ({3, 4, 5, 6}, {86, 87, 88, 89})
    assert roll_from_granule(rolled[0].isel(scan=[0, 1]), rolled[1], None) is None


def test_a_rolled_granule_gives_its_image_in_channel_2333(rolled):
    errors = roll_errors([roll_from_granule(*rolled, None)], mission_fit())
    image = plot_roll_image(errors)[1]
    assert errors.image.attrs["wavenumber"] == pytest.approx(2616, abs=1)
    np.testing.assert_allclose(image.temperature_k[:, :83], 250)
    assert image.space.sum() == 16
    assert tables.roll_table(errors)["values"][0] == errors.error_k.count()


def test_findings_show_the_injected_trend_beside_the_published_one():
    fit, truth = mission_fit(), injected({"trend_per_year": 0.05})
    errors = roll_errors([simulate_rolls(ROLL_DAYS, {})], fit)
    table = findings(fit, errors, budget_by_scene(fit, ASSUMPTIONS), truth)
    assert table.published[0] == 5 and 4 < table.injected[0] < 5
    assert table.this_run[0] == pytest.approx(table.injected[0], abs=0.2)
    assert table.this_run[1:4].is_monotonic_increasing
    flight = findings(fit, roll_errors([], fit), budget_by_scene(fit, ASSUMPTIONS), None)
    assert flight.injected.isna().all() and flight.this_run[1:4].isna().all()


def test_the_full_budget_keeps_the_blackbodys_terms_in_warm_scenes():
    budget = budget_by_scene(mission_fit(), ASSUMPTIONS)
    full = tables.full_error_table(budget).set_index("module").loc["M1a"]
    scaled = tables.scaled_error_table(tables.contribution_table(budget).total.to_numpy()).iloc[0]
    assert full.error_220_k == pytest.approx(scaled.error_220_k)
    # Near the blackbody's own temperature, an error in that passes almost whole into the scene.
    assert full.error_300_k > 0.9 * ASSUMPTIONS["blackbody_temperature_k"] > scaled.error_300_k


def test_a_granule_is_recalibrated_only_if_its_own_coefficients_are_given(rolled):
    fit = mission_fit()
    errors = roll_errors([roll_from_granule(*rolled, None)], fit)
    assert errors.error_k.sel(calibration="fixed").isnull().all()
    assert "l1b_coefficients" in errors.attrs["note"]

    stale = pd.DataFrame({"amplitude": 0.012, "phase_deg": 0.0}, index=fit.channel.values)
    size = abs(roll_errors([roll_from_granule(*rolled, stale)], fit).error_k).median(["roll", "channel"])
    assert size.sel(calibration="l1b") > 0.5
    assert size.sel(calibration="time_dependent") < 0.03


def test_blackbody_terms_match_their_closed_forms():
    nu, unpolarized = np.array([700.0, 2500.0]), np.zeros((2, 2))
    scene, blackbody, slope = planck(nu, 220), planck(nu, BLACKBODY_K), planck_slope(nu, 220)
    for error, radiance in {
        "blackbody_emissivity": scene,
        "blackbody_temperature_k": scene * planck_slope(nu, BLACKBODY_K) / blackbody,
        "nonlinearity": scene * (scene / blackbody - 1),
        "mirror_temperature_k": 0 * scene,
    }.items():
        found = calibration_error(nu, 220, unpolarized, 250, **{error: 1e-4})
        np.testing.assert_allclose(found, 1e-4 * radiance / slope, rtol=1e-4, atol=1e-12)


def test_the_polarization_term_matches_a_monte_carlo():
    fit = mission_fit().sel(channel=[844, 2333])
    budget = contributions(fit, ASSUMPTIONS)
    components, covariance = components_at(fit, fit.last_years.values)
    random = np.random.default_rng(1)
    draws = np.stack([random.multivariate_normal([0, 0], each, 4000) for each in covariance], axis=1)
    errors = calibration_error(fit.wavenumber.values, 220, components, fit.attrs["mirror_k"], draws)
    np.testing.assert_allclose(budget.polarization, errors.std(axis=0), rtol=0.04)
    assert (budget.total > budget.polarization).all()


@pytest.mark.parametrize("equation", ["exact", "slides"])
def test_the_true_polarization_calibrates_a_rolled_granule_to_zero(rolled, equation):
    fit = mission_fit().copy(deep=True).assign_attrs(equation=equation)
    truth = space_views.true_polarization(fit.wavenumber.values, {})
    fit["mean"].values[:] = to_components(truth["amplitude"], truth["phase_deg"])
    fit["slope"].values[:] = to_components(truth["amplitude_trend"], truth["phase_deg"])
    fit["centre_years"].values[:] = 0
    stale = pd.DataFrame({"amplitude": 0.012, "phase_deg": 0.0}, index=fit.channel.values)
    errors = roll_errors([roll_from_granule(*rolled, stale)], fit)
    assert abs(errors.error_k.sel(calibration="time_dependent")).max() < 1e-4
