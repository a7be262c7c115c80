"""What a perfect AIRS would measure: geolocation, and each channel's radiance under its own PSF."""

from typing import NamedTuple

import numpy as np

from airsmodis.instrument import airs
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.simulation import orbit, scene
from airsmodis.simulation.channels import Channels
from airsmodis.simulation.settings import Faults, Settings
from airsmodis.simulation.tables import node_weights, used_nodes
from airsmodis.simulation.tophats import SCAN_DEG, TILTS, TRACK_DEG, coefficients, in_flight_shapes, shapes

CONTRAST_WAVENUMBER = 900.0  # cm-1
ROWS_AT_ONCE = 16  # footprints whose spectra stay in the processor's cache
JITTER_STREAM = 3


class View(NamedTuple):
    """Arrays on (scan, footprint), the first two also on channel."""

    flat_field: np.ndarray  # radiance under the mean PSF
    psf_error: np.ndarray  # radiance under the channel's own PSF, less flat_field
    scene_std: np.ndarray  # spread of the brightness temperature at 900 cm-1 under the mean PSF, K
    mean: np.ndarray  # the scene's FIELDS under the mean PSF
    tilted: np.ndarray  # (.., 2, FIELDS): their change for each degree that the mean tophat's centroid moves


def footprint_times(start_tai93: float, scans: int) -> np.ndarray:
    return (
        start_tai93 + airs.SCAN_S * np.arange(scans)[:, None] + airs.FOOTPRINT_S * np.arange(airs.FOOTPRINTS)
    )


def geolocate(tai93: np.ndarray, later_s: float = 0.0) -> dict[str, np.ndarray]:
    """L1B's geolocation fields for footprints at these times.

    They lie on the ellipsoid, and know nothing of a pointing error. `later_s` delays the local time.
    """
    frame, angle_deg = orbit.satellite_frame(tai93), airs.scan_angles_deg()
    sight = orbit.scan_axes(frame, np.radians(angle_deg))[..., 0, :]
    up, sun = orbit.vertical(orbit.to_ground(frame.position, sight)), orbit.sun_direction(tai93 + later_s)
    latitude, longitude = orbit.latitude_longitude(up)
    nadir_tai93 = tai93.mean(axis=1)
    nadir = orbit.satellite_frame(nadir_tai93)
    nadir_latitude, nadir_longitude = orbit.latitude_longitude(-nadir.down)
    return {
        "Latitude": latitude,
        "Longitude": longitude,
        "Time": tai93.copy(),
        "scanang": np.tile(angle_deg, (len(tai93), 1)),
        "satzen": orbit.zenith_deg(up, -sight),
        "satazi": orbit.azimuth_deg(up, -sight),
        "solzen": orbit.zenith_deg(up, sun),
        "solazi": orbit.azimuth_deg(up, sun),
        "nadirTAI": nadir_tai93,
        "sat_lat": nadir_latitude,
        "sat_lon": nadir_longitude,
        "satheight": np.linalg.norm(nadir.position - orbit.to_ground(nadir.position, nadir.down), axis=-1),
    }


