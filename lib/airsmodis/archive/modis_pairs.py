"""Find the MYD021KM and MYD03 files of a time span, pair them, and choose among their copies."""

import logging
import os
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from airsmodis.archive.copies import (
    Copy,
    Merit,
    Paths,
    as_paths,
    check_files,
    choose,
    files_under,
    until_changed,
)
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats import names
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.modis import files as modis_files
from airsmodis.formats.modis.files import ModisPair, check_pair
from airsmodis.formats.names import GEOLOCATION, RADIANCE, Name, parse_name
from airsmodis.instrument.modis import SCAN_S, WINDOW_BAND
from airsmodis.instrument.timing import MODIS_GRANULE_S, to_tai93, to_utc

__all__ = ["MARGIN_S", "ModisFiles", "ModisPair", "find_modis", "is_on_time", "scan_times"]
log = logging.getLogger(__name__)

MARGIN_S = 10.0  # at the swath's edge, a footprint reaches MODIS scans a few seconds from its own

_NAME_SLACK_S = 70.0  # a pass's name gives its start to the minute
_GIVE = "Give MYD021KM and MYD03 files."
_OTHER_NAMES = {
    r"AIRS\.\d{4}\.\d\d\.\d\d\.": f"this is an AIRS file. {_GIVE}",
    r"MOD\w+[._]A?\d{5}|^t1\.\d{5}\.": f"this file is Terra's. {modis_files.AQUA_ONLY}",
    r"MYD(?!021KM|03)\w+[._]A?\d{5}|^a1\.\d{5}\.": f"this is another MODIS product. {_GIVE}",
}

_describe = until_changed(modis_files.describe_modis)
Span = tuple[float, float]  # TAI93


class _Option(NamedTuple):
    """The best pair of those that start together."""

    pair: ModisPair
    name: Name
    times: np.ndarray
    merit: Merit


def find_modis(paths: Paths, start_tai93: float, end_tai93: float) -> list[ModisPair]:
    """`ModisFiles.pairs`, for a single granule."""
    return ModisFiles(paths).pairs(start_tai93, end_tai93)


