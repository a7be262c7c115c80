"""Aqua's clock (TAI93: seconds since 1993-01-01, counting leap seconds) and its granules' times."""

from bisect import bisect_right
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the Snakefile imports this module, perhaps without numpy
    import numpy as np
    from numpy.typing import ArrayLike

EPOCH = datetime(1993, 1, 1)
# The UTC days that began just after a leap second (IERS Bulletin C).
LEAP_DAYS = (
    "1993-07-01", "1994-07-01", "1996-01-01", "1997-07-01", "1999-01-01",
    "2006-01-01", "2009-01-01", "2012-07-01", "2015-07-01", "2017-01-01",
)  # fmt: skip
_LEAP_UTC_S = [(datetime.fromisoformat(day) - EPOCH).total_seconds() for day in LEAP_DAYS]
_LEAP_TAI93_S = [seconds + count for count, seconds in enumerate(_LEAP_UTC_S, 1)]

AIRS_GRANULES_PER_DAY = 240
AIRS_GRANULE_S = 360.0
AIRS_FIRST_GRANULE_S = 331.0  # 00:05:31 on a clock without leap seconds
MODIS_GRANULE_S = 300.0


def utc_seconds(tai93: "ArrayLike") -> "np.ndarray":
    """TAI93 to seconds since 1993-01-01 without leap seconds, as CF counts them. NaN stays NaN."""
    import numpy as np

    tai93 = np.asarray(tai93, dtype=np.float64)
    return tai93 - np.searchsorted(_LEAP_TAI93_S, tai93, side="right")


def to_utc(tai93: float) -> datetime:
    return EPOCH + timedelta(seconds=float(tai93) - bisect_right(_LEAP_TAI93_S, tai93))


def to_tai93(utc: datetime) -> float:
    seconds = (utc - EPOCH).total_seconds()
    return seconds + bisect_right(_LEAP_UTC_S, seconds)


def airs_granule_start(day: date, number: int) -> float:
    """TAI93 at the start of granule `number` (1-240)."""
    midnight = (datetime.combine(day, time()) - EPOCH).total_seconds()
    return midnight + AIRS_FIRST_GRANULE_S + AIRS_GRANULE_S * (number - 1)


def granule_id(day: date, number: int) -> str:
    """The workflow's name for a granule, such as 2014-05-01.124."""
    return f"{day.isoformat()}.{number:03d}"


def split_granule_id(granule: str) -> tuple[date, int]:
    day, number = granule.split(".")
    return date.fromisoformat(day), int(number)
