"""The fast forward model against literal versions of it, and the two instruments against each other."""

from datetime import date

import numpy as np
import pytest
from scipy.ndimage import map_coordinates
from scipy.spatial import KDTree

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.formats.tables.monochromatic import read_monochromatic
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument import airs, modis
from airsmodis.instrument.planck import brightness_temperature, planck, planck_slope
from airsmodis.simulation import atmosphere, bands, orbit, scene
from airsmodis.simulation.absorption import WAVENUMBER
from airsmodis.simulation.airs_view import lines_of_sight
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Scene, Settings
from airsmodis.simulation.tables import build_tables, radiances
from airsmodis.simulation.uniform_scenes import monochromatic_scenes, random_samples
from tests.simulation.reading import cartesian, modis_of

TRACK, SCAN = 0.04 * np.mgrid[-19:20, -19:20]


def literal_psfs(tophats, angle_deg):
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    s = SCAN - np.linspace(-0.5505, 0.5505, 81)[1::2, None, None]
    where = np.array([TRACK * cos - s * sin, s * cos + TRACK * sin]) / 0.04 + 19
    psfs = np.array([map_coordinates(tophat, where, order=1).mean(axis=0) for tophat in tophats])
    return psfs / psfs.sum(axis=(1, 2), keepdims=True)


@pytest.mark.slow
def test_truth_is_the_literal_sum_over_rays(l1b, truth, ancillary):
    tophats = read_psf(ancillary["tophats"]).values
    assert tophats.min() >= 0
    some = np.r_[775, 2253, 659, 0:2378:120]
    world = scene.make_world(0, date(2014, 5, 1), Scene())
    largest = 0
    for footprint in (0, 20, 44, 70, 89):
        scan, angle = truth.scene_std.values[:, footprint].argmax(), airs.scan_angles_deg()[footprint]
        tai93 = l1b.tai93.values[[scan], footprint]
        position, axes = (part[[scan], footprint] for part in lines_of_sight(l1b.tai93.values, Settings()))
        rays = orbit.offset_rays(*np.radians([SCAN, TRACK])).reshape(-1, 3)
        samples = scene.sample(world, position, axes, rays, orbit.sun_direction(tai93))
        spectra = radiances(samples[0], build_tables({}).airs[..., some]).reshape(39, 39, -1)
        own = np.einsum("cts,tsc->c", literal_psfs(tophats[some], angle), spectra)
        mean_psf = literal_psfs([tophats[truth.scored == 1].mean(axis=0)], angle)[0]
        ideal = np.einsum("ts,tsc->c", mean_psf, spectra) - own
        nu = truth.wavenumber.values[some]
        per_kelvin = planck_slope(nu, brightness_temperature(nu, own))
        error = (truth.ideal_correction.values[scan, footprint, some] - ideal) / per_kelvin
        assert abs(error).max() < 0.002 + 0.003 * abs(ideal / per_kelvin).max()
        noise = (l1b.radiance.values[scan, footprint, some] - own) / l1b.nen.values[some]
        assert abs(noise[truth.scored.values[some] == 1]).max() < 4.5
        largest = max(largest, abs(ideal / per_kelvin).max())
    assert largest > 1


def test_an_isothermal_atmosphere_is_a_black_body(monkeypatch):
    air = atmosphere.profile("tropical")
    monkeypatch.setattr(atmosphere, "profile", lambda name: air | {"t": np.full_like(air["t"], 260)})
    spectra = dict(
        zip(atmosphere.COMPONENTS, atmosphere.component_spectra("tropical", (1.3,))[0], strict=True)
    )
    for name in ("cloud_1_km", "cloud_15_km"):
        assert abs(brightness_temperature(WAVENUMBER, spectra[name]) - 260).max() < 0.002
    assert abs(spectra["moist_above_6_km"] / spectra["sea"]).max() < 1e-4


def test_both_instruments_see_the_spectra_in_the_ancillary_files(ancillary):
    spectrum = read_monochromatic(ancillary["tropical"])[0]
    nu, radiance = spectrum.wavenumber.values, spectrum.values.astype(float)
    tables, table = build_tables({}), channels()
    for index in range(0, airs.CHANNELS, 150):
        weights = np.exp(
            -4 * np.log(2) * np.minimum(((nu - table.wavenumber[index]) / table.fwhm[index]) ** 2, 99)
        )
        assert tables.fixed_grid[-1, 0, 0, index] == pytest.approx(
            np.average(radiance, weights=weights), rel=2e-3
        )
    micron, per_micron = 1e4 / nu, radiance * nu**2 / 1e7
    for band, response in read_modis_responses(ancillary["modis_responses"]).items():
        weights = np.interp(nu, response.wavenumber, response, 0, 0)
        average = np.trapezoid(weights * per_micron, micron) / np.trapezoid(weights, micron)
        assert tables.modis[-1, 0, 0, modis.BANDS.index(band)] == pytest.approx(average, rel=2e-4)


