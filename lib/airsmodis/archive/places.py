"""Granules chosen by place, such as 2005-01-14.10S075E-night: the one whose centre is nearest."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from airsmodis.archive.times import nominal_window
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY, granule_id

# Swaths leave gaps in the tropics, so a place may lie in no granule. Centres are 22 degrees of arc apart
# along an orbit and 25 between orbits: some centre is within 17, and one within 7 is surely the nearest.
FARTHEST_DEG = 18.0
SURELY_NEAREST_DEG = 7.0

_PLACE = re.compile(r"(\d{4}-\d\d-\d\d)\.(\d+)([NS])(\d+)([EW])-(day|night)")

Point = tuple[float, float]  # latitude, longitude in degrees


@dataclass(frozen=True)
class Place:
    day: date
    point: Point
    night: bool


def parse_place(granule: str) -> Place | None:
    """None for a granule chosen by number."""
    if not (match := _PLACE.fullmatch(granule)):
        return None
    day, latitude, north, longitude, east, node = match.groups()
    point = (float(latitude) * (1 if north == "N" else -1), float(longitude) * (1 if east == "E" else -1))
    return Place(date.fromisoformat(day), point, node == "night")


def candidates(place: Place) -> list[str]:
    """The granules taken while the place has night (18 h to 6 h in mean solar time), or day."""

    def is_night(granule: str) -> bool:
        start = nominal_window(granule)[0]
        return not 6 <= (start.hour + start.minute / 60 + place.point[1] / 15) % 24 < 18

    day = (granule_id(place.day, number + 1) for number in range(AIRS_GRANULES_PER_DAY))
    return [granule for granule in day if is_night(granule) == place.night]


def numbered(granule: str) -> list[str]:
    """The granule itself, or the candidates for one chosen by place."""
    return candidates(place) if (place := parse_place(granule)) else [granule]


def _unit_vector(latitude_deg: float, longitude_deg: float) -> tuple[float, float, float]:
    latitude, longitude = math.radians(latitude_deg), math.radians(longitude_deg)
    return (
        math.cos(latitude) * math.cos(longitude),
        math.cos(latitude) * math.sin(longitude),
        math.sin(latitude),
    )


def centre(latitude_deg: Iterable[float], longitude_deg: Iterable[float]) -> Point | None:
    """The mean direction of the finite points; None if there are none."""
    points = zip(latitude_deg, longitude_deg, strict=True)
    vectors = [_unit_vector(*point) for point in points if math.isfinite(sum(point))]
    if not vectors:
        return None
    x, y, z = map(sum, zip(*vectors, strict=True))
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def nearest(place: Place, centres: Mapping[str, Point | None], within_deg: float = FARTHEST_DEG) -> str:
    """The granule whose centre is nearest the place; empty if none is near enough."""
    target = _unit_vector(*place.point)
    chords = {name: math.dist(_unit_vector(*point), target) for name, point in centres.items() if point}
    best = min(sorted(chords), key=chords.__getitem__, default="")
    return best if best and chords[best] <= 2 * math.sin(math.radians(within_deg) / 2) else ""
