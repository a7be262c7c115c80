import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from airsmodis.collocation.earth import intersect, to_ecef
from airsmodis.collocation.viewing import viewing
from airsmodis.correction.methods.paper import equation_2 as fast_equation_2
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.ellipsoid import to_geodetic
from airsmodis.instrument.planck import brightness_temperature, kelvin_per_radiance
from airsmodis.instrument.psf import in_flight
from airsmodis.instrument.psf_set import InFlightPsfs, TophatPsfs
from tests.correction.cases import rms
from tests.correction.literal import equation_2, literal_psfs

CHANNELS = np.r_[np.arange(20, 2378, 90), 775, 2253]
USABLE = np.arange(len(CHANNELS)) % 5 != 0


@pytest.fixture(scope="module")
def scene(cloudy):
    return cloudy.stages()[2].scene.values


@pytest.fixture(scope="module")
def tophats(cloudy):
    return read_psf(cloudy.ancillary["tophats"]).values[CHANNELS]


def fast(cloudy, scene, psfs):
    radiance = cloudy.airs.radiance.values[:, :, CHANNELS].copy()
    return radiance, fast_equation_2(radiance, scene, psfs, np.ones(scene.shape[:2], bool), psfs.known)


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("kind", ["tophats", "in flight"])
def test_the_fast_path_is_equation_2(cloudy, scene, tophats, noise, kind):
    tophats = tophats + noise * tophats[0].max() * np.random.default_rng(1).standard_normal(
        tophats.shape, "f4"
    )
    if kind == "tophats":
        psfs = TophatPsfs(tophats, USABLE)
    else:
        psfs = InFlightPsfs(np.stack([7 * in_flight(tophats, angle) for angle in scan_angles_deg()]), USABLE)
    corrected, statistics = fast(cloudy, scene, psfs)
    wavenumber, errors, changes = cloudy.airs.wavenumber.values[CHANNELS], [], []
    for footprint in {0, 44, 89, int(statistics.spread_k.max(axis=0).argmax())}:
        responses = literal_psfs(tophats, scan_angles_deg()[footprint])
        for scan in range(len(scene)):
            before = cloudy.airs.radiance.values[scan, footprint, CHANNELS]
            expected = equation_2(before, scene[scan, footprint], responses, USABLE)
            kelvin = [
                brightness_temperature(wavenumber, x) for x in (corrected[scan, footprint], expected, before)
            ]
            errors.append(kelvin[0] - kelvin[1])
            changes.append(kelvin[2] - kelvin[1])
            mean = (scene[scan, footprint] * responses[USABLE].mean(axis=0)).sum()
            assert statistics.radiance[scan, footprint] == pytest.approx(mean, rel=1e-4)
    print(f"RMS {1000 * rms(errors):.3f} mK, largest {1000 * np.nanmax(np.abs(errors)):.3f} mK")
    assert np.nanmax(np.abs(changes)) > 1
    assert rms(errors) < 0.001
    assert np.nanmax(np.abs(errors)) < 0.01


def test_a_uniform_scene_or_identical_psfs_change_nothing(cloudy, scene, tophats):
    before = cloudy.airs.radiance.values[:, :, CHANNELS]
    corrected, statistics = fast(cloudy, np.full_like(scene, 7.3), TophatPsfs(tophats, USABLE))
    np.testing.assert_array_equal(corrected, before)
    assert statistics.spread_k.max() < 1e-3
    same = np.broadcast_to(tophats[-2], tophats.shape)
    np.testing.assert_allclose(fast(cloudy, scene, TophatPsfs(same, USABLE))[0], before, rtol=1e-6)


def moved(case, latitude, longitude):
    """The same lines of sight, turned about the Earth's centre so that the scene lies at that place."""
    airs, modis = case.airs.copy(deep=True), case.modis.copy(deep=True)
    ground = to_ecef(airs.latitude, airs.longitude)
    turn = Rotation.align_vectors(to_ecef(latitude, longitude), ground[5, 40])[0].as_matrix().T
    satellite = viewing(airs).satellite @ turn
    airs.latitude[:], airs.longitude[:], _ = to_geodetic(intersect(satellite, ground @ turn - satellite))
    names = ("satellite_latitude", "satellite_longitude", "satellite_height")
    for name, values in zip(names, to_geodetic(to_ecef(*(airs[name] for name in names)) @ turn), strict=True):
        airs[name][:] = values
    modis.latitude[:], modis.longitude[:], height = to_geodetic(
        to_ecef(modis.latitude, modis.longitude, modis.height.values.astype(float) / 1000) @ turn
    )
    modis.height[:] = 1000 * height
    return airs, modis


@pytest.mark.parametrize(
    "place", [(0, 180), (90, 0), (-90, 0)], ids=["date line", "north pole", "south pole"]
)
def test_a_moved_scene_gives_the_same_result(cloudy, place):
    airs, modis = moved(cloudy, *place)
    assert np.ptp(airs.longitude.values) > 350
    here, there = cloudy.correct(), cloudy.correct(airs, modis)
    assert not there.correction_flag.any()
    difference = (there.radiance - here.radiance).values * kelvin_per_radiance(here.wavenumber, here.radiance)
    print(f"RMS {1000 * rms(difference):.3f} mK, largest {1000 * np.nanmax(np.abs(difference)):.1f} mK")
    assert rms(difference) < 0.001


def test_the_papers_geometry_crosses_the_date_line_and_gives_up_only_at_the_pole(cloudy):
    before, after, _ = cloudy.errors(cloudy.correct(*moved(cloudy, 0, 180), geometry="paper"))
    assert len(after) == 900
    assert rms(after) < 0.6 * rms(before)
    airs, modis = moved(cloudy, 90, 0)
    flag = cloudy.correct(airs, modis, geometry="paper").correction_flag.values
    assert flag[airs.latitude > 89.5].all()
    assert (flag[airs.latitude < 88] == 0).any()