class ModisFiles:
    """The MODIS files in some files and folders, listed once for any number of AIRS granules.

    Files are known by the archive's or the stations' names, or else by their contents.
    """

    def __init__(self, paths: Paths) -> None:
        self.given = as_paths(paths)
        for path in self.given:
            if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on some bad paths)
                raise InputError(f"{path}: no such file or folder. Check the path to the MODIS files.")
        named = {path for path in self.given if not path.is_dir()}
        self._names: dict[Path, Name] = {}
        self._refusals: list[str] = []
        for path in [*sorted(named), *files_under(path for path in self.given if path not in named)]:
            try:
                self._names[path] = _identify(path)
            except InputError as error:
                self._refusals.append(str(error))
                if path in named:
                    log.info("Passed over %s", error)
        self._groups: dict[tuple[str, str], list[Path]] = defaultdict(list)  # by start and collection
        for path, name in self._names.items():
            self._groups[name.granule, name.collection].append(path)
        self._starts = sorted(key for key in self._groups if key[0])

    def pairs_for(self, airs_file: str | Path) -> list[ModisPair]:
        granule = read_l1b(airs_file, ())
        return self.pairs(granule.attrs["start_tai93"], granule.attrs["end_tai93"])

    def pairs(self, start_tai93: float, end_tai93: float) -> list[ModisPair]:
        """The pairs whose scans overlap a time span, in time order: of one collection, with no scan twice.

        Cover may be partial. But finding nothing is an error, and so is a MYD021KM that is damaged or
        lacks its MYD03, unless other files cover its time.
        """
        span, wide = (start_tai93, end_tai93), (start_tai93 - MARGIN_S, end_tai93 + MARGIN_S)
        options: list[_Option] = []
        failures: list[tuple[Name, InputError, bool]] = []  # and whether it may be done without
        for files in self._near(wide):
            name = self._names[files[0]]
            try:
                options += self._best_pair(files, wide)
            except InputError as error:
                if _times_claimed(name, wide).size:
                    failures.append((name, error, not self._of(files, RADIANCE)))
        if not options:
            failures.sort(key=lambda failure: failure[2])
            raise failures[0][1] if failures else self._nothing_found(span)
        chosen = _best_sequence(options)
        covered = np.concatenate([option.times for option in chosen])
        if lost_scans := [
            each for each in options if _unseen(each.times[_within(each.times, span)], covered).any()
        ]:
            log.warning(
                "MODIS cover is partial: %s has other scans, but cannot be joined to %s, being of another "
                "collection or repeating some of its scans.",
                lost_scans[0].pair.radiance,
                chosen[0].pair.radiance.name,
            )
        for name, failure, dispensable in failures:
            lost = _unseen(_times_claimed(name, span), covered)
            if lost.any() and not dispensable and name.collection == chosen[0].name.collection:
                raise failure
            log.warning("Passed over %s%s", failure, " MODIS cover is partial." * bool(lost.any()))
        return [option.pair for option in chosen]

    def share_seen(self, pairs: list[ModisPair], start_tai93: float, end_tai93: float) -> float:
        """The fraction of a time span in which these pairs have scans."""
        scans = np.concatenate([scan_times(path, self._names[path]) for _, path in pairs])
        return 1 - float(_unseen(np.linspace(start_tai93, end_tai93, 360), scans).mean())

    def _near(self, span: Span) -> Iterator[list[Path]]:
        """Each group of files that, by its name, may hold scans of the span."""
        start, end = map(to_utc, span)
        first = bisect_left(self._starts, (names.modis_granule(start - names.LONGEST_PASS), ""))
        last = bisect_left(self._starts, (names.modis_granule(end), "~"))
        for files in (self._groups[key] for key in self._starts[first:last]):
            if any(names.latest_end(self._names[path], self._groups) > start for path in files):
                yield files

    def _of(self, files: list[Path], wanted: str) -> list[Path]:
        return sorted(path for path in files if self._names[path].product == wanted)

    def _best_pair(self, files: list[Path], span: Span) -> list[_Option]:
        """None or one, of files that start together."""
        name = self._names[files[0]]
        radiances, geolocations = self._of(files, RADIANCE), self._of(files, GEOLOCATION)
        if geolocations and not any(_may_overlap(path, name, span) for path in geolocations):
            return []
        copies: list[Copy] = list(product(radiances, geolocations))
        if not copies:  # renamed files that state no time are known by their positions
            undated = self._groups.get(("", name.collection), [])
            partners = product(
                radiances or self._of(undated, RADIANCE), geolocations or self._of(undated, GEOLOCATION)
            )
            copies = [copy for copy in partners if _same_place(copy)]
        if not copies:
            raise self._lone(min(files))

        def measure(copy: Copy) -> Merit:
            made = tuple(self._names[path].production for path in copy)
            return Merit(_cover(ModisPair(*copy), name, span), made)

        pair = ModisPair(*choose(copies, measure, _check_thoroughly))
        option = _Option(pair, name, scan_times(pair.geolocation, name), measure(pair))
        return [option] if _within(option.times, span).any() else []

    def _lone(self, path: Path) -> InputError:
        name = self._names[path]
        kind, partner = ("geolocation", GEOLOCATION) if name.product == RADIANCE else ("radiance", RADIANCE)
        others = sorted(
            other.collection
            for other in self._names.values()
            if (other.product, other.granule) == (partner, name.granule)
        )
        return InputError(
            f"{path}: its {kind} file, {partner}.A{name.start:%Y%j.%H%M} of Collection {name.collection}, is "
            "missing. Give it too."
            + (f" That of Collection {others[0]} cannot be paired with it." if others else "")
        )

    def _nothing_found(self, span: Span) -> InputError:
        start, end = map(to_utc, span)
        where = ", ".join(map(str, self.given[:3])) + (", ..." if len(self.given) > 3 else "")
        parts = [
            f"{where or 'MODIS paths'}: no Aqua MODIS files (MYD021KM and MYD03) overlap the time of the "
            f"AIRS granule, {start:%Y-%m-%d %H:%M:%S} to {end:%H:%M:%S} UTC (day {start:A%Y%j})."
        ]
        if self._starts:
            first, last = (self._starts[place][0].replace("T", " ") for place in (0, -1))
            parts.append(f"Those found start from {first} to {last}.")
        if undated := [path for path, name in self._names.items() if not name.granule]:
            parts.append(
                f"{undated[0]}: neither its name nor its contents tell its time. Restore NASA's name."
            )
        refusals = sorted(self._refusals, key=lambda text: "this is an AIRS" in text)  # likeliest slips first
        kind = InputError if refusals else NoObservationsError
        return kind("\n".join([*parts, *refusals[:2], "`airsmodis download` fetches the right files."]))


def scan_times(geolocation: Path, name: Name) -> np.ndarray:
    """TAI93 of a file's scans. If it does not say, they are taken to fill the time that its name begins."""
    times = _describe(geolocation).scan_tai93
    if np.isfinite(times).any():
        return times[np.isfinite(times)]
    return to_tai93(name.start) + np.arange(0, _duration(geolocation), SCAN_S)


def _unseen(times: np.ndarray, scans: np.ndarray) -> np.ndarray:
    """Which of these times have no MODIS scan."""
    return np.abs(times[:, None] - scans).min(axis=1) > 2 * SCAN_S


def _duration(path: Path) -> float:
    return max(MODIS_GRANULE_S, len(_describe(path).scan_tai93) * SCAN_S)


