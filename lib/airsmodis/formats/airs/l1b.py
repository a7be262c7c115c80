"""AIRS Level 1B infrared radiances: version 5 (AIRIBRAD, HDF4), or version 8 (AIRSAQIRL1B, netCDF4)."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.airs.subsets import stored_channels, stored_wavenumbers
from airsmodis.formats.airs.version8 import RADIANCES, Version8File
from airsmodis.formats.destination import CORRECTED_MARK
from airsmodis.formats.hdf.blocks import Selector
from airsmodis.formats.hdf.either import open_either
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.hdf.hdf5 import Hdf5File, open_hdf5
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.names import L1B, parse_name
from airsmodis.instrument import timing
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS, L1C_CHANNELS, nominal_wavenumbers

log = logging.getLogger(__name__)

FILL = -9999
MAX_SCANS = 450  # 20 minutes; a direct-broadcast pass lasts up to 15
RADIANCE_UNITS = "mW m-2 sr-1 (cm-1)-1"
QUALITY_FLAGS = {
    "poor_detector_state": 1,
    "bad_calibration": 2,
    "pop": 4,
    "no_noise_estimate": 8,
    "not_in_file": 16,
}

# The screen of Forschungszentrum Jülich's reader, with UMBC's test of NeN.
_LAST_GOOD_AB_STATE = 2
_BAD_SUMMARY_BITS = 64 | 32 | 8  # offset, gain, noise
_POP_BIT = 16

_PRODUCTS = {
    CHANNELS: "AIRS Level 1B version 5 (AIRIBRAD) or 8 (AIRSAQIRL1B)",
    L1C_CHANNELS: "AIRS Level 1C version 6.7 (AIRICRAD 6.7)",
}
_LAST_TAI93 = 4e9
_UNWRITTEN = 9e36  # HDF4 gives 9.97e36 for values never written
# Our name: the file's name, units, and the range outside which a value is taken as fill.
_PER_FOOTPRINT = {
    "latitude": ("Latitude", "degrees_north", -90, 90),
    "longitude": ("Longitude", "degrees_east", -180, 360),
    "tai93": ("Time", "s", 1, _LAST_TAI93),
    "scan_angle": ("scanang", "degree", -180, 180),
    "satellite_zenith": ("satzen", "degree", 0, 180),
    "satellite_azimuth": ("satazi", "degree", -180, 360),
    "solar_zenith": ("solzen", "degree", 0, 180),
    "solar_azimuth": ("solazi", "degree", -180, 360),
    "topography": ("topog", "m", -1000, 9000),
    "land_fraction": ("landFrac", "1", 0, 1.001),
    "state": ("state", "1", 0, 255),
}
_PER_SCAN = {
    "nadir_tai93": ("nadirTAI", "s", 1, _LAST_TAI93),
    "satellite_latitude": ("sat_lat", "degrees_north", -90, 90),
    "satellite_longitude": ("sat_lon", "degrees_east", -180, 360),
    "satellite_height": ("satheight", "km", 100, 2000),
}
_REQUIRED = ("latitude", "longitude", "tai93")
_DOUBLE = (*_REQUIRED, "nadir_tai93", "satellite_latitude", "satellite_longitude")


def read_l1b(
    path: str | Path, channels: Sequence[int] | np.ndarray | None = None, *, corrected: bool = False
) -> xr.Dataset:
    """A granule, with NaN at every fill. `channels` are numbers from 1; () reads geolocation alone.

    `channel_quality(scan, channel)` is 0 where a channel is usable, else a sum of QUALITY_FLAGS, and
    `detector_state` is ExcludedChans, or -1. A subset by channel comes back on all the channels asked for:
    `in_file` says which it holds, and `file_column` where (else -1). Fields that it lacks are NaN, except
    that without `state` all footprints count as usable. A corrected copy is read only if `corrected`.
    Version 8 comes back in the same form, with its channels in the order of their numbers.
    """
    numbers = channel_numbers(channels)
    picks = numbers - 1
    with open_airs(path) as file:
        if not corrected and file.attribute(CORRECTED_MARK) is not None:
            raise InputError(f"{path}: it is already corrected by airsmodis. Give NASA's own granule.")
        dataset = read_footprints(file)
        stored = stored_channels(file)
        column = np.full(CHANNELS, -1, np.int16)
        column[stored] = np.arange(stored.size)
        wavenumber = nominal_wavenumbers()
        if stored.size == CHANNELS:
            wavenumber = read_wavenumbers(file, CHANNELS)
        elif (own := stored_wavenumbers(file, stored.size)) is not None:
            wavenumber[stored] = own
        elif (own := stored_wavenumbers(file, CHANNELS)) is not None:
            wavenumber = own
        nen, state, quality = _read_health(file, stored)
        radiance = read_spectra(file, column[picks])
        if isinstance(file, Version8File) and picks.size and file.rejected_channels() is None:
            log.warning(
                "%s flags no channels, and version 8 has no A/B detector state. Only a table of channel "
                "properties can keep poor channels out of the mean PSF.",
                file.path.name,
            )
    flags = {
        "long_name": "reasons to doubt a channel; 0 if usable",
        "flag_masks": np.array(list(QUALITY_FLAGS.values()), np.uint8),
        "flag_meanings": " ".join(QUALITY_FLAGS),
    }
    return (
        dataset.assign_coords(channel=numbers, wavenumber=("channel", wavenumber[picks], {"units": "cm-1"}))
        .assign(
            radiance=(("scan", "footprint", "channel"), radiance, {"units": RADIANCE_UNITS}),
            nen=("channel", nen[picks], {"units": RADIANCE_UNITS}),
            channel_quality=(("scan", "channel"), quality.take(picks, axis=1), flags),
            detector_state=("channel", state[picks]),
            in_file=("channel", column[picks] >= 0),
            file_column=("channel", column[picks]),
        )
        .assign_attrs(
            channels_in_file=stored.size, airs_version="8" if isinstance(file, Version8File) else "5"
        )
    )


def require_observations(airs: xr.Dataset, path: str | Path) -> None:
    """Raise NoObservationsError unless some footprint has a position, a usable state and a radiance."""
    left = np.ones(airs["state"].shape, bool)
    for usable, lack in (
        (np.isfinite(airs["latitude"].values), "a position"),
        (np.isfinite(airs["tai93"].values), "a time"),
        (airs["state"].values == 0, "a usable state"),
    ):
        if not (left := left & usable).any():
            raise _empty(path, f"no footprint has {lack}")
    scans = zip(airs["radiance"].values, left, strict=True)
    if airs.sizes["channel"] and not any(np.isfinite(scan[usable]).any() for scan, usable in scans):
        raise _empty(path, "every radiance is fill")


def _empty(path: str | Path, cause: str) -> NoObservationsError:
    return NoObservationsError(f"{path}: {cause}, so the granule holds no observations. Choose another.")


def channel_numbers(channels: ArrayLike | None, count: int = CHANNELS) -> np.ndarray:
    numbers = np.arange(1, count + 1) if channels is None else np.asarray(channels, dtype=int).ravel()
    if (wrong := numbers[(numbers < 1) | (numbers > count)]).size:
        raise InputError(f"There is no AIRS channel {wrong[0]}. Choose from 1 to {count}.")
    return numbers


def has_l1b_layout(path: str | Path) -> bool:
    """Whether a file is HDF4, or netCDF with version 8's radiances. Our own netCDF files are neither."""
    if (kind := file_kind(path)) != "hdf5":
        return kind == "hdf4"
    with open_hdf5(path) as file:
        return file.has(RADIANCES)


