from datetime import date

import h5py
import numpy as np
import pytest
from pyhdf.SD import SD

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.airs.l1b import QUALITY_FLAGS, read_l1b, require_observations
from airsmodis.formats.airs.l1c import UNKNOWN_REASON, read_l1c
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.instrument.timing import airs_granule_start
from tests.formats.files import AIRS_NAME, HALF_PAST, WAVENUMBERS, airs_fields, write_hdf4, write_pair


def test_fills_become_nan_and_negative_radiances_stay(tmp_path):
    sds, vdata = airs_fields()
    sds["radiances"][0, 1, 2:4] = -9999, -0.02
    sds["Latitude"][1, 5] = sds["Time"][0, 0] = sds["state"][1, 6] = vdata["satheight"][1] = -9999
    granule = read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata))
    expected = np.where(sds["radiances"] == -9999, np.nan, sds["radiances"])
    np.testing.assert_array_equal(granule.radiance, expected, strict=True)
    for name, place in {"latitude": [1, 5], "longitude": [1, 5], "tai93": [0, 0], "state": [1, 6]}.items():
        assert np.argwhere(granule[name].isnull().values).tolist() == [place]
    np.testing.assert_array_equal(granule.satellite_height, [712, np.nan])
    assert granule.topography.isnull().all()
    assert granule.start_tai93 == pytest.approx(HALF_PAST - 20 + 0.0224, abs=1e-3)
    assert (granule.granule, granule.simulated) == ("2014-05-01.125", 0)


def test_each_flag_has_its_own_bit(tmp_path):
    sds, vdata = airs_fields()
    vdata["ExcludedChans"][:7] = range(7)
    vdata["CalChanSummary"][10:18] = sds["CalFlag"][1, 20:28] = 1 << np.arange(8)
    vdata["NeN"][30] = -9999
    granule = read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata))
    expected = np.zeros((2, 2378), "u1")
    expected[:, 3:7] = QUALITY_FLAGS["poor_detector_state"]
    expected[:, [13, 15, 16]] = QUALITY_FLAGS["bad_calibration"]
    expected[1, 24] = QUALITY_FLAGS["pop"]
    expected[:, 30] = QUALITY_FLAGS["no_noise_estimate"]
    np.testing.assert_array_equal(granule.channel_quality, expected, strict=True)
    assert np.flatnonzero(granule.nen.isnull()).tolist() == [30]


def test_a_real_spectrum_is_masked_as_its_own_flags_say(shared, tmp_path):
    wavenumber, watts, _, state, excluded, summary, flag, bad = np.loadtxt(shared / "data/airs/qual.tab").T[
        5:
    ]
    sds, vdata = airs_fields(scans=1)
    sds["radiances"][:], sds["state"][:], sds["CalFlag"][:] = watts * 1000, state[0], flag
    vdata["nominal_freq"][:], vdata["ExcludedChans"][:], vdata["CalChanSummary"][:] = (
        wavenumber,
        excluded,
        summary,
    )
    granule = read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata)).isel(scan=0, footprint=44)
    np.testing.assert_array_equal(granule.channel_quality != 0, bad == 1)
    np.testing.assert_array_equal(granule.radiance.isnull(), watts == -9.999)
    assert (bad.sum(), (watts == -9.999).sum()) == (163, 62)


def test_the_reference_granule(reference):
    granule = read_l1b(reference / AIRS_NAME)
    stored = SD(str(reference / AIRS_NAME)).select("radiances").get()
    np.testing.assert_array_equal(granule.radiance.fillna(-9999), stored)
    assert np.flatnonzero(np.diff(granule.wavenumber) < 0).tolist() == [273, 607, 935, 1461, 2013, 2259]


@pytest.mark.parametrize("channels", [(), (776,), (2378, 1, 900)])
def test_chosen_channels(tmp_path, channels):
    path = write_hdf4(tmp_path / AIRS_NAME, *airs_fields())
    assert read_l1b(path, channels).identical(read_l1b(path).sel(channel=list(channels)))
    with pytest.raises(InputError, match="no AIRS channel 0"):
        read_l1b(path, [*channels, 0])


def test_storage_letter_case_and_file_name_do_not_matter(tmp_path):
    sds, vdata = airs_fields()
    usual = read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata))
    state = {"STATE": sds.pop("state")}
    shouted = {name.upper(): values for name, values in (sds | vdata).items()}
    other = read_l1b(
        write_hdf4(tmp_path / "mine", shouted, state, attributes={"SIMULATED": "yes"}, compress=False)
    )
    assert other.equals(usual)
    assert (other.granule, other.simulated) == (usual.granule, 1)


def test_a_subset_without_flags_is_usable_with_a_warning(tmp_path, caplog):
    sds, vdata = airs_fields(scans=1)
    sds = {name: sds[name] for name in ("radiances", "Latitude", "Longitude", "Time")}
    granule = read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, {"spectral_freq": vdata["nominal_freq"]}))
    assert not granule.state.any() and not granule.channel_quality.any()
    assert "no field state" in caplog.text and "no field CalFlag" in caplog.text


