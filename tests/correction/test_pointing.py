"""The pointing fit, and the correction of granules that have the flaws of flight."""

import numpy as np
import pytest

from airsmodis.correction.estimation.pointing import pointing_terms
from tests.correction.cases import Case, both_axes, rms
from tests.once import shared_granule

pytestmark = pytest.mark.slow

FLAWS = {
    "attitude": (-0.04, 0.06, -0.07), "scan_scale_error": -0.0012, "spike_rate": 0.0003, "module_noise": 0.5,
    "popping_channels": [*range(7, 2378, 90)], "noisy_channels": [*range(40, 2378, 90)],
}  # fmt: skip


def pointing(dataset, suffix=""):
    return np.stack([dataset[f"pointing_{axis}{suffix}"].values for axis in ("scan", "track")])


def test_the_terms_are_small_rotations_of_the_line_of_sight():
    """On axes that point forward, to the right and down, a pitch turns the view about the second."""
    angle_deg = np.linspace(-49, 49, 7)
    sight = np.stack([0 * angle_deg, np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))], axis=1)
    for axis, parameters in (([0, 1, 0], [0, 1, 0, 1, 0]), ([0, 0, -1], [0, 0, 0, 0, 1])):
        forward = np.cross(axis, sight)[:, 0]
        np.testing.assert_allclose(
            pointing_terms(angle_deg) @ parameters, np.c_[0 * forward, forward], atol=1e-12
        )


def test_an_attitude_error_is_found_and_does_no_harm(simulated_ancillary):
    case = Case.read(
        shared_granule("2014-05-02.060", 20, seed=3, faults=FLAWS).airs.parent, simulated_ancillary
    )
    corrected = case.correct(method="multiband", psf="learn")
    error = pointing(corrected) - pointing(case.truth)
    assert rms(error, 1).max() < 0.005
    assert rms(error / pointing(corrected, "_uncertainty")) < 2
    assert corrected.pointing_track_deg == pytest.approx(pointing(corrected)[1, 44:46].mean(), abs=1e-5)

    sound = Case.read(shared_granule("2014-05-02.060", 20, seed=3).airs.parent, simulated_ancillary)
    without_flaws = sound.errors(sound.correct(method="multiband", psf="learn"))[1]
    assert rms(case.errors(corrected)[1]) < 1.3 * rms(without_flaws)
    assert case.harm_k(corrected) < 0.010
    sigmas = (both_axes(corrected) - both_axes(case.truth)) / both_axes(corrected, "_uncertainty")
    assert 1 / 1.5 < rms(sigmas[:, case.truth.scored == 1]) < 1.5


@pytest.mark.parametrize("contrast", [1.0, 0.03])
def test_terms_that_are_not_significant_are_zero(contrast, simulated_ancillary):
    case = Case.read(shared_granule(scene={"contrast": contrast}).airs.parent, simulated_ancillary)
    grids = case.stages()[1]
    assert grids.pointing == "fit"
    np.testing.assert_allclose(np.ptp(pointing(grids), axis=1), 0, atol=1e-9)
    assert (np.abs(pointing(grids) - pointing(case.truth)) < 3 * pointing(grids, "_uncertainty")).all()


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
        before, after, _ = case.errors(corrected)
        assert rms(after) < 0.07 * rms(before)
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
