"""Closure tests on simulated granules."""

import numpy as np
import pytest

from airsmodis.correction.estimation.tophat_file import tophat_dataset
from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.psf import centroids
from tests.correction.cases import Case, both_axes, coverage, rms

SHIFTS = {20: [0.3, 0.2], 21: [0.3, 0.2], 22: [0.3, 0.25], 23: [0.3, 0.2], 27: [-0.2, 0.3], 32: [0.1, -0.1]}
HARD = {
    "day and night": {"granule": "2014-05-01.113"},
    "sun glint": {"granule": "2014-05-01.125", "scene": {"glint": 30}},
    "saturated bands": {"faults": {"saturated_bands": [20, 22, 23, 27]}},
    "stripes": {"faults": {"striping": 10}},
    "dead detectors": {"faults": {"dead_detectors": {31: [3], 22: [1, 2], 27: [4, 7, 10], 36: [5]}}},
    "out of register": {"faults": {"misregistration": SHIFTS}},
    "nearly uniform": {"scene": {"contrast": 0.01, "cloud_amount": 0}},
    "one scan": {"scans": 1},
    "few cold footprints": {"scene": {"cold_cloud_amount": 0.05}},
    "north pole": {"granule": "2014-05-01.211"},
}


@pytest.mark.slow
@pytest.mark.parametrize("condition", HARD)
def test_no_channel_is_harmed_in_hard_conditions(condition, tmp_path, simulated_ancillary):
    case = Case.simulate(tmp_path, simulated_ancillary, **HARD[condition])
    for choices in ({}, {"psf": "model"}, {"psf": "learn"}):
        corrected = case.correct(method="multiband", **choices)
        (before, after, sigmas), harm = case.errors(corrected), case.harm_k(corrected)
        print(
            f"{condition}, {choices}: {rms(before):.4f} to {rms(after):.4f} K, harm {harm:.4f}",
            coverage(sigmas),
        )
        assert not corrected.correction_flag.any()
        assert harm < 0.010
        assert condition == "nearly uniform" or rms(after) < 0.4 * rms(before)


@pytest.mark.parametrize("psf", ["tophats", "preflight_tophats", "model", "learn"])
def test_any_prior_is_refined_and_the_stated_uncertainty_covers_the_error(cloudy, psf):
    corrected = cloudy.correct(method="multiband", psf=cloudy.ancillary.get(psf, psf))
    before, after, sigmas = cloudy.errors(corrected)
    one, two = coverage(sigmas)
    print(f"{psf}: {rms(before):.4f} to {rms(after):.4f} K", one, two)
    assert rms(after) < (0.05 if psf == "tophats" else 0.1) * rms(before)
    assert 0.58 < one < 0.8
    assert 0.85 < two < 0.99


@pytest.mark.slow
def test_psfs_as_given_are_not_refined(cloudy):
    path = cloudy.ancillary["preflight_tophats"]
    corrected = cloudy.correct(method="multiband", psf=path, psf_as_given=True)
    np.testing.assert_allclose(both_axes(corrected), centroids(read_psf(path).values), atol=1e-6)
    before, after, _ = cloudy.errors(corrected)
    assert corrected.psf_estimated == 0
    assert 0.2 * rms(before) < rms(after) < 0.6 * rms(before)


@pytest.mark.slow
@pytest.mark.parametrize("bands", [[31], [31, 32], [20, 28, 31]], ids=str)
def test_with_few_bands_what_cannot_be_modelled_is_left_alone_and_flagged(cloudy, bands):
    modis = cloudy.modis.assign(radiance=cloudy.modis.radiance.where(cloudy.modis.band.isin(bands)))
    corrected = cloudy.correct(modis=modis, method="multiband", psf="learn")
    left = (corrected.channel_quality.values[0] & 32) != 0
    assert cloudy.harm_k(corrected) < 0.010
    assert left[:100].any() and not left[775]
    np.testing.assert_array_equal(corrected.radiance[:, :, left], cloudy.airs.radiance[:, :, left])


