"""What MODIS measures, one ten-row scan at a time, and the five-minute files that hold it."""

from datetime import timedelta
from pathlib import Path

import numpy as np

from airsmodis.instrument import modis
from airsmodis.instrument.planck import brightness_temperature, planck_slope
from airsmodis.instrument.timing import EPOCH, MODIS_GRANULE_S, utc_seconds
from airsmodis.simulation import bands, orbit, scene
from airsmodis.simulation.settings import Faults, Settings
from airsmodis.simulation.tables import radiances
from airsmodis.simulation.writers import modis as write_modis

PIXEL_RAD = 1 / 705  # 1 km at nadir
FRAME_S = 1 / 3000
MARGIN_S = 5.0  # covers a PSF grid or an oversized circle at the edge of the scan, and a pointing error
ROW_SAMPLES = np.array([-1, 1]) / np.sqrt(12)  # two rays with the spread of one detector
STRIPE_NOISE = 0.4  # spread of detector and mirror-side offsets, as a fraction of the noise
NOISE_STREAM, STRIPE_SEED = 2, 1354
_COLUMNS = np.arange(modis.COLUMNS)
_ROWS = np.arange(modis.ROWS_PER_SCAN) - (modis.ROWS_PER_SCAN - 1) / 2


def _scan_angle(column: np.ndarray) -> np.ndarray:
    """Radians to the right of the flight direction, where the scan starts."""
    return ((modis.COLUMNS - 1) / 2 - column) * PIXEL_RAD


def geolocate_scan(start_tai93: float) -> dict[str, np.ndarray]:
    """MYD03's fields on (row, column), in degrees and metres."""
    tai93 = start_tai93 + FRAME_S * _COLUMNS
    frame = orbit.satellite_frame(tai93)
    rays = orbit.offset_rays(np.zeros(1), _ROWS * PIXEL_RAD)
    sight = (rays @ orbit.scan_axes(frame, _scan_angle(_COLUMNS))).swapaxes(0, 1)
    ground = orbit.to_ground(frame.position, sight)
    up = orbit.vertical(ground)
    latitude, longitude = orbit.latitude_longitude(up)
    return {
        "Latitude": latitude,
        "Longitude": longitude,
        "Height": np.zeros_like(latitude),
        "SensorZenith": orbit.zenith_deg(up, -sight),
        "SensorAzimuth": orbit.azimuth_deg(up, -sight),
        "SolarZenith": orbit.zenith_deg(up, orbit.sun_direction(tai93)),
        "Range": 1e3 * orbit.dot(ground - frame.position, sight),
    }


def _pixels(world: scene.World, start_tai93: float, column_error: float, row_error: float) -> np.ndarray:
    """The scene averaged over each pixel: (column x row, FIELDS).

    A detector moves one pixel while it integrates, so its response along the scan is a triangle. Rays
    half a pixel apart, weighted 1:2:1, stand for that.
    """
    column = np.arange(2 * modis.COLUMNS + 1) / 2 - 0.5
    tai93 = start_tai93 + FRAME_S * column
    frame = orbit.satellite_frame(tai93)
    axes = orbit.scan_axes(frame, _scan_angle(column + column_error))
    rays = orbit.offset_rays(np.zeros(1), (ROW_SAMPLES[:, None] + _ROWS + row_error).ravel() * PIXEL_RAD)
    samples = scene.sample(world, frame.position, axes, rays, orbit.sun_direction(tai93))
    samples = samples[:, : _ROWS.size] + samples[:, _ROWS.size :]
    samples = samples[1:] + samples[:-1]
    return (samples[::2] + samples[1::2]).reshape(-1, scene.FIELDS) / 8