def _spectra(
    mean: np.ndarray, moments: np.ndarray, table: np.ndarray, tophats: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Radiance under the mean PSF, and each channel's departure from it: both (footprint, channel).

    `mean` (footprint, FIELDS) is the scene under the mean PSF, and `moments` (footprint, shape, FIELDS) are
    its departures from that under each shape, which `tophats` (shape, channel) weigh. Climate and view angle
    change little across a footprint, and enter to first order.
    """
    weights = node_weights(mean)
    changes = node_weights(mean[:, None] + moments) - weights[:, None]
    near = used_nodes(np.concatenate([weights[:, None], changes], axis=1))
    nodes = table.reshape(-1, *table.shape[2:])[near]
    at_nodes = (mean[:, : scene.CLIMATE].astype(np.float32) @ nodes).swapaxes(0, 1)
    local = (weights[:, near] @ nodes.reshape(len(nodes), -1)).reshape(len(mean), *nodes.shape[1:])
    error = np.empty((len(mean), table.shape[-1]), np.float32)
    for row, (moment, change) in enumerate(zip(moments, changes[..., near], strict=True)):
        by_shape = moment[:, : scene.CLIMATE] @ local[row] + np.ascontiguousarray(change) @ at_nodes[row]
        error[row] = np.einsum("sc,sc->c", by_shape, tophats)
    return np.einsum("fn,fnc->fc", weights[:, near], at_nodes), error


def _true_axes(
    frame: orbit.Frame, angle_deg: np.ndarray, offset_deg: np.ndarray, faults: Faults
) -> np.ndarray:
    """`orbit.scan_axes` where AIRS looks when it reports `angle_deg`; `offset_deg` is (scan, track)."""
    scan, track = np.moveaxis(np.radians(offset_deg), -1, 0)
    frame = orbit.turned(frame, *np.radians(faults.attitude))
    axes = orbit.scan_axes(frame, np.radians(angle_deg) * (1 + faults.scan_scale_error) + scan)
    sight, sideways, forward = np.moveaxis(axes, -2, 0)
    cos, sin = np.cos(track)[..., None], np.sin(track)[..., None]
    return np.stack([cos * sight + sin * forward, sideways, cos * forward - sin * sight], -2)


def lines_of_sight(tai93: np.ndarray, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """The satellite's position (..., 3) and `orbit.scan_axes` where AIRS really looks."""
    frame, faults = orbit.satellite_frame(tai93), settings.faults
    seeds = ([settings.seed, JITTER_STREAM, round(start)] for start in tai93[:, 0])
    jitter = np.array([np.random.default_rng(seed).standard_normal((airs.FOOTPRINTS, 2)) for seed in seeds])
    offset_deg = faults.pointing + faults.jitter * jitter
    return frame.position, _true_axes(frame, airs.scan_angles_deg(), offset_deg, faults)


def pointing_deg(angle_deg: np.ndarray, faults: Faults) -> tuple[np.ndarray, np.ndarray]:
    """Where AIRS looks minus where its geolocation says, along scan and along track, without the jitter."""
    frame = orbit.satellite_frame(np.zeros_like(angle_deg))  # the angles are the same all round the orbit
    sight = _true_axes(frame, angle_deg, np.array(faults.pointing), faults)[..., :1, :]
    ahead, sideways, forward = orbit.dot(orbit.scan_axes(frame, np.radians(angle_deg)), sight).T
    return np.degrees(np.arctan2(sideways, ahead)), np.degrees(np.arcsin(forward))


def observe(
    world: scene.World, tai93: np.ndarray, table: np.ndarray, channels: Channels, settings: Settings
) -> View:
    """Sample the scene on each footprint's 39 x 39 grid of angles."""
    tophats = coefficients(settings.identical_tophats, settings.tophat_roughness).astype(np.float32)
    window = np.abs(channels.wavenumber - CONTRAST_WAVENUMBER).argmin()
    window_table = table[..., window].reshape(-1, scene.CLIMATE)
    (position, axes), sun = lines_of_sight(tai93, settings), orbit.sun_direction(tai93)
    rays = orbit.offset_rays(np.radians(SCAN_DEG), np.radians(TRACK_DEG))
    tilt_deg = np.einsum("kts,kts->k", shapes()[TILTS], [SCAN_DEG, TRACK_DEG])

    sizes = ((airs.CHANNELS,), (airs.CHANNELS,), (), (scene.FIELDS,), (2, scene.FIELDS))
    view = View(*(np.empty((*tai93.shape, *size), np.float32) for size in sizes))
    for f in range(airs.FOOTPRINTS):
        lit = in_flight_shapes(f)[0] > 0
        flown = in_flight_shapes(f)[:, lit]
        totals = tophats @ flown.sum(axis=1)
        scaled = np.ascontiguousarray(tophats.T / totals)
        mean_psf = scaled @ channels.usable.astype(np.float32) @ flown
        mean_psf /= mean_psf.sum()
        for start in range(0, len(tai93), ROWS_AT_ONCE):
            at = slice(start, start + ROWS_AT_ONCE), f
            samples = scene.sample(world, position[at], axes[at], rays[lit], sun[at])
            image = samples[..., : scene.CLIMATE]
            view.mean[at] = mean = mean_psf @ samples
            moments = (flown - np.outer(flown.sum(axis=1), mean_psf)) @ samples
            view.flat_field[at], view.psf_error[at] = _spectra(mean.astype(float), moments, table, scaled)
            view.tilted[at] = moments[:, TILTS] / (tilt_deg[:, None] * flown[0].sum())
            radiance = (image @ (node_weights(mean) @ window_table)[..., None])[..., 0]
            kelvin = brightness_temperature(np.float32(channels.wavenumber[window]), radiance)
            view.scene_std[at] = np.sqrt((kelvin - (kelvin @ mean_psf)[:, None]) ** 2 @ mean_psf)
    if settings.identical_tophats:
        view.psf_error[:] = 0  # not rounding errors
    return view
