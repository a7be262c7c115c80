"""Night, day and sun glint, in which short-wave channels relate differently to the MODIS bands."""

import numpy as np
import xarray as xr

GLINT_ANGLE_DEG = 36.0  # from the mirror direction, as in the MODIS cloud mask
SUNLIT_CM = 2000.0  # reflected sunlight matters above this wavenumber
MIN_GROUP = 150  # footprints; a smaller group joins the next one


def sun_glint(airs: xr.Dataset) -> np.ndarray:
    """(scan, footprint): sunlit water seen near the mirror direction. False where angles are missing."""
    sun, view = np.radians(airs.solar_zenith.values), np.radians(airs.satellite_zenith.values)
    between = np.radians(airs.solar_azimuth.values - airs.satellite_azimuth.values)
    cosine = np.cos(sun) * np.cos(view) - np.sin(sun) * np.sin(view) * np.cos(between)
    return (
        (cosine > np.cos(np.radians(GLINT_ANGLE_DEG)))
        & (sun < np.pi / 2)
        & ~(airs.land_fraction.values > 0.9)
    )


def light_groups(airs: xr.Dataset, good: np.ndarray) -> list[np.ndarray]:
    """Masks that divide the `good` footprints into glint, other day, and night."""
    glint, day = good & sun_glint(airs), good & (airs.solar_zenith.values < 90)
    groups: list[np.ndarray] = []
    waiting = np.zeros_like(good)
    for members in (glint, day & ~glint, good & ~day):
        waiting = waiting | members
        if waiting.sum() >= MIN_GROUP:
            groups.append(waiting)
            waiting = np.zeros_like(good)
    return [*groups[:-1], groups[-1] | waiting] if groups else [waiting]
