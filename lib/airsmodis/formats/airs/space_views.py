"""The space views of an AIRS L1B granule, as a space-view table of one sample.

A space-view table holds counts(sample, view, channel), with the views numbered 1 to 4; gain and
nen(sample, channel) in radiance units; time, mirror_temperature_k and scans(sample); and
wavenumber(channel). It may hold counts_dev(sample, view, channel) and moon(sample).
"""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import FILL, read_wavenumbers
from airsmodis.formats.hdf.hdf4 import Hdf4File, open_hdf4
from airsmodis.formats.kinds import file_kind
from airsmodis.instrument.airs import CHANNELS, SCANS
from airsmodis.instrument.radiometry import CELSIUS_ZERO_K, L1B_VIEW_ORDER
from airsmodis.instrument.timing import to_utc

log = logging.getLogger(__name__)

MIRROR_RANGE_K = (200.0, 320.0)
# The scatter of the counts, times the gain, over NeN. It is about 1, or more if the offset drifts.
NOISE_RATIO_RANGE = (0.2, 200.0)
_MEAN, _DEV, _MIRROR = "input_space_counts.mean", "input_space_counts.dev", "input_scan_mirror_temp.mean"
_MOON_BIT, _DC_RESTORE_BIT = 4, 8  # of CalFlag
_FAULT_BITS = 64 | 32 | 16  # offset, gain, pop


def read_space_views(path: str | Path, view_order: Sequence[int] = L1B_VIEW_ORDER) -> xr.Dataset:
    """`view_order` gives the views' numbers as stored. Radiances are not read, and need not be there.

    A channel with fill, or with a calibration fault in any scan, is NaN. One with a DC restore is kept,
    with more noise. Raises InputError if a field is missing or if its units make no sense.
    """
    shape = (len(view_order), CHANNELS)
    if file_kind(path) == "hdf5":
        raise InputError(
            f"{path}: AIRS Level 1B version 8 has no space views that airsmodis can read, so the "
            "polarization cannot be fitted from it. Give version 5 granules, or a table of space views."
        )
    with open_hdf4(path, "an AIRS Level 1B version 5 granule") as file:
        gain_name = "Gain" if file.has("Gain") or not file.has("gain_stats.mean") else "gain_stats.mean"
        lacking = [name for name in (_MEAN, gain_name, "NeN") if not file.has(name)]
        mirror = file.attribute(_MIRROR)
        if mirror is None:
            lacking.append(_MIRROR)
        if lacking:
            raise InputError(f"{path}: it lacks {', '.join(lacking)}. Give the whole product, not a subset.")
        counts = _read_views(file, _MEAN, shape)
        spread = _read_views(file, _DEV, shape) if file.has(_DEV) else np.full(shape, np.nan, np.float32)
        gain, nen = (file.floats(name, (CHANNELS,), FILL) for name in (gain_name, "NeN"))
        wavenumber = read_wavenumbers(file, CHANNELS)
        flags = _read_flags(file)
        start, simulated = _start_tai93(file), file.simulated

    gain = _radiance_per_count(path, gain, spread, nen)
    counts[:, (flags & _FAULT_BITS).any(axis=0)] = np.nan
    nen = _allow_for_restore(nen, np.abs(gain) * spread.min(axis=0), flags & _DC_RESTORE_BIT != 0)
    by_number = np.argsort(view_order)
    return xr.Dataset(
        {
            "counts": (("sample", "view", "channel"), counts[None, by_number]),
            "counts_dev": (("sample", "view", "channel"), spread[None, by_number]),
            "gain": (("sample", "channel"), gain[None]),
            "nen": (("sample", "channel"), nen[None]),
            "time": ("sample", [np.datetime64(to_utc(start), "s").astype("datetime64[ns]")]),
            "mirror_temperature_k": ("sample", [_kelvin(path, mirror)]),
            "scans": ("sample", [len(flags)]),
            "moon": ("sample", [int((flags & _MOON_BIT).any())]),
        },
        coords={
            "view": sorted(view_order),
            "channel": np.arange(1, CHANNELS + 1),
            "wavenumber": ("channel", wavenumber),
        },
        attrs={"simulated": int(simulated)},
    )


