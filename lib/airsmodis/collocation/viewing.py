"""Where the satellite is, and which way AIRS looks, for each footprint. Earth-fixed, in km."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from airsmodis.collocation.earth import to_ecef, unit
from airsmodis.instrument.airs import FOOTPRINT_S, FOOTPRINTS, SCAN_S, scan_angles_deg
from airsmodis.numerics.robust import finite_median

# A footprint this far from its nominal scan angle has a wrong position, whatever its flags say.
MAX_SCAN_ANGLE_ERROR_DEG = 3.0
# So has a whole scan that looks this far (1 km at nadir) from the median of the scans on either side.
MAX_DISPLACEMENT_DEG, NEARBY_SCANS = 0.08, 15


@dataclass(frozen=True)
class Viewing:
    satellite: np.ndarray  # (scan, footprint, 3)
    axes: np.ndarray  # (scan, footprint, 3, 3): unit vectors along scan, track and look; NaN if unknown
    on_terrain: bool


def viewing(airs: xr.Dataset, terrain: bool = True) -> Viewing:
    latitude, longitude = airs.latitude.values, airs.longitude.values
    on_ellipsoid = to_ecef(latitude, longitude)
    satellite, triangulated = _satellite_positions(airs, on_ellipsoid)
    look = unit(on_ellipsoid - satellite)
    look[~_at_nominal_angle(satellite, on_ellipsoid)] = np.nan

    # The specification does not say whether positions lie on the terrain. The mirror steps evenly, so
    # the surface that makes the look directions smoother is the right one.
    terrain_km = np.nan_to_num(airs.topography.values.astype(np.float64)) / 1000
    look_at_terrain = unit(to_ecef(latitude, longitude, terrain_km) - satellite) + 0 * look
    on_terrain = terrain and _roughness(look_at_terrain) < 0.5 * _roughness(look)
    look = look_at_terrain if on_terrain else look

    normal = unit(np.nansum(np.cross(look[:, 1:], look[:, :-1]), axis=1, keepdims=True))
    along_scan = unit(np.cross(look, normal))
    axes = np.stack([along_scan, np.cross(along_scan, look), look], axis=-2)
    axes[_displaced_scans(satellite, axes, triangulated)] = np.nan
    return Viewing(satellite, axes, on_terrain)


def offsets_deg(satellite: np.ndarray, axes: np.ndarray, position: np.ndarray) -> np.ndarray:
    """The (scan, track) angles (..., 2) at which positions (..., 3) lie from the line of sight."""
    local = np.vecdot(axes, (position - satellite)[..., None, :])
    return np.degrees(np.arctan2(local[..., :2], local[..., 2:]))


def directions(axes: np.ndarray, angles_deg: np.ndarray) -> np.ndarray:
    """The inverse of `offsets_deg`: directions (..., 3), not of unit length."""
    tangents = np.tan(np.radians(angles_deg))
    return (tangents[..., None] * axes[..., :2, :]).sum(axis=-2) + axes[..., 2, :]


def _at_nominal_angle(satellite: np.ndarray, ground: np.ndarray) -> np.ndarray:
    off_nadir = np.degrees(np.arccos(np.clip(np.vecdot(unit(satellite - ground), unit(satellite)), -1, 1)))
    return np.abs(off_nadir - np.abs(scan_angles_deg())) < MAX_SCAN_ANGLE_ERROR_DEG


def _displaced_scans(satellite: np.ndarray, axes: np.ndarray, triangulated: np.ndarray) -> np.ndarray:
    """(scan,): those that look in another direction, relative to the nadir, than the scans around them.

    A satellite position that was triangulated from a scan's own footprints cannot test them.
    """
    nadir_deg = offsets_deg(satellite, axes, np.zeros(3))
    nadir_deg[triangulated] = np.nan
    offset_deg = finite_median(nadir_deg - finite_median(nadir_deg, axis=0), axis=1)
    padded = np.pad(offset_deg, ((NEARBY_SCANS, NEARBY_SCANS), (0, 0)), constant_values=np.nan)
    usual_deg = finite_median(sliding_window_view(padded, 2 * NEARBY_SCANS + 1, axis=0), axis=2)
    return np.linalg.norm(offset_deg - usual_deg, axis=1) > MAX_DISPLACEMENT_DEG


def _roughness(look: np.ndarray) -> float:
    steps = np.linalg.norm(np.diff(look, axis=1), axis=-1)
    return float(np.nansum(np.abs(np.diff(steps, axis=1))))


def _satellite_positions(airs: xr.Dataset, ground: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The position at each footprint's own time, and the scans for which it had to be triangulated.

    The satellite moves 15 km during the Earth view.
    """
    at_nadir = to_ecef(
        airs.satellite_latitude.values, airs.satellite_longitude.values, airs.satellite_height.values
    )

    def doubtful() -> np.ndarray:
        """Scans whose satellite is unknown, or does not see most of the footprints where it should."""
        agreeing = _at_nominal_angle(at_nadir[:, None], ground).sum(axis=1)
        return 2 * agreeing <= np.isfinite(ground).all(axis=2).sum(axis=1)

    if (unknown := doubtful()).any():
        at_nadir[unknown] = _triangulate(ground[unknown])
        at_nadir[doubtful()] = np.nan

    seconds = airs.nadir_tai93.values
    seconds = seconds if np.isfinite(seconds).any() else np.arange(len(at_nadir)) * SCAN_S
    known = np.flatnonzero(np.isfinite(at_nadir).all(axis=1) & np.isfinite(seconds))
    velocity = np.zeros_like(at_nadir)
    if known.size > 1 and (np.diff(seconds[known]) > 0).all():
        velocity[known] = np.gradient(at_nadir[known], seconds[known], axis=0)
    after_nadir_s = (np.arange(FOOTPRINTS) - (FOOTPRINTS - 1) / 2) * FOOTPRINT_S
    return at_nadir[:, None] + velocity[:, None] * after_nadir_s[:, None], unknown


def _triangulate(ground: np.ndarray) -> np.ndarray:
    """The satellite above each scan (scan, footprint, 3), from the footprints and their scan angles."""
    nadir = ground[:, FOOTPRINTS // 2 - 1 : FOOTPRINTS // 2 + 1].mean(axis=1, keepdims=True)
    up = unit(nadir)
    rise = np.vecdot(ground - nadir, up)
    across = np.linalg.norm(ground - nadir - rise[..., None] * up, axis=-1)
    height = finite_median(across / np.tan(np.radians(np.abs(scan_angles_deg()))) + rise, axis=1)
    return nadir[:, 0] + height[:, None] * up[:, 0]