@contextmanager
def open_airs(path: str | Path, channels: int = CHANNELS) -> Iterator[FieldFile]:
    """Open a granule, having checked that it is the product with this many channels, or a subset of L1B."""
    wanted = _PRODUCTS[channels]
    with (open_either if channels == CHANNELS else open_hdf4)(path, wanted) as stored:
        if stored.has("EV_1KM_Emissive") or stored.has("SensorZenith"):
            raise InputError(f"{path}: it has no field radiances, so it is a MODIS file. Give {wanted}.")
        file = Version8File(stored) if isinstance(stored, Hdf5File) else stored
        if not file.has("radiances"):
            raise InputError(f"{path}: it has no field radiances, so it is another product. Give {wanted}.")
        shape = file.shape("radiances")
        found = L1C_CHANNELS if file.has("ChanID") or shape[-1] > CHANNELS else CHANNELS
        fewest = 1 if channels == CHANNELS else channels
        if (
            len(shape) != 3
            or shape[1] != FOOTPRINTS
            or found != channels
            or not fewest <= shape[2] <= channels
        ):
            what = f", as in {_PRODUCTS[found]}" if found != channels else ""
            raise InputError(
                f"{path}: radiances has shape {shape}{what}. Give {wanted}, with all {FOOTPRINTS} footprints."
            )
        if shape[0] < 1:
            raise _empty(path, "it has no scans")
        if shape[0] > MAX_SCANS:
            raise InputError(
                f"{path}: it has {shape[0]} scans, beyond the limit of {MAX_SCANS} (20 minutes). "
                "Give a shorter part of it."
            )
        yield file


