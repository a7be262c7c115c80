"""A user's own archive: granule files under their NASA names, in any layout. It is only ever read."""

import os
import threading
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from airsmodis.archive import names, places
from airsmodis.errors import InputError
from airsmodis.instrument.timing import to_utc

Index = dict[tuple[str, str], Path]  # by product and granule
_HDF4_LOCK = threading.Lock()  # days are surveyed in threads, and HDF4 is not safe in them


def index_files(paths: Iterable[str | Path]) -> Index:
    """The best file of each granule; between equals, the first."""
    best: dict[tuple[str, str], tuple[names.Name, Path]] = {}
    for path in map(Path, paths):
        if name := names.parse_name(path.name):
            key = name.product, name.granule
            if key not in best or name.rank > best[key][0].rank:
                best[key] = name, path
    return {key: path for key, (_, path) in best.items()}


@cache
def index_folders(folders: tuple[str, ...], outside: str = "") -> Index:
    """Index the folders, following links, but not the folder `outside` (the run's own downloads)."""
    for folder in folders:
        if not Path(folder).is_dir():
            raise InputError(f"archive.folders: {folder} is not a folder. Correct the path, or mount it.")
    seen = {os.path.realpath(outside)} if outside else set()
    return index_files(path for folder in folders for path in _walk(Path(folder).absolute(), seen))


def _walk(folder: Path, seen: set[str]) -> Iterator[str]:
    if (real := os.path.realpath(folder)) in seen:
        return
    seen.add(real)
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except PermissionError:  # such as lost+found
        return
    for entry in entries:
        if entry.is_dir():
            yield from _walk(Path(entry.path), seen)
        elif entry.is_file():
            yield entry.path


def l1b_granules(index: Index) -> list[str]:
    return sorted(granule for product, granule in index if product == names.L1B)


def files_near(index: Index, granule: str) -> list[Path]:
    """Every indexed file that a granule, chosen by number or by place, might use."""
    place = places.parse_place(granule)
    keys = []
    for numbered in places.candidates(place) if place else [granule]:
        keys += [(names.L1B, numbered), (names.L1C, numbered)]
        for modis in names.modis_granules(names.nominal_window(numbered)):
            keys += [(product, modis) for product in names.MODIS_PRODUCTS]
    return [index[key] for key in dict.fromkeys(keys) if key in index]


def granule_at(index: Index, place: places.Place, within_deg: float = places.FARTHEST_DEG) -> str:
    """The local granule nearest a place, by the files' own geolocation; empty if none is near."""
    present = [granule for granule in places.candidates(place) if (names.L1B, granule) in index]
    centres = {granule: _survey_file(index[names.L1B, granule])[0] for granule in present}
    return places.nearest(place, centres, within_deg)


def file_window(path: Path) -> names.Window | None:
    """The time that an L1B file really covers, which a subset's name does not tell."""
    return _survey_file(path)[1]


@cache
def _survey_file(path: Path) -> tuple[places.Point | None, names.Window | None]:
    """Nothing for a damaged file: if it is needed, the study that reads it says what is wrong."""
    from airsmodis.formats.airs import read_l1b  # slow to import, and seldom needed

    try:
        with _HDF4_LOCK:
            airs = read_l1b(path, channels=())
        window = to_utc(airs.attrs["start_tai93"]), to_utc(airs.attrs["end_tai93"])
    except ValueError:
        return None, None
    return places.centre(airs.latitude.values.flat, airs.longitude.values.flat), window
