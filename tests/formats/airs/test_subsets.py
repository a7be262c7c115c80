import numpy as np
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import QUALITY_FLAGS, read_l1b
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.airs import nominal_wavenumbers
from tests.formats.files import WAVENUMBERS, airs_fields, write_hdf4

NAME = "AIRS.2014.05.01.125.L1B.SUBIBRAD.v5.0.22.0.G14121000000.hdf"
# Indices from 0. From 1995 to 2030, modules M-02b and M-01b share their wavenumbers.
KEPT = np.r_[5:9, 273:275, 759, 1290, 1995:2030, 2300]


def subset(folder, kept=KEPT, base=None, cut=True, wavenumbers=WAVENUMBERS, without=()):
    sds, vdata = airs_fields()
    vdata["nominal_freq"], vdata["NeN"] = wavenumbers.astype("f4"), np.arange(2378, dtype="f4")
    vdata["ExcludedChans"][759], sds["CalFlag"][1, 1290] = 4, 16
    sds["radiances"] = (sds["radiances"] + np.arange(2378, dtype="f4"))[..., kept]
    if cut:
        sds["CalFlag"] = sds["CalFlag"][:, kept]
        vdata = {name: values[kept] if len(values) == 2378 else values for name, values in vdata.items()}
    if base is not None:
        sds["Channel_Subset"] = (kept + base).astype("i4")
    return write_hdf4(folder / NAME, sds, {name: vdata[name] for name in vdata.keys() - without})


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"base": 0},
        {"base": 1},
        {"base": 1, "cut": False},
        {"base": 1, "without": ["nominal_freq"]},
        {"base": 0, "cut": False, "kept": np.r_[0, KEPT]},
        {"kept": KEPT[np.argsort(WAVENUMBERS[KEPT])]},
        {"wavenumbers": WAVENUMBERS * (1 + 9e-6)},
        {"wavenumbers": WAVENUMBERS * (1 - 9e-6), "kept": KEPT[::-1], "base": 0},
    ],
)
def test_a_subset_comes_back_on_its_own_channels(tmp_path, layout):
    kept = layout.get("kept", KEPT)
    granule = read_l1b(subset(tmp_path, **layout))
    assert granule.sizes["channel"] == 2378 and granule.channels_in_file == kept.size
    np.testing.assert_array_equal(np.flatnonzero(granule.in_file), np.sort(kept))
    np.testing.assert_array_equal(granule.file_column[kept], np.arange(kept.size))
    np.testing.assert_array_equal(granule.radiance[1, 2, kept], 102 + kept + kept % 64 / 64)
    np.testing.assert_array_equal(granule.nen[kept], kept)
    np.testing.assert_allclose(granule.wavenumber, WAVENUMBERS, rtol=1e-5)
    assert granule.radiance[..., ~granule.in_file].isnull().all()
    expected = np.full((2, 2378), QUALITY_FLAGS["not_in_file"])
    expected[:, kept], expected[:, 759], expected[1, 1290] = 0, 1, 4
    np.testing.assert_array_equal(granule.channel_quality, expected)
    assert granule.detector_state.sel(channel=760) == 4


def test_one_channel_and_a_choice_of_channels(tmp_path):
    granule = read_l1b(subset(tmp_path, np.array([1290])), [1291, 7])
    np.testing.assert_array_equal(granule.radiance[0, 0], [1290 + 10 / 64, np.nan])


def test_a_guess_at_the_base_is_logged(tmp_path, caplog):
    read_l1b(subset(tmp_path, base=1, cut=False), ())
    assert "count from 1, which is unverified" in caplog.text


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ({"cut": False}, "neither nominal_freq nor Channel_Subset says which"),
        ({"wavenumbers": WAVENUMBERS + 0.12}, "no Level 1B channel lies at 650"),
        ({"kept": np.array([5, 5])}, "a channel twice"),
        ({"wavenumbers": WAVENUMBERS * (1 + 9e-6), "kept": KEPT[::-1]}, "fit two channels"),
    ],
)
def test_channels_that_cannot_be_told(tmp_path, layout, cause):
    with pytest.raises(InputError, match=cause):
        read_l1b(subset(tmp_path, **layout))


def test_the_grating_law_against_jpls_table_and_a_real_granule(shared, tmp_path):
    table = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")
    np.testing.assert_allclose(nominal_wavenumbers(), table.wavenumber, atol=1e-3, rtol=0)
    real = np.loadtxt(shared / "data/airs/qual.tab")[:, 5]
    for kept in (np.arange(1, 2378), np.arange(0, 2378, 3)):
        granule = read_l1b(subset(tmp_path, kept, wavenumbers=real))
        np.testing.assert_array_equal(np.flatnonzero(granule.in_file), kept)
