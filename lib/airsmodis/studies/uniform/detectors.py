"""How each MODIS detector and mirror side departs from the mean of all pixels in a circle.

A circle is wider than a MODIS scan, so it holds every detector and both sides. Each is thus compared with
AIRS in the same footprints, and the scene's part of the difference is the same for all.
"""

import numpy as np
import xarray as xr

from airsmodis.collocation.circles import Circles
from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.numerics.moments import ratio

# Detectors are the rows of a scan, and the sides are numbered as in MYD03.
NUMBERS = {"detector": np.arange(1, ROWS_PER_SCAN + 1), "mirror_side": np.arange(2)}
UNKNOWN_SIDE = 2
STORED = {"dtype": "int16", "scale_factor": np.float32(0.01), "_FillValue": -32768}


class PixelGroups:
    """The pixels of each circle, by mirror side and detector. `mirror_side` (MODIS scan,) may be NaN."""

    def __init__(self, circles: Circles, mirror_side: np.ndarray, columns: int) -> None:
        self.circles, self.shape = circles, (circles.count.size, UNKNOWN_SIDE + 1, ROWS_PER_SCAN)
        sides = np.nan_to_num(mirror_side, nan=UNKNOWN_SIDE).astype(int)
        group_of_row = (ROWS_PER_SCAN * sides[:, None] + np.arange(ROWS_PER_SCAN)).ravel()
        first_of_circle = np.arange(circles.count.size) * np.prod(self.shape[1:])
        self.index = np.repeat(first_of_circle, circles.count) + group_of_row[circles.pixels // columns]
        self.count = self._sums(None)

    def _sums(self, values: np.ndarray | None) -> np.ndarray:
        return np.bincount(self.index, values, int(np.prod(self.shape))).reshape(self.shape)

    def departures(self, temperature: np.ndarray) -> np.ndarray:
        """(ten detectors and two sides, circle) in K, from a temperature for each of `circles.pixels`."""
        valid = np.isfinite(temperature)
        count = self.count if valid.all() else self._sums(valid)
        total = self._sums(temperature if valid.all() else np.where(valid, temperature, 0))
        detectors, sides, mean = (ratio(total.sum(axis), count.sum(axis)).T for axis in (1, 2, (1, 2)))
        return (np.vstack([detectors, sides[:UNKNOWN_SIDE]]) - mean).astype(np.float32)


def departure_variables(departures: np.ndarray) -> xr.Dataset:
    """For a summary, from departures (band, ten detectors and two sides, scan, footprint)."""
    parts = np.split(departures, [ROWS_PER_SCAN], axis=1)
    return xr.Dataset(
        {
            f"{name}_departure": (("band", name, "scan", "footprint"), values, {"units": "K"}, STORED)
            for name, values in zip(NUMBERS, parts, strict=True)
        },
        NUMBERS,
    )


def stored_departures(summary: xr.Dataset, name: str, number: int, footprints: np.ndarray) -> np.ndarray:
    """(detector or side, footprint) of one band; NaN in a summary of an earlier release, which has none."""
    if f"{name}_departure" not in summary:
        return np.full((NUMBERS[name].size, footprints.size), np.nan)
    values = summary[f"{name}_departure"].values[summary["band"].values.tolist().index(number)]
    return values.reshape(len(values), -1)[:, footprints].astype(float)


class WeightedMeans:
    """Running means of several series on each day, with weights in proportion to the inverse variances."""

    def __init__(self, days: int, series: int) -> None:
        self.sums = np.zeros((4, days, series))

    def add(self, day: int, values: np.ndarray, weight: np.ndarray) -> None:
        """`values` is (series, footprint). NaN is passed over."""
        present, values = np.isfinite(values), np.nan_to_num(values)
        self.sums[:, day] += [present.sum(axis=1), present @ weight, values @ weight, values**2 @ weight]

    def results(self) -> dict[str, np.ndarray]:
        """Each is (day, series). The error is the standard error of the mean."""
        count, weight, total, squares = self.sums
        mean = ratio(total, weight)
        error = np.sqrt(ratio(np.maximum(squares - total * mean, 0), weight * (count - 1)))
        return {"count": count.astype(int), "mean": mean, "error": error}