def test_a_shift_matters_but_not_to_the_calibrator():
    nominal, shifted = bands.band_weights(35), bands.band_weights(35, 1.0)
    centres = [np.average(WAVENUMBER, weights=weights) for weights in (nominal, shifted)]
    assert centres[1] - centres[0] == pytest.approx(1, abs=0.001)
    assert shifted @ planck(WAVENUMBER, 285) == pytest.approx(nominal @ planck(WAVENUMBER, 285))
    tropical = [build_tables(shifts).modis[-1, 0, 0, modis.BANDS.index(35)] for shifts in ({}, {35: 1.0})]
    assert 0.5 < np.diff(modis.band_temperature(35, tropical)).item() < 2


def test_scenes_are_physical_and_richer_than_modis():
    samples, tables = random_samples(3000, 1), build_tables({})
    assert len(atmosphere.COMPONENTS) == scene.CLIMATE
    assert samples[:, : scene.SKIN].sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert samples[:, : scene.SKIN].min() > -1e-6
    assert (samples[:, : scene.SKIN].max(axis=0) > 0.5).all()
    spectra, seen = (radiances(samples, table).astype(float) for table in (tables.airs, tables.modis))
    kelvin = brightness_temperature(channels().wavenumber, spectra)
    assert 185 < kelvin.min() < 210
    assert 310 < kelvin.max() < 350
    design = np.c_[seen, np.ones(len(seen))]
    residual = spectra - design @ np.linalg.lstsq(design, spectra)[0]
    assert np.median(residual.std(axis=0) / planck_slope(channels().wavenumber, 250)) > 0.03
    assert monochromatic_scenes(8, 1)[1].min() > 0


def offset_between(l1b, imager):
    """Where AIRS's window radiance best matches MODIS's, in degrees along scan and track.

    MODIS is averaged over a box of angles, seen from the satellite position that the L1B file gives.
    """
    points = cartesian(imager.latitude, imager.longitude, imager.height.values / 1e3).reshape(-1, 3)
    centres = cartesian(l1b.latitude, l1b.longitude)
    satellite = cartesian(l1b.satellite_latitude, l1b.satellite_longitude, l1b.satellite_height.values)
    tree, views = KDTree(points), []
    for scan, footprint in np.ndindex(len(centres), 50):
        centre = centres[scan, footprint + 20]
        distance = np.linalg.norm(centre - satellite[scan])
        sight = (centre - satellite[scan]) / distance
        right = np.cross(np.cross(sight, centres[scan, 89] - centres[scan, 0]), sight)
        right /= np.linalg.norm(right)
        near = tree.query(centre, 700)[1]
        angles = np.degrees((points[near] - centre) @ np.array([right, np.cross(right, sight)]).T / distance)
        views.append((angles, imager.radiance.values[0].ravel()[near]))
    angles, values = map(np.array, zip(*views, strict=True))
    window = l1b.radiance.sel(channel=slice(870, 900)).mean("channel").values[:, 20:70].ravel()

    def match(offset):
        weights = np.exp(-((((angles - offset) / (0.5, 0.5)) ** 2).sum(axis=-1) ** 1.5))
        return np.corrcoef(window, np.average(values, axis=1, weights=weights))[0, 1]

    offsets = 0.05 * np.mgrid[-5:6, -5:6].reshape(2, -1).T
    best = max(offsets, key=match)
    return best, match(best)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("granule", "pointing"),
    [("2014-05-01.148", [0.2, -0.1]), ("2014-05-01.005", [0, 0]), ("2014-05-01.133", [-0.1, 0.2])],
    ids=["descending", "pole", "date line"],
)
def test_airs_looks_where_its_pointing_says(simulate, granule, pointing):
    files = simulate(granule, 3, faults={"pointing": pointing}, scene={"cloud_amount": 1.5})
    offset, correlation = offset_between(read_l1b(files.airs), modis_of(files, [31]))
    assert offset == pytest.approx(pointing, abs=0.051)
    assert correlation > 0.99
