"""Which MODIS scans lie under each AIRS footprint, and where.

Seen from the satellite, one MODIS scan is an almost regular lattice. So an affine map takes the angles
of a PSF grid to that scan's rows and columns, and the bow-tie, poles and date line need no special case.
"""

import logging
from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.earth import EQUATORIAL_RADIUS_KM, to_ecef
from airsmodis.collocation.grids import located
from airsmodis.instrument.ellipsoid import to_geodetic
from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.numerics.compiled import compiled
from airsmodis.numerics.parallel import map_threads, slices

log = logging.getLogger(__name__)

COLUMN_STRIDE = 3  # positions are taken at every third column
REACH = 3  # and each map is fitted to this many of them on either side: about one PSF grid
MAX_SPAN_COLUMNS = 80  # no map is stretched over a wider hole in the geolocation
SCAN_SPACING_DEG = 0.48  # the least angle between neighbouring MODIS scans, at the edge of AIRS's swath
POINTING_MARGIN_DEG = 0.4
MAX_SCANS = 24
SCAN_KM, MAX_SLIP_KM = 10.0, 2.5  # from one scan to the next on the ground, and the most that may be off
# Only MODIS scans this near the satellite, and the plane of an AIRS scan, are tried. The second allows
# for the slots that are wanted at the longest slant range, and for a skew between the two planes.
NEAR_SATELLITE_KM, SKEW_KM, SLOT_KM = 2500.0, 40.0, 5.0


@dataclass(frozen=True)
class ScanMaps:
    """For each footprint, the nearest MODIS scans in track order."""

    count: np.ndarray  # (scan, footprint)
    first_row: np.ndarray  # (scan, footprint, slot)
    affine: np.ndarray  # (scan, footprint, slot, 2, 3): row in the scan, and column, from (1, s, t)


