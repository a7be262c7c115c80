"""How far channels that should agree differ, in K. `correct`, `assess` and the comparison study share it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.assessment.pairs import EDGE_CHANNELS, Pair, find_pairs
from airsmodis.assessment.screening import Screen
from airsmodis.instrument.planck import (
    COLDEST_K,
    brightness_temperature,
    kelvin_per_radiance,
    planck,
    planck_slope,
)
from airsmodis.numerics.moments import ratio

FEWEST_FOOTPRINTS = 10  # for a spread
SAMPLED_SPECTRA = 1500  # for the screen's regression: about ten for each channel


@dataclass(frozen=True)
class Kept:
    """All that the measures need of an L1B granule: about a fifteenth of its radiances."""

    pairs: list[Pair]
    channels: np.ndarray  # indices from 0, ascending
    wavenumber: np.ndarray
    nen: np.ndarray
    radiance: np.ndarray  # (scan, footprint, kept channel); NaN at spikes, and in scans flagged as popping


def keep_l1b(airs: xr.Dataset) -> Kept:
    """Copies, so that the granule's radiances may then be overwritten. `airs` is from `read_l1b`.

    Only L1B is screened for spikes and noise, so the screen cannot hide harm that a correction does.
    """
    radiance, quality = airs.radiance.values, airs.channel_quality.values
    present = np.isfinite(radiance[:, ::30]).any(axis=(0, 1))
    usable = present & ((quality == 0).mean(axis=0) > 0.5)
    count = radiance.shape[0] * radiance.shape[1]
    scans, footprints = np.divmod(np.arange(0, count, -(-count // SAMPLED_SPECTRA)), radiance.shape[1])
    while True:  # the channel that takes a noisy one's place at a module's edge is screened in its turn
        pairs = find_pairs(airs.wavenumber.values, usable, present)
        channels = np.array(sorted({index for pair in pairs for index in pair.one + pair.other}), dtype=int)
        wavenumber, nen = airs.wavenumber.values[channels].astype(np.float32), airs.nen.values[channels]
        screen = Screen(radiance[scans[:, None], footprints[:, None], channels], wavenumber, nen)
        if not usable[channels[screen.noisy]].any():
            break
        usable[channels[screen.noisy]] = False
    kept = radiance.take(channels, axis=2)
    popping = quality[:, channels] > quality[:, channels].min(axis=0)
    kept[screen.spikes(kept) | popping[:, None]] = np.nan
    return Kept(pairs, channels, wavenumber, nen, kept)


def linearised_temperature(wavenumber: np.ndarray, radiance: np.ndarray) -> np.ndarray:
    """Brightness temperature, continued as a straight line below COLDEST_K, where noise would swamp it."""
    coldest_k = np.float32(COLDEST_K)
    floored = np.maximum(radiance, planck(wavenumber, coldest_k))
    below = (radiance - floored) / planck_slope(wavenumber, coldest_k)
    return brightness_temperature(wavenumber, floored) + below


def _mean(values: np.ndarray) -> np.ndarray:
    return ratio(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0)).astype(values.dtype)


class Consistency:
    """Measures any correction of one granule, on the same footprints and with the same weights.

    `contrast_k` (scan, footprint) is the spread of MODIS band 31, NaN where a footprint is to be left out.
    Footprints are named by flat index, and are by default the tenth with most contrast.
    """

    def __init__(self, kept: Kept, contrast_k: np.ndarray) -> None:
        self.kept, self.contrast_k = kept, contrast_k.ravel()
        ranked = np.argsort(self.contrast_k, kind="stable")[: np.isfinite(contrast_k).sum()]
        self.tenths = np.array_split(ranked, 10)
        self.rough = self.tenths[-1]
        sides = [np.resize(side, EDGE_CHANNELS) for pair in kept.pairs for side in (pair.one, pair.other)]
        self._sides = np.searchsorted(kept.channels, np.reshape(sides, (-1, 2, EDGE_CHANNELS)))
        # A pair counts by how well it agrees when the scene is no cause, and each seam counts once.
        seams = [pair.seam for pair in kept.pairs]
        sharing = Counter(seams)
        self._rough_noise_k = self.noise_k()
        floor_k = np.fmax(self._rough_noise_k, self.spread_k(rows=self.tenths[0]))
        self.weight = np.nan_to_num(ratio(1 / np.array([sharing[seam] for seam in seams]), floor_k**2))

    def spread_k(self, radiance: np.ndarray | None = None, rows: np.ndarray | None = None) -> np.ndarray:
        """Each pair's difference: its spread about a straight line in scene temperature.

        `radiance` (scan, footprint, 2378) is a corrected granule's; None stands for L1B's.
        """
        kelvin = linearised_temperature(self.kept.wavenumber, self._spectra(radiance, rows))
        one, other = kelvin[:, self._sides].mean(axis=3).transpose(2, 0, 1)
        step, level = (values - _mean(values) for values in (one - other, one + other))
        slope = np.nan_to_num(ratio(np.nansum(step * level, axis=0), np.nansum(level**2, axis=0)))
        count, squares = np.isfinite(step).sum(axis=0), np.nansum((step - slope * level) ** 2, axis=0)
        return np.sqrt(ratio(squares, np.where(count >= FEWEST_FOOTPRINTS, count - 2, 0)))

    def noise_k(self, rows: np.ndarray | None = None) -> np.ndarray:
        """The spread that L1B's NeN alone would give each pair."""
        kelvin = self.kept.nen * kelvin_per_radiance(self.kept.wavenumber, self._spectra(None, rows))
        averaged = np.reshape([(len(pair.one), len(pair.other)) for pair in self.kept.pairs], (-1, 2))
        return np.sqrt((_mean(kelvin**2)[self._sides].mean(axis=2) / averaged).sum(axis=1))

    def overall_k(self, spread_k: np.ndarray, chosen: ArrayLike = True) -> float:
        """The weighted RMS of the spreads of the `chosen` pairs, a mask. NaN if there are none."""
        weight = self.weight * (np.isfinite(spread_k) & np.asarray(chosen, dtype=bool))
        return float(np.sqrt(ratio(weight @ np.nan_to_num(spread_k) ** 2, weight.sum())))

    def compare(self, radiance: np.ndarray, rows: np.ndarray | None = None) -> np.ndarray:
        """(3, pair): the spread before, after and from noise. NaN unless both of the first are known."""
        noise_k = self._rough_noise_k if rows is None else self.noise_k(rows)
        spreads = np.array([self.spread_k(None, rows), self.spread_k(radiance, rows), noise_k])
        return np.where(np.isfinite(spreads[:2]).all(axis=0), spreads, np.nan)

    def _spectra(self, radiance: np.ndarray | None, rows: np.ndarray | None) -> np.ndarray:
        scan, footprint = np.divmod(self.rough if rows is None else rows, self.kept.radiance.shape[1])
        l1b = self.kept.radiance[scan, footprint]
        if radiance is None:
            return l1b
        spectra = radiance[scan[:, None], footprint[:, None], self.kept.channels]
        return np.where(np.isfinite(l1b + spectra), spectra, np.nan)