def read_spectra(file: FieldFile, columns: np.ndarray) -> np.ndarray:
    """These columns of `radiances`: float32 (scan, footprint, column), NaN at fill and for column -1."""
    shape = file.shape("radiances")
    spectra = np.empty((*shape[:2], columns.size), np.float32)
    held = np.flatnonzero(columns >= 0)
    direct = np.array_equal(columns, np.arange(shape[2]))
    if held.size < columns.size:
        spectra[...] = np.nan

    def store(place: tuple[Selector, ...], block: np.ndarray) -> None:
        in_place = direct and isinstance(place[2], slice)
        values = spectra[place] if in_place else np.empty(block.shape, np.float32)
        values[...] = block
        np.copyto(values, np.nan, where=values < FILL + 1)
        if np.fmax.reduce(values, axis=None) > _UNWRITTEN:
            values[values > _UNWRITTEN] = np.nan
        if not in_place:
            spectra[*place[:2], held[place[2]]] = values

    file.visit("radiances", shape, store, None, None, columns[held])
    return spectra


def read_wavenumbers(file: FieldFile, count: int) -> np.ndarray:
    if (wavenumber := stored_wavenumbers(file, count)) is None:
        raise InputError(f"{file.path}: it has no valid wavenumbers (nominal_freq). Give the whole product.")
    return wavenumber


def read_footprints(file: FieldFile) -> xr.Dataset:
    """Geolocation, time and state, which Level 1B and Level 1C store alike."""
    scans = file.shape("radiances")[0]
    fields: dict[str, Any] = {}
    for table, dims, shape in (
        (_PER_FOOTPRINT, ("scan", "footprint"), (scans, FOOTPRINTS)),
        (_PER_SCAN, ("scan",), (scans,)),
    ):
        for name, (stored, units, low, high) in table.items():
            values = np.full(shape, np.nan, np.float64 if name in _DOUBLE else np.float32)
            if name in _REQUIRED or file.has(stored):
                read = file.floats(stored, shape)
                np.copyto(values, read, where=(read >= low) & (read <= high))
            elif name == "state":
                log.warning("%s has no field state: every footprint is taken as usable", file.path.name)
                values[...] = 0
            fields[name] = (dims, values, {"units": units})
    latitude, longitude, tai93 = (fields[name][1] for name in _REQUIRED)
    unplaced = np.isnan(latitude + longitude)
    latitude[unplaced] = longitude[unplaced] = np.nan
    start, end = _time_span(file, tai93)
    attrs = {
        "file_name": file.path.name,
        "granule": _granule(file.path.name, (start + end) / 2),
        "start_tai93": start,
        "end_tai93": end,
        "simulated": int(file.simulated),
    }
    return xr.Dataset(fields, attrs=attrs)


