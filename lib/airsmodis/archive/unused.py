"""The files and folders that may hold granules and cannot be used, by the granule that their names give."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from airsmodis.archive import places, times
from airsmodis.formats import names
from airsmodis.formats.names import Name


class Unused(NamedTuple):
    path: Path
    reason: str  # the cause and the remedy
    name: Name | None = None  # what it holds, if its name says
    likely: bool = True  # False where nothing suggests a granule, as for an archive of any name

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}"


class UnusedFiles:
    """`lacking` are those of which there is no usable copy that is as whole, and `spare` the others."""

    def __init__(self, unused: Iterable[Unused], usable: Iterable[Name]) -> None:
        held = {(_holding(name), name.is_subset) for name in usable}
        self.lacking: list[Unused] = []
        self.spare: list[Unused] = []
        self._by_granule: dict[str, list[Unused]] = defaultdict(list)
        for each in {each.path: each for each in unused}.values():
            name = each.name
            if name and any((_holding(name), subset) in held for subset in (False, name.is_subset)):
                self.spare.append(each)
            else:
                self.lacking.append(each)
                self._by_granule[name.granule if name else ""].append(each)
        self._modis_starts = sorted(granule for granule in self._by_granule if "T" in granule)

    @property
    def unnamed(self) -> list[Unused]:
        """Those that may hold any granule."""
        return self._by_granule.get("", [])

    def granules(self) -> set[str]:
        """The AIRS granules that have such a Level 1B file."""
        return {each.name.granule for each in self.lacking if each.name and each.name.product == names.L1B}

    def of_airs(self, granule: str, product: str = names.L1B) -> list[Unused]:
        return [
            each for each in self._by_granule.get(granule, []) if each.name and each.name.product == product
        ]

    def of_modis(self, window: times.Window) -> list[Unused]:
        """Those that, by their names, have scans of this time."""
        start, end = window[0] - times.MODIS_MARGIN, window[1] + times.MODIS_MARGIN
        first = bisect_left(self._modis_starts, names.modis_granule(start - names.LONGEST_PASS))
        last = bisect_right(self._modis_starts, names.modis_granule(end))
        near = (each for granule in self._modis_starts[first:last] for each in self._by_granule[granule])
        return [each for each in near if each.name and each.name.start + each.name.duration > start]

    def needed_by(self, granules: Iterable[str]) -> list[Unused]:
        """Whatever may hold a file that these AIRS granules, chosen by number or by place, need."""
        numbered = sorted({each for granule in granules for each in places.numbered(granule)})
        airs = [each for granule in numbered for each in self._by_granule.get(granule, [])]
        modis = [each for granule in numbered for each in self.of_modis(times.nominal_window(granule))]
        return list(dict.fromkeys([*airs, *modis, *self.unnamed]))


def _holding(name: Name) -> tuple[str, ...]:
    """What two copies have in common."""
    return name.product, name.granule, name.collection, name.airs_version
