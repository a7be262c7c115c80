import numpy as np
import pyproj
import pytest

from airsmodis.archive.overlap import find_modis
from airsmodis.collocation.circles import Circles, diameter_km, expected_pixels, find_circles
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.modis.granule import read_geolocation, read_modis
from airsmodis.instrument.airs import scan_angles_deg

EARTH = pyproj.Geod(ellps="WGS84")


def assert_as_brute_force(latitude, longitude, diameter, pixel_latitude, pixel_longitude):
    """Against geodesics to every pixel, which exceed chords by under a centimetre here."""
    circles = find_circles(latitude, longitude, diameter, pixel_latitude, pixel_longitude)
    members = np.split(circles.pixels, np.cumsum(circles.count)[:-1])
    pixels = pixel_longitude.ravel(), pixel_latitude.ravel()
    for lat, lon, width, found in zip(latitude, longitude, diameter, members, strict=True):
        metres = EARTH.inv(*np.broadcast_arrays(lon, lat, *pixels))[2]
        np.testing.assert_array_equal(np.sort(found), np.flatnonzero(metres <= 500 * width))
    return circles


@pytest.mark.parametrize("place", [(0, 0), (90, 0), (-89.9, 40), (12, 180), (-65, -179.95)])
def test_the_same_pixels_as_brute_force_anywhere(place):
    random = np.random.default_rng(1)
    plane = pyproj.Proj(proj="aeqd", lat_0=place[0], lon_0=place[1], ellps="WGS84")
    north, east = np.mgrid[-31:32, -43:44] * 1000.0 + random.normal(0, 300, (2, 63, 87))
    pixel_longitude, pixel_latitude = plane(east, north, inverse=True)
    pixel_latitude[random.random(east.shape) < 0.05] = np.nan
    pixel_latitude[10:20] = np.nan
    pixel_latitude[40, 40] = -place[0] / 2 + 20  # a misplaced pixel
    longitude, latitude = plane(*random.uniform(-50e3, 50e3, (2, 20)), inverse=True)
    latitude[:2], longitude[0] = (place[0], np.nan), place[1]
    diameter = random.uniform(14, 37, 20)
    circles = assert_as_brute_force(latitude, longitude, diameter, pixel_latitude, pixel_longitude)
    assert circles.count[0] > 100
    assert circles.count[1] == 0


def test_the_same_pixels_in_a_real_bow_tie(shared):
    geolocation = read_geolocation(next((shared / "data/modis/myd03").glob("*2019299.1025*")))
    latitude, longitude = (geolocation[name].values[:60].astype(float) for name in ("latitude", "longitude"))
    at = np.s_[30, np.linspace(0, latitude.shape[1] - 1, 5).astype(int)]
    circles = assert_as_brute_force(latitude[at], longitude[at], np.full(5, 36.3), latitude, longitude)
    assert circles.count.min() > 50


def test_counts_rise_from_170_at_nadir_to_over_320_at_the_edge(reference):
    airs = read_l1b(next(reference.glob("AIRS*")), channels=())
    modis = read_modis(find_modis([reference], airs.attrs["start_tai93"], airs.attrs["end_tai93"]), [31])
    latitude, longitude = airs["latitude"].values[5:25], airs["longitude"].values[5:25]
    diameter = np.broadcast_to(diameter_km(scan_angles_deg()), latitude.shape)
    circles = find_circles(
        latitude.ravel(),
        longitude.ravel(),
        diameter.ravel(),
        modis["latitude"].values,
        modis["longitude"].values,
    )
    count = circles.count.reshape(latitude.shape).mean(axis=0)
    assert count[44:46] == pytest.approx(170, abs=6)
    assert min(count[0], count[-1]) > 320
    assert count.argmax() in (0, 89)
    np.testing.assert_allclose(count, expected_pixels(scan_angles_deg()), rtol=0.04)


def test_the_papers_diameters():
    np.testing.assert_allclose(diameter_km([0, scan_angles_deg()[0], 49.5]), [14.85, 36.3, 36.3])


def test_no_pixels_give_empty_circles():
    nowhere = np.full((10, 5), np.nan)
    circles = find_circles(np.zeros(2), np.zeros(2), np.full(2, 15.0), nowhere, nowhere)
    assert circles.count.tolist() == [0, 0]
    assert np.isnan(circles.mean_and_spread(np.zeros(0))[0]).all()


def test_mean_and_spread_pass_over_nan_and_keep_their_precision():
    values = np.random.default_rng(0).normal(300, 0.01, 500).astype(np.float32)
    values[[3, 499]] = np.nan
    circles = Circles(np.arange(500), np.array([0, 300, 0, 199, 1, 0]))
    mean, spread, count = circles.mean_and_spread(values)
    assert count.tolist() == [0, 299, 0, 199, 0, 0]
    for circle, part in ((1, values[:300].astype(float)), (3, values[300:499].astype(float))):
        assert mean[circle] == pytest.approx(np.nanmean(part), abs=1e-6)
        assert spread[circle] == pytest.approx(np.nanstd(part, ddof=1), rel=1e-4)
    assert np.isnan(mean[count == 0]).all()
