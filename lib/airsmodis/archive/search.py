"""Completing granules' lists, with one search for each day and product that is still unknown."""

from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from airsmodis.archive import places, times
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa import cmr
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import GranuleList, heading, read_list, write_list
from airsmodis.archive.selection import Request, airs_file, modis_needed
from airsmodis.formats import names

SEARCHES_AT_ONCE = 4
SEARCH_MARGIN = timedelta(minutes=1)  # granules start within seconds of their nominal times

Day = dict[Request, GranuleList]


def complete_lists(
    earthdata: Earthdata,
    requests: Iterable[Request],
    catalogue: Catalogue,
    folder: Path,
    retry_missing: bool = False,
    save: bool = True,
) -> dict[Request, GranuleList]:
    """The list of each request, from `folder` where it is saved. Whole local files are not searched for.

    `retry_missing` looks again for what an earlier search or download did not find.
    """
    days: dict[str, Day] = defaultdict(dict)
    for request in requests:
        days[request.granule[:10]][request] = read_list(folder, request.granule)

    def search_day(day: Day) -> None:
        before = deepcopy(day)
        if retry_missing:
            for listed in day.values():
                _forget_missing(listed)
        _complete(earthdata, day, catalogue)
        for request, listed in day.items():
            # A failure stays on record until a job has tried the file again.
            saved = replace(listed, gone=before[request].gone, damaged=before[request].damaged)
            if save and saved != before[request]:
                write_list(folder, request.granule, saved)

    with ThreadPoolExecutor(SEARCHES_AT_ONCE) as pool:
        done = pool.map(search_day, days.values())
        with suppress(ImportError):  # Snakemake's own environment may lack it
            from tqdm import tqdm

            done = iter(tqdm(done, "Searching", len(days), unit="day", delay=5, disable=None))
        list(done)
    return {request: listed for day in days.values() for request, listed in day.items()}


def _forget_missing(listed: GranuleList) -> None:
    listed.files = {
        product: files
        for product, files in listed.files.items()
        if files and not any(file.name in listed.gone for file in files)
    }
    listed.gone, listed.damaged = [], {}


def _complete(earthdata: Earthdata, day: Day, catalogue: Catalogue) -> None:
    for request, listed in day.items():
        if place := places.parse_place(request.granule):
            if not listed.granule and heading(names.L1B, request.airs_version) not in listed.files:
                _resolve(earthdata, place, catalogue, listed, request.airs_version)
        else:
            listed.granule = request.granule

    def fill(product: str, collection: str, needs: list[tuple[GranuleList, list[str]]]) -> None:
        under = heading(product, collection)
        unknown = [
            (listed, granules)
            for listed, granules in needs
            if under not in listed.files
            and not all(catalogue.has_whole(product, granule, collection) for granule in granules)
        ]
        if unknown:
            span = _span(granule for _, granules in unknown for granule in granules)
            found = cmr.search(earthdata, product, span, collection)
            for listed, granules in unknown:
                listed.files[under] = [found[granule] for granule in granules if granule in found]

    for version in names.AIRS_VERSIONS:
        wanted = (listed for request, listed in day.items() if request.airs_version == version)
        fill(names.L1B, version, [(listed, [listed.granule]) for listed in wanted if listed.granule])
    l1c, modis = [], defaultdict(list)
    for request, listed in day.items():
        if airs := airs_file(catalogue, listed, names.L1B, listed.granule, request.airs_version):
            if request.l1c:
                l1c.append((listed, [listed.granule]))
            if request.modis:
                starts = modis_needed(listed.granule, airs, catalogue, request.collection)
                modis[request.collection].append((listed, starts))
    fill(names.L1C, "", l1c)
    for collection, needs in modis.items():
        for product in names.MODIS_PRODUCTS:
            fill(product, collection, needs)


def _resolve(
    earthdata: Earthdata, place: places.Place, catalogue: Catalogue, listed: GranuleList, version: str
) -> None:
    listed.granule = catalogue.granule_at(place, places.SURELY_NEAREST_DEG)
    if not listed.granule:
        candidates = places.candidates(place)
        found = cmr.search(earthdata, names.L1B, _span(candidates), version)
        centres = {granule: found[granule].centre for granule in candidates if granule in found}
        listed.granule = places.nearest(place, centres)
        listed.files[heading(names.L1B, version)] = [found[listed.granule]] if listed.granule else []


def _span(granules: Iterable[str]) -> times.Window:
    """The time that AIRS or MODIS granules cover together."""
    moments: list[datetime] = []
    for granule in granules:
        if "T" in granule:
            start = datetime.fromisoformat(granule)
            moments += [start, start + names.MODIS_GRANULE]
        else:
            moments += times.nominal_window(granule)
    return min(moments) - SEARCH_MARGIN, max(moments) + SEARCH_MARGIN
