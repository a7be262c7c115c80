"""The pixels' weights and the bands, on granules in memory."""

import numpy as np
import pytest
import xarray as xr
from pyhdf.SD import SD

import airsmodis
from airsmodis.averaging.granule import collocate_granule
from airsmodis.collocation.grids import build_grids, grid_locations
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.flags import Flag
from airsmodis.correction.options import Options
from airsmodis.formats.modis.granule import read_geolocation, read_geolocations
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.modis import BANDS, l1b_temperature
from airsmodis.instrument.psf import aperture, in_flight
from tests.collocation.test_resampling import airs_beside, waves
from tests.collocation.views import distance_km
from tests.correction.test_mismatch import with_wrong_scans
from tests.correction.test_paper import moved

slow = pytest.mark.slow


def collocated(airs, modis, **choices):
    options = Options(**{"pointing": "nominal"} | choices)
    airs, modis = airs.assign_attrs(path="granule.hdf"), modis.copy(deep=True)
    return collocate_granule(airs, modis, load_prior(options), options, pixels=True)


def as_files(image, modis):
    """An image of the swath, cut into the whole files' images."""
    first = 0
    for _, shape, rows in modis.parts:
        whole = np.full(shape, np.nan)
        whole[rows], first = image[first : first + len(rows)], first + len(rows)
        yield whole


def assert_average_gives_the_bands(made, modis):
    assert (made.pixel_weight > 0).all()
    footprint = np.repeat(np.arange(made.pixel_count.size), made.pixel_count.values.ravel())
    np.testing.assert_allclose(np.bincount(footprint, made.pixel_weight)[np.unique(footprint)], 1, atol=1e-6)
    for band, image in zip(BANDS, modis.radiance.values, strict=True):
        kelvin = l1b_temperature(band, airsmodis.average(made, as_files(image, modis)))
        np.testing.assert_allclose(kelvin, made.band_bt.sel(band=band), rtol=0, atol=0.01)


@pytest.fixture(scope="module")
def clean(cloudy):
    return collocated(cloudy.airs, cloudy.modis)


@slow
@pytest.mark.parametrize("place", [(0, 180), (90, 0), (-90, 0)], ids=["date line", "north", "south"])
def test_the_poles_and_the_date_line_change_nothing(cloudy, clean, place):
    airs, modis = moved(cloudy, *place)
    made = collocated(airs, modis)
    assert np.ptp(made.fitted_longitude.values) > 350
    assert not made.collocation_flag.any()
    assert_average_gives_the_bands(made, modis)
    assert np.abs(made.band_bt - clean.band_bt).sel(band=31).max() < 0.05


@slow
def test_a_real_bow_tie_is_counted_once(shared, cloudy):
    """Ground counted twice would pull the mean of a smooth field from its true value under the PSF."""

    path = next((shared / "data" / "modis" / "myd03").glob("MYD03.A2019299.1025*"))
    modis, sea = read_geolocations([path]), np.isin(SD(str(path)).select("Land/SeaMask")[:], (0, 6, 7))
    view = airs_beside(read_geolocation(path), sea)
    airs = cloudy.airs.isel(scan=[0] * view.sizes["scan"]).assign(view)
    field = waves(modis.latitude.values, modis.longitude.values).astype("f4")
    modis = modis.assign(radiance=(("band", "row", "column"), np.stack([field] * 16)), band=list(BANDS))
    made, grids = collocated(airs, modis), build_grids(airs)
    assert_average_gives_the_bands(made, modis)

    covered = np.argwhere((made.pixel_coverage > 0.9999).values & (airsmodis.average(made, sea) == 1).values)
    errors = [
        made.band_radiance.values[i, j, 0]
        - np.sum(in_flight(aperture(), scan_angles_deg()[j]) * waves(*grid_locations(grids, i, j)))
        for i, j in covered
    ]
    print(len(covered), "footprints; largest error", np.abs(errors).max())
    assert len(covered) > 20
    assert np.abs(errors).max() < 0.02  # a slip of one pixel would give 0.2


