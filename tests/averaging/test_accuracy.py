"""The footprint means against AIRS itself, and against a calculation that shares no code with them."""

import numpy as np
import pytest
import xarray as xr
from scipy.spatial import KDTree

import airsmodis
from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.instrument.modis import l1b_temperature
from airsmodis.instrument.planck import brightness_temperature
from tests.correction.cases import rms

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def rich(shared):
    folder = shared / "cases" / "rich"
    return folder, airsmodis.collocate(next(folder.glob("AIRS*.hdf")), folder)


def misfit_k(folder, collocated):
    airs, truth = read_l1b(next(folder.glob("AIRS*.hdf"))), xr.load_dataset(folder / "truth.nc")
    window = (airs.wavenumber.values > 885) & (airs.wavenumber.values < 930) & (truth.scored.values == 1)
    radiance = (airs.radiance.values + truth.ideal_correction.values)[..., window].mean(axis=2)
    airs_k = brightness_temperature(airs.wavenumber.values[window].mean(), radiance).ravel()
    modis_k = collocated.band_bt.sel(band=31).values.ravel().astype(float)
    assert np.isfinite(airs_k + modis_k).all()
    misfit = rms(airs_k - np.polynomial.Polynomial.fit(modis_k, airs_k, 2)(modis_k))
    print(f"{folder.name}: {misfit:.3f} K")
    return misfit


def test_band_31_agrees_with_airs(rich):
    assert misfit_k(*rich) < 0.25


def test_band_31_agrees_with_airs_despite_the_flaws_of_flight(flawed):
    assert misfit_k(flawed, airsmodis.collocate(next(flawed.glob("AIRS*.hdf")), flawed)) < 0.3


def earth_fixed(latitude, longitude, height_km):
    lat, lon = np.radians(np.float64(latitude)), np.radians(np.float64(longitude))
    normal = 6378.137 / np.sqrt(1 - 0.00669438 * np.sin(lat) ** 2)
    across, up = (normal + height_km) * np.cos(lat), (normal * (1 - 0.00669438) + height_km) * np.sin(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), up], axis=-1)


def rays_of_the_psf(footprint):
    """(ray, 2): scan and track angles, spread evenly over the turning aperture and the mirror's travel."""
    x, y, travel = np.meshgrid(*((np.arange(n) + 0.5) / n - 0.5 for n in (20, 40, 21)))
    x, y, inside = 0.6 * x, 1.1 * y, np.hypot(0.6 * x, 1.1 * y) <= 0.55
    cos, sin = (turn(np.radians(1.101 * (footprint - 44.5))) for turn in (np.cos, np.sin))
    rays = np.column_stack([(x * cos - y * sin + 1.101 * travel)[inside], (x * sin + y * cos)[inside]])
    return rays[np.abs(rays[:, 0]) < 39 * 0.04 / 2]  # a PSF is defined as cut to its grid


def test_each_pixels_own_angles_give_the_same_means_and_positions(rich):
    """Each ray takes the pixel at the nearest angle. No scans, maps or grids enter."""
    folder, collocated = rich
    airs = read_l1b(next(folder.glob("AIRS*.hdf")), ())
    modis = read_overlapping_modis(airs, folder)
    pixels = earth_fixed(modis.latitude, modis.longitude, modis.height.values / 1000).reshape(-1, 3)
    tree, radiance = KDTree(pixels, balanced_tree=False), modis.radiance.values.ravel()
    ground = earth_fixed(airs.latitude, airs.longitude, 0)
    fitted = earth_fixed(collocated.fitted_latitude, collocated.fitted_longitude, 0)
    orbit = earth_fixed(airs.satellite_latitude, airs.satellite_longitude, airs.satellite_height.values)
    velocity = np.gradient(orbit, airs.nadir_tai93.values, axis=0)

    def by_angles(scan, footprint):
        satellite = orbit[scan] + velocity[scan] * (airs.tai93 - airs.nadir_tai93)[scan, footprint].item()
        look, onwards = ground[scan, footprint] - satellite, ground[scan, 89] - ground[scan, 0]
        track = np.cross(onwards, look)
        track *= np.sign(track @ velocity[scan])
        sideways = np.cross(track, look)
        axes = np.array([sideways * np.sign(sideways @ onwards), track, look])
        near = tree.query(ground[scan, footprint], 1500)[1]
        local = (np.vstack([pixels[near], fitted[scan, footprint]]) - satellite) @ axes.T
        local /= np.linalg.norm(axes, axis=1)
        angles = np.degrees(np.arctan2(local[:, :2], local[:, 2:]))
        angles -= [collocated.pointing_scan[footprint], collocated.pointing_track[footprint]]
        seen = radiance[near[KDTree(angles[:-1]).query(rays_of_the_psf(footprint))[1]]]
        return l1b_temperature(31, seen.mean()), l1b_temperature(31, seen).std(), np.hypot(*angles[-1])

    scans, footprints = np.arange(180) % 28 + 1, np.arange(180) // 2
    mean_k, spread_k, off_deg = np.transpose(list(map(by_angles, scans, footprints)))
    ours = collocated.sel(band=31)
    errors = rms(ours.band_bt.values[scans, footprints] - mean_k)
    spread_errors = rms(ours.band_bt_std.values[scans, footprints] - spread_k)
    print(f"means {errors:.3f} K, spreads {spread_errors:.3f} K of {rms(spread_k):.1f} K")
    assert errors < 0.2
    assert spread_errors < 0.2 < rms(spread_k) / 10
    assert off_deg.max() < 0.001