def _allow_for_restore(nen: np.ndarray, scatter: np.ndarray, restored: np.ndarray) -> np.ndarray:
    """NeN, widened by the most that a DC restore can do. `restored` is (scan, channel).

    A restore is a step Δ in the offset, which all four views share but in the one scan where it may fall
    between them. That moves a mean of N scans by Δ / N. And Δ shows in the views' `scatter` (as radiance):
    with a share f of the scans before the step, it adds Δ² f (1 - f) to the variance.
    """
    scans = len(restored)
    before = np.clip(restored.argmax(axis=0), 0.5, scans - 0.5) / scans
    step_squared = np.fmax(scatter**2 - nen**2, 0) / (before * (1 - before))
    widened = np.sqrt(nen**2 + step_squared / scans).astype(nen.dtype)
    return np.where(restored.any(axis=0) & (nen > 0), widened, nen)


def _read_views(file: Hdf4File, name: str, shape: tuple[int, int]) -> np.ndarray:
    if file.shape(name) == shape[::-1]:
        return file.floats(name, shape[::-1], FILL).T
    return file.floats(name, shape, FILL)


def _read_flags(file: Hdf4File) -> np.ndarray:
    """CalFlag (scan, channel); all clear if the file has none."""
    if file.has("CalFlag"):
        return file.read("CalFlag", (file.shape("CalFlag")[0], CHANNELS)).astype(np.uint8)
    log.warning("%s has no field CalFlag: only the counts themselves can show the Moon", file.path.name)
    scans = file.attribute("num_scanlines")
    return np.zeros((scans if isinstance(scans, int) and 0 < scans < SCANS else SCANS, CHANNELS), np.uint8)


def _start_tai93(file: Hdf4File) -> float:
    start = file.attribute("start_Time")
    times = np.array([start]) if isinstance(start, float) and start > 0 else file.floats("Time", fill=FILL)
    times = times[(times > 0) & (times < 4e9)]
    if not times.size:
        raise InputError(f"{file.path}: it has no valid time. Choose another granule.")
    return float(times.min())


def _kelvin(path: str | Path, temperature: object) -> float:
    """The two scales cannot be confused within the mirror's range."""
    if isinstance(temperature, int | float):
        for kelvin in (temperature, temperature + CELSIUS_ZERO_K):
            if MIRROR_RANGE_K[0] <= kelvin <= MIRROR_RANGE_K[1]:
                return float(kelvin)
    raise InputError(
        f"{path}: {_MIRROR} is {temperature}, which is no mirror temperature in kelvin or Celsius. "
        "Choose another granule."
    )


def _radiance_per_count(
    path: str | Path, gain: np.ndarray, spread: np.ndarray, nen: np.ndarray
) -> np.ndarray:
    """The gain, or its reciprocal: whichever turns the scatter of the counts into about the stated noise."""
    gain = np.where(gain == 0, np.nan, gain)
    quietest = spread.min(axis=0)
    known = np.isfinite(gain) & (quietest > 0) & (nen > 0)
    if not known.any():
        return gain
    ratio, inverse = (np.median((np.abs(each) * quietest)[known] / nen[known]) for each in (gain, 1 / gain))
    low, high = NOISE_RATIO_RANGE
    if low <= ratio <= high:
        return gain
    if low <= inverse <= high:
        log.warning("%s: Gain is in counts per radiance; its reciprocal is used", Path(path).name)
        return 1 / gain
    raise InputError(
        f"{path}: Gain times the scatter of the space counts is {ratio:.3g} times NeN, so Gain is not in "
        "radiance per count. Convert it, and give the views as polarization.table."
    )
