"""A simulated day's survey: which scans, in which slices. The plan imports this: keep it light."""

from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY

SCANS_A_DAY = 135 * AIRS_GRANULES_PER_DAY
# A slice is shorter than an orbit, so that no circle holds MODIS pixels of another pass.
PARTS, SLICES_A_PART = 2, 8
MARK = "survey"  # in the name of a slice, where a granule has its number


def names(date: str, part: int | str) -> list[str]:
    """Of the slices in one part of the day. Parts count from 1."""
    return [f"{date}.{MARK}{part}-{index + 1}" for index in range(SLICES_A_PART)]


def slices(date: str, part: int, every_scans: int) -> dict[str, range]:
    """The scans of each, counted from 0."""
    length = SCANS_A_DAY // (PARTS * SLICES_A_PART)
    starts = (length * (index + SLICES_A_PART * (part - 1)) for index in range(SLICES_A_PART))
    scans = (range(start + -start % every_scans, start + length, every_scans) for start in starts)
    return dict(zip(names(date, part), scans, strict=True))
