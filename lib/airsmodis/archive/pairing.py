"""Pair the MYD021KM and MYD03 files near a time span, and choose among their copies."""

import logging
from collections.abc import Sequence
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from airsmodis.archive.contents import describe_modis, identify_modis, is_on_time, scan_times, valid_by_scan
from airsmodis.archive.copies import Copy, Merit, check_files, choose
from airsmodis.archive.listing import Group
from airsmodis.archive.times import MARGIN_S
from airsmodis.archive.unused import Unused
from airsmodis.errors import InputError
from airsmodis.formats import names
from airsmodis.formats.modis.files import check_pair
from airsmodis.formats.names import GEOLOCATION, RADIANCE, ModisPair, Name
from airsmodis.instrument.modis import ROWS_PER_SCAN, SCAN_S, WINDOW_BAND
from airsmodis.instrument.timing import to_tai93, to_utc

log = logging.getLogger(__name__)

Span = tuple[float, float]  # TAI93


class _Option(NamedTuple):
    """The best pair of a group."""

    pair: ModisPair
    name: Name
    times: np.ndarray
    made: tuple[int, ...]  # the production stamps of its files


class _Scans(NamedTuple):
    """Those of a MYD03 that has no MYD021KM."""

    name: Name
    times: np.ndarray


def choose_pairs(
    groups: Sequence[Group], undated: Group, span: Span, unused: dict[Path, Unused]
) -> list[ModisPair]:
    """See `Catalogue.pairs`. Empty if no file has, or should have, scans in the span.

    Each group holds the files of one collection that start together. `undated` files state no time.
    `unused` gains each faulty file for lack of which the cover is partial.
    """
    wide = span[0] - MARGIN_S, span[1] + MARGIN_S
    options: list[_Option] = []
    failures: list[tuple[Name, InputError, bool]] = []  # and whether it may be done without
    for group in groups:
        try:
            options += _best_pair(group, groups, undated, wide)
        except InputError as error:
            if _times_claimed(name := group[min(group)], wide).size:
                failures.append((name, error, not _of(group, RADIANCE, name)))
    if not options:
        if failures:
            raise min(failures, key=lambda failure: failure[2])[1]
        return []
    chosen = _best_sequence(options, wide)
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
        if lost.any():
            path, _, reason = str(failure).partition(": ")
            unused[Path(path)] = Unused(Path(path), reason, name)
    return [option.pair for option in chosen]


def choose_lone_geolocations(groups: Sequence[Group], span: Span) -> list[Path]:
    """The MYD03 files with scans in a span, in time order: of one collection, and with no scan twice.

    Empty if a MYD021KM may have scans there too. A damaged file is an error, unless it has a sound copy.
    """
    wide = span[0] - MARGIN_S, span[1] + MARGIN_S
    files = {path: name for group in groups for path, name in group.items()}
    if any(name.product == RADIANCE and _times_claimed(name, wide).size for name in files.values()):
        return []

    def measure(copy: Copy) -> Merit:
        name = files[copy[0]]
        return Merit(
            (_within(scan_times(copy[0], name), wide).sum(), valid_by_scan(copy[0]).sum()), (name.production,)
        )

    found = {}
    for group in groups:
        name = group[min(group)]
        copies: list[Copy] = [(path,) for path in _of(group, GEOLOCATION, name)]
        if _times_claimed(name, wide).size and any(_may_overlap(path, name, wide) for (path,) in copies):
            [path] = choose(copies, measure) if len(copies) > 1 else copies[0]
            if _within(times := scan_times(path, name), wide).any():
                found[path] = _Scans(name, times)

    def merit(path: Path) -> tuple[object, ...]:
        name, times = found[path]
        return names.preference(name.collection), _within(times, wide).sum(), files[path].production

    chosen: list[Path] = []
    for path in sorted(found, key=merit, reverse=True):
        if all(_fit_together(found[path], found[other]) for other in chosen):
            chosen.append(path)
        else:
            log.warning("Passed over %s: it is of another collection, or repeats other files' scans.", path)
    return sorted(chosen, key=lambda path: found[path].times[0])


def share_seen(pairs: Sequence[ModisPair], span: Span) -> float:
    """The fraction of a time span in which these pairs have scans."""
    scans = np.concatenate([scan_times(path, identify_modis(path)) for _, path in pairs])
    return 1 - float(_unseen(np.linspace(*span, 360), scans).mean())


def _of(files: Group, wanted: str, like: Name) -> list[Path]:
    """Those of one product, and of the collection of `like`."""
    return [
        path for path, name in files.items() if (name.product, name.collection) == (wanted, like.collection)
    ]


