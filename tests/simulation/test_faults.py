"""Each setting does what the schema says, and no more."""

import numpy as np
import pytest

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.airs.l1c import read_l1c
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import is_absent, read_product
from airsmodis.instrument.modis import BANDS
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from tests.simulation.reading import kelvin_of, modis_of, stored

pytestmark = pytest.mark.slow

IN_REGISTER = {"misregistration": {}}
FAULTS = {
    "modis_shifts": {"34": 0.8},
    "scan_angle_bias": {"32": 0.5},
    "misregistration": {"31": [1, 0], "29": [0, 1]},
    "dead_detectors": {"27": [1, 10], "28": list(range(1, 11))},
    "saturated_bands": [22],
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return simulate_granule(
        "2014-05-01.148", tmp_path_factory.mktemp("clean"), Settings.from_config({"faults": IN_REGISTER}), 1
    )


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    settings = Settings.from_config({"faults": FAULTS})
    return simulate_granule("2014-05-01.148", tmp_path_factory.mktemp("faulty"), settings, 1)


def test_modis_faults_touch_only_their_bands(clean, faulty):
    before, after = (stored(files.modis[0], "EV_1KM_Emissive").astype(int) for files in (clean, faulty))
    changed = {band for band, a, b in zip(BANDS, before, after, strict=True) if abs(a - b).max() > 1}
    assert changed == {22, 27, 28, 29, 31, 32, 34, 36}  # 36 has lost its usual dead detector
    assert (before[BANDS.index(36), 4::10] == 65531).all()
    assert (after[BANDS.index(28)] == 65531).all()
    assert (after[BANDS.index(22)] == 65533).all()
    assert np.flatnonzero(after[BANDS.index(27), :10, 0] == 65531).tolist() == [0, 9]
    assert clean.airs.read_bytes() == faulty.airs.read_bytes()


def test_scan_angle_bias_is_positive_on_the_side_of_footprint_90(clean, faulty):
    bias = (kelvin_of(faulty, 32) - kelvin_of(clean, 32)).mean(axis=0)
    assert bias == pytest.approx(np.linspace(0.5, -0.5, 1354), abs=0.005)
    longitude = read_l1b(clean.airs, ()).longitude.values[0]
    assert abs(modis_of(clean, [32]).longitude.values[45, 0] - longitude[[0, 89]]).argmin() == 1


def test_a_band_one_pixel_out_of_register_shows_its_neighbour(clean, faulty):
    assert np.std(kelvin_of(faulty, 31)[:, :-1] - kelvin_of(clean, 31)[:, 1:]) < 0.05
    assert np.std(kelvin_of(faulty, 29)[3::10] - kelvin_of(clean, 29)[4::10]) < 0.1  # noise
    assert np.std(kelvin_of(faulty, 31) - kelvin_of(clean, 31)) > 0.3


def test_truth_records_the_faults(faulty):
    truth = read_product(faulty.airs.parent / "truth.nc")
    assert truth.modis_shift.to_series()[lambda s: s != 0].to_dict() == {34: 0.8}
    assert truth.scan_angle_bias.to_series()[lambda s: s != 0].to_dict() == {32: 0.5}
    assert '"saturated_bands": [22]' in truth.settings


def test_striping_repeats_every_two_scans(simulate, clean):
    striped = simulate(faults=IN_REGISTER | {"striping": 20})
    rows = (modis_of(striped, [33]).radiance - modis_of(clean, [33]).radiance).values[0].mean(axis=1)
    assert abs(rows[20:] - rows[:-20]).max() < 0.01 * rows.std()
    assert abs(rows[10:] - rows[:-10]).min() > 0.01 * rows.std()


def test_missing_scans_are_fill(simulate):
    files = simulate(scans=3, faults={"missing_airs_scans": [2], "missing_modis_scans": [4]})
    l1b, imager = read_l1b(files.airs), modis_of(files, [31])
    for name in ("radiance", "latitude"):
        assert np.isnan(l1b[name].values.reshape(3, -1)).all(axis=1).tolist() == [False, True, False]
        assert np.flatnonzero(np.isnan(imager[name].values.squeeze()).any(axis=1)).tolist() == [
            *range(30, 40)
        ]
    assert (l1b.state[1] == 3).all()


def test_a_missing_granule_has_only_a_manifest_and_an_empty_truth(tmp_path):
    simulate_granule(
        "2014-05-01.007", tmp_path, Settings.from_config({"faults": {"missing_granules": ["2014-05-01.007"]}})
    )
    assert "SIMULATED" in read_manifest(tmp_path).missing
    assert is_absent(read_product(tmp_path / "truth.nc"))
    assert not list(tmp_path.glob("*.hdf"))


def test_erratic_channels_are_wrong_but_unflagged(tmp_path):
    settings = Settings.from_config({"faults": {"erratic_channels": [300, 775]}})
    files = simulate_granule("2014-05-01.125", tmp_path, settings, 1, modis=False, l1c=True)
    l1b = read_l1b(files.airs, [775, 776])
    assert (l1b.radiance[..., 0] / l1b.radiance[..., 1]).median() == pytest.approx(4, rel=0.02)
    assert not l1b.channel_quality.any()
    too_hot_or_cold = read_l1c(files.l1c).synth_reason.sel(channel=slice(275, 441)).isin([9, 10])
    assert too_hot_or_cold.channel[too_hot_or_cold.mean(("scan", "footprint")) > 0.05].values.tolist() == [
        300
    ]


def test_identical_tophats_leave_scene_and_noise(simulate, l1b, truth):
    files = simulate(scans=6, modis=False, identical_tophats=True)
    difference = read_l1b(files.airs).radiance.values - l1b.radiance.values - truth.ideal_correction.values
    assert np.nanmax(abs(difference) / l1b.nen.values) < 0.3  # the files' rounding
    assert np.nanmax(abs(truth.ideal_correction.values) / l1b.nen.values) > 10
    assert not read_product(files.airs.parent / "truth.nc").ideal_correction.any()


def test_strong_glint_saturates_the_shortwave_windows(simulate):
    counts = stored(simulate("2014-05-01.125", scene={"glint": 20}).modis[0], "EV_1KM_Emissive")
    assert [band for band, each in zip(BANDS, counts, strict=True) if (each == 65533).any()] == [20, 22, 23]


def test_cloud_settings(simulate):
    usual = kelvin_of(simulate("2014-05-01.124"), 31)
    assert (usual < 250).mean() > 0.02
    assert kelvin_of(simulate("2014-05-01.124", scene={"cold_cloud_amount": 0}), 31).min() > 265
    assert kelvin_of(simulate("2014-05-01.124", scene={"cloud_amount": 0}), 31).min() > 285
    assert kelvin_of(simulate("2014-05-01.124", scene={"contrast": 0}), 31)[:, 600:750].std() < 0.1