def _identify(path: Path) -> Name:
    """Its `granule` is empty if nothing tells its time."""
    if (name := parse_name(path.name)) and name.product in names.MODIS_PRODUCTS:
        if float(name.collection) > float(names.COLLECTIONS[-1]):
            raise InputError(f"{path}: this is MODIS Collection {name.collection}. Give Collection 6.1 or 7.")
        return name
    for pattern, refusal in _OTHER_NAMES.items():
        if re.search(pattern, path.name, re.IGNORECASE):
            raise InputError(f"{path}: {refusal}")
    found = _describe(path)
    if found.platform != "Aqua":
        raise InputError(f"{path}: this file is Terra's. {modis_files.AQUA_ONLY}")
    if (name := parse_name(found.original_name)) and name.product == found.product:
        return replace(name, collection=found.collection) if name.is_pass else name
    start, times = found.start, found.scan_tai93[np.isfinite(found.scan_tai93)]
    if start is None and times.size:
        start = to_utc(float(times[0]) + SCAN_S)
        start = start.replace(minute=start.minute // 5 * 5)
    granule = names.modis_granule(start) if start else ""
    return Name(found.product, granule, collection=found.collection, is_pass=bool(start and start.minute % 5))


def _within(times: np.ndarray, span: Span) -> np.ndarray:
    return (times >= span[0]) & (times <= span[1])


def _times_claimed(name: Name, span: Span) -> np.ndarray:
    """The seconds of a span that a file should cover, by its name."""
    start = to_tai93(name.start)
    end = start + (names.LONGEST_PASS if name.is_pass else names.MODIS_GRANULE).total_seconds()
    return np.arange(max(start, span[0]), min(end, span[1]))


def _may_overlap(geolocation: Path, name: Name, span: Span) -> bool:
    """False only for a sound file whose scans are where its name says, and outside the span."""
    try:
        times = scan_times(geolocation, name)
    except InputError:
        return True
    return bool(_within(times, span).any()) or not is_on_time(geolocation, name)


def is_on_time(geolocation: Path, name: Name) -> bool:
    """Whether its scans are where its name says."""
    after = np.median(scan_times(geolocation, name)) - to_tai93(name.start)
    return bool(-_NAME_SLACK_S <= after <= _duration(geolocation) + _NAME_SLACK_S)


def _cover(pair: ModisPair, name: Name, span: Span) -> tuple[float, ...]:
    """Whether it has the band that every method needs; its radiances within the span; and all of them."""
    check_pair(pair, positions=False)
    image, times = _describe(pair.radiance), scan_times(pair.geolocation, name)
    share = float(_within(times, span).sum() / max(len(times), len(image.scan_tai93)))
    if not share and not is_on_time(pair.geolocation, name):
        raise InputError(
            f"{pair.geolocation}: its scans are of another time, {to_utc(times[0]):%Y-%m-%d %H:%M} UTC, "
            "than its name says, and do not overlap the AIRS granule. Download the file again."
        )
    radiances = image.rows * image.columns * len(image.bands)
    return bool(share) and WINDOW_BAND in image.bands, round(share * radiances), radiances


def _check_thoroughly(copy: Copy) -> None:
    check_files(copy)
    check_pair(ModisPair(*copy), positions=True)


def _same_place(copy: Copy) -> bool:
    try:
        return check_pair(ModisPair(*copy), positions=True)
    except InputError:
        return False


def _fit_together(one: _Option, other: _Option) -> bool:
    """Whether two pairs are of one collection, and share no more than a stray scan."""
    shared = np.abs(one.times[:, None] - other.times).min(axis=1) < SCAN_S / 2
    stray = 0.02 * min(len(one.times), len(other.times))
    return one.name.collection == other.name.collection and shared.sum() <= stray


def _best_sequence(options: list[_Option]) -> tuple[_Option, ...]:
    """A pass may repeat the archive's granules, and one collection another: choose one set of pairs."""
    sequences: dict[Copy, tuple[_Option, ...]] = {}
    clashes = [
        {one.pair, other.pair} for one, other in combinations(options, 2) if not _fit_together(one, other)
    ]
    for size in range(len(options), 0, -1):
        for some in combinations(sorted(options, key=lambda option: option.times[0]), size):
            pairs, files = (
                {option.pair for option in some},
                tuple(path for option in some for path in option.pair),
            )
            if not any(clash <= pairs for clash in clashes) and not any(
                {*files} < {*each} for each in sequences
            ):
                sequences[files] = some

    def measure(copy: Copy) -> Merit:
        some = sequences[copy]
        usable = sum(option.merit.cover[1] for option in some if option.merit.cover[0])
        newness = names.preference(some[0].name.collection), min(option.merit.newness for option in some)
        return Merit((usable,), newness)

    return sequences[choose(sequences, measure)]
