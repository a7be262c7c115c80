"""Closure tests on simulated granules."""

import numpy as np
import pytest

from airsmodis.correction.estimation.pooling import pool
from airsmodis.correction.estimation.tophat_file import tophat_dataset
from airsmodis.correction.stages import gather_evidence
from airsmodis.errors import InputError
from airsmodis.formats.product import write_product
from airsmodis.formats.psf import read_psf
from airsmodis.instrument.psf import centroids
from tests.correction.cases import Case, rms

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


def true_centroids(ancillary):
    return np.stack(centroids(read_psf(ancillary["tophats"]).values))


def both_axes(dataset, suffix=""):
    return np.stack([dataset[f"centroid_{axis}{suffix}"].values for axis in ("scan", "track")])


@pytest.mark.parametrize("condition", HARD)
def test_no_channel_is_harmed_in_hard_conditions(condition, tmp_path, simulated_ancillary):
    case = Case.simulate(tmp_path, simulated_ancillary, **HARD[condition])
    for choices in ({}, {"psf": "model"}, {"psf": "learn"}):
        corrected = case.correct(method="multiband", **choices)
        before, after, sigmas = case.errors(corrected)
        harm = np.nanmax(rms(after, 0) - rms(before, 0))
        within = [f"{np.mean(np.abs(sigmas[np.isfinite(sigmas)]) < limit):.0%}" for limit in (1, 2)]
        print(f"{condition}, {choices}: {rms(before):.4f} to {rms(after):.4f} K, harm {harm:.4f} K", within)
        assert not corrected.correction_flag.any()
        assert harm < 0.010
        assert condition == "nearly uniform" or rms(after) < 0.4 * rms(before)


@pytest.mark.parametrize("choices", [{}, {"psf": "model"}, {"psf": "learn"}], ids=str)
def test_the_stated_uncertainty_covers_the_error(cloudy, choices):
    sigmas = cloudy.errors(cloudy.correct(method="multiband", **choices))[2]
    sigmas = np.abs(sigmas[np.isfinite(sigmas)])
    print(choices, np.mean(sigmas < 1), np.mean(sigmas < 2))
    assert 0.58 < np.mean(sigmas < 1) < 0.8
    assert 0.85 < np.mean(sigmas < 2) < 0.99


def test_a_channel_that_modis_cannot_explain_is_left_alone(cloudy):
    airs = cloudy.airs.copy(deep=True)
    airs.radiance[:, :, 775] = np.random.default_rng(0).normal(60, 5, airs.state.shape)
    corrected = cloudy.correct(airs, method="multiband")
    assert corrected.fit_r2[775] < 0.05 < 0.99 < corrected.fit_r2[776]
    assert rms((corrected.radiance - airs.radiance).values[:, :, 775]) < 0.05
    assert corrected.correction_weight[776] > 0.97


def test_one_wrong_psf_in_a_file_is_mended_or_not_applied(cloudy, tmp_path):
    tophats = read_psf(cloudy.ancillary["tophats"])
    tophats.values[775] = tophats.values[775, ::-1, ::-1]
    write_product(tophats.to_dataset(), tmp_path / "tophats.nc")
    choices = {"method": "multiband", "psf": tmp_path / "tophats.nc"}
    assert cloudy.correct(**choices, psf_as_given=True).correction_weight[775] < 0.05
    refined = cloudy.correct(**choices)
    np.testing.assert_allclose(
        both_axes(refined)[:, 775], true_centroids(cloudy.ancillary)[:, 775], atol=0.005
    )


def test_a_channel_without_contrast_learns_the_mean_psf(cloudy):
    corrected = cloudy.correct(psf="learn")
    learned, opaque = both_axes(corrected), cloudy.airs.wavenumber.values < 675
    departure = learned - learned[:, cloudy.truth.scored.values == 1].mean(axis=1, keepdims=True)
    assert rms(departure[:, opaque]) < 0.2 * rms(departure[:, ~opaque])


