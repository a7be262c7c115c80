"""Isolated scans from all over a day, in memory: enough of each instrument to compare uniform scenes.

A granule's files cost too much to cover the globe. Here a MODIS pixel is one ray, and all AIRS channels share
one coarse PSF, which makes no difference where the scene is uniform. Noise and spectral faults are kept.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np
import xarray as xr

from airsmodis.formats.airs.l1b import QUALITY_FLAGS
from airsmodis.instrument import airs, modis
from airsmodis.instrument.timing import airs_granule_start, granule_id
from airsmodis.simulation import airs_l1b, bands, modis_view, orbit, scene
from airsmodis.simulation.airs_view import footprint_times, geolocate, lines_of_sight
from airsmodis.simulation.channels import channels
from airsmodis.simulation.layout import epoch_of
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import Tables, radiances
from airsmodis.simulation.tophats import SCAN_DEG, TRACK_DEG, in_flight_shapes
from airsmodis.simulation.writers.modis import LARGEST_COUNT

MODIS_SCANS = 5  # under each AIRS scan: 50 km, for circles of up to 36 km
COARSE = np.s_[1::3, 1::3]  # of the PSF grid
NOISE_STREAM = 4
FOOTPRINT, PIXEL = ("scan", "footprint"), ("row", "column")


def survey(
    day: date, scans: Sequence[int], settings: Settings, tables: Tables, later_s: float = 0.0
) -> tuple[xr.Dataset, xr.Dataset]:
    """AIRS and MODIS, with the names and units of `read_l1b` and `read_modis`.

    `scans` rise, and count from 0 at the start of the day's first granule. `later_s` delays the local time,
    by moving the Sun and not the ground track.
    """
    world, first = scene.make_world(settings.seed, day, settings.scene), airs_granule_start(day, 1)
    tai93 = np.concatenate([footprint_times(first + airs.SCAN_S * scan, 1) for scan in scans])
    attributes = {
        "granule": granule_id(day, scans[0] // airs.SCANS + 1),
        "start_tai93": tai93.min(),
        "end_tai93": tai93.max(),
        "simulated": 1,
    }
    return (
        _airs(world, day, scans, tai93, tables.airs, settings, later_s).assign_attrs(attributes),
        _modis(world, tai93, tables.modis, settings, later_s).assign_attrs(simulated=1),
    )


def _airs(
    world: scene.World,
    day: date,
    scans: Sequence[int],
    tai93: np.ndarray,
    spectra: np.ndarray,
    settings: Settings,
    later_s: float,
) -> xr.Dataset:
    table = channels(epoch_of(day, settings.channel_epochs))
    psf = in_flight_shapes(airs.FOOTPRINTS // 2)[0][COARSE]
    rays = orbit.offset_rays(np.radians(SCAN_DEG[COARSE]), np.radians(TRACK_DEG[COARSE]))[psf > 0]
    (position, axes), sun = lines_of_sight(tai93, settings), orbit.sun_direction(tai93 + later_s)
    radiance, land, popped = [], [], []
    for index, scan in enumerate(scans):
        mean = psf[psf > 0] / psf.sum() @ scene.sample(world, position[index], axes[index], rays, sun[index])
        random = np.random.default_rng([settings.seed, NOISE_STREAM, day.toordinal(), scan])
        radiance.append(np.ascontiguousarray(radiances(mean, spectra)))
        popped.append(airs_l1b.measure(radiance[-1], table, scan // airs.SCANS + 1, random, settings) > 0)
        land.append(mean[:, scene.LAND].clip(0, 1))
    where = geolocate(tai93, later_s)
    return xr.Dataset(
        {
            "radiance": ((*FOOTPRINT, "channel"), np.array(radiance)),
            "nen": ("channel", np.where(table.defect == "Dead", np.nan, table.nen)),
            "wavenumber": ("channel", table.wavenumber),
            "channel_quality": (("scan", "channel"), np.uint8(QUALITY_FLAGS["pop"]) * np.array(popped)),
            "state": (FOOTPRINT, np.zeros(tai93.shape, np.int32)),
            "tai93": (FOOTPRINT, tai93),
            "latitude": (FOOTPRINT, where["Latitude"]),
            "longitude": (FOOTPRINT, where["Longitude"]),
            "solar_zenith": (FOOTPRINT, where["solzen"]),
            "land_fraction": (FOOTPRINT, np.array(land)),
            "descending": ("scan", ~airs_l1b.is_northward(where["Longitude"])),
        },
        {"channel": np.arange(1, airs.CHANNELS + 1)},
    )


def _modis(
    world: scene.World, airs_tai93: np.ndarray, table: np.ndarray, settings: Settings, later_s: float
) -> xr.Dataset:
    nearest = np.rint((airs_tai93.mean(axis=1) - modis_view.FRAME_S * modis.COLUMNS / 2) / modis.SCAN_S)
    numbers = np.unique(nearest[:, None] + np.arange(MODIS_SCANS) - MODIS_SCANS // 2).astype(int)
    shape = (numbers.size, modis.ROWS_PER_SCAN, modis.COLUMNS)
    radiance, place = np.empty((len(modis.BANDS), *shape), np.float32), np.empty((2, *shape), np.float32)
    for index, number in enumerate(numbers):
        start = number * modis.SCAN_S
        position, axes, rays = modis_view.rays_of_scan(start, modis_view.ROWS, modis_view.COLUMNS)
        sun = modis_view.sun_of_scan(start + later_s, len(position))
        samples = scene.sample(world, position, axes, rays, sun)
        seen = radiances(samples.reshape(-1, scene.FIELDS), table).reshape(*samples.shape[:2], -1).T
        counts = modis_view.measure(seen, number, settings)
        scaled = (counts - np.float32(bands.COUNT_OFFSET)) * bands.COUNT_SCALES[:, None, None]
        radiance[:, index] = np.where(counts > LARGEST_COUNT, np.nan, scaled)
        _, up = orbit.on_terrain(position, (rays @ axes).swapaxes(0, 1), samples[..., scene.HEIGHT].T)
        place[:, index] = orbit.latitude_longitude(up)
    return xr.Dataset(
        {
            "radiance": (("band", *PIXEL), radiance.reshape(len(radiance), -1, modis.COLUMNS)),
            "latitude": (PIXEL, place[0].reshape(-1, modis.COLUMNS)),
            "longitude": (PIXEL, place[1].reshape(-1, modis.COLUMNS)),
            "scan_tai93": ("modis_scan", numbers * modis.SCAN_S),
            "mirror_side": ("modis_scan", numbers % 2),
        },
        {"band": list(modis.BANDS)},
    )
