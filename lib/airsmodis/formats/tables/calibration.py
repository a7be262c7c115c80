"""Users' tables of space views, rolls and polarization coefficients, as in docs/polarization.md."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from dateutil import parser

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import FILL
from airsmodis.formats.airs.space_views import MIRROR_RANGE_K
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.products.netcdf import open_product
from airsmodis.formats.text import log_dropped, parse_date, read_table
from airsmodis.instrument.airs import CHANNELS, SCANS

MAX_CELLS = 15_000_000  # samples times channels: a row a day for 17 years
VIEWS = ("view1", "view2", "view3", "view4")
YEARS = (2002, 2100)
# Every value of these must lie in its range.
RANGES = {
    "channel": (1, CHANNELS),
    "wavenumber": (600, 2800),
    "mirror_temperature_k": MIRROR_RANGE_K,
    "scan_angle_deg": (-180, 180),
    "scans": (1, 1e9),
    "moon": (0, 1),
    "amplitude": (-0.5, 0.5),
    "phase_deg": (-180, 180),
}
_PER_SAMPLE = ("time", "scan_angle_deg", "mirror_temperature_k", "scans", "moon")


def read_space_view_table(path: str | Path) -> xr.Dataset:
    """A space-view table, as `formats.space_views` describes it, from CSV or netCDF."""
    names, defaults = ("gain", "nen", "mirror_temperature_k"), {"scans": SCANS, "moon": 0}
    if _is_netcdf(path):
        return _read_netcdf(path, ("counts", *names), defaults, with_views=True)
    table = _read_csv(path, ("time",), (*VIEWS, *names), defaults)
    counts = table[list(VIEWS)].to_dataarray("view").drop_attrs().assign_coords(view=[1, 2, 3, 4])
    return table.drop_vars(VIEWS).assign(counts=counts.transpose("sample", "view", "channel"))


def read_roll_table(path: str | Path) -> xr.Dataset:
    """counts and gain (sample, channel); time, scan_angle_deg, mirror_temperature_k and scans (sample)."""
    names, defaults = ("counts", "gain", "mirror_temperature_k"), {"scans": 1}
    if _is_netcdf(path):
        return _read_netcdf(path, ("scan_angle_deg", *names), defaults, with_views=False)
    return _read_csv(path, ("time", "scan_angle_deg"), names, defaults)


def read_coefficients(path: str | Path) -> pd.DataFrame:
    """amplitude and phase_deg, indexed by channel. A row without them is dropped."""
    frame = read_table(path, ("channel", "amplitude", "phase_deg"))
    complete = frame.dropna(subset=["amplitude", "phase_deg"])
    log_dropped(path, len(frame) - len(complete), "they lack an amplitude or a phase")
    frame = _checked_numbers(path, complete)
    _refuse_repeats(path, frame, ["channel"])
    return frame.set_index("channel")


def _is_netcdf(path: str | Path) -> bool:
    return file_kind(path) in ("hdf5", "netcdf3")


def _read_csv(
    path: str | Path, keys: Sequence[str], names: Sequence[str], defaults: Mapping[str, int]
) -> xr.Dataset:
    """One row for each sample and channel. `keys` are the columns that tell the samples apart."""
    frame = read_table(path, (*keys, "channel", "wavenumber", *names), list(defaults))
    firsts = frame.time.drop_duplicates()
    times = frame.pop("time").map({text: _parse_time(path, line, text) for line, text in firsts.items()})
    for name, value in defaults.items():
        frame[name] = frame[name].fillna(value) if name in frame else value
    frame = _checked_numbers(path, frame).assign(time=times.astype("datetime64[ns]"))
    _refuse_repeats(path, frame, [*keys, "channel"])

    sample = frame.groupby(list(keys)).ngroup().to_numpy()
    channels, column = np.unique(frame.channel, return_inverse=True)
    _check_size(path, sample.max() + 1, len(channels))
    wavenumber = frame.groupby("channel").wavenumber.median().to_numpy()
    table = xr.Dataset(
        coords={"channel": channels, "wavenumber": ("channel", wavenumber)},
        attrs={"simulated": int(is_simulated(path))},
    )
    for name in (*keys, *names, *defaults):
        if name not in _PER_SAMPLE:
            cells = np.full((sample.max() + 1, len(channels)), np.nan)
            cells[sample, column] = frame[name].where(frame[name] != FILL)
            table[name] = (("sample", "channel"), cells)
            continue
        grouped = frame[name].groupby(sample)
        if (differs := frame[name] != grouped.transform("first")).any():
            raise InputError(
                f"{path}, line {differs.idxmax()}: {name} differs from that of another row of the same "
                f"{' and '.join(keys)}. Give them one value."
            )
        table[name] = ("sample", grouped.first().to_numpy())
    return table


def _parse_time(path: str | Path, line: object, value: object) -> datetime:
    where = f"{path}, line {line}: time"
    day, clock = parse_date(value, where), re.search(r"\d\d?:\d\d.*", str(value))
    if not YEARS[0] <= day.year <= YEARS[1]:
        raise InputError(f"{where}: {value} is outside Aqua's mission. Write it as 2014-05-01T12:00.")
    try:
        return datetime.combine(day, parser.parse(clock[0], ignoretz=True).time() if clock else time())
    except ValueError:
        raise InputError(f"{where}: {value!r} is not a time. Write it as 2014-05-01T12:00.") from None


def _checked_numbers(path: str | Path, frame: pd.DataFrame) -> pd.DataFrame:
    for name in frame:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            text = frame[name].astype(str)
            wrong = pd.to_numeric(text.str.replace(",", "."), errors="coerce").isna() & (text != "")
            line = (wrong if wrong.any() else text.str.contains(",|inf", case=False)).idxmax()
            raise InputError(f"{path}, line {line}: {name} is {text[line]!r}. Write a plain number.")
        if (wrong := _out_of_range(name, frame[name].to_numpy(float))).any():
            line = frame.index[wrong.argmax()]
            raise InputError(f"{path}, line {line}: {_range_message(name, frame[name][line])}")
    return frame.astype({"channel": int})


def _out_of_range(name: str, values: np.ndarray) -> np.ndarray:
    if name not in RANGES:
        return np.zeros(values.shape, bool)
    inside = (values >= RANGES[name][0]) & (values <= RANGES[name][1])
    return ~(inside & (values == np.round(values))) if name == "channel" else ~inside


def _range_message(name: str, value: float) -> str:
    low, high = RANGES[name]
    return f"{name} is {'empty' if np.isnan(value) else f'{value:g}'}. Give a value from {low:g} to {high:g}."


def _refuse_repeats(path: str | Path, frame: pd.DataFrame, keys: list[str]) -> None:
    if (repeated := frame.duplicated(keys)).any():
        raise InputError(
            f"{path}, line {repeated.idxmax()}: its {', '.join(keys)} occur twice. Keep one row."
        )


def _check_size(path: str | Path, samples: int, channels: int) -> None:
    if not 0 < samples * channels <= MAX_CELLS:
        raise InputError(
            f"{path}: it has {samples} samples of {channels} channels; their product must be from 1 to "
            f"{MAX_CELLS}. Average a long table by day, and give the number of scans in `scans`."
        )


def _read_netcdf(
    path: str | Path, names: Sequence[str], defaults: Mapping[str, int], with_views: bool
) -> xr.Dataset:
    with open_product(path) as file:
        optional = [name for name in (*defaults, "counts_dev") if name in file.variables]
        table = xr.Dataset(attrs={"simulated": int(is_simulated(path))})
        _check_size(path, file.sizes.get("sample", 1), file.sizes.get("channel", 1))
        for name in ("channel", "wavenumber", "time", *names, *optional):
            dims = _dimensions(name, with_views)
            if name not in file.variables or sorted(map(str, file[name].dims)) != sorted(dims):
                raise InputError(f"{path}: it lacks {name}({', '.join(dims)}). See docs/polarization.md.")
            if "view" in dims and sorted(file.view.values[:5].tolist()) != [1, 2, 3, 4]:
                raise InputError(f"{path}: give it a coordinate `view` with the views' numbers, 1 to 4.")
            variable = file[name].sortby("view") if "view" in dims else file[name]
            table[name] = (dims, _checked_array(path, name, variable.transpose(*dims).values))
    if len(np.unique(table.channel)) < table.sizes["channel"]:
        raise InputError(f"{path}: a channel occurs twice. Give each once.")
    for name, value in defaults.items():
        if name not in table:
            table[name] = ("sample", np.full(table.sizes["sample"], value))
    table = table.assign_coords(channel=table.channel.values.astype(int)).set_coords("wavenumber")
    return table.assign_coords(view=[1, 2, 3, 4]) if with_views else table


def _dimensions(name: str, with_views: bool) -> tuple[str, ...]:
    if name in ("channel", "wavenumber"):
        return ("channel",)
    if name in _PER_SAMPLE:
        return ("sample",)
    return (
        ("sample", "view", "channel") if with_views and name.startswith("counts") else ("sample", "channel")
    )


def _checked_array(path: str | Path, name: str, values: np.ndarray) -> np.ndarray:
    if name == "time":
        if values.dtype.kind != "M" or np.isnat(values).any():
            raise InputError(f"{path}: give every time, with CF units such as 'days since 2002-08-01'.")
        return values
    if values.dtype.kind not in "fiub":
        raise InputError(f"{path}: {name} does not hold numbers. Store it as numbers.")
    if (wrong := _out_of_range(name, values)).any():
        raise InputError(f"{path}: {_range_message(name, values[wrong][0])}")
    return values if name in RANGES else np.where(values == FILL, np.nan, values)
