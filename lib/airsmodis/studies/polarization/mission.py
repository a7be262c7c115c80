"""From tables of space views to daily means, and from those to the mission's monthly series."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import is_absent
from airsmodis.instrument.airs import CHANNELS, SCANS
from airsmodis.instrument.radiometry import MISSION_START, YEAR_S
from airsmodis.studies.polarization.sample import WINDOW_DAYS
from airsmodis.studies.polarization.screening import screen

SERIES = ("one_day", "thirty_days", "all")
MIN_WINDOW_DAYS = 10  # fewer days than this make no 30-day mean
CHUNK = 128  # samples screened at once


def years_since_start(time: np.ndarray) -> np.ndarray:
    """Years since 1 August 2002, of datetime64 values."""
    return (time - np.datetime64(MISSION_START)) / np.timedelta64(1, "s") / YEAR_S


def daily_sums(tables: Iterable[xr.Dataset]) -> tuple[xr.Dataset, pd.DataFrame]:
    """Screen the tables one at a time and sum them by day.

    Returns weighted_signal (day, channel, view) and weight (day, channel), and what was left out (item,
    reason): whole samples, then those that lost most of their channels. A table may be an absent product.
    """
    sums: dict[np.datetime64, np.ndarray] = {}
    granules: dict[np.datetime64, float] = defaultdict(float)
    wavenumber = np.full(CHANNELS, np.nan)
    left_out: list[tuple[str, str]] = []
    thinned: list[tuple[str, str]] = []
    seen: dict[np.datetime64, float] = {}  # the mirror's temperature at each time used
    for table in tables:
        if is_absent(table):
            left_out.append((table.attrs["granule"], table.attrs["missing"]))
            continue
        columns = table.channel.values - 1
        wavenumber[columns] = np.where(np.isnan(wavenumber[columns]), table.wavenumber, wavenumber[columns])
        for first in range(0, table.sizes["sample"], CHUNK):
            chunk = table.isel(sample=slice(first, first + CHUNK))
            fields = (chunk[name].values for name in ("time", "scans", "mirror_temperature_k"))
            for time, scans, mirror_k, signal, weight, reason in zip(*fields, *screen(chunk), strict=True):
                name = table.attrs.get("granule") or np.datetime_as_string(time, "s")
                if reason or time in seen:
                    left_out.append((name, reason or "its time occurs twice"))
                    continue
                seen[time] = mirror_k
                if 2 * (lost := np.count_nonzero(weight == 0)) > weight.size:
                    thinned.append(
                        (name, f"{lost} of its {weight.size} channels are fill, flagged or misfit")
                    )
                day = time.astype("datetime64[D]")
                granules[day] += scans / SCANS
                total = sums.setdefault(day, np.zeros((CHANNELS, 5), np.float32))
                total[columns] += np.column_stack([signal * weight[:, None], weight])
    report = pd.DataFrame(left_out + thinned, columns=["item", "reason"])
    if not sums:
        first_reasons = "; ".join(f"{item}: {reason}" for item, reason in left_out[:3])
        raise InputError(
            f"polarization: none of the {len(left_out)} sets of space views can be used ({first_reasons}). "
            "Give whole L1B granules for the sample's dates, or polarization.table."
        )
    days, present = sorted(sums), np.isfinite(wavenumber)
    stacked = np.stack([sums.pop(day)[present] for day in days])
    daily = xr.Dataset(
        {
            "weighted_signal": (("day", "channel", "view"), stacked[..., :4]),
            "weight": (("day", "channel"), stacked[..., 4]),
            "granules": ("day", [granules[day] for day in days]),
        },
        coords={
            "day": np.array(days, dtype="datetime64[ns]"),
            "channel": np.flatnonzero(present) + 1,
            "wavenumber": ("channel", wavenumber[present]),
            "view": [1, 2, 3, 4],
        },
        attrs={
            "samples": len(seen),
            "granules": sum(granules.values()),
            "days": len(days),
            "samples_left_out": len(left_out),
            "mirror_k": np.mean(list(seen.values())),
        },
    )
    return daily, report


def monthly_series(daily: xr.Dataset) -> xr.Dataset:
    """signal (series, month, channel, view), with weight and years (series, month, channel).

    In each month, "one_day" is the first day with data, "thirty_days" is days 1 to 30 if at least ten have
    data, and "all" is every day. A month that a series lacks has weight 0.
    """
    days = pd.DatetimeIndex(daily.day.values)
    month_of_day = days.values.astype("datetime64[M]")
    months = np.unique(month_of_day)
    noon = years_since_start(days.values + np.timedelta64(12, "h"))
    shape = (len(SERIES), len(months), daily.sizes["channel"])
    signal, weight, years = np.zeros((*shape, 4), np.float32), np.zeros(shape), np.zeros(shape)
    granules = np.zeros(shape[:2])
    for index, month in enumerate(months):
        every = np.flatnonzero(month_of_day == month)
        window = every[days.day[every] <= WINDOW_DAYS]
        if len(window) < MIN_WINDOW_DAYS:
            window = window[:0]
        for series, rows in enumerate((every[:1], window, every)):
            granules[series, index] = daily.granules.values[rows].sum()
            weights = daily.weight.values[rows].astype(float)
            weight[series, index] = weights.sum(axis=0)
            total = np.where(weight[series, index] > 0, weight[series, index], np.nan)
            signal[series, index] = daily.weighted_signal.values[rows].sum(0, dtype=float) / total[:, None]
            years[series, index] = noon[rows] @ weights / total
    dims = ("series", "month", "channel")
    return xr.Dataset(
        {
            "signal": ((*dims, "view"), signal, {"long_name": "space view over the mirror's radiance"}),
            "weight": (dims, weight, {"long_name": "inverse variance of each view's signal"}),
            "granules": (dims[:2], granules, {"long_name": "scans used, in granules"}),
            "years": (dims, years, {"long_name": "years since 2002-08-01"}),
        },
        coords={
            "series": list(SERIES),
            "month": months.astype("datetime64[ns]"),
            **{name: daily[name] for name in ("channel", "wavenumber", "view")},
        },
    )
