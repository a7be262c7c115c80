"""Running sums of a day's differences, so that memory does not grow with the number of granules."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from airsmodis.collocation.earth import wrap_degrees
from airsmodis.instrument.airs import FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.modis import CENTRE_WAVENUMBER, WINDOW_BAND
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.numerics import moments
from airsmodis.studies.uniform.asymmetry import OFF_NADIR_DEG, Asymmetry, clear_footprints
from airsmodis.studies.uniform.footprints import CORRECTIONS, Comparison, select_uniform

# First edge, width and number of bins.
BINS = {
    "scene_temperature": (150.0, 5.0, 42),
    "solar_zenith": (0.0, 5.0, 36),
    "window_contrast": (-120.0, 5.0, 32),
    "temperature_bin": (150.0, 1.0, 210),
    "difference_bin": (-5.0, 0.02, 500),
    "latitude": (-90.0, 1.0, 180),
    "longitude": (-180.0, 1.0, 360),
}
UNITS = dict.fromkeys(("scene_temperature", "window_contrast", "temperature_bin", "difference_bin"), "K")
NODES = ("ascending", "descending")
MAPS = ("modis", "difference", "scene", "scene_shifted")  # the difference is with the applied correction


def bin_index(name: str, values: np.ndarray) -> np.ndarray:
    """Each value's bin; -1 outside the bins."""
    first, width, count = BINS[name]
    index = np.floor((values - first) / width)
    return np.where((index >= 0) & (index < count), index, -1).astype(int)


def bin_centres(name: str) -> np.ndarray:
    first, width, count = BINS[name]
    return first + width * (np.arange(count) + 0.5)


class Moments:
    """Count, sum and sum of squares in bins, for several series at once."""

    def __init__(self, series: int, bins: int) -> None:
        self.sums = np.zeros((3, series, bins))

    def add(self, values: np.ndarray, index: np.ndarray | int = 0) -> None:
        """`values` is (series, footprint), and `index` broadcasts to it. NaN and index -1 are passed over."""
        _, series, bins = self.sums.shape
        good = np.isfinite(values) & (np.asarray(index) >= 0)
        flat = np.broadcast_to(index + bins * np.arange(series)[:, None], values.shape)[good]
        for total, weights in zip(self.sums, (None, values[good], values[good] ** 2), strict=True):
            total += np.bincount(flat, weights, series * bins).reshape(series, bins)

    @property
    def count(self) -> np.ndarray:
        return self.sums[0].astype(np.int32)

    @property
    def mean(self) -> np.ndarray:
        return moments.mean(self.sums)

    @property
    def deviation(self) -> np.ndarray:
        return moments.deviation(self.sums)


class Setting(NamedTuple):
    """What all bands of a granule share."""

    cells: np.ndarray  # each footprint's flat index into (node, latitude, longitude); -1 without a position
    window_k: np.ndarray  # (scan, footprint): MODIS band 31's temperature, to 0.1 K
    clear: np.ndarray  # (scan, footprint)

    @classmethod
    def of(cls, summary: xr.Dataset) -> "Setting":
        row = bin_index("latitude", np.minimum(summary["latitude"].values, 89.9))
        column = bin_index("longitude", wrap_degrees(summary["longitude"].values.astype(float)))
        node = summary["descending"].values[:, None].astype(int)
        cells = (node * BINS["latitude"][2] + row) * BINS["longitude"][2] + column
        window = summary["modis_radiance"].sel(band=WINDOW_BAND).values
        window_k = brightness_temperature(CENTRE_WAVENUMBER[WINDOW_BAND], window)
        placed = (row >= 0) & (column >= 0)
        return cls(np.where(placed, cells, -1).ravel(), window_k, clear_footprints(summary, window_k))