def map_scans(grids: xr.Dataset, modis: xr.Dataset) -> ScanMaps:
    has_grid = located(grids)
    satellite, axes = grids.satellite.values, grids["axes"].values
    reach_deg = np.abs(grids.nodes.values[has_grid][..., 1]).max(initial=0) + POINTING_MARGIN_DEG
    slots = min(int(np.ceil(2 * reach_deg / SCAN_SPACING_DEG)) + 1, MAX_SCANS)
    maps = ScanMaps(
        np.zeros(has_grid.shape, dtype=np.int64),
        np.zeros((*has_grid.shape, slots), dtype=np.int64),
        np.zeros((*has_grid.shape, slots, 2, 3)),
    )
    if not has_grid.any():
        return maps
    # The paper takes latitudes and longitudes as they are, with no heights.
    edges, columns, counts = _scan_edges(modis, satellite[has_grid], grids.attrs["geometry"] != "paper")
    middles = edges[np.arange(len(edges)), counts // 2, 0]
    counts[_out_of_step(middles, counts)] = 0

    def map_some(scans: slice) -> None:
        for scan in np.flatnonzero(has_grid[scans].any(axis=1)) + scans.start:
            footprints = np.flatnonzero(has_grid[scan])
            middle = footprints[footprints.size // 2]
            away = middles - satellite[scan, middle]
            near = np.abs(away @ axes[scan, middle, 1]) < SKEW_KM + slots * SLOT_KM
            near &= (np.linalg.norm(away, axis=1) < NEAR_SATELLITE_KM) & (counts > 1)
            _map_scan(
                satellite[scan], axes[scan], footprints, np.flatnonzero(near), edges, columns, counts,
                maps.count[scan], maps.first_row[scan], maps.affine[scan],
            )  # fmt: skip

    map_threads(map_some, slices(len(has_grid), 16))
    return maps


def _scan_edges(
    modis: xr.Dataset, satellites: np.ndarray, terrain: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Positions (modis scan, node, 2, 3) of each scan's first and last rows, their columns, and how many.

    Each scan's nodes with a position come first. Where a scan's outer rows have no positions, they are
    extrapolated from the outermost rows that do.
    """
    width = modis.sizes["column"]
    columns = np.unique(np.append(np.arange(0, width, COLUMN_STRIDE), width - 1))

    placed = np.isfinite(modis.latitude.values[:, columns]).sum(axis=1).reshape(-1, ROWS_PER_SCAN)
    sound = 2 * placed >= placed.max(axis=1, keepdims=True)
    outer = np.stack([sound.argmax(axis=1), ROWS_PER_SCAN - 1 - sound[:, ::-1].argmax(axis=1)], axis=1)
    rows = outer + ROWS_PER_SCAN * np.arange(len(outer))[:, None]

    def at_edges(name: str) -> np.ndarray:
        return modis[name].values[rows][:, :, columns].swapaxes(1, 2).astype(np.float64)

    latitude, longitude = at_edges("latitude"), at_edges("longitude")
    height_km = at_edges("height") / 1000 if terrain else np.zeros_like(latitude)
    lacking = np.isnan(height_km) & np.isfinite(latitude)
    if lacking.any() and "range" in modis and "sensor_zenith" in modis:
        ground = to_ecef(latitude[lacking], longitude[lacking])
        range_km, zenith_deg = at_edges("range")[lacking], at_edges("sensor_zenith")[lacking]
        height_km[lacking] = _height_from_range(ground, range_km, zenith_deg, satellites)
    elif lacking.mean() > 0.5:
        log.warning("MYD03 has no Height, nor Range and SensorZenith: high ground will be misplaced")
    edges = to_ecef(latitude, longitude, np.nan_to_num(height_km))
    for scan in np.flatnonzero(np.diff(outer)[:, 0] < ROWS_PER_SCAN - 1):
        first, last = outer[scan]
        step = np.diff(edges[scan], axis=1) / (last - first or np.nan)
        edges[scan] += step * np.array([[-first], [ROWS_PER_SCAN - 1 - last]])
    valid = np.isfinite(edges).all(axis=(2, 3))
    order = np.argsort(~valid, axis=1, kind="stable")
    return np.take_along_axis(edges, order[..., None, None], axis=1), columns[order], valid.sum(axis=1)


def _out_of_step(middles: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Scans that do not lie midway between their neighbours, where those are two scans apart."""
    baseline = middles[2:] - middles[:-2]
    length = np.linalg.norm(baseline, axis=1)
    slip = np.vecdot(middles[1:-1] - middles[:-2], baseline) - length**2 / 2
    alike = (counts[2:] == counts[1:-1]) & (counts[:-2] == counts[1:-1])
    wrong = np.zeros(len(middles), dtype=bool)
    wrong[1:-1] = alike & (np.abs(length - 2 * SCAN_KM) < MAX_SLIP_KM) & (np.abs(slip) > MAX_SLIP_KM * length)
    return wrong


def _height_from_range(
    ground: np.ndarray, range_km: np.ndarray, zenith_deg: np.ndarray, satellites: np.ndarray
) -> np.ndarray:
    """Terrain height: the satellite's height, less its height above the pixel as the slant range gives it."""
    track = satellites[:: max(len(satellites) // 135, 1)]
    nearest = np.concatenate(
        [np.argmax(ground[part] @ (track.T / np.linalg.norm(track, axis=1)), axis=1)
         for part in slices(len(ground), 20000)]
    )  # fmt: skip
    radius = EQUATORIAL_RADIUS_KM  # the curvature across the track, within 0.4%
    above = np.sqrt(radius**2 + range_km**2 + 2 * radius * range_km * np.cos(np.radians(zenith_deg))) - radius
    return to_geodetic(track)[2][nearest] - above


@compiled
def _along(position: np.ndarray, satellite: np.ndarray, axis: np.ndarray) -> float:
    x, y, z = position[0] - satellite[0], position[1] - satellite[1], position[2] - satellite[2]
    return x * axis[0] + y * axis[1] + z * axis[2]


@compiled
def _fit_affine(
    satellite: np.ndarray,
    axes: np.ndarray,
    edges: np.ndarray,
    columns: np.ndarray,
    limit_deg: float,
    affine: np.ndarray,
) -> float:
    """Fill `affine` (2, 3) for one MODIS scan; return the track angle of its centre, or NaN if it misses."""
    low, high = 0, len(edges) - 1
    rising = _along(edges[high, 0], satellite, axes[0]) > _along(edges[low, 0], satellite, axes[0])
    while high - low > 1:
        middle = (low + high) // 2
        if (_along(edges[middle, 0], satellite, axes[0]) < 0) == rising:
            low = middle
        else:
            high = middle
    across = (_along(edges[low, 0], satellite, axes[1]) + _along(edges[low, 1], satellite, axes[1])) / 2
    if abs(across) > np.radians(1.1 * limit_deg) * _along(edges[low, 0], satellite, axes[2]):
        return np.nan
    low, high = max(low - REACH + 1, 0), min(high + REACH - 1, len(edges) - 1)
    if columns[high] - columns[low] > MAX_SPAN_COLUMNS:
        return np.nan

    # Least squares of the angles (s, t) on row and column, whose design is orthogonal.
    mean_column, spread, points = columns[low : high + 1].sum() / (high - low + 1), 0.0, 2 * (high - low + 1)
    s0 = t0 = s_row = t_row = s_column = t_column = 0.0
    for node in range(low, high + 1):
        for edge in range(2):
            depth = _along(edges[node, edge], satellite, axes[2])
            s = np.degrees(np.arctan2(_along(edges[node, edge], satellite, axes[0]), depth))
            t = np.degrees(np.arctan2(_along(edges[node, edge], satellite, axes[1]), depth))
            row_weight = (edge - 0.5) * 4 / ((ROWS_PER_SCAN - 1) * points)
            column = columns[node] - mean_column
            s0, t0 = s0 + s / points, t0 + t / points
            s_row, t_row = s_row + s * row_weight, t_row + t * row_weight
            s_column, t_column, spread = s_column + s * column, t_column + t * column, spread + column**2
    s_column, t_column = s_column / spread, t_column / spread
    determinant = s_row * t_column - s_column * t_row
    if abs(determinant) < 1e-6 or abs(s0) > 2:
        return np.nan
    affine[0, 1], affine[0, 2] = t_column / determinant, -s_column / determinant
    affine[1, 1], affine[1, 2] = -t_row / determinant, s_row / determinant
    affine[0, 0] = (ROWS_PER_SCAN - 1) / 2 - affine[0, 1] * s0 - affine[0, 2] * t0
    affine[1, 0] = mean_column - affine[1, 1] * s0 - affine[1, 2] * t0
    return t0


@compiled
def _map_scan(
    satellite: np.ndarray, axes: np.ndarray, footprints: np.ndarray, candidates: np.ndarray,
    edges: np.ndarray, columns: np.ndarray, counts: np.ndarray,
    count: np.ndarray, first_row: np.ndarray, affine: np.ndarray,
) -> None:  # fmt: skip
    slots = first_row.shape[1]
    track_deg, fitted = np.empty(slots + 1), np.empty((2, 3))
    limit_deg = slots * SCAN_SPACING_DEG / 2
    for f in footprints:
        for scan in candidates:
            n = counts[scan]
            t = _fit_affine(satellite[f], axes[f], edges[scan, :n], columns[scan, :n], limit_deg, fitted)
            if not abs(t) < limit_deg or count[f] == slots:
                continue
            slot = count[f]
            while slot > 0 and track_deg[slot - 1] > t:  # insertion sort; files in time order never shift
                track_deg[slot], first_row[f, slot] = track_deg[slot - 1], first_row[f, slot - 1]
                for k in range(6):
                    affine[f, slot, k // 3, k % 3] = affine[f, slot - 1, k // 3, k % 3]
                slot -= 1
            track_deg[slot], first_row[f, slot] = t, scan * ROWS_PER_SCAN
            for k in range(6):
                affine[f, slot, k // 3, k % 3] = fitted[k // 3, k % 3]
            count[f] += 1
