"""Granules cut to some of their channels, as GES DISC's subsetter makes them."""

import logging

import numpy as np
import pytest

import airsmodis
from airsmodis.formats.airs.l1b import open_airs
from airsmodis.instrument.planck import kelvin_per_radiance
from tests.correction.cases import rms
from tests.formats.files import write_hdf4

pytestmark = pytest.mark.slow

PER_FOOTPRINT = ("Latitude", "Longitude", "Time", "state", "solzen", "solazi", "satzen", "satazi", "landFrac")


def corrected_subset(case, folder, kept, **choices):
    with open_airs(case.files.airs) as file:
        sds = {name: file.read(name, file.shape(name)) for name in (*PER_FOOTPRINT, "radiances")}
        vdata = {name: file.read(name, (2378,))[kept] for name in ("nominal_freq", "NeN")}
    sds["radiances"] = np.ascontiguousarray(sds["radiances"][..., kept])
    path = write_hdf4(folder / case.files.airs.name.replace("AIRS_Rad", "SUBIBRAD"), sds, vdata)
    table = case.ancillary["channel_properties"]
    return airsmodis.correct(path, case.files.modis, channel_properties=table, **choices)


@pytest.mark.parametrize("method", ["paper", "multiband"])
def test_the_users_channels_come_back_in_their_order_as_in_the_whole_granule(cloudy, tmp_path, method):
    kept = np.arange(2370, 200, -9)
    subset = corrected_subset(cloudy, tmp_path, kept, method=method, psf=cloudy.ancillary["tophats"])
    whole = cloudy.correct(method=method).isel(channel=kept)
    np.testing.assert_array_equal(subset.channel, kept + 1)
    kelvin = kelvin_per_radiance(whole.wavenumber.values, whole.radiance.values)
    change = (whole.radiance - cloudy.airs.radiance[..., kept]).values
    assert subset.pointing == "fit"
    assert rms((subset.radiance - whole.radiance).values * kelvin) < 0.05 * rms(change * kelvin)


def test_psfs_learned_from_two_modules_still_refer_to_the_mean_of_all_channels(cloudy, tmp_path):
    kept = np.flatnonzero(cloudy.truth.scored.values == 1)
    kept = kept[(kept >= 608) & (kept < 936)]
    subset = corrected_subset(cloudy, tmp_path, kept, method="multiband")
    ideal = cloudy.truth.ideal_correction.values[..., kept]
    assert rms(subset.radiance.values - cloudy.airs.radiance.values[..., kept] - ideal) < 0.25 * rms(ideal)


def test_too_few_channels_to_learn_or_to_fit_the_pointing_are_said_plainly(cloudy, tmp_path, caplog):
    kept = np.array([300, 1290, 2332])
    with pytest.raises(airsmodis.InputError, match=r"SUBIBRAD.*3 channels are too few to learn.*--psf"):
        corrected_subset(cloudy, tmp_path, kept)
    with caplog.at_level(logging.WARNING):
        subset = corrected_subset(cloudy, tmp_path, kept, method="multiband", psf="model")
    assert (subset.pointing, subset.sizes["channel"]) == ("undetermined", 3)
    assert "too few sound channels" in caplog.text
    assert not subset.correction_flag.any()