class BandStatistics:
    """Everything that the figures and tables need of one band on one day."""

    def __init__(self, number: int, comparison: Comparison, threshold_k: float, correction: str) -> None:
        self.number, self.comparison, self.threshold_k = number, comparison, threshold_k
        self.applied = CORRECTIONS.index(correction)
        self.uniform_count = 0  # before footprints that lack a channel are left out
        series = len(CORRECTIONS)
        self.overall, self.doubled, self.airs = (Moments(series, 1) for _ in range(3))
        self.binned = {
            "scene_temperature": Moments(series, BINS["scene_temperature"][2]),
            "scan_angle": Moments(series, FOOTPRINTS),
            "solar_zenith": Moments(series, BINS["solar_zenith"][2]),
            "window_contrast": Moments(series, BINS["window_contrast"][2]),
        }
        self.asymmetry = Asymmetry()
        self.differences = Moments(series, BINS["difference_bin"][2])
        self.temperatures = Moments(2, BINS["temperature_bin"][2])
        self.scene_correction = Moments(1, BINS["scene_temperature"][2])
        self.map_shape = (len(MAPS), len(NODES), BINS["latitude"][2], BINS["longitude"][2])
        self.map_count, self.map_sum = np.zeros(self.map_shape, np.int32), np.zeros(self.map_shape)

    def add(self, summary: xr.Dataset, setting: Setting) -> None:
        uniform = select_uniform(summary, self.number, 2 * self.threshold_k)
        airs, modis = self.comparison.temperatures(uniform)
        self.doubled.add(airs - modis)
        applied = np.stack([airs[self.applied], modis[self.applied]])
        self.asymmetry.add(applied, uniform.index, setting.clear, summary["descending"].values)
        strict = uniform.spread_mk < round(1000 * self.threshold_k)
        airs, modis, index = airs[:, strict], modis[:, strict], uniform.index[strict]
        difference = airs - modis
        self.uniform_count += index.size
        self.overall.add(difference)
        self.airs.add(airs)
        scene = bin_index("scene_temperature", modis[0])
        solar_zenith = summary["solar_zenith"].values.ravel()[index]
        self.binned["scene_temperature"].add(difference, scene)
        self.binned["scan_angle"].add(difference, uniform.position[strict])
        self.binned["solar_zenith"].add(difference, bin_index("solar_zenith", np.minimum(solar_zenith, 179)))
        contrast = bin_index("window_contrast", modis[0] - setting.window_k.ravel()[index])
        self.binned["window_contrast"].add(difference, contrast)
        self.differences.add(difference, bin_index("difference_bin", difference))
        self.scene_correction.add((airs[CORRECTIONS.index("scene")] - airs[0])[None], scene)
        both = np.stack([airs[self.applied], modis[self.applied]])[:, np.isfinite(difference[self.applied])]
        self.temperatures.add(both, bin_index("temperature_bin", both))

        band = int(np.flatnonzero(summary["band"].values == self.number)[0])
        cells = setting.cells
        self._map("modis", cells, self.comparison.band.temperature(summary["modis_radiance"].values[band]))
        self._map("difference", cells[index], difference[self.applied])
        for name in ("scene", "scene_shifted"):
            self._map(name, cells[index], difference[CORRECTIONS.index(name)])

    def _map(self, name: str, cells: np.ndarray, values: np.ndarray) -> None:
        good = np.isfinite(values.ravel()) & (cells >= 0)
        np.add.at(self.map_count[MAPS.index(name)].reshape(-1), cells[good], np.int32(1))
        np.add.at(self.map_sum[MAPS.index(name)].reshape(-1), cells[good], values.ravel()[good])

    def variables(self) -> dict[str, tuple[Any, ...]]:
        """Name: dimensions, values. Temperatures are in K."""
        found = self.asymmetry.variables()
        for statistic in ("count", "mean", "deviation"):
            found[statistic] = (("correction",), getattr(self.overall, statistic)[:, 0])
            found[f"doubled_{statistic}"] = (("correction",), getattr(self.doubled, statistic)[:, 0])
            found[f"scene_correction_{statistic}"] = (
                ("scene_temperature",),
                getattr(self.scene_correction, statistic)[0],
            )
            for name, sums in self.binned.items():
                found[f"{name}_{statistic}"] = (("correction", name), getattr(sums, statistic))
        means = moments.ratio(self.map_sum, self.map_count)
        grid = ("quantity", "node", "latitude", "longitude")
        return found | {
            "uniform_count": ((), self.uniform_count),
            "airs_temperature": (("correction",), self.airs.mean[:, 0]),
            "difference_histogram": (("correction", "difference_bin"), self.differences.count),
            "temperature_histogram": (("instrument", "temperature_bin"), self.temperatures.count),
            "map_count": (grid, self.map_count),
            "map_mean": (grid, means.astype(np.float32)),
        }


def coordinates() -> dict[str, Any]:
    """Those of `BandStatistics.variables`."""
    return {name: (name, bin_centres(name), {"units": UNITS.get(name, "degree")}) for name in BINS} | {
        "scan_angle": ("scan_angle", scan_angles_deg(), {"units": "degree"}),
        "off_nadir": ("off_nadir", OFF_NADIR_DEG, {"units": "degree"}),
        "correction": list(CORRECTIONS),
        "instrument": ["AIRS", "MODIS"],
        "quantity": list(MAPS),
        "node": list(NODES),
    }
