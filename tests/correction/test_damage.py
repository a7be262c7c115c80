"""What cannot be corrected is passed through and flagged; its neighbours are still corrected."""

import logging

import numpy as np
import pytest

from airsmodis.api import Corrector, Observations
from airsmodis.correction.flags import Flag
from airsmodis.correction.options import Options
from airsmodis.errors import InputError
from tests.correction.cases import rms

pytestmark = pytest.mark.slow

WAYS = [
    {},
    {"psf": "learn"},
    {"method": "multiband", "pointing": "nominal"},
    {"method": "multiband", "psf": "learn"},
]


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_damage_is_flagged_and_passed_through(cloudy, way, caplog):
    airs, modis = cloudy.airs.copy(deep=True), cloudy.modis.copy(deep=True)
    airs.state[1, 10], airs.radiance[1, 10] = 2, 1e6
    airs.state[3], airs.radiance[3], airs.latitude[3], airs.satellite_latitude[3] = 3, np.nan, np.nan, np.nan
    airs.latitude[2, 20] = airs.tai93[2, 20] = np.nan
    airs.latitude[2, 70] = airs.longitude[2, 70] = 0  # a wrong position that no flag marks
    airs.radiance[:, :, 500] = airs.radiance[5, :, 775] = airs.radiance[6, 30, 900] = np.nan
    row, column = cloudy.pixel_under(7, 45)
    modis.radiance[:, row - 6 : row + 6, column - 6 : column + 6] = np.nan

    with caplog.at_level(logging.INFO, "airsmodis"):
        corrected = cloudy.correct(airs, modis, **way)
    flag, radiance = corrected.correction_flag.values, corrected.radiance.values
    assert flag[1, 10] == Flag.BAD_STATE
    assert (flag[3] == Flag.BAD_STATE).all()
    assert flag[2, 20] == flag[2, 70] == Flag.NO_GEOLOCATION
    assert flag[7, 45] == Flag.TOO_LITTLE_MODIS
    assert 94 <= (flag != 0).sum() <= 102
    assert not flag[[1, 1, 2, 2, 4, 7], [9, 11, 19, 21, 50, 48]].any()
    np.testing.assert_array_equal(radiance[flag != 0], airs.radiance.values[flag != 0])
    np.testing.assert_array_equal(np.isnan(radiance), np.isnan(airs.radiance))
    assert np.isnat(corrected.time[2, 20])
    assert "91 footprints, bad_state" in caplog.text
    before, after, _ = cloudy.errors(corrected)
    assert rms(after) < (0.2 if way.get("method") else 0.6) * rms(before)


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("lost", ["modis", "modis positions", "state", "positions", "radiance"])
def test_a_granule_with_nothing_usable_comes_back_unchanged(cloudy, way, lost):
    airs, modis = cloudy.airs.isel(scan=slice(2)).copy(deep=True), cloudy.modis.copy(deep=True)
    field = {"modis": modis.radiance, "modis positions": modis.latitude, "state": airs.state,
             "positions": airs.latitude, "radiance": airs.radiance}[lost]  # fmt: skip
    field[:] = np.nan
    corrected = cloudy.correct(airs, modis, **way)
    assert corrected.correction_flag.all()
    np.testing.assert_array_equal(corrected.radiance, airs.radiance)


def test_footprints_of_fill_are_flagged_and_a_granule_with_nothing_corrected_is_an_error(cloudy):
    airs = cloudy.airs.copy(deep=True)
    airs.radiance[:, :25] = airs.radiance[4, 50, :2000] = np.nan
    flag = cloudy.correct(airs).correction_flag.values
    assert (flag[:, :25] == Flag.NO_RADIANCE).all() and not flag[:, 25:].any()
    elsewhere = cloudy.modis.assign(longitude=cloudy.modis.longitude + 60)
    with pytest.raises(InputError, match=r"AIRS.*no footprint could be corrected.*same time and place"):
        Corrector(Options()).correct(Observations(airs, elsewhere))


