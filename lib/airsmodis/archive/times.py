"""When granules begin and end, and which MODIS granules a time needs."""

from datetime import datetime, timedelta

from airsmodis.formats.names import MODIS_GRANULE, modis_granule
from airsmodis.instrument import timing

MARGIN_S = 10.0  # at the swath's edge, a footprint reaches MODIS scans a few seconds from its own
MODIS_MARGIN = timedelta(seconds=MARGIN_S)

Window = tuple[datetime, datetime]  # UTC


def nominal_window(granule: str) -> Window:
    start = timing.airs_granule_start(*timing.split_granule_id(granule))
    return timing.to_utc(start), timing.to_utc(start + timing.AIRS_GRANULE_S)


def modis_granules(window: Window) -> list[str]:
    """The five-minute MODIS granules that overlap a time, across midnight too."""
    start, end = window[0] - MODIS_MARGIN, window[1] + MODIS_MARGIN
    first = start - (start - timing.EPOCH) % MODIS_GRANULE
    count = -((first - end) // MODIS_GRANULE)
    return [modis_granule(first + step * MODIS_GRANULE) for step in range(count)]


def are_consecutive(granule: str, following: str) -> bool:
    """Whether one AIRS granule starts as the other ends. False for one chosen by place."""
    if not (granule[-1].isdigit() and following[-1].isdigit()):
        return False
    return nominal_window(granule)[1] == nominal_window(following)[0]
