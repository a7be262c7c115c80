import numpy as np
import pytest
import xarray as xr
from pyhdf.SD import SD
from scipy.ndimage import gaussian_filter

from airsmodis.collocation.bridging import bridged_cube
from airsmodis.collocation.earth import intersect, to_ecef, unit
from airsmodis.collocation.grids import build_grids, grid_locations
from airsmodis.collocation.scene import resample_modis
from airsmodis.collocation.stripes import level_stripes
from airsmodis.formats.modis.granule import read_geolocation
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.ellipsoid import to_geodetic
from tests.collocation.views import geolocation


def waves(latitude, longitude):
    """A smooth field, with periods of about 70 km."""
    return 10 + np.sin(10 * latitude) + np.cos(8 * longitude + 3 * latitude)


def airs_beside(modis, sea):
    """AIRS scans in the planes of some MODIS scans, from the satellite that the file's angles imply."""
    pixels = modis.isel(row=slice(64, -60, 30), column=95)
    ground, longitude = to_ecef(pixels.latitude, pixels.longitude), np.radians(pixels.longitude.values)
    up = to_ecef(pixels.latitude, pixels.longitude, 1) - ground
    east = np.column_stack([-np.sin(longitude), np.cos(longitude), 0 * longitude])
    zenith, azimuth = (
        np.radians(pixels[name].values)[:, None] for name in ("sensor_zenith", "sensor_azimuth")
    )
    back = np.cos(zenith) * up + np.sin(zenith) * (
        np.sin(azimuth) * east + np.cos(azimuth) * np.cross(up, east)
    )
    satellite = ground + pixels["range"].values[:, None] * back
    down = -unit(satellite)
    right = unit(np.cross(down, np.gradient(satellite, axis=0)))
    angle = np.radians(scan_angles_deg())[:, None]
    look = np.cos(angle) * down[:, None] + np.sin(angle) * right[:, None]
    latitude, longitude, height = to_geodetic(satellite)
    scan, over_sea = np.arange(len(height)), sea[64:-60:30, 95]
    height = np.polyval(np.polyfit(scan[over_sea], height[over_sea], 1), scan)
    return geolocation(*to_geodetic(intersect(satellite[:, None], look))[:2], (latitude, longitude, height))


def test_a_smooth_field_on_a_real_bow_tie_resamples_to_its_true_values(shared):
    path = next((shared / "data" / "modis" / "myd03").glob("MYD03.A2019299.1025*"))
    modis = read_geolocation(path)
    assert (
        np.diff(modis.latitude[9:11, 100]) * np.diff(modis.latitude[8:10, 100])
    ).item() < 0  # scans overlap
    sea = np.isin(SD(str(path)).select("Land/SeaMask")[:], (0, 6, 7))
    field = np.where(sea, waves(modis.latitude, modis.longitude), np.nan).astype("f4")
    modis = modis.assign(radiance=(("band", "row", "column"), field[None])).assign_coords(band=[31])
    grids = build_grids(airs_beside(modis, sea))
    scene = resample_modis(grids, modis).scene.values
    covered = np.argwhere(np.isfinite(scene).all(axis=(2, 3)))
    errors = np.array([scene[i, j] - waves(*grid_locations(grids, i, j)) for i, j in covered])
    print(len(covered), "footprints; RMS", errors.std(), "largest", np.abs(errors).max())
    assert len(covered) > 20
    # A slip of one pixel would give 0.2.
    assert errors.std() < 0.01
    assert np.abs(errors).max() < 0.05


def image(bands):
    radiance = np.array(bands, "f4")
    return xr.Dataset(
        {
            "radiance": (("band", "row", "column"), radiance),
            "latitude": (("row", "column"), np.zeros_like(radiance[0])),
        },
        coords={"band": [31, 32, 33][: len(radiance)]},
    )


def test_narrow_gaps_are_bridged_inside_their_scan_and_wide_ones_stay():
    row, column = np.mgrid[:30, :40]
    ramp = (row % 10 + 100 * (row // 10) + 0.5 * column).astype("f4")
    holed = ramp.copy()
    holed[4] = holed[5] = holed[10] = holed[22:28, 3] = holed[22:28, 20:30] = np.nan
    bridged = bridged_cube(image([holed]), (31,))[..., 0]
    np.testing.assert_allclose(bridged[4:6], ramp[4:6], rtol=1e-6)
    np.testing.assert_array_equal(bridged[10], ramp[11])  # not from the scan before
    np.testing.assert_allclose(bridged[22:28, 3], ramp[22:28, 3], rtol=1e-6)
    assert np.isnan(bridged[22:28, 20:30]).all()


def test_other_bands_give_a_dead_detector_its_detail():
    rough = np.random.default_rng(0).normal(8, 1, (100, 60))
    dead = 2 * rough + 1
    dead[4::10] = np.nan
    cube = bridged_cube(image([rough, dead]), (31, 32, 33))
    np.testing.assert_allclose(cube[..., 1], 2 * rough + 1, atol=0.02)
    assert np.isnan(cube[..., 2]).all()


def test_bands_are_levelled():
    rng = np.random.default_rng(0)
    scene = 30 * gaussian_filter(rng.standard_normal((400, 300)), 2.5)
    stripes = np.tile(rng.normal(0, 0.2, 10), 40) + np.tile(np.repeat([0.1, -0.1], 10), 20)
    stripes -= stripes.mean()
    bands = [
        scene,
        0.5 * scene,
        2 * scene + stripes[:, None],
        np.nan * scene,
    ]
    cube = (np.stack(bands, axis=-1) + rng.normal(0, 0.003, (400, 300, 4))).astype("f4")
    reference = cube[..., 0].copy()
    level_stripes(cube, 0)
    np.testing.assert_array_equal(cube[..., 0], reference)
    assert np.std(cube[..., 1] - 0.5 * scene) < 0.0035
    assert np.std(cube[..., 2] - 2 * scene) == pytest.approx(0, abs=0.1 * stripes.std())
