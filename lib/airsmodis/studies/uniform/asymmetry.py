"""Each instrument's own scan asymmetry, in clear, nonpolar scenes (Tobin et al. 2006, paragraph 23).

A footprint is paired with its mirror image in the same scan. Both instruments use the same pairs, so the
weather's share of the asymmetry is the same in both.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.instrument.airs import FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.numerics.moments import ratio

# The paper does not say what it took as clear or nonpolar.
MAX_LATITUDE_DEG, CLEAR_WINDOW_K, CLEAR_SPREAD_MK = 60.0, 275.0, 1000
HALF_SCAN, FOOTPRINTS_A_BIN = FOOTPRINTS // 2, 5
OFF_NADIR_DEG = scan_angles_deg()[HALF_SCAN:].reshape(-1, FOOTPRINTS_A_BIN).mean(axis=1)


def clear_footprints(summary: xr.Dataset, window_k: np.ndarray) -> np.ndarray:
    """(scan, footprint): nonpolar, and warm and even in band 31, whose temperature is `window_k`."""
    even = summary["modis_spread_mk"].sel(band=WINDOW_BAND).values < CLEAR_SPREAD_MK
    return even & (window_k > CLEAR_WINDOW_K) & (np.abs(summary["latitude"].values) < MAX_LATITUDE_DEG)


@dataclass
class Asymmetry:
    """The temperature at a positive scan angle less that at the negative one, summed granule by granule."""

    sums: list[np.ndarray] = field(default_factory=list)  # each (node; pairs, AIRS, MODIS; bin)

    def add(
        self, temperatures: np.ndarray, index: np.ndarray, clear: np.ndarray, descending: np.ndarray
    ) -> None:
        """`temperatures` is (instrument, footprint), at flat places `index` of `clear` (scan, footprint).

        `descending` is (scan,). Away from the poles, Aqua ascends by day and descends by night.
        """
        swath = np.full((2, clear.size), np.nan)
        swath[:, index] = temperatures
        swath = np.where(clear, swath.reshape(2, *clear.shape), np.nan)
        excess = swath[..., HALF_SCAN:] - swath[..., HALF_SCAN - 1 :: -1]
        paired = np.isfinite(excess).all(axis=0)
        terms = np.concatenate([paired[None], np.where(paired, excess, 0)])
        by_node = np.stack([terms[:, descending == node].sum(axis=1) for node in (0, 1)])
        self.sums.append(by_node.reshape(2, 3, -1, FOOTPRINTS_A_BIN).sum(axis=-1))

    def variables(self) -> dict[str, tuple[Any, ...]]:
        """Of all pairs; and, with the suffix `_by_node`, of the ascending and descending passes apart."""
        sums = np.reshape(self.sums, (-1, 2, 3, OFF_NADIR_DEG.size))
        by_node = [_statistics(sums[:, node]) for node in (0, 1)]
        variables = _statistics(sums.sum(axis=1))
        return variables | {
            f"{name}_by_node": (("node", *dims), np.stack([each[name][1] for each in by_node]))
            for name, (dims, _) in variables.items()
        }


def _statistics(sums: np.ndarray) -> dict[str, tuple[Any, ...]]:
    """The uncertainty comes from the scatter between granules, since neighbours share their weather."""
    pairs, totals = sums[:, :1], sums[:, 1:]
    mean, granules = ratio(totals.sum(axis=0), pairs.sum(axis=0)), (pairs > 0).sum(axis=0)
    squares = np.square(totals - pairs * mean).sum(axis=0) * ratio(granules, granules - 1)
    return {
        "asymmetry_pairs": (("off_nadir",), pairs.sum(axis=(0, 1)).astype(np.int32)),
        "asymmetry_mean": (("instrument", "off_nadir"), mean),
        "asymmetry_uncertainty": (("instrument", "off_nadir"), ratio(np.sqrt(squares), pairs.sum(axis=0))),
    }
