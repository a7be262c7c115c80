"""PSF grids: where each of a footprint's 39 x 39 points lies, as angles from the line of sight.

A grid is smooth, so 3 x 3 nodes (its corners, edges and centre) and a biquadratic hold it.
"""

import numpy as np
import xarray as xr

from airsmodis.collocation.earth import intersect, to_ecef, wrap_degrees
from airsmodis.collocation.viewing import Viewing, directions, offsets_deg, viewing
from airsmodis.instrument.airs import FOOTPRINTS
from airsmodis.instrument.ellipsoid import to_geodetic
from airsmodis.instrument.psf import OFFSETS_DEG

PAPER_STEP_DEG = 1.089  # Pagano et al., equations 7 and 8
# Within this distance of a pole, a grid that is square in latitude and longitude folds over itself.
PAPER_POLE_MARGIN_DEG = 0.5

_EDGE = OFFSETS_DEG[-1]
_NODES_DEG = np.stack(np.meshgrid([-_EDGE, 0, _EDGE], [-_EDGE, 0, _EDGE]), axis=-1)  # (track, scan, angle)
_X = OFFSETS_DEG / _EDGE
NODE_WEIGHTS = np.stack([_X * (_X - 1) / 2, 1 - _X**2, _X * (_X + 1) / 2], axis=1)  # Lagrange, (39, 3)


def build_grids(airs: xr.Dataset, geometry: str = "line-of-sight") -> xr.Dataset:
    """Every footprint's grid. `nodes` is NaN where a footprint has none."""
    view = viewing(airs, terrain=geometry != "paper")  # the paper takes positions as they are
    if geometry == "paper":
        nodes = _paper_nodes(airs.latitude.values, airs.longitude.values, view)
    else:
        nodes = _NODES_DEG + 0 * view.axes[..., :1, :1, None]
    place = ("scan", "footprint")
    return xr.Dataset(
        {
            "satellite": ((*place, "xyz"), view.satellite, {"units": "km"}),
            "axes": ((*place, "axis", "xyz"), view.axes, {"long_name": "along scan, track and look"}),
            "nodes": ((*place, "track_node", "scan_node", "angle"), nodes, {"units": "degree"}),
        },
        attrs={
            "geometry": geometry,
            "airs_positions": "terrain" if view.on_terrain else "ellipsoid",
            "pointing_scan_deg": 0.0,
            "pointing_track_deg": 0.0,
        },
    )


def located(grids: xr.Dataset) -> np.ndarray:
    """(scan, footprint): whether the footprint has a grid."""
    return np.isfinite(grids.nodes.values).all(axis=(2, 3, 4))


def pointing_deg(dataset: xr.Dataset) -> np.ndarray:
    """(footprint, 2): where AIRS looks minus where its geolocation says, in scan and track.

    `dataset` is grids or a corrected granule. Without the variables, its attributes hold for every footprint.
    """
    axes = [dataset.get(name, dataset.attrs[f"{name}_deg"]) for name in ("pointing_scan", "pointing_track")]
    return np.stack([np.broadcast_to(axis, FOOTPRINTS) for axis in axes], axis=1).astype(np.float64)


def pointed_nodes(grids: xr.Dataset) -> np.ndarray:
    """The nodes, moved to where AIRS really looks."""
    return grids.nodes.values + pointing_deg(grids)[:, None, None]


def centre_locations(grids: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude (scan, footprint) at which each true line of sight meets the ellipsoid."""
    look = directions(grids["axes"].values, pointed_nodes(grids)[:, :, 1, 1])
    return to_geodetic(intersect(grids.satellite.values, look))[:2]


def grid_locations(grids: xr.Dataset, scan: int, footprint: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude (track, scan) of one footprint's grid on the ellipsoid. Indices from 0."""
    one = grids.isel(scan=scan, footprint=footprint)
    angles = np.einsum("ti,sj,ija->tsa", NODE_WEIGHTS, NODE_WEIGHTS, one.nodes.values)
    angles += pointing_deg(grids)[footprint]
    return to_geodetic(intersect(one.satellite.values, directions(one["axes"].values, angles)))[:2]


def _mean_step(steps: np.ndarray) -> np.ndarray:
    """Equations 5 and 6; one-sided at the ends of a scan and beside a missing footprint."""
    padded = np.pad(steps, ((0, 0), (1, 1)), constant_values=np.nan)
    before, after = padded[:, :-1], padded[:, 1:]
    return np.where(np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2))


def _paper_nodes(latitude: np.ndarray, longitude: np.ndarray, view: Viewing) -> np.ndarray:
    """Equations 4-10, in which S = T, S cos θ = dlon / step and S sin θ = dlat / step."""
    latitude = np.where(np.isfinite(view.axes[..., 2, 0]), latitude, np.nan)
    longitude = longitude + 0 * latitude
    dlat = _mean_step(np.diff(latitude, axis=1))[..., None, None] / PAPER_STEP_DEG
    dlon = _mean_step(wrap_degrees(np.diff(longitude, axis=1)))[..., None, None] / PAPER_STEP_DEG
    x, y = _NODES_DEG[..., 0], _NODES_DEG[..., 1]
    lon = x * dlon - y * dlat + longitude[..., None, None]
    lat = x * dlat + y * dlon + latitude[..., None, None]
    lat[np.abs(lat) > 90 - PAPER_POLE_MARGIN_DEG] = np.nan
    ground = to_ecef(lat, lon)
    return offsets_deg(view.satellite[:, :, None, None], view.axes[:, :, None, None], ground)