def test_the_time_span_survives_bad_times(tmp_path):
    sds, vdata = airs_fields()
    sds["Time"][0, 3] += 1e6
    assert read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata), ()).end_tai93 == sds["Time"][-1, -1]
    sds["Time"][:] = -9999
    span = {"start_Time": HALF_PAST, "end_Time": HALF_PAST + 360}
    assert read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata, eos=span), ()).start_tai93 == HALF_PAST


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"radiances": ((10**6, 90, 2378), {})}, "1000000 scans, beyond the limit"),
        ({"radiances": ((2, 90, 2645), {})}, "as in AIRS Level 1C"),
        ({"radiances": ((45, 30, 2378), {})}, "all 90 footprints"),
        ({"radiances": ((2, 90, 2378), {})}, "radiances: it was never written"),
        ({"Latitude": ((10**5, 10**5), {})}, "Latitude has shape"),
        ({"Longitude": None}, "lacks the field Longitude"),
        ({"radiances": None}, "another product"),
        ({"Time": np.full((2, 90), -9999.0)}, "every Time is fill"),
    ],
)
def test_wrong_contents(tmp_path, change, cause):
    sds, vdata = airs_fields()
    sds = {name: values for name, values in (sds | change).items() if values is not None}
    with pytest.raises(InputError, match=rf"G14121000000\.hdf: .*{cause}"):
        read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata))


def test_modis_is_refused(tmp_path):
    for path in write_pair(tmp_path):
        with pytest.raises(InputError, match="a MODIS file"):
            read_l1b(path)


def write_l1c(path, numbers, wavenumbers):
    sds, _ = airs_fields(channels=2645)
    sds["radiances"][:] = numbers
    sds["L1cSynthReason"] = np.broadcast_to(numbers % 13, (2, 90, 2645)).astype("u1")
    sds["Inhomo850"] = np.where(np.eye(2, 90), -9999, 0.5).astype("f4")
    return write_hdf4(path, sds, {"ChanID": numbers.astype("u2"), "nominal_freq": wavenumbers.astype("f4")})


def test_level_1c_maps_onto_level_1b(tmp_path):
    numbers = np.r_[2379:2710, 2378:64:-1]
    wavenumbers = np.r_[np.full(331, 685), WAVENUMBERS[:63:-1]]
    path = write_l1c(tmp_path / "c.hdf", numbers, wavenumbers)
    mapped, kept = read_l1c(path), np.arange(1, 2379) > 64
    np.testing.assert_array_equal(mapped.radiance[1, 7], np.where(kept, mapped.channel, np.nan))
    np.testing.assert_array_equal(
        mapped.synth_reason[1, 7], np.where(kept, mapped.channel % 13, UNKNOWN_REASON)
    )
    np.testing.assert_array_equal(mapped.inhomogeneity[0, :2], [np.nan, 0.5])
    native = read_l1c(path, native=True)
    np.testing.assert_array_equal(native.radiance[0, 0], numbers)
    assert int((native.l1b_channel == 0).sum()) == 331
    with pytest.raises(InputError, match="ChanID"):
        read_l1c(write_l1c(path, numbers - 1, wavenumbers))
    with pytest.raises(InputError, match="Give AIRS Level 1C"):
        read_l1c(write_hdf4(tmp_path / AIRS_NAME, *airs_fields()))


def test_level_1c_with_the_real_channel_list(shared, tmp_path):
    with h5py.File(shared / "data/airs/sarta_chans_for_l1c.mat") as file:
        numbers = file["ichan"][()].ravel().astype(int)
    mapped = read_l1c(write_l1c(tmp_path / "c.hdf", numbers, np.loadtxt(shared / "data/airs/freq2645.txt")))
    kept = mapped.wavenumber.notnull().values
    assert kept.sum() == 2314
    level_1b = np.loadtxt(shared / "data/airs/qual.tab")[:, 5]
    np.testing.assert_allclose(mapped.wavenumber[kept], level_1b[kept], atol=0.06)


def test_a_pass_of_15_minutes(tmp_path):
    sds, vdata = airs_fields(scans=338, channels=2)
    granule = read_l1b(write_hdf4(tmp_path / "pass.hdf", sds, vdata), [2])
    np.testing.assert_array_equal(granule.radiance[..., 0], sds["radiances"][..., 1])
    assert (granule.start_tai93, granule.end_tai93) == (sds["Time"][0, 0], sds["Time"][-1, -1])


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("radiances", -9999, "every radiance is fill"),
        ("Longitude", -9999, "a position"),
        ("state", 3, "state"),
    ],
)
def test_a_granule_without_an_essential(tmp_path, field, value, cause):
    sds, vdata = airs_fields()
    sds[field][0] = value
    require_observations(read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata)), AIRS_NAME)
    sds[field][:] = value
    with pytest.raises(NoObservationsError, match=cause):
        require_observations(read_l1b(write_hdf4(tmp_path / AIRS_NAME, sds, vdata)), AIRS_NAME)


def test_a_corrected_copy_is_not_taken_for_nasas_granule(tmp_path):
    path = write_hdf4(tmp_path / AIRS_NAME, *airs_fields(), attributes={"airsmodis_corrected": "yes"})
    with pytest.raises(InputError, match="already corrected"):
        read_l1b(path)
    assert read_l1b(path, corrected=True).radiance[1, 2, 0] == 102


def test_real_granules_start_when_their_names_say(shared):
    paths = sorted((shared / "data/airs").glob("AIRS*.hdf"))
    assert len(paths) == 2
    for path in paths:
        *day, number = map(int, path.name.split(".")[1:5])
        with open_hdf4(path) as file:
            start, first = file.attribute("start_Time"), file.read("Time").min()
        assert start == pytest.approx(airs_granule_start(date(*day), number), abs=1e-3)
        assert 0 <= first - start < 8  # one AMSU scan
