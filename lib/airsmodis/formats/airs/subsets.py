"""Which of the 2378 channels a Level 1B file holds. GES DISC's subsets (SUBIBRAD) hold some."""

import logging

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.instrument.airs import CHANNELS, module_of_channel, nominal_wavenumbers

log = logging.getLogger(__name__)

WAVENUMBER_FIELDS = ("nominal_freq", "spectral_freq")
CHANNEL_LIST = "Channel_Subset"
# A module's channels are at least 360 ppm apart, and JPL's tables differ by up to 30. But where modules
# overlap, two channels come within 2 ppm.
_NEAR_PPM, _EXACT_PPM = 120.0, 1.0
_FAR = 1e12  # a cost above that of any match


def stored_wavenumbers(file: FieldFile, count: int) -> np.ndarray | None:
    """None unless the file has this many valid ones."""
    for name in WAVENUMBER_FIELDS:
        if file.has(name) and np.prod(file.shape(name)) == count:
            wavenumber = file.read(name, (count,)).astype(np.float64)
            if np.all((wavenumber > 600) & (wavenumber < 2800)):
                return wavenumber
    return None


def stored_channels(file: FieldFile) -> np.ndarray:
    """For each column of `radiances`, its channel's index from 0."""
    count = file.shape("radiances")[-1]
    if count == CHANNELS:
        return np.arange(CHANNELS)
    readings = []  # of the file's list, counted from 1 and from 0
    if file.has(CHANNEL_LIST) and np.prod(file.shape(CHANNEL_LIST)) == count:
        listed = np.nan_to_num(file.read(CHANNEL_LIST, (count,)), nan=-1).astype(int)
        readings = [each for each in (listed - 1, listed) if each.min() >= 0 and each.max() < CHANNELS]
    if (wavenumber := stored_wavenumbers(file, count)) is not None:
        ppm = 1e6 * np.abs(wavenumber[:, None] / nominal_wavenumbers() - 1)
        agreeing = [each for each in readings if ppm[np.arange(count), each].max() < _NEAR_PPM]
        indices = agreeing[0] if agreeing else _match(file, wavenumber, ppm)
    elif readings:
        indices = readings[0]
        if len(readings) > 1:
            log.warning(
                "%s has no wavenumbers of its own channels: %s is taken to count from 1, which is unverified",
                file.path.name,
                CHANNEL_LIST,
            )
    else:
        raise InputError(
            f"{file.path}: it holds {count} of the {CHANNELS} channels, but neither nominal_freq nor "
            f"{CHANNEL_LIST} says which. Subset it again with nominal_freq."
        )
    if np.unique(indices).size < count:
        raise InputError(f"{file.path}: it holds a channel twice. Subset it again, with each channel once.")
    return indices


def match_in_any_order(wavenumber: np.ndarray) -> np.ndarray:
    """Each wavenumber's channel, as an index from 0. Raises ValueError if they are not distinct channels.

    Where modules overlap, a drift of a few ppm would swap channels. So each module's drift is first measured
    on the wavenumbers that are near one channel only.
    """
    from scipy.optimize import linear_sum_assignment

    nominal, modules = nominal_wavenumbers(), module_of_channel()
    ppm = np.float32(1e6) * (wavenumber[:, None] / nominal - 1).astype(np.float32)
    near = np.abs(ppm) < _NEAR_PPM
    if (strays := wavenumber[~near.any(axis=1)]).size:
        raise ValueError(f"{strays[0]:.3f} cm-1 is no Level 1B channel's wavenumber")
    indices, shared = near.argmax(axis=1), near.sum(axis=1) > 1
    sure = indices[~shared]
    drift_ppm = ppm[~shared, sure]
    cost = ppm[shared]
    for module in np.unique(modules):
        own = drift_ppm[modules[sure] == module]
        cost[:, modules == module] -= np.median(own if own.size else drift_ppm) if sure.size else 0
    rows, indices[shared] = linear_sum_assignment(np.where(near[shared], cost**2, _FAR))
    if np.unique(indices).size < indices.size or not near[shared][rows, indices[shared]].all():
        raise ValueError("two wavenumbers belong to one channel")
    return indices


def _match(file: FieldFile, wavenumber: np.ndarray, ppm: np.ndarray) -> np.ndarray:
    """The nearest channels, if the match is beyond doubt; else the nearest that keep the channels' order."""
    near = ppm < _NEAR_PPM
    if (strays := wavenumber[~near.any(axis=1)]).size:
        raise InputError(
            f"{file.path}: no Level 1B channel lies at {strays[0]:.3f} cm-1. Give a subset of AIRIBRAD 005."
        )
    if np.all(ppm.min(axis=1)[near.sum(axis=1) > 1] < _EXACT_PPM):
        return ppm.argmin(axis=1)
    # Entry [column, channel] becomes the least cost of the columns so far, if this one is that channel.
    cost = np.where(near, ppm**2, np.inf)
    for column in range(1, len(cost)):
        cost[column] += np.r_[np.inf, np.minimum.accumulate(cost[column - 1])[:-1]]
    if np.isinf(cost[-1].min()):
        raise InputError(
            f"{file.path}: where detector modules overlap, its wavenumbers fit two channels. "
            f"Subset it again in the order of channel numbers, or with {CHANNEL_LIST}."
        )
    indices = [CHANNELS]
    for row in cost[::-1]:
        indices.append(int(row[: indices[-1]].argmin()))
    return np.array(indices[:0:-1])