def test_pointing_is_recovered_within_its_stated_uncertainty(tmp_path, simulated_ancillary):
    offsets = [(0.15, -0.15), (-0.15, 0.1), (0.0, 0.15), (0.0, 0.0), (0.08, 0.03), (-0.04, -0.12)]
    errors, stated = [], []
    for seed, (number, offset) in enumerate(zip((124, 148, 113, 10, 133, 60), offsets, strict=True)):
        granule, faults = f"2014-05-01.{number:03d}", {"pointing": offset}
        case = Case.simulate(tmp_path / granule, simulated_ancillary, granule, seed=seed, faults=faults)
        corrected = case.correct(method="multiband", pointing="fit")
        for axis, true in zip(("scan", "track"), offset, strict=True):
            errors.append(corrected.attrs[f"pointing_{axis}_deg"] - true)
            stated.append(corrected.attrs[f"pointing_{axis}_uncertainty_deg"])
        assert rms(case.errors(corrected)[1]) < 0.01
    print("largest error", np.abs(errors).max(), "RMS in sigmas", rms(np.divide(errors, stated)))
    assert np.abs(errors).max() < 0.005
    assert 0.5 < rms(np.divide(errors, stated)) < 1.6


def test_pointing_stays_nominal_without_contrast(cloudy):
    airs, modis = cloudy.airs.copy(deep=True), cloudy.modis.copy(deep=True)
    rng = np.random.default_rng(0)
    airs.radiance[:] = rng.normal(90, 0.2, airs.radiance.shape)
    modis.radiance[:] = rng.normal(8, 0.01, modis.radiance.shape)
    attrs = cloudy.correct(airs, modis, pointing="fit").attrs
    assert (attrs["pointing"], attrs["pointing_scan_deg"], attrs["pointing_track_deg"]) == (
        "undetermined",
        0,
        0,
    )


def test_pooled_tophats_beat_one_granules_and_can_be_read_back(cloudy, tmp_path, simulated_ancillary):
    others = [Case.simulate(tmp_path / str(seed), simulated_ancillary, seed=seed) for seed in (1, 2)]
    evidence = [gather_evidence(*case.stages(psf="learn")[:4]) for case in (cloudy, *others)]
    one, three = pool(evidence[:1]), pool(evidence)
    true, scored = true_centroids(simulated_ancillary), cloudy.truth.scored.values == 1
    informed = scored & (both_axes(one, "_uncertainty") < 0.005).all(axis=0)
    errors = [(both_axes(pooled) - true)[:, informed] for pooled in (one, three)]
    assert three.granules_pooled == 3
    assert rms(errors[1]) < 0.8 * rms(errors[0])
    sigmas = np.abs(errors[1] / both_axes(three, "_uncertainty")[:, informed])
    print("centroids within 1 and 2 sigma:", np.mean(sigmas < 1), np.mean(sigmas < 2))
    assert 0.55 < np.mean(sigmas < 1) < 0.8
    write_product(three, tmp_path / "learned.nc")
    pooled, own = (cloudy.correct(method="multiband", psf=psf) for psf in (tmp_path / "learned.nc", "learn"))
    assert rms(cloudy.errors(pooled)[1]) < rms(cloudy.errors(own)[1])


def test_a_tophat_files_own_sense_of_rotation_is_followed(cloudy, tmp_path):
    write_product(tophat_dataset(read_psf(cloudy.ancillary["tophats"]).values, -1), tmp_path / "back.nc")
    with pytest.raises(InputError, match="--orientation reverse-rotation "):
        cloudy.correct(psf=tmp_path / "back.nc")
    undone = cloudy.correct(psf=tmp_path / "back.nc", orientation="reverse-rotation")
    np.testing.assert_array_equal(undone.radiance, cloudy.correct().radiance)


@pytest.mark.parametrize("contrast", [0.03, 0.1, 0.3, 1.0])
def test_a_clear_scene_raises_no_false_alarm_of_orientation(contrast, tmp_path, simulated_ancillary):
    case = Case.simulate(
        tmp_path, simulated_ancillary, scans=6, scene={"contrast": contrast, "cloud_amount": 0}
    )
    assert case.stages(orientation="auto")[1].psf_orientation == "as-given"
