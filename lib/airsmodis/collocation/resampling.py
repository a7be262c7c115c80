"""MODIS on the PSF grids: bilinear, inside the MODIS scan whose centre is nearest."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.bridging import bridged_cube
from airsmodis.collocation.grids import NODE_WEIGHTS, pointed_nodes
from airsmodis.collocation.swath import ScanMaps, map_scans
from airsmodis.instrument.modis import PIXEL_DEG, ROWS_PER_SCAN
from airsmodis.instrument.psf import FIELD_OF_VIEW_DEG, POINTS, SIZE
from airsmodis.numerics.compiled import compiled

CENTRE_ROW = (ROWS_PER_SCAN - 1) / 2
# Scans meet half a pixel beyond their outer rows, which are extrapolated that far. The rest allows for
# the gap that opens between scans at nadir when the orbit is low or the ground high.
EDGE_PIXELS = 0.9
PSF_EXTENT_DEG = (FIELD_OF_VIEW_DEG + PIXEL_DEG) / 2  # from its centre, along track
MIN_COVERAGE = 0.98  # of a PSF's weight must lie on valid MODIS


@dataclass(frozen=True)
class Resampler:
    """The geometry, found once, with the bands to apply it to."""

    nodes: np.ndarray
    maps: ScanMaps
    cube: np.ndarray  # (row, column, band)

    @classmethod
    def of(cls, grids: xr.Dataset, modis: xr.Dataset, bands: tuple[int, ...]) -> "Resampler":
        return cls(pointed_nodes(grids), map_scans(grids, modis), bridged_cube(modis, bands))

    def modis_scans(self) -> np.ndarray:
        """(scan, footprint, 3): the MODIS scans at the back, middle and front of each PSF; -1 if none."""
        centre, affine = self.nodes[:, :, 1, 1], self.maps.affine[..., 0, :]
        rows = affine[..., 0] + np.vecdot(affine[..., 1:], centre[:, :, None])
        rows = rows[..., None] + affine[..., 2:] * PSF_EXTENT_DEG * np.array([-1, 0, 1])
        filled = np.arange(rows.shape[2]) < self.maps.count[..., None]
        nearest = np.where(filled[..., None], np.abs(rows - CENTRE_ROW), np.inf).argmin(axis=2)
        scans = np.take_along_axis(self.maps.first_row, nearest, axis=2) // ROWS_PER_SCAN
        return np.where(filled[..., :1], scans, -1).astype(np.int32)

    def scenes(self, scans: np.ndarray, footprint: int, shift_deg: np.ndarray | float = 0.0) -> np.ndarray:
        """(len(scans), 1521, band), NaN where MODIS has nothing. `shift_deg` moves the grids."""
        scenes = np.empty((len(scans), POINTS, self.cube.shape[2]), dtype=np.float32)
        at = (scans, footprint)
        _resample(
            self.nodes[at] + shift_deg, NODE_WEIGHTS,
            self.maps.count[at], self.maps.first_row[at], self.maps.affine[at], self.cube, scenes,
        )  # fmt: skip
        return scenes


def fill_gaps(scenes: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Scenes (n, 1521) with gaps set to their mean under `weight`; all NaN if too little is valid."""
    valid = np.isfinite(scenes)
    gapped = np.flatnonzero(~valid.all(axis=1))
    if not gapped.size:
        return scenes
    values, valid = np.where(valid[gapped], scenes[gapped], 0), valid[gapped]
    coverage = valid @ weight
    mean = values @ weight / np.where(coverage >= MIN_COVERAGE, coverage, np.nan)
    scenes = scenes.copy()
    scenes[gapped] = np.where(valid, values + 0 * mean[:, None], mean[:, None])
    return scenes


@compiled(fastmath={"contract"})
def _grid_angles(nodes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(1521,): one angle at each grid point, interpolated from its values at the 3 x 3 `nodes`."""
    lines, angles = np.zeros((3, SIZE)), np.empty((SIZE, SIZE))
    for k in range(3):
        for j in range(SIZE):
            for m in range(3):
                lines[k, j] += weights[j, m] * nodes[k, m]
    for i in range(SIZE):
        back, middle, front = weights[i, 0], weights[i, 1], weights[i, 2]
        for j in range(SIZE):
            angles[i, j] = back * lines[0, j] + middle * lines[1, j] + front * lines[2, j]
    return angles.ravel()


@compiled(fastmath={"contract"})
def locate_points(
    nodes: np.ndarray, weights: np.ndarray, count: int, first_row: np.ndarray, affine: np.ndarray,
    width: int, pixel: np.ndarray, fraction: np.ndarray,
) -> None:  # fmt: skip
    """For each grid point, the flat index of the first of its four pixels (-1: none) and its fractions."""
    s, t = _grid_angles(nodes[:, :, 0], weights), _grid_angles(nodes[:, :, 1], weights)
    # Each point takes the scan whose centre is nearest. The loops have no branches, so they are vectorised.
    rows, columns, starts = np.full(POINTS, 1e9), np.zeros(POINTS), np.zeros(POINTS)
    for slot in range(count):
        (row_0, row_s, row_t), (column_0, column_s, column_t) = affine[slot, 0], affine[slot, 1]
        start = float(first_row[slot])
        for point in range(POINTS):
            row = row_0 + row_s * s[point] + row_t * t[point]
            column = column_0 + column_s * s[point] + column_t * t[point]
            nearer = abs(row - CENTRE_ROW) <= abs(rows[point] - CENTRE_ROW)
            rows[point] = row if nearer else rows[point]
            columns[point] = column if nearer else columns[point]
            starts[point] = start if nearer else starts[point]

    for point in range(POINTS):
        row, column = rows[point], columns[point]
        inside = (
            (abs(row - CENTRE_ROW) <= CENTRE_ROW + EDGE_PIXELS) & (column >= -0.5) & (column <= width - 0.5)
        )
        r = min(max(np.floor(row), 0.0), ROWS_PER_SCAN - 2.0)
        c = min(max(np.floor(column), 0.0), width - 2.0)
        pixel[point] = np.int32((starts[point] + r) * width + c if inside else -1.0)
        fraction[point, 0], fraction[point, 1] = row - r, column - c


@compiled(fastmath={"contract"})
def _resample(
    nodes: np.ndarray, weights: np.ndarray, count: np.ndarray, first_row: np.ndarray, affine: np.ndarray,
    cube: np.ndarray, scenes: np.ndarray,
) -> None:  # fmt: skip
    _, width, bands = cube.shape
    source, target = cube.reshape(-1), scenes.reshape(-1)
    pixel, fraction = np.empty(POINTS, dtype=np.int64), np.empty((POINTS, 2), dtype=np.float32)
    right, below = np.uint64(bands), np.uint64(bands * width)  # unsigned, so the inner loop vectorises
    for n in range(len(scenes)):
        locate_points(nodes[n], weights, count[n], first_row[n], affine[n], width, pixel, fraction)
        for point in range(POINTS):
            out = np.uint64((n * POINTS + point) * bands)
            if pixel[point] < 0:
                for band in range(right):
                    target[out + band] = np.nan
                continue
            at, down, across = np.uint64(pixel[point] * bands), fraction[point, 0], fraction[point, 1]
            for band in range(right):
                a, b = source[at + band], source[at + right + band]
                c, d = source[at + below + band], source[at + below + right + band]
                top, bottom = a + across * (b - a), c + across * (d - c)
                target[out + band] = top + down * (bottom - top)
