"""The mission record's statistics, from the granules' summaries. They are read one at a time, twice."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.formats.products.netcdf import read_present
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.studies.uniform.detectors import NUMBERS, WeightedMeans, stored_departures
from airsmodis.studies.uniform.footprints import band_thresholds, select_uniform
from airsmodis.studies.uniform.record import fixed_scene
from airsmodis.studies.uniform.record.channels import channel_health, common_channels
from airsmodis.studies.uniform.record.trend import in_decades
from airsmodis.studies.uniform.scene import scene_weights
from airsmodis.studies.uniform.selection import kept_spread_k
from airsmodis.studies.uniform.shifts import OUTLIER_K, SCAN_TERMS, explained_by
from airsmodis.studies.uniform.spectra import BandSpectra, Spectra
from airsmodis.studies.uniform.statistics import Moments, bin_centres, bin_index

logger = logging.getLogger(__name__)

ALLOWANCES = ("channels", "frequency_shift", "scene", "sunlight")
# The cells of the table `differences`: two of the study's 5 K bins, by ten footprints.
BINS_A_CELL, FOOTPRINTS_A_CELL = 2, 10
CELLS = {
    "scene_temperature": bin_centres("scene_temperature").reshape(-1, BINS_A_CELL).mean(axis=1),
    "scan_angle": scan_angles_deg().reshape(-1, FOOTPRINTS_A_CELL).mean(axis=1),
}
CELL_SHAPE = tuple(centres.size for centres in CELLS.values())


def reduce_record(
    summaries: Mapping[str, Sequence[str | Path]],
    spectra: Spectra,
    threshold_k: float = 0.2,
    fire_threshold_k: float = 1.0,
    often_lacking: float = 0.01,
    allow_for: Sequence[str] = ALLOWANCES,
) -> xr.Dataset:
    """AIRS minus MODIS by day and band. `summaries` are by date; the settings are those of schema.yaml."""
    thresholds, days = band_thresholds(spectra.bands, threshold_k, fire_threshold_k), sorted(summaries)
    health = [channel_health(summaries[day], spectra) for day in days]
    bands = []
    for number, band in spectra.bands.items():
        sets = np.array([day.lacking <= often_lacking for day in health])
        if "channels" in allow_for:
            sets = common_channels(number, band, health, often_lacking)
        bands.append(BandRecord(number, band, thresholds[number], sets))

    simulated = spectra.simulated
    for index, day in enumerate(days):
        if not any(health[index].footprints):
            logger.warning("%s has no data, and the record goes on without it.", day)
        for summary in read_present(summaries[day]):
            simulated |= bool(summary.attrs["simulated"])
            for each in bands:
                each.add(index, summary)

    record = xr.concat([each.dataset(in_decades(days), list(allow_for)) for each in bands], "band")
    return (
        record.assign(
            granules=("day", [len(day.footprints) for day in health]),
            usable_footprints=("day", [sum(day.footprints) for day in health]),
            missing=("day", ["; ".join(day.missing) for day in health]),
            by_detector=("day", [day.by_detector for day in health]),
        )
        .assign_coords({"day": days, "band": list(spectra.bands), **CELLS, **NUMBERS})
        .assign_attrs(allow_for=" ".join(allow_for), origin=spectra.origin, simulated=int(simulated))
    )


class BandRecord:
    """One band's running sums for every day. `sets` (day, 2378) are its channels."""

    def __init__(self, number: int, spectra: BandSpectra, threshold_k: float, sets: np.ndarray) -> None:
        self.number, self.band, self.threshold_k = number, spectra.band, threshold_k
        self.channels = np.count_nonzero(
            sets[:, spectra.channels] * spectra.band.at(spectra.wavenumber), axis=1
        )
        distinct = {retained.tobytes(): retained for retained in sets}
        weights = {key: scene_weights(spectra, retained, np.zeros(1)) for key, retained in distinct.items()}
        self.weights = [weights[retained.tobytes()] for retained in sets]
        self.products = np.zeros((len(sets), fixed_scene.TERMS + 2, fixed_scene.TERMS + 2))
        self.cells = Moments(1, len(sets) * int(np.prod(CELL_SHAPE)))
        self.whole_band = WeightedMeans(len(sets), 1)
        self.departures = {name: WeightedMeans(len(sets), numbers.size) for name, numbers in NUMBERS.items()}

    def add(self, day: int, summary: xr.Dataset) -> None:
        uniform = select_uniform(summary, self.number, kept_spread_k(self.number))
        airs = self.band.temperature(uniform.airs.convolve(self.weights[day])[:, 0])
        modis = self.band.temperature(uniform.modis_radiance)
        difference = airs - modis
        good = np.abs(difference) < OUTLIER_K
        # A detector's offset adds to the spread, so the threshold would turn away the scenes that show it.
        weight = 1 / (self.threshold_k**2 + (uniform.spread_mk[good] / 1000) ** 2)
        self.whole_band.add(day, difference[None, good], weight)
        for name, means in self.departures.items():
            means.add(day, stored_departures(summary, name, self.number, uniform.index[good]), weight)

        good &= uniform.spread_mk < round(1000 * self.threshold_k)
        if not good.any():
            return
        design = np.column_stack([SCAN_TERMS[uniform.position, :3], airs])
        good[good] = explained_by(design[good], difference[good])
        row = bin_index("scene_temperature", modis[good])
        cell = (day, row // BINS_A_CELL, uniform.position[good] // FOOTPRINTS_A_CELL)
        flat = np.ravel_multi_index(cell, (len(self.weights), *CELL_SHAPE), mode="clip")
        self.cells.add(difference[None, good], np.where(row < 0, -1, flat))
        index = uniform.index[good]
        latitude, solar_zenith = (
            summary[name].values.ravel()[index] for name in ("latitude", "solar_zenith")
        )
        # The scene's temperature is AIRS's here, since MODIS's own would carry the drift that is sought.
        self.products[day] += fixed_scene.products(
            difference[good], airs[good], uniform.position[good], latitude, solar_zenith, self.band.centre
        )

    def dataset(self, decades: np.ndarray, allow_for: list[str]) -> xr.Dataset:
        difference, error, scene_k = fixed_scene.at_fixed_scene(self.products, decades, allow_for)
        variables: dict[str, Any] = {
            "difference": ("day", difference),
            "standard_error": ("day", error),
            "footprints": ("day", self.products[:, -1, -1].astype(int)),
            "channels": ("day", self.channels),
            "fixed_scene_temperature": scene_k,
            "whole_band": ("day", self.whole_band.results()["mean"][:, 0]),
        }
        for statistic in ("count", "mean", "deviation"):
            cells = getattr(self.cells, statistic).reshape(-1, *CELL_SHAPE)
            variables[f"cell_{statistic}"] = (("day", *CELLS), cells)
        for name, means in self.departures.items():
            variables |= {f"{name}_{key}": (("day", name), value) for key, value in means.results().items()}
        return xr.Dataset(variables)