def test_weights_are_centred_on_the_footprint_and_failed_pixels_are_left_out(cloudy):
    airs, modis = cloudy.airs.isel(scan=[3, 4]), cloudy.modis.copy(deep=True)
    modis.radiance[0], modis.radiance[1], modis.radiance[2] = 1.0, np.nan, 1.0
    modis.radiance[0, ::2] = 2.0  # stripes, which must stay
    modis.radiance[2, ::2] = np.nan  # dead detectors
    made = collocated(airs, modis)
    assert_average_gives_the_bands(made, modis)

    share = made.band_radiance[..., 0] - 1
    assert share.mean() == pytest.approx(0.5, abs=0.02)
    np.testing.assert_allclose(made.band_coverage[..., 2], 1 - share, atol=1e-5)
    np.testing.assert_allclose(made.band_radiance[..., 2], 1, rtol=1e-6)
    step_k = l1b_temperature(20, 2.0) - l1b_temperature(20, 1.0)
    np.testing.assert_allclose(made.band_bt_std[..., 0], step_k * np.sqrt(share * (1 - share)), atol=0.01)
    assert made.band_bt[..., 1].isnull().all() and not made.band_coverage[..., 1].any()

    centre = [airsmodis.average(made, as_files(modis[n].values, modis)) for n in ("latitude", "longitude")]
    assert np.median(distance_km(centre, (airs.latitude, airs.longitude))) < 0.2


@slow
def test_pixels_and_footprints_without_positions_get_no_weight(cloudy, clean):
    airs, modis = cloudy.airs.copy(deep=True), cloudy.modis.copy(deep=True)
    airs.latitude[1, 7], airs.state[2, 8] = np.nan, 2
    row, column = cloudy.pixel_under(4, 45)
    modis.latitude[row - 20 : row + 20, column : column + 3] = np.nan
    made = collocated(airs, modis)
    flag = made.collocation_flag.values
    assert (flag[1, 7], flag[2, 8], flag[4, 45]) == (
        Flag.NO_GEOLOCATION,
        Flag.BAD_STATE,
        Flag.TOO_LITTLE_MODIS,
    )
    assert made.pixel_count[1, 7] == 0 and made.band_bt[1, 7].isnull().all()
    xr.testing.assert_allclose(made.band_bt[2, 8], clean.band_bt[2, 8])
    assert 0.6 < made.pixel_coverage[4, 45] == made.band_coverage.sel(band=31)[4, 45] < 0.9
    assert airsmodis.average(made, as_files(modis.latitude.isnull().values, modis)).max() == 0

    airs.latitude[:] = np.nan
    with pytest.raises(airsmodis.InputError, match=r"granule\.hdf: no footprint could be collocated"):
        collocated(airs, modis)


@slow
@pytest.mark.parametrize(("spoil", "count"), [("displaced", 3), ("low", 1), ("slightly high", 2)])
def test_footprints_under_wrong_scans_get_no_values(cloudy, spoil, count):
    modis, distance = with_wrong_scans(cloudy, spoil, count)
    made = collocated(cloudy.airs, modis, pointing="fit")
    flagged = made.collocation_flag.values == Flag.SCAN_MISMATCH
    assert flagged[distance <= 0, 45].all() and not flagged[distance > 25].any()
    corrected = cloudy.correct(modis=modis, psf="learn")
    np.testing.assert_array_equal(flagged, corrected.correction_flag == Flag.SCAN_MISMATCH)
    assert np.isnan(made.band_bt.values[flagged]).all()
    assert np.isfinite(made.band_bt.sel(band=31).values[~flagged]).all()
    assert not made.pixel_count.values[flagged].any() and not made.band_coverage.values[flagged].any()
    window = airsmodis.average(made, as_files(modis.radiance.sel(band=31).values, modis))
    np.testing.assert_allclose(window, made.band_radiance.sel(band=31), rtol=1e-6)


@slow
def test_a_scan_that_is_wrong_in_another_band_loses_that_band_alone(cloudy, clean):
    modis, distance = with_wrong_scans(cloudy, "displaced", 2, bands=BANDS.index(32))
    made = collocated(cloudy.airs, modis)
    lost = made.band_bt.sel(band=32).isnull().values
    assert lost[distance <= 0, 45].all() and not lost[distance > 25].any()
    assert not made.collocation_flag.any()
    xr.testing.assert_equal(made.band_bt.drop_sel(band=32), clean.band_bt.drop_sel(band=32))


@slow
def test_a_psf_file_moves_the_weights_by_its_mean_centroid(cloudy, clean, tmp_path):
    """Three steps of the grid along track are 0.12 degrees, or 1.48 rows at nadir."""
    tophats = xr.load_dataset(cloudy.ancillary["tophats"])
    tophats.tophat[:] = np.roll(aperture(), 3, axis=0) - 1e-6
    tophats.to_netcdf(tmp_path / "shifted.nc")
    made = collocated(cloudy.airs, cloudy.modis.drop_vars("radiance"), psf=tmp_path / "shifted.nc")
    rows = np.indices(cloudy.modis.latitude.shape)[0]
    after, before = (airsmodis.average(each, as_files(rows, cloudy.modis)) for each in (made, clean))
    assert (after - before)[:, 44:46].mean() == pytest.approx(1.48, abs=0.05)
    assert made.psf == "shifted.nc" and (made.pixel_weight > 0).all()
