"""Which granules of the mission are read."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from airsmodis.errors import InputError
from airsmodis.instrument.timing import granule_id

WINDOW_DAYS = 30
LAUNCH = date(2002, 5, 4)


def sampled_days(settings: Mapping[str, Any], sample: str) -> list[date]:
    """The days of the sample "one_day" or "thirty_days", given the `polarization` settings."""
    start, end = date.fromisoformat(settings["start"]), date.fromisoformat(settings["end"])
    if not LAUNCH <= start <= end:
        raise InputError(
            f"polarization.start is {start} and polarization.end is {end}. "
            f"Give a start that is after Aqua's launch ({LAUNCH}) and not after the end."
        )
    length = WINDOW_DAYS if sample == "thirty_days" else 1
    days, first = [], start.replace(day=1)
    while first <= end:
        window = (first + timedelta(days=offset) for offset in range(length))
        days += [day for day in window if day.month == first.month and day <= end]
        years, month = divmod(first.month - 1 + settings[sample]["every_months"], 12)
        first = date(first.year + years, month + 1, 1)
    return days if settings[sample]["granules"] else []


def sampled_granules(settings: Mapping[str, Any], *samples: str) -> list[str]:
    """The ids of the samples' granules, each once and in time order."""
    return sorted(
        {
            granule_id(day, number)
            for sample in samples
            for day in sampled_days(settings, sample)
            for number in settings[sample]["granules"]
        }
    )
