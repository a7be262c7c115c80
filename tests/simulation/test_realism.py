"""The simulator against real files, and against what the papers saw. `pytest -s` prints the figures."""

from datetime import date

import numpy as np
import pytest

from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.formats.tables.monochromatic import read_monochromatic
from airsmodis.instrument import airs, modis
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.timing import airs_granule_start
from airsmodis.simulation import orbit
from airsmodis.simulation.airs_view import footprint_times, geolocate, observe
from airsmodis.simulation.channels import channels, l1c_channels
from airsmodis.simulation.modis_view import geolocate_scan
from airsmodis.simulation.scene import make_world
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import build_tables
from tests.simulation.reading import cartesian, spacing_km, stored

pytestmark = pytest.mark.slow

DAY = date(2014, 5, 1)
SARTA_PROFILES = {
    "tropical": 0,
    "midlatitude_summer": 1,
    "midlatitude_winter": 2,
    "subarctic_summer": 3,
    "subarctic_winter": 4,
    "us_standard": 48,
}


def time_over(latitude, northward):
    tai93 = airs_granule_start(DAY, 1) + np.arange(0, orbit.PERIOD_S, 0.5)
    track, _ = orbit.latitude_longitude(-orbit.satellite_frame(tai93).down)
    return tai93[np.argmin(np.abs(track - latitude) + 99 * ((np.gradient(track) > 0) != northward))]


def test_footprints_are_spaced_and_turned_like_a_real_granules(shared):
    real = np.loadtxt(shared / "data/airs/orbit.tab").reshape(135, 90, 5)
    ours = geolocate(footprint_times(time_over(real[0, 0, 2], northward=False) - 1, 135))
    theirs, mine = cartesian(real[..., 4], real[..., 3]), cartesian(ours["Latitude"], ours["Longitude"])
    across = spacing_km(mine, 1).mean(axis=0) / spacing_km(theirs, 1).mean(axis=0) - 1
    along = spacing_km(mine, 0).mean(axis=0) / spacing_km(theirs, 0).mean(axis=0) - 1
    # The real mirror's steps scatter by about 0.5% from one to the next; the simulated ones are even.
    tenths = max(abs(part.mean()) for part in np.array_split(across, 10))
    print(f"spacing across: mean {across.mean():.2%}, worst tenth {tenths:.2%}, step {abs(across).max():.2%}")
    print(f"spacing along: worst {abs(along).max():.2%}")
    assert tenths < 0.01
    assert abs(across).max() < 0.02
    assert abs(along).max() < 0.01
    # The whole swath, with its lean and the Earth's rotation, lies where the real one does.
    east = ours["Longitude"] - ours["Longitude"][0, 45] + real[0, 45, 3]
    assert np.linalg.norm(cartesian(ours["Latitude"], east) - theirs, axis=-1).max() < 10


def sizes_by_zenith(latitude, longitude, zenith):
    """Zenith angle, and pixel size (km) along scan and track, for the middle row of each scan."""
    points = cartesian(latitude, longitude).reshape(-1, 10, latitude.shape[1], 3)
    scan = np.linalg.norm(points[:, 5, 2:] - points[:, 5, :-2], axis=-1) / 2
    track = np.linalg.norm(points[:, 9, 1:-1] - points[:, 0, 1:-1], axis=-1) / 9
    return zenith[5::10, 1:-1].ravel(), scan.ravel(), track.ravel()


