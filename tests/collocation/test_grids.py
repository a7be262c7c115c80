import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from airsmodis.collocation.earth import to_ecef, unit, wrap_degrees
from airsmodis.collocation.grids import build_grids, grid_locations, located
from airsmodis.collocation.viewing import viewing
from airsmodis.instrument.ellipsoid import to_geodetic
from tests.collocation.views import distance_km, geolocation
from tests.correction.literal import equations_4_to_10

PROJ = Transformer.from_crs("EPSG:4979", "EPSG:4978")


@given(st.floats(-90, 90), st.floats(-179.9, 179.9), st.floats(-1, 800))
def test_earth_fixed_coordinates_agree_with_proj_and_invert(latitude, longitude, height):
    position = to_ecef(latitude, longitude, height)
    np.testing.assert_allclose(1000 * position, PROJ.transform(latitude, longitude, 1000 * height), atol=1e-3)
    np.testing.assert_allclose(to_ecef(*to_geodetic(position)), position, atol=1e-6)


@pytest.fixture(scope="module")
def orbit(shared):
    """A real granule's geolocation."""
    table = np.loadtxt(shared / "data" / "airs" / "orbit.tab").reshape(135, 90, 5)
    return geolocation(table[..., 4], table[..., 3], (table[:, 0, 2], table[:, 0, 1], 705.0))


def disc_km(grids, footprint):
    """A 1.1 degree disc's size along scan and track, from grid points 1.12 degrees apart."""
    places = np.array(grid_locations(grids, 100, footprint))
    ends = ((places[:, 19, 5], places[:, 19, 33]), (places[:, 5, 19], places[:, 33, 19]))
    return [distance_km(*pair) * 1.1 / 1.12 for pair in ends]


@pytest.mark.parametrize("satellite_known", [True, False])
def test_real_footprints_have_their_published_sizes(orbit, satellite_known):
    grids = build_grids(
        orbit if satellite_known else geolocation(orbit.latitude.values, orbit.longitude.values)
    )
    print(disc_km(grids, 44), disc_km(grids, 0), disc_km(grids, 89))
    assert located(grids).all()
    assert disc_km(grids, 44) == pytest.approx([13.5, 13.5], abs=0.1)
    for edge in (0, 89):
        assert disc_km(grids, edge) == pytest.approx([41, 22], rel=0.04)


def test_grids_run_with_the_footprint_number_and_the_flight(orbit):
    places = np.array(grid_locations(build_grids(orbit), 50, 20))
    centres = np.array([orbit.latitude, orbit.longitude])
    assert distance_km(places[:, 19, 19], centres[:, 50, 20]) < 1e-3
    assert distance_km(places[:, 19, 38], centres[:, 50, 21]) < 7
    assert distance_km(places[:, 38, 19], centres[:, 51, 20]) < 8


@pytest.mark.parametrize("footprint", [1, 44, 88])
def test_the_papers_grids_are_its_equations(orbit, footprint):
    expected = equations_4_to_10(orbit.latitude.values[7], orbit.longitude.values[7], footprint)
    assert distance_km(grid_locations(build_grids(orbit, "paper"), 7, footprint), expected).max() < 0.02


def test_the_papers_grids_are_safe_at_scan_ends_and_the_date_line(orbit):
    here = build_grids(orbit, "paper")
    there = orbit.assign({name: orbit[name].copy(data=wrap_degrees(orbit[name].values + 45))
                          for name in ("longitude", "satellite_longitude")})  # fmt: skip
    assert np.ptp(there.longitude.values) > 359
    assert located(here).all()
    np.testing.assert_allclose(build_grids(there, "paper").nodes, here.nodes, atol=1e-6)


def test_positions_on_the_terrain_are_told_from_those_on_the_ellipsoid(orbit):
    view = viewing(orbit)
    relief_km = np.random.default_rng(0).uniform(0, 3, orbit.latitude.shape)
    ground, look = to_ecef(orbit.latitude, orbit.longitude), view.axes[..., 2, :]
    lifted = ground + look * (relief_km / np.vecdot(look, unit(ground)))[..., None]
    latitude, longitude, _ = to_geodetic(lifted)
    hilly = orbit.assign(topography=orbit.topography + 1000 * relief_km)
    assert not viewing(hilly).on_terrain
    on_terrain = hilly.assign(
        latitude=(hilly.latitude.dims, latitude), longitude=(hilly.latitude.dims, longitude)
    )
    found = viewing(on_terrain)
    assert found.on_terrain
    centre = np.array(grid_locations(build_grids(on_terrain, "paper"), 9, 0))[:, 19, 19]
    assert distance_km(centre, (latitude[9, 0], longitude[9, 0])) < 1e-3
    np.testing.assert_allclose(found.axes[..., 2, :], look, atol=2e-5)
