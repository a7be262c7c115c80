"""The WGS 84 ellipsoid, on which both instruments state their positions."""

import numpy as np

EQUATORIAL_RADIUS_KM = 6378.137
FLATTENING = 1 / 298.257223563
POLAR_RADIUS_KM = EQUATORIAL_RADIUS_KM * (1 - FLATTENING)
ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING)


def to_geodetic(position: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Earth-fixed positions (..., 3) in km to latitude, longitude and height in km."""
    x, y, z = np.moveaxis(position, -1, 0)
    across = np.hypot(x, y)
    lat = np.arctan2(z, across * (1 - ECCENTRICITY_SQUARED))
    for _ in range(4):  # each pass gains more than two digits
        root = np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        lat = np.arctan2(z + ECCENTRICITY_SQUARED * EQUATORIAL_RADIUS_KM / root * np.sin(lat), across)
    height = across * np.cos(lat) + z * np.sin(lat) - EQUATORIAL_RADIUS_KM * root
    return np.degrees(lat), np.degrees(np.arctan2(y, x)), height