@pytest.mark.slow
def test_a_band_that_fails_in_glint_leaves_channels_unchanged_only_there(cloudy):
    airs, modis = cloudy.airs.copy(deep=True), cloudy.modis.copy(deep=True)
    glint = np.zeros(airs.state.shape, bool)
    glint[:2] = True
    airs.solar_zenith[:] = airs.satellite_zenith.where(glint, 120)
    airs.solar_azimuth[:], airs.land_fraction[:] = airs.satellite_azimuth + 180, 0
    modis.radiance[:10, : cloudy.pixel_under(1, 45)[0]] = np.nan
    corrected = cloudy.correct(airs, modis, method="multiband")
    left = (corrected.channel_quality.values & 32) != 0
    assert left[0].sum() > 50 and not left[2:].any()
    np.testing.assert_array_equal(corrected.radiance[:2, :, left[0]], airs.radiance[:2, :, left[0]])

    before, after, sigmas = (each[:, left[0][cloudy.truth.scored == 1]] for each in cloudy.errors(corrected))
    assert rms(after[3 * 90 :]) < 0.2 * rms(before[3 * 90 :])
    assert coverage(sigmas[: 2 * 90])[1] > 0.85  # the uncertainty includes the correction that was not made


@pytest.mark.slow
def test_a_channel_that_modis_cannot_explain_is_left_alone(cloudy):
    airs = cloudy.airs.copy(deep=True)
    airs.radiance[:, :, 775] = np.random.default_rng(0).normal(60, 5, airs.state.shape)
    corrected = cloudy.correct(airs, method="multiband")
    assert corrected.fit_r2[775] < 0.05 < 0.99 < corrected.fit_r2[776]
    assert rms((corrected.radiance - airs.radiance).values[:, :, 775]) < 0.05
    assert corrected.correction_weight[776] > 0.97


@pytest.mark.slow
def test_one_wrong_psf_in_a_file_is_mended_or_not_applied(cloudy, tmp_path):
    tophats = read_psf(cloudy.ancillary["tophats"])
    tophats.values[775] = tophats.values[775, ::-1, ::-1]
    write_product(tophats.to_dataset(), tmp_path / "tophats.nc")
    choices = {"method": "multiband", "psf": tmp_path / "tophats.nc"}
    assert cloudy.correct(**choices, psf_as_given=True).correction_weight[775] < 0.05
    refined = cloudy.correct(**choices)
    np.testing.assert_allclose(both_axes(refined)[:, 775], both_axes(cloudy.truth)[:, 775], atol=0.005)


@pytest.mark.slow
def test_a_channel_without_contrast_learns_the_mean_psf(cloudy):
    corrected = cloudy.correct(psf="learn")
    learned, opaque = both_axes(corrected), cloudy.airs.wavenumber.values < 675
    departure = learned - learned[:, cloudy.truth.scored.values == 1].mean(axis=1, keepdims=True)
    assert rms(departure[:, opaque]) < 0.2 * rms(departure[:, ~opaque])


@pytest.mark.slow
def test_a_tophat_files_own_sense_of_rotation_is_followed(cloudy, tmp_path):
    write_product(tophat_dataset(read_psf(cloudy.ancillary["tophats"]).values, -1), tmp_path / "back.nc")
    with pytest.raises(InputError, match="--orientation reverse-rotation "):
        cloudy.correct(psf=tmp_path / "back.nc")
    undone = cloudy.correct(psf=tmp_path / "back.nc", orientation="reverse-rotation")
    np.testing.assert_array_equal(undone.radiance, cloudy.correct().radiance)


@pytest.mark.slow
@pytest.mark.parametrize("contrast", [0.03, 0.1, 0.3, 1.0])
def test_a_clear_scene_raises_no_false_alarm_of_orientation(contrast, tmp_path, simulated_ancillary):
    case = Case.simulate(
        tmp_path, simulated_ancillary, scans=6, scene={"contrast": contrast, "cloud_amount": 0}
    )
    assert case.stages(orientation="auto")[1].psf_orientation == "as-given"
