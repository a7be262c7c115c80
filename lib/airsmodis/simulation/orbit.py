"""Aqua's orbit and attitude, the Sun, and rays to the ellipsoid. Vectors are Earth-fixed, in km.

The simulator keeps its own geometry, so that an error in the collocation cannot hide in both.
"""

from typing import NamedTuple

import numpy as np

from airsmodis.instrument.timing import utc_seconds

EQUATORIAL_KM, POLAR_KM = 6378.137, 6356.752314  # WGS 84
RADII_KM = np.array([EQUATORIAL_KM, EQUATORIAL_KM, POLAR_KM])
DAY_S = 86400.0
YEAR_S = 365.2422 * DAY_S
PERIOD_S = 16 * DAY_S / 233  # the ground track repeats after 233 orbits
INCLINATION = np.radians(98.2)
ORBIT_RADIUS_KM = EQUATORIAL_KM + 705.0
NODE_LOCAL_TIME_H = 13.58
NODE_UTC_S = 673_100_783.0  # an ascending node: the middle of granule 124 of 1 May 2014
OBLIQUITY = np.radians(23.44)
EQUINOX_S = 80.0 * DAY_S  # when the mean Sun crossed the equator in 1993


class Frame(NamedTuple):
    """The satellite's position and axes, each (..., 3)."""

    position: np.ndarray
    down: np.ndarray
    right: np.ndarray
    forward: np.ndarray


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", a, b)


def direction(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=-1)


def _noon_longitude(utc_s: np.ndarray) -> np.ndarray:
    return np.pi - 2 * np.pi * (utc_s % DAY_S) / DAY_S


def satellite_frame(tai93: np.ndarray) -> Frame:
    """A circular sun-synchronous orbit; geodetic nadir pointing, with no yaw steering."""
    utc_s = utc_seconds(tai93)
    angle = 2 * np.pi * (utc_s - NODE_UTC_S)[..., None] / PERIOD_S
    node_longitude = _noon_longitude(utc_s) + np.radians(15 * (NODE_LOCAL_TIME_H - 12))
    node = direction(np.zeros_like(utc_s), node_longitude)
    apex = direction(np.full_like(utc_s, INCLINATION), node_longitude + np.pi / 2)
    position = ORBIT_RADIUS_KM * (np.cos(angle) * node + np.sin(angle) * apex)
    down = -unit(position)
    for _ in range(3):
        down = -vertical(to_ground(position, down))
    right = unit(np.cross(down, np.cos(angle) * apex - np.sin(angle) * node))
    return Frame(position, down, right, np.cross(right, down))


def turned(frame: Frame, roll: float, pitch: float, yaw: float) -> Frame:
    """After a yaw (nose to the right), then a pitch (nose up), then a roll (right side down), in radians."""

    def towards(a: np.ndarray, b: np.ndarray, angle: float) -> tuple[np.ndarray, np.ndarray]:
        return np.cos(angle) * a + np.sin(angle) * b, np.cos(angle) * b - np.sin(angle) * a

    forward, right = towards(frame.forward, frame.right, yaw)
    down, forward = towards(frame.down, forward, pitch)
    right, down = towards(right, down, roll)
    return Frame(frame.position, down, right, forward)


def scan_axes(frame: Frame, scan_angle: np.ndarray) -> np.ndarray:
    """(..., 3, 3): the line of sight at `scan_angle` (radians to the right), its scan and track axes."""
    cos, sin = np.cos(scan_angle)[..., None], np.sin(scan_angle)[..., None]
    sight, sideways = cos * frame.down + sin * frame.right, cos * frame.right - sin * frame.down
    return np.stack([sight, sideways, frame.forward], axis=-2)


def offset_rays(scan_offset: np.ndarray, track_offset: np.ndarray) -> np.ndarray:
    """(..., 3): unit vectors on `scan_axes`, for angles in radians from the line of sight."""
    track_offset, scan_offset = np.broadcast_arrays(track_offset, scan_offset)
    return direction(track_offset, scan_offset)


def to_ground(origin: np.ndarray, ray: np.ndarray) -> np.ndarray:
    """Where unit rays first meet the ellipsoid."""
    start, step = origin / RADII_KM, ray / RADII_KM
    a, b, c = dot(step, step), dot(start, step), dot(start, start) - 1
    return origin + ((-b - np.sqrt(b * b - a * c)) / a)[..., None] * ray


def vertical(ground: np.ndarray) -> np.ndarray:
    """The upward normal at points on the ellipsoid."""
    return unit(ground / RADII_KM**2)


def on_terrain(origin: np.ndarray, ray: np.ndarray, height_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where unit rays come down to a height of a few km, and the upward normal there."""
    point = to_ground(origin, ray)
    up = vertical(point)
    if height_km.any():
        point += (height_km / dot(up, ray))[..., None] * ray
        up = vertical(point - height_km[..., None] * up)
    return point, up


def latitude_longitude(up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Geodetic degrees, from the normal."""
    return np.degrees(np.arcsin(up[..., 2])), np.degrees(np.arctan2(up[..., 1], up[..., 0]))


def zenith_deg(up: np.ndarray, towards: np.ndarray) -> np.ndarray:
    return np.degrees(np.arccos(np.clip(dot(up, towards), -1, 1)))


def azimuth_deg(up: np.ndarray, towards: np.ndarray) -> np.ndarray:
    """Clockwise from north."""
    east = up[..., 0] * towards[..., 1] - up[..., 1] * towards[..., 0]
    return np.degrees(np.arctan2(east, towards[..., 2] - up[..., 2] * dot(up, towards)))


def sun_direction(tai93: np.ndarray) -> np.ndarray:
    """The mean Sun, without the equation of time: good to about 4 degrees."""
    utc_s = utc_seconds(tai93)
    declination = np.arcsin(np.sin(OBLIQUITY) * np.sin(2 * np.pi * (utc_s - EQUINOX_S) / YEAR_S))
    return direction(declination, _noon_longitude(utc_s))
