"""The simulated AIRS's channels: frequencies, widths, noise, defects and centroids."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from airsmodis.instrument import airs
from airsmodis.instrument.planck import planck_slope

INSTRUMENT_SEED = 2378
NOISE_SCENE_K = 250.0

# Round figures for each module, after JPL's channel properties v6.8.1: resolving power; NEdT (K); then in
# millidegrees the scan centroid at both ends, the track centroid at both ends, its dip at the first
# channels, and its scatter.
MODULE_TRAITS = {
    "M-12": (1500, 0.45, -3, -10, -4, 7, 0, 1),
    "M-11": (1400, 0.25, -2, -2, -10, 6, 0, 2),
    "M-10": (1300, 0.35, 2, 2, -2, 0, 0, 9),
    "M-09": (1150, 0.40, -3, 0, -3, 22, 0, 8),
    "M-08": (1450, 0.25, -2, -11, -68, -28, -12, 2),
    "M-07": (1350, 0.15, 0, -1, -16, 4, -82, 5),
    "M-06": (1250, 0.12, 1, 10, -5, 22, 0, 8),
    "M-05": (1150, 0.20, -10, 18, 18, 26, -85, 8),
    "M-04d": (1250, 0.09, -1, 6, 2, 8, -35, 7),
    "M-04c": (1200, 0.14, 3, 15, 4, 16, 0, 5),
    "M-03": (1350, 0.09, -13, -3, -40, -18, -20, 14),
    "M-04b": (1250, 0.10, -1, 14, -28, 10, 0, 9),
    "M-04a": (1200, 0.18, 9, 27, -8, 22, 0, 5),
    "M-02b": (1200, 0.13, -4, 27, -8, 22, -10, 2),
    "M-01b": (1300, 0.15, -26, -2, -9, 16, 0, 2),
    "M-02a": (1200, 0.28, 1, 33, 8, 16, 0, 2),
    "M-01a": (1300, 0.33, -30, 0, -10, 7, 0, 3),
}
DIP_CHANNELS = 18  # the dip's e-folding length
# Channel: scan and track centroid in millidegrees. Partly shadowed detectors, far from their neighbours.
STRAYS = {660: (-5, 170), 756: (-120, -20), 2254: (-128, 10), 2256: (-110, 15), 2258: (-70, 25)}
# With their partners, these make pairs about as far apart as Elliott's.
PAIRED = {760: (-5, -46), 857: (-1.5, -8.5), 1247: (12, 12)}
STUDIED = (759, 760, 774, 775, 776, 777, 844, 857, 1291, 2282, 2333)  # named by the papers; kept sound
DEFECTS = {"Dead": 25, "Noise": 60, "Popping": 45, "SRF Shap": 130}  # how many channels of each
# At each new epoch some noisy channels recover and some sound ones fail, a few at the peak of MODIS band 34.
RECOVERING, FAILING, FAILING_AT_PEAK, PEAK_WAVENUMBERS = 35, 20, 11, (727, 735)


@dataclass(frozen=True)
class Channels:
    """Arrays over the 2378 channels."""

    wavenumber: np.ndarray  # cm-1
    module: np.ndarray
    fwhm: np.ndarray  # cm-1
    nedt: np.ndarray  # K at 250 K
    centroid: np.ndarray  # (channel, 2): scan and track, degrees
    defect: np.ndarray  # a key of DEFECTS, or ""
    ab_state: np.ndarray

    @property
    def usable(self) -> np.ndarray:
        return self.defect == ""

    @property
    def nen(self) -> np.ndarray:
        return self.nedt * planck_slope(self.wavenumber, NOISE_SCENE_K)


@cache
def channels(epoch: int = 0) -> Channels:
    """Only noise and defects change from one epoch to the next."""
    return _restarted(channels(epoch - 1), epoch) if epoch else _at_launch()


def _restarted(before: Channels, epoch: int) -> Channels:
    random = np.random.default_rng([INSTRUMENT_SEED, 2, epoch])
    defect, nedt, ab_state = before.defect.copy(), before.nedt.copy(), before.ab_state.copy()
    sound = before.usable & ~np.isin(np.arange(1, airs.CHANNELS + 1), [*STUDIED, *PAIRED])
    peak = np.digitize(before.wavenumber, PEAK_WAVENUMBERS) == 1

    def some(among: np.ndarray, count: int) -> np.ndarray:
        return random.permutation(np.flatnonzero(among))[:count]

    failing = np.r_[some(sound & peak, FAILING_AT_PEAK), some(sound & ~peak, FAILING)]
    recovering = some(before.defect == "Noise", RECOVERING)
    defect[failing], nedt[failing], ab_state[failing] = "Noise", 8 * nedt[failing], ab_state[failing] + 3
    defect[recovering], nedt[recovering], ab_state[recovering] = "", nedt[recovering] / 8, 1
    return replace(before, defect=defect, nedt=nedt.round(4), ab_state=ab_state)


def _at_launch() -> Channels:
    random = np.random.default_rng(INSTRUMENT_SEED)
    centres, parts = airs.nominal_wavenumbers(), []
    for name, first, last, _, _ in airs.MODULES:
        power, nedt, scan_0, scan_1, track_0, track_1, dip, scatter = MODULE_TRAITS[name]
        count = last - first + 1
        nu = centres[first - 1 : last]
        edge = np.exp(-np.arange(count) / DIP_CHANNELS)
        scan = (
            np.linspace(scan_0, scan_1, count) + 20 * edge * (name == "M-07") + random.normal(0, 1.5, count)
        )
        track = np.linspace(track_0, track_1, count) + dip * edge + random.normal(0, scatter, count)
        noise = nedt * random.lognormal(0, 0.2, count)
        parts.append((nu, np.full(count, name), nu**2 / (nu.mean() * power), noise, np.c_[scan, track]))
    wavenumber, module, fwhm, noise, centroid = map(np.concatenate, zip(*parts, strict=True))

    defect = np.full(airs.CHANNELS, "", "U8")
    candidates = np.setdiff1d(np.arange(airs.CHANNELS), np.array([*STUDIED, *STRAYS]) - 1)
    kinds = np.repeat(list(DEFECTS), list(DEFECTS.values()))
    defect[random.choice(candidates, kinds.size, replace=False)] = kinds
    for number, offset in STRAYS.items():
        centroid[number - 1], defect[number - 1] = offset, "SRF Shap"
    centroid[np.array(list(PAIRED)) - 1] = list(PAIRED.values())
    noise[defect == "Noise"] *= random.uniform(5, 12, DEFECTS["Noise"])
    ab_state = random.choice(3, airs.CHANNELS, p=(0.7, 0.15, 0.15))
    ab_state[np.isin(defect, ("Noise", "Popping"))] += 3
    ab_state[defect == "Dead"] = 6
    return Channels(
        wavenumber.round(3), module, fwhm.round(3), noise.round(4), centroid / 1e3, defect, ab_state
    )


@cache
def l1c_channels() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Identifier, wavenumber and width of L1C's sorted channels.

    An identifier is the L1B number, or above 2378 for a gap fill. Overlaps are cut at their middle, and
    every gap but the widest is filled, at about the spacing of its neighbours.
    """
    table = channels()
    keep = np.ones(airs.CHANNELS, bool)
    for (_, first, last, _, high), (_, _, end, low, _) in zip(airs.MODULES, airs.MODULES[1:], strict=False):
        middle = (low + high) / 2
        keep[first - 1 : last] &= table.wavenumber[first - 1 : last] < middle - 0.1
        keep[last:end] &= table.wavenumber[last:end] > middle + 0.1
    nu, fwhm = table.wavenumber[keep], table.fwhm[keep]
    room = np.diff(nu) / fwhm[1:]
    room[(room < 2) | (room == room.max())] = 0
    counts = np.diff(
        np.round(np.cumsum(room) / room.sum() * (airs.L1C_CHANNELS - nu.size)), prepend=0
    ).astype(int)
    fills = np.concatenate(
        [np.linspace(nu[i], nu[i + 1], counts[i] + 2)[1:-1] for i in np.flatnonzero(counts)]
    )
    identifier = np.r_[np.flatnonzero(keep), airs.CHANNELS + np.arange(fills.size)] + 1
    merged = np.r_[nu, fills]
    order = np.argsort(merged)
    return identifier[order], merged[order], np.interp(merged[order], nu, fwhm)
