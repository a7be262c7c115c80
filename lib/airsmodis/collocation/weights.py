"""Each footprint's MODIS pixels, and the share of its PSF that falls on each.

Every point of the PSF grid gives its weight to the four pixels around it, bilinearly, inside the one MODIS
scan whose centre is nearest. So where scans overlap, in the bow-tie, no ground is counted twice. Beyond a
scan's outer rows and columns the outermost pixels take it all, so that no weight is negative.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import NODE_WEIGHTS, pointed_nodes
from airsmodis.collocation.resampling import locate_points
from airsmodis.collocation.swath import ScanMaps
from airsmodis.instrument.psf import POINTS
from airsmodis.numerics.compiled import compiled
from airsmodis.numerics.parallel import map_threads, slices

SCANS_AT_ONCE = 16


@dataclass(frozen=True)
class PixelWeights:
    """A ragged array: footprint after footprint, along each scan."""

    count: np.ndarray  # (scan, footprint)
    coverage: np.ndarray  # (scan, footprint): the share of the PSF that lies on pixels with a position
    index: np.ndarray  # (pixel,): row x the swath's width + column
    weight: np.ndarray  # (pixel,): positive; a footprint's sum to 1

    def moments(self, image: np.ndarray) -> np.ndarray:
        """(3, scan, footprint): an image's mean and standard deviation, and the share of the PSF behind them.

        NaN pixels are left out, and the other weights are renormalised.
        """
        moments = np.empty((3, self.count.size))
        _moments(self.count.ravel(), self.index, self.weight, image.ravel(), moments)
        moments[2] *= self.coverage.ravel()
        return moments.reshape(3, *self.count.shape)

    def without(self, footprints: np.ndarray) -> "PixelWeights":
        """With no pixels where the mask (scan, footprint) is true."""
        if not footprints.any():
            return self
        kept = np.repeat(~footprints.ravel(), self.count.ravel())
        return PixelWeights(
            self.count * ~footprints, self.coverage * ~footprints, self.index[kept], self.weight[kept]
        )


def weigh_pixels(grids: xr.Dataset, maps: ScanMaps, psfs: np.ndarray, placed: np.ndarray) -> PixelWeights:
    """`psfs` (footprint, 1521) are not negative, and sum to 1. Only `placed` (row, column) pixels count."""
    nodes = pointed_nodes(grids)
    count, coverage = np.zeros(maps.count.shape, np.int32), np.zeros(maps.count.shape)

    def weigh_scans(scans: slice) -> list[tuple[np.ndarray, np.ndarray]]:
        sums, lists = np.zeros(placed.size, np.float32), []
        index, weight = np.empty(4 * psfs.size, np.int32), np.empty(4 * psfs.size, np.float32)
        for scan in range(scans.start, scans.stop):
            _weigh_scan(
                nodes[scan], NODE_WEIGHTS, maps.count[scan], maps.first_row[scan],
                maps.affine[scan], psfs, placed, sums, count[scan], coverage[scan], index, weight,
            )  # fmt: skip
            lists.append((index[: count[scan].sum()].copy(), weight[: count[scan].sum()].copy()))
        return lists

    lists = [each for some in map_threads(weigh_scans, slices(len(count), SCANS_AT_ONCE)) for each in some]
    return PixelWeights(count, coverage, *map(np.concatenate, zip(*lists, strict=True)))


@compiled
def _weigh_scan(
    nodes: np.ndarray, node_weights: np.ndarray, slots: np.ndarray, first_row: np.ndarray, affine: np.ndarray,
    psfs: np.ndarray, placed: np.ndarray, sums: np.ndarray,
    count: np.ndarray, coverage: np.ndarray, index: np.ndarray, weight: np.ndarray,
) -> None:  # fmt: skip
    """Fill the last four for one AIRS scan. `sums` has a zero for each pixel of the swath, and ends so."""
    pixel, fraction = np.empty(POINTS, dtype=np.int64), np.empty((POINTS, 2), dtype=np.float32)
    width, has_position, end = placed.shape[1], placed.reshape(-1), 0
    for f in range(len(psfs)):
        locate_points(nodes[f], node_weights, slots[f], first_row[f], affine[f], width, pixel, fraction)
        start, total = end, 0.0
        for point in range(POINTS):
            if pixel[point] < 0 or psfs[f, point] == 0:
                continue
            down, across = min(max(fraction[point, 0], 0), 1), min(max(fraction[point, 1], 0), 1)
            for row in range(2):
                for column in range(2):
                    at = pixel[point] + row * width + column
                    share = (down if row else 1 - down) * (across if column else 1 - across)
                    part = np.float32(psfs[f, point] * share)
                    if part > 0 and has_position[at]:
                        if sums[at] == 0:
                            index[end], end = at, end + 1
                        sums[at] += part
        for entry in range(start, end):
            total += sums[index[entry]]
        for entry in range(start, end):
            weight[entry], sums[index[entry]] = sums[index[entry]] / total, 0
        count[f], coverage[f] = end - start, min(total, 1.0)


@compiled
def _moments(
    count: np.ndarray, index: np.ndarray, weight: np.ndarray, image: np.ndarray, moments: np.ndarray
) -> None:
    start = 0
    for footprint in range(len(count)):
        whole = valid = first = second = 0.0
        for entry in range(start, start + count[footprint]):
            value, share = np.float64(image[index[entry]]), weight[entry]
            whole += share
            if not np.isnan(value):
                valid, first, second = valid + share, first + share * value, second + share * value * value
        start += count[footprint]
        mean = spread = np.nan
        if valid:
            mean = first / valid
            spread, valid = np.sqrt(max(second / valid - mean * mean, 0.0)), valid / whole
        moments[0, footprint], moments[1, footprint], moments[2, footprint] = mean, spread, valid
