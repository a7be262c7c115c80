"""What makes the scenes and instruments flight-like, each against its setting or a closed form."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument import airs, modis
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.instrument.timing import airs_granule_start
from airsmodis.simulation import modis_view, orbit, scene, tophats
from airsmodis.simulation.airs_view import footprint_times, lines_of_sight, observe
from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Faults, Scene, Settings
from airsmodis.simulation.tables import build_tables
from tests.simulation.reading import cartesian, modis_of

pytestmark = pytest.mark.slow

DAY = date(2014, 5, 1)
OFFSETS = np.array([tophats.SCAN_DEG, tophats.TRACK_DEG])


def transect(zenith_deg, sun_deg=180.0, **changes):
    """Parallel rays leaning east, 0.1 km apart along 3000 km of the equator, under a Sun in the east."""
    longitude = np.arange(30_000) * 0.1 / orbit.EQUATORIAL_KM
    up = np.stack([np.cos(longitude), np.sin(longitude), 0 * longitude], axis=-1)
    east = np.cross([0, 0, 1], up)
    view, sun = (np.cos(a) * up + np.sin(a) * east for a in np.radians([zenith_deg, sun_deg]))
    world = scene.make_world(0, DAY, Scene(terrain=0, **changes))
    axes = np.stack([-view, east, up], axis=1)
    return scene.sample(world, orbit.EQUATORIAL_KM * up + 700 * view, axes, np.eye(1, 3), sun)[:, 0]


@pytest.mark.parametrize(("parallax", "low_km", "high_km"), [(1, (1, 3.5), (8, 15)), (0, (0, 0), (0, 0))])
def test_each_deck_is_displaced_by_its_height(parallax, low_km, high_km):
    """At 45 degrees, the displacement equals the height."""
    above, aslant = (transect(zenith, parallax=parallax, cloud_amount=1.5) for zenith in (0, 45))
    for tops, (least, most) in ((np.s_[4:7], low_km), (np.s_[8:13], high_km)):
        a, b = (np.diff(samples[:, tops].sum(axis=1)) for samples in (above, aslant))
        lag = max(range(200), key=lambda lag: a[lag : lag + 29_000] @ b[:29_000])
        assert least <= 0.1 * lag <= most


def test_opposite_sides_of_the_globe_have_their_own_weather():
    """Granules 124 and 148, which are used to check each other, lie so."""
    up = orbit.unit(np.c_[np.ones(2000), np.random.default_rng(0).uniform(-0.5, 0.5, (2000, 2))])
    world, cloud = scene.make_world(0, DAY, Scene()), []
    for side in (up, up * [-1, 1, 1]):
        samples = scene.sample(world, 7000 * side, np.stack([-side] * 3, axis=1), np.eye(1, 3), side)
        cloud.append(samples[:, 0, scene.CLOUD : scene.SKIN].sum(axis=1))
    assert abs(np.corrcoef(cloud)[0, 1]) < 0.3


def test_cloud_sides_that_face_the_sun_are_brighter():
    flat, shaded = (transect(0, 50, cloud_sides=sides, cloud_amount=1.5) for sides in (0, 1))
    assert np.array_equal(flat[:, : scene.SUN_ON_CLOUD], shaded[:, : scene.SUN_ON_CLOUD])
    gain = (shaded - flat)[:, scene.SUN_ON_CLOUD : scene.CLIMATE].sum(axis=1)
    eastward = np.gradient(flat[:, scene.CLOUD : scene.SKIN].sum(axis=1))
    assert gain[eastward < -0.05].mean() > 0.03
    assert gain[eastward > 0.05].mean() < -0.03


def test_modis_lies_on_the_terrain_and_airs_on_the_ellipsoid(simulate):
    files = simulate("2014-05-01.183")
    l1b, imager = read_l1b(files.airs, ()), modis_of(files, [31])
    assert 1500 < l1b.topography.max() <= imager.height.max() <= 3000
    # The same rays, without terrain: each pixel has moved towards the satellite by height x tan(zenith).
    bare = modis_view.geolocate_scan(imager.scan_tai93.values[0])
    scan = imager.isel(row=slice(10))
    moved = cartesian(scan.latitude, scan.longitude) - cartesian(bare["Latitude"], bare["Longitude"])
    expected = scan.height.values / 1e3 * np.tan(np.radians(bare["SensorZenith"]))
    assert expected.max() > 1
    assert np.linalg.norm(moved, axis=-1) == pytest.approx(expected, abs=0.02)
    assert np.abs(scan.longitude[:, 0] - scan.longitude[:, -1]).max() < np.ptp(bare["Longitude"])
    flat = read_l1b(simulate("2014-05-01.183", modis=False, scene={"terrain": 0}).airs, ())
    assert np.array_equal(flat.latitude, l1b.latitude)
    assert not flat.topography.any()


@pytest.mark.parametrize("blur", [0.25, 0.4])
def test_each_bands_pixel_has_the_stated_shift_and_blur(monkeypatch, blur):
    """Scenes that are a ray's own column or row, and its square, give the response's mean and variance."""
    faults = Faults(modis_blur=blur)
    shifts = np.array([faults.misregistration.get(band, (0, 0)) for band in modis.BANDS])
    rays_of_scan, places = modis_view.rays_of_scan, []

    def record(start, rows, columns):
        places[:] = np.meshgrid(columns - 3, rows - modis_view.ROWS[3], indexing="ij")
        return rays_of_scan(start, rows, columns)

    def seen(axis, power):
        monkeypatch.setattr(
            modis_view, "radiances", lambda *_: np.tile(places[axis].reshape(-1, 1) ** power, 16)
        )
        return modis_view.observe_scan(scene.make_world(0, DAY, Scene()), 7e8, None, faults)[0][:, 3, 3]

    monkeypatch.setattr(modis_view, "rays_of_scan", record)
    for axis, detector in enumerate((1 / 8, 1 / 16)):
        assert seen(axis, 1) == pytest.approx(shifts[:, axis], abs=1e-6)
        assert seen(axis, 2) - shifts[:, axis] ** 2 == pytest.approx(detector + blur**2, abs=1e-5)


def test_airs_jitters_about_its_pointing():
    tai93 = footprint_times(airs_granule_start(DAY, 1), 20)
    stated, real = (lines_of_sight(tai93, settings)[1] for settings in (Settings().idealised(), Settings()))
    offset = np.degrees(np.einsum("sfi,sfai->sfa", real[..., 0, :], stated[..., 1:, :])).reshape(-1, 2)
    assert offset.mean(axis=0) == pytest.approx([0.03, 0.015], abs=1e-4)
    assert offset.std(axis=0) == pytest.approx(0.001, rel=0.1)


def test_tophats_are_rough_but_like_their_neighbours():
    aperture = tophats.shapes()[0]
    x, y = OFFSETS[:, aperture > 0]
    cubics = np.array([x**i * y**j for i in range(4) for j in range(4 - i)]) * aperture[aperture > 0]

    def beyond_cubic(roughness):
        values = tophats.tophats(roughness=roughness)[:600, aperture > 0]
        return values - np.linalg.lstsq(cubics.T, values.T)[0].T @ cubics

    rough = beyond_cubic(1)
    assert abs(rough).sum(axis=1).mean() > 0.04
    assert abs(beyond_cubic(0)).sum(axis=1).mean() < 0.004
    assert np.diff(rough, axis=0).std() < 0.3 * rough.std()
    assert tophats.tophats(roughness=3).min() >= 0


def test_preflight_tophats_are_as_wrong_as_stated(ancillary):
    true, measured = (read_psf(ancillary[name]).values for name in ("tophats", "preflight_tophats"))
    assert abs(true - measured).sum(axis=(1, 2)).mean() / 2 == pytest.approx(0.15, abs=0.002)
    assert np.allclose(tophats.preflight_tophats(true, 0), true)


def test_a_cloudy_granule_is_wrong_by_about_a_third_of_a_kelvin(l1b, truth):
    error = truth.ideal_correction.values * kelvin_per_radiance(l1b.wavenumber.values, l1b.radiance.values)
    assert 0.25 < error[..., truth.scored == 1].std() < 0.45


def test_elliotts_pairs_are_near_the_published_offsets(truth):
    centroid = truth.centroid_scan + 1j * truth.centroid_track
    for pair, published in (([844, 857], 0.004), ([1291, 1247], 0.023), ([760, 774], 0.036)):
        assert 0.1 < abs(abs(centroid.sel(channel=pair).diff("channel").item()) / published - 1) < 0.5


def test_a_new_epoch_has_its_own_table_and_noise(tmp_path, simulate):
    paths = write_ancillary(tmp_path, Settings(channel_epochs=["2003-11-19"]))
    early, late = (read_channel_properties(paths[f"channel_properties{end}"]) for end in ("", "_2"))
    failed = (late.l2_ignore > early.l2_ignore).values
    assert (failed & (abs(late.wavenumber - 731) < 4)).sum() == 11
    assert (late.l2_ignore < early.l2_ignore).sum() == 35
    before, after = (
        read_l1b(simulate(granule, modis=False, channel_epochs=["2003-11-19"]).airs)
        for granule in ("2003-11-18.100", "2003-11-19.100")
    )
    assert (after.nen / before.nen).values[failed] == pytest.approx(8, rel=0.01)


def test_the_truths_tilts_are_what_a_moved_tophat_sees(monkeypatch, truth):
    """Every other channel's tophat is tilted by 0.01 degrees along track."""
    aperture, _, tilt = tophats.shapes()[:3]
    weights = np.zeros_like(tophats.coefficients())
    weights[:, 0], weights[1::2, 2] = 1, 0.01 * aperture.sum() / (tilt * tophats.TRACK_DEG).sum()
    monkeypatch.setattr("airsmodis.simulation.airs_view.coefficients", lambda *_: weights)
    untilted = replace(channels(), defect=np.where(np.arange(airs.CHANNELS) % 2, "Noise", ""))
    tai93, world = footprint_times(airs_granule_start(DAY, 148), 1), scene.make_world(0, DAY, Scene())
    seen = observe(world, tai93, build_tables({}).airs, untilted, Settings()).psf_error[0, :, 1::2]
    stated = 0.01 * truth.tilt_amounts.values[1, 0] @ truth.tilt_spectra.values[:, 1::2]
    assert (seen - stated).std() < 0.05 * seen.std()
