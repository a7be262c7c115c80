"""A user's own archive: granule files under their usual names, in any layout. It is only ever read.

The Snakefile imports this with Snakemake alone, so the readers are imported where they are used.
"""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from airsmodis.archive import places, times
from airsmodis.archive.copies import files_under, until_changed
from airsmodis.errors import InputError
from airsmodis.formats import names
from airsmodis.instrument.timing import MODIS_GRANULE_S, to_tai93, to_utc

# Every copy, by product and granule. A MODIS file stands under each five minutes that it may reach.
Index = dict[tuple[str, str], dict[Path, names.Name]]
_OVERRUN_S = 3.0


def index_files(paths: Iterable[str | Path]) -> Index:
    named = {path: name for path in sorted(map(Path, paths)) if (name := names.parse_name(path.name))}
    starts = {(name.granule, name.collection) for name in named.values()}
    index: Index = {}
    for path, name in named.items():
        granules = [name.granule]
        if name.product in names.MODIS_PRODUCTS:
            granules = times.modis_granules((name.start, names.latest_end(name, starts)), timedelta())
        for granule in granules:
            index.setdefault((name.product, granule), {})[path] = name
    return index


@cache
def index_folders(folders: tuple[str, ...], outside: str = "") -> Index:
    """Index the folders, following links, but not the folder `outside` (the run's own downloads)."""
    for folder in folders:
        if not Path(folder).is_dir():
            raise InputError(f"archive.folders: {folder} is not a folder. Correct the path, or mount it.")
    files = files_under((Path(folder).absolute() for folder in folders), outside)
    return index_files(path for path in files if path.is_file())


def l1b_granules(index: Index) -> list[str]:
    return sorted(granule for product, granule in index if product == names.L1B)


def files_near(index: Index, granule: str) -> list[Path]:
    """Every indexed file that a granule, chosen by number or by place, might use."""
    return list(dict.fromkeys(path for key in _keys_near(granule) for path in index.get(key, {})))


def _keys_near(granule: str) -> list[tuple[str, str]]:
    place = places.parse_place(granule)
    keys = []
    for numbered in places.candidates(place) if place else [granule]:
        keys += [(names.L1B, numbered), (names.L1C, numbered)]
        for modis in times.modis_granules(times.nominal_window(numbered)):
            keys += [(product, modis) for product in names.MODIS_PRODUCTS]
    return keys


def commonest_collection(index: Index, granules: Iterable[str]) -> str:
    """The MODIS collection that has most of the files that these granules need; 6.1 in a tie."""
    counts = Counter({names.COLLECTIONS[0]: 0})
    for product, start in {key for granule in granules for key in _keys_near(granule)}:
        if product in names.MODIS_PRODUCTS:
            found = index.get((product, start), {}).values()
            counts.update({name.collection for name in found if name.granule == start or name.is_pass})
    return max(counts, key=lambda collection: (counts[collection], names.preference(collection)))


def copies(index: Index, product: str, granule: str, collection: str = "") -> list[Path]:
    """The files that hold an AIRS granule, or some of MODIS's five minutes. They may be damaged."""
    found = index.get((product, granule), {})
    if product in names.MODIS_PRODUCTS:
        return [
            path for path, name in found.items() if name.is_of(collection) and _reaches(index, name, granule)
        ]
    return [path for path in found if not _is_corrected(path)]


def has_whole(index: Index, product: str, granule: str, collection: str = "") -> bool:
    """Whether there is no need to download it. A subset or a station's pass may lack most of it."""
    named = index.get((product, granule), {})
    found = ((path, named[path]) for path in copies(index, product, granule, collection))
    return any(
        name.granule == granule and not (name.is_pass or name.is_subset) and _is_whole(path)
        for path, name in found
    )


def _reaches(index: Index, name: names.Name, granule: str) -> bool:
    """Outside the five minutes of an archive's name, the scan times of a complete pair decide."""
    if name.granule == granule and not name.is_pass:
        return True
    from airsmodis.archive.modis_pairs import scan_times

    radiances, geolocations = (
        [
            path
            for path, other in index.get((product, granule), {}).items()
            if (other.granule, other.collection) == (name.granule, name.collection)
        ]
        for product in names.MODIS_PRODUCTS
    )
    start = to_tai93(datetime.fromisoformat(granule))
    try:
        after = [scan_times(path, name) - start for path in geolocations if radiances]
    except InputError:  # whoever reads a damaged pass will say so
        return name.is_pass
    # A granule's last scan may begin a moment after its five minutes.
    return any(((seconds > _OVERRUN_S) & (seconds < MODIS_GRANULE_S)).any() for seconds in after)


@until_changed
def _is_corrected(path: Path) -> bool:
    from airsmodis.archive.airs_granules import is_corrected

    return is_corrected(path)


@until_changed
def _is_whole(path: Path) -> bool:
    from airsmodis.formats.hdf.whole import check_whole

    try:
        check_whole(path)
    except InputError:
        return False
    return True


def best_airs(index: Index, product: str, granule: str, thorough: bool = False) -> Path | None:
    if len(found := copies(index, product, granule)) < 2:
        return next(iter(found), None)
    from airsmodis.archive.airs_granules import best_copy

    return best_copy(found, product, thorough)


def granule_at(index: Index, place: places.Place, within_deg: float = places.FARTHEST_DEG) -> str:
    """The local granule nearest a place, by the files' own geolocation; empty if none is near."""
    files = {granule: best_airs(index, names.L1B, granule) for granule in places.candidates(place)}
    centres = {granule: _survey_file(path)[0] for granule, path in files.items() if path}
    return places.nearest(place, centres, within_deg)


def file_window(path: Path) -> times.Window | None:
    """The time that an L1B file really covers, which a subset's name does not tell."""
    return _survey_file(path)[1]


@until_changed
def _survey_file(path: Path) -> tuple[places.Point | None, times.Window | None]:
    """Nothing for a damaged file: if it is needed, the study that reads it says what is wrong."""
    from airsmodis.formats.airs.l1b import read_l1b

    try:
        airs = read_l1b(path, channels=())
    except InputError:
        return None, None
    window = to_utc(airs.attrs["start_tai93"]), to_utc(airs.attrs["end_tai93"])
    return places.centre(airs.latitude.values.flat, airs.longitude.values.flat), window