def test_bad_pixels_and_a_dead_detector_are_bridged(cloudy):
    modis = cloudy.modis.copy(deep=True)
    band = modis.radiance.sel(band=31).values
    band[np.random.default_rng(0).random(band.shape) < 0.01] = band[9::10] = band[4::10] = np.nan
    corrected = cloudy.correct(modis=modis)
    assert not corrected.correction_flag.any()
    assert rms(cloudy.errors(corrected)[1]) < 1.05 * rms(cloudy.errors(cloudy.correct())[1])


def test_scans_whose_outer_rows_have_no_positions(cloudy):
    modis = cloudy.modis.copy(deep=True)
    for field in (modis.latitude, modis.longitude, modis.height):
        field[::10] = field[8::20] = field[9::20] = np.nan
    corrected, clean = cloudy.correct(modis=modis), cloudy.correct()
    assert not corrected.correction_flag.any()
    np.testing.assert_allclose(corrected.modis_radiance, clean.modis_radiance, rtol=2e-4)


def test_modis_that_ends_early_leaves_the_rest_flagged(cloudy):
    rows = cloudy.pixel_under(5, 45)[0] // 10 * 10
    corrected = cloudy.correct(
        modis=cloudy.modis.isel(row=slice(rows), column=slice(300, None)), method="multiband"
    )
    flag = corrected.correction_flag.values
    assert not flag[:3, :60].any()
    assert (flag[7:] == Flag.TOO_LITTLE_MODIS).all()
    assert (flag[:, 80:] == Flag.TOO_LITTLE_MODIS).all()
    assert rms(cloudy.errors(corrected)[1]) < 0.03


def test_too_few_footprints_are_not_fitted(cloudy):
    airs = cloudy.airs.copy(deep=True)
    airs.state[1:] = airs.state[0, 20:] = 2
    corrected = cloudy.correct(airs, psf="learn")
    assert (corrected.correction_flag[0, :20] == Flag.NOTHING_TO_FIT).all()
    np.testing.assert_array_equal(corrected.radiance, airs.radiance)


@pytest.mark.parametrize("way", WAYS[1:], ids=str)
def test_unflagged_wild_values_do_not_spoil_the_fits(cloudy, way):
    airs = cloudy.airs.copy(deep=True)
    spread = cloudy.truth.scene_std.values
    scan, footprint = np.unravel_index(spread.argmax(), spread.shape)
    airs.radiance[(scan + 4) % 10] = airs.radiance[(scan + 2) % 10, 40] = 0
    kept = (airs.radiance.fillna(0) == cloudy.airs.radiance.fillna(0)).all("channel")
    spikes = (scan, footprint, [300, 758, 850])
    airs.radiance[spikes] = np.nan
    flagged = airs.assign(state=airs.state.where(kept, 2)).copy(deep=True)
    airs.radiance[spikes] = cloudy.airs.radiance[spikes] * np.array([3, 1e3, 1e20], "f4")
    kept[scan, footprint] = False
    damaged, clean = cloudy.correct(airs, **way), cloudy.correct(flagged, **way)
    assert not damaged.correction_flag.any()
    assert damaged.pointing == clean.pointing
    errors = [rms(cloudy.errors(x.assign(correction_flag=~kept))[1], 0) for x in (damaged, clean)]
    assert rms(errors[0]) < 1.05 * rms(errors[1])
    assert np.nanmax(errors[0] - errors[1]) < 0.02


def test_wrong_positions_of_the_satellite_or_of_a_modis_scan_do_no_harm(cloudy):
    airs, modis = cloudy.airs.copy(deep=True), cloudy.modis.copy(deep=True)
    airs.satellite_latitude[4] = airs.satellite_longitude[4] = 0
    row = cloudy.pixel_under(8, 45)[0] // 10 * 10
    for position in (modis.latitude, modis.longitude):
        position[row : row + 10] = position.values[row - 10 : row]
    corrected = cloudy.correct(airs, modis, method="multiband")
    assert not corrected.correction_flag[:6].any()
    assert corrected.correction_flag[8, 45] == Flag.TOO_LITTLE_MODIS
    assert rms(cloudy.errors(corrected)[1]) < 0.01
