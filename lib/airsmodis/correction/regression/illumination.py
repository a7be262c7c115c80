"""Night, day and sun glint, in which short-wave channels relate differently to the MODIS bands."""

import numpy as np
import xarray as xr

from airsmodis.correction import constants


def sun_glint(airs: xr.Dataset) -> np.ndarray:
    """(scan, footprint): sunlit water near the specular direction, by equation 13. False without angles."""
    sun, view = np.radians(airs.solar_zenith.values), np.radians(airs.satellite_zenith.values)
    between = np.radians(airs.solar_azimuth.values - airs.satellite_azimuth.values)
    cosine = np.cos(sun) * np.cos(view) - np.sin(sun) * np.sin(view) * np.cos(between)
    near = cosine > np.cos(np.radians(constants.GLINT_ANGLE_DEG))
    return near & (sun < np.pi / 2) & ~(airs.land_fraction.values > 1 - constants.GLINT_WATER_SHARE)


def illumination_groups(airs: xr.Dataset, good: np.ndarray) -> list[np.ndarray]:
    """Masks of the `good` footprints in glint, other day, and night. A small group joins the next."""
    glint, day = good & sun_glint(airs), good & (airs.solar_zenith.values < 90)
    groups: list[np.ndarray] = []
    waiting = np.zeros_like(good)
    for members in (glint, day & ~glint, good & ~day):
        waiting = waiting | members
        if waiting.sum() >= constants.MIN_GROUP:
            groups.append(waiting)
            waiting = np.zeros_like(good)
    return [*groups[:-1], groups[-1] | waiting] if groups else [waiting]