def test_modis_pixels_grow_with_zenith_like_real_ones(shared):
    worst, reach = 0, 0
    for path in sorted((shared / "data/modis/myd03").glob("*.hdf")):
        latitude, longitude = stored(path, "Latitude"), stored(path, "Longitude")
        zenith, *real = sizes_by_zenith(latitude, longitude, stored(path, "SensorZenith") / 100)
        ours = geolocate_scan(time_over(latitude.mean(), northward=True))
        our_zenith, *sizes = sizes_by_zenith(ours["Latitude"], ours["Longitude"], ours["SensorZenith"])
        half = slice(modis.COLUMNS // 2, None)
        for size, real_size in zip(sizes, real, strict=True):
            ratio = np.interp(zenith, our_zenith[half], size[half]) / real_size
            worst = max(worst, *(abs(np.median(ratio[zenith // 3 == k]) - 1) for k in np.unique(zenith // 3)))
        reach = max(reach, zenith.max())
    print(f"MODIS pixel size: worst {worst:.2%}, to {reach:.0f} degrees")
    assert worst < 0.03
    assert reach > 55


def test_clear_skies_have_sartas_band_temperatures(shared, ancillary):
    """Both go through the real MODIS responses, at the AIRS channels."""
    sarta = np.load(shared / "data/spectra/sarta49_nadir.npz")
    nu, worst = sarta["wavenumber"], 0
    responses = read_modis_responses(shared / "data/modis/rsr")
    table = read_channel_properties(ancillary["channel_properties"])
    for name, profile in SARTA_PROFILES.items():
        spectrum = read_monochromatic(ancillary[name])[0]
        total, grid = np.cumsum(spectrum.values, dtype=float), spectrum.wavenumber.values
        low, high = (np.searchsorted(grid, nu + side * table.fwhm.values) for side in (-0.5, 0.5))
        ours = (total[high] - total[low]) / (high - low)
        for response in responses.values():
            weights = np.interp(nu, response.wavenumber, response, 0, 0)
            weights /= weights.sum()
            kelvin = brightness_temperature(
                weights @ nu, np.array([ours, sarta["radiance"][profile]]) @ weights
            )
            worst = max(worst, abs(kelvin[0] - kelvin[1]))
    print(f"band temperatures: worst {worst:.1f} K")
    assert len(responses) == 16
    assert worst < 4


def test_channels_are_like_the_real_ones(shared, ancillary):
    real = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")
    ours = read_channel_properties(ancillary["channel_properties"])
    assert (ours.module == real.module).all()
    assert abs(ours.wavenumber - real.wavenumber).max() < 0.1
    assert np.percentile(abs(ours.fwhm / real.fwhm - 1), 99) < 0.1
    ours, real = (table.sel(channel=table.l2_ignore == 0) for table in (ours, real))
    assert ours.channel.size == pytest.approx(real.channel.size, rel=0.02)
    assert ours.nedt.median().item() == pytest.approx(real.nedt.median().item(), rel=0.15)
    for name in ("centroid_x", "centroid_y"):
        print(f"{name}: spread {1e3 * ours[name].std():.1f}, real {1e3 * real[name].std():.1f} millidegrees")
        assert ours[name].std().item() == pytest.approx(real[name].std().item(), rel=0.1)
    offset = np.hypot(ours.centroid_x, ours.centroid_y)
    assert offset.sel(channel=776) > offset.quantile(0.99)


def test_l1c_has_about_the_real_wavenumbers(shared):
    identifier, wavenumber, _ = l1c_channels()
    assert (identifier > airs.CHANNELS).sum() == pytest.approx(331, abs=10)
    real = np.loadtxt(shared / "data/airs/freq2645.txt")
    assert wavenumber.size == real.size
    assert abs(wavenumber - real[:, None]).min(axis=1).max() < 1


@pytest.mark.parametrize("number", [124, 148])
def test_case_granules_show_what_the_papers_saw(number):
    settings, table = Settings(), channels()
    tai93 = footprint_times(airs_granule_start(DAY, number), airs.SCANS)
    world = make_world(settings.seed, DAY, settings.scene)
    view = observe(world, tai93, build_tables({}).airs, table, settings)
    used = np.flatnonzero(table.usable & (table.wavenumber < 1700))  # noise hides a cold shortwave scene
    nu, flat = table.wavenumber[used].astype(np.float32), view.flat_field[..., used]
    measured = flat + view.psf_error[..., used]
    worst = abs(brightness_temperature(nu, measured) - brightness_temperature(nu, flat)).max()
    pair = np.searchsorted(used, [759, 773])
    noise = table.nen[used[pair]] * np.random.default_rng(0).standard_normal((*tai93.shape, 2))
    spread = np.diff(brightness_temperature(nu[pair], measured[..., pair] + noise)).std()
    print(f"granule {number}: 760 - 774 spread {spread:.2f} K, worst error {worst:.2f} K")
    assert 0.5 < spread < 1
    assert worst > 10
    assert (view.scene_std < 0.2).mean() > 0.1
    assert view.flat_field.min() > 0
