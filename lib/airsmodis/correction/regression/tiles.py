"""Small blocks of footprints. Fits use departures from a block's mean, and blocks as independent samples.

The correction acts on contrast inside a footprint, which cloud makes. Over a whole granule, radiances
also change with the air mass and the slant path, in ways that say nothing about that.
"""

from dataclasses import dataclass

import numpy as np

from airsmodis.correction import constants
from airsmodis.numerics.compiled import compiled


@dataclass(frozen=True)
class Tiles:
    """Chosen footprints, tile by tile."""

    scan: np.ndarray
    footprint: np.ndarray
    starts: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, chosen: np.ndarray) -> "Tiles":
        """`chosen` is a (scan, footprint) mask."""
        scan, footprint = np.nonzero(chosen)
        label = scan // constants.TILE_SCANS * chosen.shape[1] + footprint // constants.TILE_FOOTPRINTS
        order = np.argsort(label, kind="stable")
        _, starts, sizes = np.unique(label[order], return_index=True, return_counts=True)
        return cls(scan[order], footprint[order], starts, sizes)

    @property
    def freedom(self) -> int:
        """Degrees of freedom: the footprints minus the tiles."""
        return self.scan.size - self.starts.size

    def take(self, field: np.ndarray) -> np.ndarray:
        """(scan, footprint, ...) to (chosen, ...)."""
        return field[self.scan, self.footprint]

    def sums(self, values: np.ndarray) -> np.ndarray:
        """(chosen, ...) to (tile, ...)."""
        return np.stack([part.sum(axis=0) for part in np.split(values, self.starts[1:])])

    def centre(self, values: np.ndarray, valid: np.ndarray | None = None) -> np.ndarray:
        """Subtract each tile's mean from `values` (chosen, ...), in place.

        With `valid`, both are 2-D, and the rest become 0.
        """
        if valid is None:
            for start, size in zip(self.starts, self.sizes, strict=True):
                values[start : start + size] -= values[start : start + size].mean(axis=0)
        else:
            _centre_valid(values, valid, self.starts, self.sizes)
        return values


@compiled
def _centre_valid(values: np.ndarray, valid: np.ndarray, starts: np.ndarray, sizes: np.ndarray) -> None:
    columns = values.shape[1]
    for tile, start in enumerate(starts):
        total, count = np.zeros(columns), np.zeros(columns)
        for row in range(start, start + sizes[tile]):
            for column in range(columns):
                if valid[row, column]:
                    total[column] += values[row, column]
                    count[column] += 1
        for column in range(columns):
            total[column] /= max(count[column], 1)
        for row in range(start, start + sizes[tile]):
            for column in range(columns):
                values[row, column] = values[row, column] - total[column] if valid[row, column] else 0
