"""What the study's figures and tables must say of the days that they show."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from airsmodis.instrument.airs import FOOTPRINTS
from airsmodis.studies.uniform.survey_slices import SCANS_A_DAY

FOOTPRINTS_A_DAY = SCANS_A_DAY * FOOTPRINTS
NEARLY_WHOLE = 0.9  # of a day's footprints
NOTED_LOSS = 0.1  # of a band's uniform footprints
REPROCESSED = "Both instruments have been reprocessed since the paper, whose versions are superseded."


def correction_notes(days: Sequence[xr.Dataset]) -> list[str]:
    """Where the corrections and the channel sets come from."""
    attrs = days[0].attrs
    origin = {
        "constant": attrs["origin"],
        "published": "The constant corrections and their ranges are the paper's published values, negated.",
        "scene": "The correction is made for each scene; its range and uncertainty are the constant one's.",
    }[attrs["correction"]]
    tables = {day.attrs["made_with"]: day.attrs["day"] for day in reversed(days)}
    if len(tables) == 1:
        return [origin, *tables]
    return [origin, *(f"From {date}: {table}" for table, date in reversed(tables.items()))]


def method_notes(days: Sequence[xr.Dataset]) -> list[str]:
    """Those, and what stands in for the paper's whole days of data."""
    shares = {day.attrs["day"]: int(day["granule_footprints"].sum()) / FOOTPRINTS_A_DAY for day in days}
    sampled = [f"{100 * share:.2g}% of {date}" for date, share in shares.items() if share < NEARLY_WHOLE]
    return [
        *([f"Samples stand in for whole days: {', '.join(sampled)}."] if sampled else []),
        *([] if days[0].attrs["simulated"] else [REPROCESSED]),
        *correction_notes(days),
    ]


def table_notes(days: Sequence[xr.Dataset]) -> list[str]:
    """Those, and why rows are empty or thin."""
    notes = method_notes(days)
    for day in days:
        date, bands = day.attrs["day"], day["band"].values
        uniform, used = day["uniform_count"].values, day["count"].sel(correction=day.attrs["applied"]).values
        empty, blind, lost = uniform == 0, day["channels"].values == 0, 1 - used / np.maximum(uniform, 1)
        for which, reason in ((empty & ~blind, "no uniform footprint"), (blind, "no retained AIRS channel")):
            if which.any():
                notes.append(
                    f"{date}: {reason} in band {', '.join(map(str, bands[which]))}; the row is empty."
                )
        if (thinned := (lost > NOTED_LOSS) & ~blind & ~empty).any():
            shares = (
                f"{band} ({share:.0%})" for band, share in zip(bands[thinned], lost[thinned], strict=True)
            )
            notes.append(
                f"{date}: uniform footprints that lack an AIRS channel are left out in band "
                f"{', '.join(shares)}. Lower uniform.often_lacking to leave out the channels instead."
            )
        if missing := np.count_nonzero(day["granule_missing"].values != ""):
            notes.append(f"{date}: {missing} of {day.sizes['granule']} granules are missing.")
    return notes
