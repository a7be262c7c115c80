"""Every channel's PSF at every footprint, without ever holding all 214,020 of them for tophats."""

from dataclasses import dataclass

import numpy as np

from airsmodis.instrument.airs import FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.psf import POINTS, centroids, smear_matrix


@dataclass(frozen=True)
class ColumnPsfs:
    """The PSFs of one footprint number: `values` (channel, n), after `smear` (1521, n) if there is one."""

    values: np.ndarray
    totals: np.ndarray  # each channel's sum in flight
    mean: np.ndarray  # (1521,), over the usable channels; sums to 1
    smear: np.ndarray | None = None

    def weigh(self, scenes: np.ndarray) -> np.ndarray:
        """Equation 1: scenes (n, 1521) averaged under each channel's PSF, (n, channel)."""
        scenes = scenes if self.smear is None else scenes @ self.smear
        return (scenes @ self.values.T) / self.totals

    def mix(self, weights: np.ndarray) -> np.ndarray:
        """Sums of the channels' PSFs, (n, 1521), with `weights` (n, channel)."""
        mixed = (weights / self.totals) @ self.values
        return mixed if self.smear is None else mixed @ self.smear.T


def _scale_and_fill(psfs: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """PSFs (channel, 39, 39) scaled to sum 1, which are known, and each one's share in the mean.

    An unknown PSF is replaced by the mean, so its channel is left as it is.
    """
    totals = psfs.sum(axis=(1, 2))
    known = totals > 0
    counted = usable & known if (usable & known).any() else known
    share = (counted / counted.sum()).astype(np.float32)
    scaled = np.ascontiguousarray(psfs / np.where(known, totals, 1)[:, None, None], dtype=np.float32)
    scaled[~known] = 0
    scaled[~known] = np.tensordot(share, scaled, 1)
    return scaled, known, share


class TophatPsfs:
    """PSFs made from tophats (channel, 39, 39). `rotation` is -1 if they turn against the convention."""

    def __init__(self, tophats: np.ndarray, usable: np.ndarray, rotation: int = 1) -> None:
        self.tophats, self.known, self.share = _scale_and_fill(np.asarray(tophats), np.asarray(usable))
        self.rotation = rotation
        flat = self.tophats.reshape(-1, POINTS)
        self._support = np.flatnonzero(flat.any(axis=0))
        self._values = np.ascontiguousarray(flat[:, self._support])

    def column(self, footprint: int) -> ColumnPsfs:
        smear = smear_matrix(self.rotation * scan_angles_deg()[footprint], self._support)
        totals = self._values @ smear.sum(axis=0)
        return ColumnPsfs(self._values, totals, smear @ ((self.share / totals) @ self._values), smear)

    def centroids_deg(self) -> np.ndarray:
        """(channel, 2): scan, then track; NaN for an unknown PSF."""
        return np.where(self.known[:, None], np.stack(centroids(self.tophats), axis=-1), np.nan)


class InFlightPsfs:
    """PSFs given for each footprint, (90, channel, 39, 39). The array is used where it lies."""

    rotation = 1

    def __init__(self, psfs: np.ndarray, usable: np.ndarray) -> None:
        self._psfs = psfs
        self.known = (psfs.sum(axis=(2, 3)) > 0).all(axis=0)
        self._usable = np.asarray(usable) & self.known

    def column(self, footprint: int) -> ColumnPsfs:
        scaled, _, share = _scale_and_fill(self._psfs[footprint], self._usable)
        values = scaled.reshape(-1, POINTS)
        mean = share @ values
        values[~self.known] = mean
        return ColumnPsfs(values, np.ones(len(values), dtype=np.float32), mean)

    def centroids_deg(self) -> np.ndarray:
        """(channel, 2) at nadir, where the mirror neither turns a tophat nor moves its centroid."""
        nadir = self._psfs[FOOTPRINTS // 2 - 1 : FOOTPRINTS // 2 + 1].mean(axis=0)
        nadir[~self.known] = np.nan
        return np.stack(centroids(nadir), axis=-1)


@dataclass(frozen=True)
class ModalPsfs:
    """Channel c's PSF at footprint f is coefficients[c] @ modes[f]. Mode 0 sums to 1, the rest to 0."""

    coefficients: np.ndarray  # (channel, mode); the first is 1
    modes: np.ndarray  # (90, mode, 1521)
    usable: np.ndarray  # (channel,): those that the mean PSF is over

    @property
    def mean(self) -> np.ndarray:
        """The mean PSF's coefficients."""
        return self.coefficients[self.usable].mean(axis=0)

    def column(self, footprint: int) -> ColumnPsfs:
        values, modes = self.coefficients.astype(np.float32), self.modes[footprint]
        return ColumnPsfs(values, values[:, 0], self.mean.astype(np.float32) @ modes, modes.T)


GivenPsfs = TophatPsfs | InFlightPsfs
Psfs = GivenPsfs | ModalPsfs