def scan_radiances(world: scene.World, start_tai93: float, table: np.ndarray, faults: Faults) -> np.ndarray:
    """Noise-free (band, row, column), in W m-2 sr-1 um-1."""
    errors = [tuple(faults.misregistration.get(band, (0, 0))) for band in modis.BANDS]
    radiance = np.empty((len(errors), modis.ROWS_PER_SCAN, modis.COLUMNS), np.float32)
    for error in set(errors):
        alike = [each == error for each in errors]
        seen = radiances(_pixels(world, start_tai93, *error), table[..., alike])
        radiance[alike] = seen.reshape(modis.COLUMNS, modis.ROWS_PER_SCAN, -1).T
    for band, edge_k in faults.scan_angle_bias.items():
        i = modis.BANDS.index(band)
        kelvin = brightness_temperature(bands.CENTRES[i], radiance[i] / bands.PER_MICRON[i])
        bias_k = edge_k * np.linspace(1, -1, modis.COLUMNS)
        radiance[i] += bias_k * planck_slope(bands.CENTRES[i], kelvin + bias_k / 2) * bands.PER_MICRON[i]
    return radiance


def _counts(radiance: np.ndarray, scan_number: int, settings: Settings) -> np.ndarray:
    """Add striping and noise, quantize, and mark saturation and dead detectors."""
    faults, fixed = settings.faults, np.random.default_rng(STRIPE_SEED)
    detector = fixed.standard_normal((len(modis.BANDS), modis.ROWS_PER_SCAN, 1))
    mirror_side = fixed.normal(0, 0.5, (len(modis.BANDS), 1, 1)) * (-1) ** (scan_number % 2)
    stripes = faults.striping * STRIPE_NOISE * (detector - detector.mean(axis=1, keepdims=True) + mirror_side)
    noise = np.random.default_rng([settings.seed, NOISE_STREAM, scan_number]).standard_normal(
        radiance.shape, "f4"
    )
    noise += stripes.astype(np.float32)
    measured = radiance + bands.NOISE.astype(np.float32)[:, None, None] * noise
    counts = np.rint(measured / bands.COUNT_SCALES[:, None, None] + bands.COUNT_OFFSET).clip(min=0)
    counts[counts > write_modis.LARGEST_COUNT] = write_modis.SATURATED_COUNT
    counts[np.isin(modis.BANDS, faults.saturated_bands)] = write_modis.SATURATED_COUNT
    for band, rows in faults.dead_detectors.items():
        counts[modis.BANDS.index(band), np.array(rows, int) - 1] = write_modis.DEAD_COUNT
    return counts.astype(np.uint16)


def write_modis_files(
    folder: Path, world: scene.World, airs_tai93: np.ndarray, table: np.ndarray, settings: Settings
) -> tuple[Path, ...]:
    """The scans that cover an AIRS granule, cut at five-minute boundaries. Scan n starts at n x SCAN_S."""
    first, last = (airs_tai93.min() - MARGIN_S) / modis.SCAN_S, (airs_tai93.max() + MARGIN_S) / modis.SCAN_S
    numbers = np.arange(int(first), int(last) + 1)
    slots = utc_seconds(numbers * modis.SCAN_S) // MODIS_GRANULE_S
    paths = []
    for slot in np.unique(slots):
        scans = numbers[slots == slot]
        lost = np.isin(scans - numbers[0] + 1, settings.faults.missing_modis_scans)
        shape = (scans.size * modis.ROWS_PER_SCAN, modis.COLUMNS)
        counts = np.full((len(modis.BANDS), *shape), write_modis.FILL_COUNT, np.uint16)
        geolocation = {name: np.full(shape, np.nan, np.float32) for name in write_modis.GEOLOCATION}
        for index in np.flatnonzero(~lost):
            rows = slice(index * modis.ROWS_PER_SCAN, (index + 1) * modis.ROWS_PER_SCAN)
            number = int(scans[index])
            radiance = scan_radiances(world, number * modis.SCAN_S, table, settings.faults)
            counts[:, rows] = _counts(radiance, number, settings)
            for name, values in geolocate_scan(number * modis.SCAN_S).items():
                geolocation[name][rows] = values
        start = EPOCH + timedelta(seconds=slot * MODIS_GRANULE_S)
        offsets = np.full(len(modis.BANDS), bands.COUNT_OFFSET)
        paths.append(
            write_modis.write_radiances(folder, start, counts, bands.COUNT_SCALES, offsets, geolocation)
        )
        times = np.where(lost, np.nan, scans * modis.SCAN_S)
        paths.append(write_modis.write_geolocation(folder, start, geolocation, times))
    return tuple(paths)