def _best_pair(group: Group, groups: Sequence[Group], undated: Group, span: Span) -> list[_Option]:
    """None or one."""
    name = group[min(group)]
    radiances, geolocations = _of(group, RADIANCE, name), _of(group, GEOLOCATION, name)
    if geolocations and not any(_may_overlap(path, name, span) for path in geolocations):
        return []
    copies: list[Copy] = list(product(radiances, geolocations))
    if not copies:  # renamed files that state no time are known by their positions
        partners = product(
            radiances or _of(undated, RADIANCE, name), geolocations or _of(undated, GEOLOCATION, name)
        )
        copies = [copy for copy in partners if _same_place(copy)]
    if not copies:
        raise _lone(min(group), name, groups)

    def made(copy: Copy) -> tuple[int, ...]:
        return tuple((group.get(path) or undated[path]).production for path in copy)

    if len(copies) == 1:  # there is no choice to make, and so no need to read its pixels
        _check(pair := ModisPair(*copies[0]), name, span)
    else:
        pair = ModisPair(
            *choose(
                copies,
                lambda copy: Merit(_cover(ModisPair(*copy), name, span), made(copy)),
                _check_thoroughly,
            )
        )
    option = _Option(pair, name, scan_times(pair.geolocation, name), made(pair))
    return [option] if _within(option.times, span).any() else []


def _lone(path: Path, name: Name, groups: Sequence[Group]) -> InputError:
    kind, partner = ("geolocation", GEOLOCATION) if name.product == RADIANCE else ("radiance", RADIANCE)
    others = [
        other.collection
        for group in groups
        for other in group.values()
        if (other.product, other.granule) == (partner, name.granule)
    ]
    return InputError(
        f"{path}: its {kind} file, {partner}.A{name.start:%Y%j.%H%M} of Collection {name.collection}, is "
        "missing. Give it too."
        + (f" That of Collection {min(others)} cannot be paired with it." if others else "")
    )


def _unseen(times: np.ndarray, scans: np.ndarray) -> np.ndarray:
    """Which of these times have no MODIS scan."""
    return np.abs(times[:, None] - scans).min(axis=1) > 2 * SCAN_S


def _within(times: np.ndarray, span: Span) -> np.ndarray:
    return (times >= span[0]) & (times <= span[1])


def _times_claimed(name: Name, span: Span) -> np.ndarray:
    """The seconds of a span that a file should cover, by its name."""
    start = to_tai93(name.start)
    end = start + name.duration.total_seconds()
    return np.arange(max(start, span[0]), min(end, span[1]))


def _may_overlap(geolocation: Path, name: Name, span: Span) -> bool:
    """False only for a sound file whose scans are where its name says, and outside the span."""
    try:
        times = scan_times(geolocation, name)
    except InputError:
        return True
    return bool(_within(times, span).any()) or not is_on_time(geolocation, name)


def _check(pair: ModisPair, name: Name, span: Span) -> None:
    check_pair(pair, positions=False)
    times = scan_times(pair.geolocation, name)
    if not _within(times, span).any() and not is_on_time(pair.geolocation, name):
        raise InputError(
            f"{pair.geolocation}: its scans are of another time, {to_utc(times[0]):%Y-%m-%d %H:%M} UTC, "
            "than its name says, and do not overlap the AIRS granule. Download the file again."
        )


def _cover(pair: ModisPair, name: Name, span: Span) -> tuple[float, ...]:
    """Of valid radiances with positions: whether band 31 has any in the span; all in the span; and all."""
    _check(pair, name, span)
    image, times = describe_modis(pair.radiance), describe_modis(pair.geolocation).scan_tai93
    valid = valid_by_scan(pair.radiance) * valid_by_scan(pair.geolocation).min(axis=0)  # (band, scan)
    if not np.isfinite(times).any():
        times = to_tai93(name.start) + SCAN_S * np.arange(len(times))
    wanted = valid[:, _within(times, span)]
    pixels = ROWS_PER_SCAN * image.columns
    has_window = WINDOW_BAND in image.bands and bool(wanted[image.bands.index(WINDOW_BAND)].any())
    return has_window, round(pixels * wanted.sum()), round(pixels * valid.sum())


def _check_thoroughly(copy: Copy) -> None:
    check_files(copy)
    check_pair(ModisPair(*copy), positions=True)


def _same_place(copy: Copy) -> bool:
    try:
        return check_pair(ModisPair(*copy), positions=True)
    except InputError:
        return False


def _fit_together(one: _Option | _Scans, other: _Option | _Scans) -> bool:
    """Whether two pairs are of one collection, and share no more than a stray scan."""
    shared = np.abs(one.times[:, None] - other.times).min(axis=1) < SCAN_S / 2
    stray = 0.02 * min(len(one.times), len(other.times))
    return one.name.collection == other.name.collection and shared.sum() <= stray


def _best_sequence(options: list[_Option], span: Span) -> tuple[_Option, ...]:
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
        covers = (_cover(option.pair, option.name, span) for option in some)
        usable = sum(within for has_window, within, _ in covers if has_window)
        newness = names.preference(some[0].name.collection), min(option.made for option in some)
        return Merit((usable,), newness)

    return sequences[choose(sequences, measure) if len(sequences) > 1 else next(iter(sequences))]
