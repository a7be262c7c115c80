"""Listing the files in a user's folders. No file is opened."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from airsmodis.formats.names import HDF4_SUFFIXES, HDF5_SUFFIXES, Name, is_original

Paths = str | Path | Iterable[str | Path]
Group = dict[Path, Name]  # files, and what each is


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
