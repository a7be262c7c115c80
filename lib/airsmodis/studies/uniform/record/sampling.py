"""The sampling plan: which days, and which of their granules. The plan imports this: keep it light."""

from datetime import date, timedelta
from functools import cache
from math import ceil

from airsmodis.errors import InputError
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY, granule_id

GRANULES_AN_ORBIT = 16 * AIRS_GRANULES_PER_DAY / 233  # the ground track repeats after 233 orbits in 16 days
MAX_DAYS = 1000


def sampled_granules(first: str, last: str, every_days: int, granules_a_day: int) -> dict[str, list[str]]:
    """By date. A day's granules do not depend on the other days, so that adding dates changes none."""
    start = date.fromisoformat(first)
    offsets = range(0, (date.fromisoformat(last) - start).days + 1, every_days)
    if not offsets:
        raise InputError(f"uniform.sampling.last: {last} is before the first day, {first}. Swap the two.")
    if len(offsets) > MAX_DAYS:
        raise InputError(
            f"uniform.sampling: {len(offsets)} days are beyond the limit of {MAX_DAYS}. Raise every_days."
        )
    days = (str(start + timedelta(offset)) for offset in offsets)
    return {day: spread_granules(day, granules_a_day) for day in days}


def spread_granules(day: str, count: int) -> list[str]:
    return [granule_id(date.fromisoformat(day), number) for number in _spread_numbers(count)]


@cache
def _spread_numbers(count: int) -> list[int]:
    """Granules at equal steps round the orbit, each from its own part of the day.

    That spreads them over latitude, day and night, and longitude, wherever Aqua is when the day starts. So it
    needs no ephemeris, and holds after the orbit began to drift.
    """
    free, chosen = list(range(1, AIRS_GRANULES_PER_DAY + 1)), []
    for step in range(count):
        middle = (step + 0.5) / count * AIRS_GRANULES_PER_DAY
        one_orbit = sorted(free, key=lambda number: abs(number - middle))[: ceil(GRANULES_AN_ORBIT)]
        misses = {n: abs((n / GRANULES_AN_ORBIT - step / count + 0.5) % 1 - 0.5) for n in one_orbit}
        chosen.append(min(misses, key=misses.__getitem__))
        free.remove(chosen[-1])
    return sorted(chosen)
