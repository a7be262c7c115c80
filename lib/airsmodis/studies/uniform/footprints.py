"""A band's uniform footprints in one granule, and their AIRS minus MODIS differences."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.instrument.bands import Band
from airsmodis.studies.uniform.packing import PackedSpectra
from airsmodis.studies.uniform.selection import FIRE_BAND, kept_spread_k

# No correction; the paper's constant; one for each scene; and those two with the fitted shift.
CORRECTIONS = ("none", "constant", "scene", "constant_shifted", "scene_shifted")


@dataclass(frozen=True)
class Uniform:
    """Arrays (footprint,). Radiance is a band mean in mW m-2 sr-1 (cm-1)-1."""

    index: np.ndarray  # flat, into (scan, footprint)
    position: np.ndarray  # in the scan, from 0
    spread_mk: np.ndarray
    modis_radiance: np.ndarray
    airs: PackedSpectra


def band_thresholds(bands: Iterable[int], threshold_k: float, fire_threshold_k: float) -> dict[int, float]:
    """By band. Twice the threshold is used too, so the summaries must hold that."""
    thresholds = {number: fire_threshold_k if number == FIRE_BAND else threshold_k for number in bands}
    for number, threshold in thresholds.items():
        if not 0 < 2 * threshold <= kept_spread_k(number):
            raise InputError(f"Band {number}'s threshold must lie in 0-{kept_spread_k(number) / 2:g} K.")
    return thresholds


def select_uniform(summary: xr.Dataset, number: int, threshold_k: float) -> Uniform:
    """Usable footprints in which the band's MODIS temperatures have a spread below the threshold."""
    band = int(np.flatnonzero(summary["band"].values == number)[0])
    spread_mk = summary["modis_spread_mk"].values[band].ravel()
    index = np.flatnonzero(summary["usable"].values.ravel() & (spread_mk < round(1000 * threshold_k)))
    return Uniform(
        index,
        index % summary.sizes["footprint"],
        spread_mk[index],
        summary["modis_radiance"].values[band].ravel()[index].astype(float),
        PackedSpectra.from_summary(summary, number, index),
    )


@dataclass(frozen=True)
class Comparison:
    """How one band is compared on one day."""

    band: Band
    shifted: Band  # the response at the fitted shift
    gain: float  # `Band.shift_gain` of that shift
    weights: np.ndarray  # (correction, 2378), in the order of CORRECTIONS
    added_k: np.ndarray  # (correction,)

    def temperatures(self, uniform: Uniform) -> tuple[np.ndarray, np.ndarray]:
        """AIRS's and MODIS's band temperatures, each (correction, footprint), through the same response."""
        radiance = uniform.airs.convolve(self.weights).T
        shifted = np.array([name.endswith("shifted") for name in CORRECTIONS])
        airs, modis = np.empty_like(radiance), np.empty_like(radiance)
        for rows, band, gain in ((~shifted, self.band, 1.0), (shifted, self.shifted, self.gain)):
            airs[rows] = band.temperature(radiance[rows])
            modis[rows] = band.temperature(gain * uniform.modis_radiance)
        return airs + self.added_k[:, None], modis