def _time_span(file: FieldFile, tai93: np.ndarray) -> tuple[float, float]:
    times = tai93[np.isfinite(tai93)]
    if times.size:
        middle = np.partition(times, times.size // 2)[times.size // 2]
        times = times[np.abs(times - middle) <= 2 * timing.AIRS_GRANULE_S]  # one wild time must not widen it
        return float(times.min()), float(times.max())
    start, end = file.attribute("start_Time"), file.attribute("end_Time")
    if isinstance(start, float) and isinstance(end, float) and 0 < start <= end < _LAST_TAI93:
        return start, end
    raise _empty(file.path, "every Time is fill")


def _granule(file_name: str, tai93: float) -> str:
    """The granule's id, from NASA's file name or else from a time within it."""
    if (name := parse_name(file_name)) and name.product == L1B:
        return name.granule
    if match := re.search(r"AIRS\.(\d{4})\.(\d\d)\.(\d\d)\.(\d{3})\.", file_name, re.IGNORECASE):
        return "{}-{}-{}.{}".format(*match.groups())
    count = int((tai93 - timing.AIRS_FIRST_GRANULE_S) // timing.AIRS_GRANULE_S)
    days, index = divmod(count, timing.AIRS_GRANULES_PER_DAY)
    return timing.granule_id(timing.EPOCH.date() + timedelta(days), index + 1)


def _read_health(file: FieldFile, stored: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """NeN, the A/B detector state and `channel_quality`, on all 2378 channels."""
    scans = file.shape("radiances")[0]

    def per_channel(name: str, dtype: type, *leading: int) -> np.ndarray:
        """A subset may or may not have cut the field to its own channels."""
        values: np.ndarray = np.zeros((*leading, CHANNELS), dtype)
        if not file.has(name):
            if not isinstance(file, Version8File):
                log.warning("%s has no field %s: channels are not screened by it", file.path.name, name)
            return values
        cut = np.prod(file.shape(name)) == np.prod((*leading, stored.size))
        shape = (*leading, stored.size if cut else CHANNELS)
        read = file.floats(name, shape) if dtype is np.float32 else file.read(name, shape)
        values[..., stored] = (read.view(np.uint8) if read.itemsize == 1 else read)[
            ..., slice(None) if cut else stored
        ]
        return values

    absent = np.ones(CHANNELS, bool)
    absent[stored] = False
    noise, state = per_channel("NeN", np.float32), per_channel("ExcludedChans", np.uint8)
    reasons = {
        "poor_detector_state": state > _LAST_GOOD_AB_STATE,
        "bad_calibration": per_channel("CalChanSummary", np.uint8) & _BAD_SUMMARY_BITS != 0,
        "pop": per_channel("CalFlag", np.uint8, scans) & _POP_BIT != 0,
        "no_noise_estimate": ~(noise >= 0),
        "not_in_file": absent,
    }
    if isinstance(file, Version8File):
        reasons["bad_calibration"] = np.zeros((scans, CHANNELS), bool)
        if (rejected := file.rejected_channels()) is not None:
            reasons["bad_calibration"][:, stored] = rejected
    quality = np.zeros((scans, CHANNELS), np.uint8)
    for reason, found in reasons.items():
        quality |= found * np.uint8(QUALITY_FLAGS[reason])
    noise[absent | (noise < 0) | (not file.has("NeN"))] = np.nan
    state = np.where(absent | (not file.has("ExcludedChans")), -1, state.astype(np.int8))
    return noise, state, quality
