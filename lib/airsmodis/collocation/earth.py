"""The WGS 84 ellipsoid, and Earth-fixed Cartesian coordinates in km."""

import numpy as np
from numpy.typing import ArrayLike

from airsmodis.instrument.ellipsoid import (
    ECCENTRICITY_SQUARED,
    EQUATORIAL_RADIUS_KM,
    POLAR_RADIUS_KM,
)


def to_ecef(latitude: ArrayLike, longitude: ArrayLike, height_km: ArrayLike = 0.0) -> np.ndarray:
    """Geodetic degrees to Earth-fixed positions, (..., 3). NaN stays NaN."""
    lat = np.radians(np.asarray(latitude, dtype=np.float64))
    lon = np.radians(np.asarray(longitude, dtype=np.float64))
    height = np.asarray(height_km, dtype=np.float64)
    sin_lat = np.sin(lat)
    normal = EQUATORIAL_RADIUS_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * sin_lat**2)
    across = (normal + height) * np.cos(lat)
    z = (normal * (1 - ECCENTRICITY_SQUARED) + height) * sin_lat
    return np.stack(np.broadcast_arrays(across * np.cos(lon), across * np.sin(lon), z), axis=-1)


def intersect(origin: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Where rays (..., 3) from outside first meet the ellipsoid; NaN where they miss."""
    radii = np.array([EQUATORIAL_RADIUS_KM, EQUATORIAL_RADIUS_KM, POLAR_RADIUS_KM])
    o, d = origin / radii, direction / radii
    a, b, c = np.vecdot(d, d), np.vecdot(o, d), np.vecdot(o, o) - 1
    discriminant = b**2 - a * c
    distance = (-b - np.sqrt(np.where(discriminant >= 0, discriminant, np.nan))) / a
    return origin + distance[..., None] * direction


def unit(vectors: np.ndarray) -> np.ndarray:
    """Vectors (..., 3) scaled to length 1; NaN for a zero vector."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, np.nan)


def wrap_degrees(angle: ArrayLike) -> np.ndarray:
    """An angle brought into -180 to 180."""
    return (np.asarray(angle) + 180.0) % 360.0 - 180.0


def east_north_km(latitude: np.ndarray, longitude: np.ndarray, origin: tuple[float, float]) -> np.ndarray:
    """Positions (..., 2) projected on the plane that touches the Earth at `origin` (latitude, longitude)."""
    lat, lon = np.radians(origin)
    east = [-np.sin(lon), np.cos(lon), 0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    return (to_ecef(latitude, longitude) - to_ecef(*origin)) @ np.array([east, north]).T
