"""Listing a user's files, and the one rule that chooses among several copies of a granule."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from airsmodis.errors import InputError
from airsmodis.formats.names import HDF4_SUFFIXES, HDF5_SUFFIXES, is_original

log = logging.getLogger(__name__)

Paths = str | Path | Iterable[str | Path]
Copy = tuple[Path, ...]  # the files that are used together
Found = TypeVar("Found")


class Merit(NamedTuple):
    cover: tuple[float, ...]  # how much it holds, what matters most first
    newness: tuple[Any, ...]


def as_paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


def files_under(folders: Iterable[Path], outside: str | Path = "") -> Iterator[Path]:
    """The HDF and netCDF files at any depth, following links, but not those in the folder `outside`.

    Hidden files and folders, unfinished files and corrected granules are left out.
    """
    seen = {os.path.realpath(outside)} if outside else set()
    for top in folders:
        for folder, inner, names in os.walk(top, followlinks=True):
            if (real := os.path.realpath(folder)) in seen:
                inner.clear()
                continue
            seen.add(real)
            inner[:] = sorted(name for name in inner if not name.startswith("."))
            for name in sorted(names):
                if name.lower().endswith(HDF4_SUFFIXES + HDF5_SUFFIXES) and is_original(name):
                    yield Path(folder, name)


def until_changed(examine: Callable[[Path], Found]) -> Callable[[Path], Found]:
    """Remember what was found in a file for as long as the file stays the same."""
    remembered = lru_cache(maxsize=256)(lambda path, *stamp: examine(path))

    @wraps(examine)
    def recall(path: Path) -> Found:
        try:
            status = path.stat()
        except OSError:
            return examine(path)
        return remembered(path, status.st_ino, status.st_size, status.st_ctime_ns)

    return recall


@until_changed
def _check_checksums(path: Path) -> None:
    from airsmodis.formats.hdf.whole import (
        check_whole,  # the Snakefile lists folders without the HDF libraries
    )

    check_whole(path, checksums=True)


def check_files(copy: Copy) -> None:
    for path in copy:
        _check_checksums(path)


def choose(
    copies: Iterable[Copy],
    measure: Callable[[Copy], Merit],
    check: Callable[[Copy], None] | None = check_files,
) -> Copy:
    """The sound copy that covers most, then the newest. Each file passed over is logged, with the reason.

    `measure` is cheap and `check` thorough; both raise InputError for a bad copy. The last copy left is not
    checked, since reading it will. Names settle a tie, so the order given never does. If no copy is
    sound, the first one's error is raised.
    """
    distinct: dict[tuple[str, ...], Copy] = {}
    for copy in sorted(
        copies, key=lambda copy: [(len(path.name), path.name, path.absolute()) for path in copy]
    ):
        distinct.setdefault(tuple(map(os.path.realpath, copy)), copy)
    merits: dict[Copy, Merit] = {}
    errors: dict[Copy, InputError] = {}
    for copy in distinct.values():
        try:
            merits[copy] = measure(copy)
        except InputError as error:
            errors[copy] = error
    for copy in sorted(merits, key=merits.__getitem__, reverse=True):
        try:
            if check and len(merits) > 1:
                check(copy)
        except InputError as error:
            errors[copy] = error
            del merits[copy]
        else:
            _log_choice(copy, merits, errors)
            return copy
    raise next(iter(errors.values()))


def _log_choice(chosen: Copy, merits: dict[Copy, Merit], errors: dict[Copy, InputError]) -> None:
    using = f"Using {', '.join(path.name for path in chosen)}, and passing over"
    for path in sorted({path for copy in (*merits, *errors) for path in copy} - set(chosen)):
        if sound := [merit for copy, merit in merits.items() if path in copy]:
            reason = (
                "covers no more, and is older or less preferred"
                if max(sound).cover == merits[chosen].cover
                else "covers less"
            )
            log.info("%s %s: it %s.", using, path, reason)
        elif own := [error for error in errors.values() if str(error).startswith(f"{path}: ")]:
            log.warning("%s %s", using, own[0])
        else:
            log.info("%s %s: it goes with no sound file.", using, path)
