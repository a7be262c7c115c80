"""What MODIS measures, one ten-row scan at a time, and the five-minute files that hold it."""

from datetime import timedelta
from functools import cache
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
# Rays lie half a pixel apart. A detector covers two along track. It moves one pixel while it integrates, so
# its response along the scan is a triangle.
ROW_RESPONSE, COLUMN_RESPONSE = np.array([1, 1]) / 2, np.array([1, 2, 1]) / 4
STRIPE_NOISE = 0.4  # spread of detector and mirror-side offsets, as a fraction of the noise
NOISE_STREAM, STRIPE_SEED = 2, 1354
COLUMNS = np.arange(modis.COLUMNS)
ROWS = np.arange(modis.ROWS_PER_SCAN) - (modis.ROWS_PER_SCAN - 1) / 2


def rays_of_scan(
    start_tai93: float, rows: np.ndarray, columns: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As `scene.sample` takes them: each column's position and axes, and each row's ray on those axes.

    Rows count from the scan's middle. The scan starts on the right of the flight direction.
    """
    frame = orbit.satellite_frame(start_tai93 + FRAME_S * columns)
    axes = orbit.scan_axes(frame, ((modis.COLUMNS - 1) / 2 - columns) * PIXEL_RAD)
    return frame.position, axes, orbit.offset_rays(np.zeros(1), rows * PIXEL_RAD)


def sun_of_scan(start_tai93: float, views: int) -> np.ndarray:
    return np.tile(orbit.sun_direction(np.array([start_tai93])), (views, 1))


def geolocate_scan(start_tai93: float, height_km: np.ndarray | float = 0.0) -> dict[str, np.ndarray]:
    """MYD03's fields on (row, column), in degrees and metres, where each pixel's ray meets the terrain."""
    position, axes, rays = rays_of_scan(start_tai93, ROWS, COLUMNS)
    sight = (rays @ axes).swapaxes(0, 1)
    height_km = np.broadcast_to(height_km, sight.shape[:-1])
    ground, up = orbit.on_terrain(position, sight, height_km)
    latitude, longitude = orbit.latitude_longitude(up)
    return {
        "Latitude": latitude,
        "Longitude": longitude,
        "Height": np.rint(1e3 * height_km),
        "SensorZenith": orbit.zenith_deg(up, -sight),
        "SensorAzimuth": orbit.azimuth_deg(up, -sight),
        "SolarZenith": orbit.zenith_deg(up, sun_of_scan(start_tai93, modis.COLUMNS)),
        "Range": 1e3 * orbit.dot(ground - position, sight),
    }


def _response(detector: np.ndarray, shift: float, blur: float, margin: int) -> np.ndarray:
    """A pixel's weights on the rays from `margin` before its own to as many after. Both are in pixels.

    Three weights give the optics their mean and variance; a shift between two rays needs a least variance.
    """
    whole = round(2 * shift)
    rest = 2 * shift - whole
    spread = max((2 * blur) ** 2 + rest**2, abs(rest))
    optics = np.pad([(spread - rest) / 2, 1 - spread, (spread + rest) / 2], margin - 1)
    return np.convolve(detector, np.roll(optics, whole))


@cache
def _weights(
    column_shift: float, row_shift: float, blur: float, margin: int
) -> tuple[np.ndarray, list[float]]:
    """Each row's weights on all the rays along track, and a column's on those near it."""
    weights = _response(ROW_RESPONSE, row_shift, blur, margin)
    rows = [np.pad(weights, (2 * row, 2 * (ROWS.size - 1 - row))) for row in range(ROWS.size)]
    return np.array(rows, np.float32), _response(COLUMN_RESPONSE, column_shift, blur, margin).tolist()


def _pixels(image: np.ndarray, row_weights: np.ndarray, column_weights: list[float]) -> np.ndarray:
    """From rays (column, row) to pixels (row, column)."""
    lines = row_weights @ image.T
    terms = [weight * lines[:, i::2][:, : modis.COLUMNS] for i, weight in enumerate(column_weights)]
    return np.sum(terms, axis=0)


def observe_scan(
    world: scene.World, start_tai93: float, table: np.ndarray, faults: Faults
) -> tuple[np.ndarray, np.ndarray]:
    """Noise-free radiance (band, row, column) in W m-2 sr-1 um-1, and the terrain's height in km."""
    shifts = np.array([faults.misregistration.get(band, (0, 0)) for band in modis.BANDS])
    margin = round(2 * np.abs(shifts).max()) + 1
    rows = np.arange(-margin, 2 * ROWS.size + margin) / 2 + ROWS[0] - 0.25
    columns = np.arange(-margin, 2 * modis.COLUMNS + 1 + margin) / 2 - 0.5
    samples = scene.sample(
        world, *rays_of_scan(start_tai93, rows, columns), sun_of_scan(start_tai93, columns.size)
    )
    images = radiances(samples.reshape(-1, scene.FIELDS), table).T.reshape(-1, columns.size, rows.size)
    radiance = [
        _pixels(image, *_weights(*shift, faults.modis_blur, margin))
        for image, shift in zip(np.ascontiguousarray(images), shifts, strict=True)
    ]
    return np.array(radiance), _pixels(samples[..., scene.HEIGHT].copy(), *_weights(0, 0, 0, margin))


def measure(radiance: np.ndarray, scan_number: int, settings: Settings) -> np.ndarray:
    """Counts, with the scan-angle bias, stripes and noise, and with saturation and dead detectors marked."""
    faults, fixed = settings.faults, np.random.default_rng(STRIPE_SEED)
    radiance = radiance.copy()
    for band, edge_k in faults.scan_angle_bias.items():
        i = modis.BANDS.index(band)
        kelvin = brightness_temperature(bands.CENTRES[i], radiance[i] / bands.PER_MICRON[i])
        bias_k = edge_k * np.linspace(1, -1, modis.COLUMNS)
        radiance[i] += bias_k * planck_slope(bands.CENTRES[i], kelvin + bias_k / 2) * bands.PER_MICRON[i]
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
            radiance, height_km = observe_scan(world, number * modis.SCAN_S, table, settings.faults)
            counts[:, rows] = measure(radiance, number, settings)
            for name, values in geolocate_scan(number * modis.SCAN_S, height_km).items():
                geolocation[name][rows] = values
        start = EPOCH + timedelta(seconds=slot * MODIS_GRANULE_S)
        offsets = np.full(len(modis.BANDS), bands.COUNT_OFFSET)
        collection = str(settings.modis_collection)
        calibration = bands.COUNT_SCALES, offsets
        paths.append(
            write_modis.write_radiances(
                folder, start, counts, *calibration, geolocation, bands.NOISE, collection
            )
        )
        times = np.where(lost, np.nan, scans * modis.SCAN_S)
        paths.append(write_modis.write_geolocation(folder, start, geolocation, times, collection))
    return tuple(paths)
