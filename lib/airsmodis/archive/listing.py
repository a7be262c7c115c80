"""Listing a user's folders: the files to examine, and whatever else may hold a granule. No file is opened."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from airsmodis.archive.unused import Unused
from airsmodis.formats.names import HDF_SUFFIXES, UNFINISHED, Name, intended_name, is_original, parse_name

Group = dict[Path, Name]  # files, and what each is

_PACKED = re.compile(r"\.(gz|bz2|xz|z|zst|lz4|zip|7z|rar|tar|tgz|tbz2?|txz)$", re.IGNORECASE)
_BUNDLE = re.compile(r"\.(zip|7z|rar|tar(\.\w+)?|tgz|tbz2?|txz)$", re.IGNORECASE)
# What archives and users keep beside a granule, under its name.
_COMPANION = re.compile(
    r"\.(xml|met|md5|sha\d*|cksum|dmrpp|json|txt|log|csv|html?|pdf|png|jpe?g|lock|claim|link)$"
    r"|\.(corrected|collocated)\b",
    re.IGNORECASE,
)
_NO_GRANULES = {"lost+found", ".git", ".snakemake", ".venv"}
_HIDDEN_FOLDERS_SEARCHED = 100  # within each hidden folder, which may be a snapshot of a whole disk


def list_folder(top: Path, outside: str = "") -> Iterator[Path | Unused]:
    """The HDF and netCDF files at any depth, following links, but not those in the folder `outside`."""
    seen = {os.path.realpath(outside)} if outside else set()
    errors: list[OSError] = []
    for folder, inner, names in os.walk(top, onerror=errors.append, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            inner.clear()
            continue
        seen.add(real)
        yield from filter(None, (sort_out(Path(folder, name)) for name in sorted(names)))
        inner[:] = sorted(set(inner) - _NO_GRANULES)
        for hidden in [name for name in inner if name.startswith(".")]:
            inner.remove(hidden)
            yield from _hidden_granules(Path(folder, hidden))
    for error in errors:
        yield Unused(
            Path(error.filename), f"the folder cannot be listed ({error.strerror}). Check its access."
        )


def sort_out(path: Path) -> Path | Unused | None:
    """By its name: the path of a file to examine, why it cannot be used, or None if it holds no granule."""
    if path.name.startswith("._") or _COMPANION.search(path.name):
        return None
    name = intended_name(path.name)
    hidden = path.name.startswith(".")
    try:
        path.stat()
    except OSError as error:
        if hidden and not name:
            return None
        if os.path.islink(path):  # noqa: PTH114 (Path.is_symlink raises in a folder that cannot be searched)
            return Unused(
                path,
                f"its link to {path.readlink()} leads nowhere ({error.strerror}). Mount that disk.",
                name,
            )
        return Unused(path, f"it cannot be reached ({error.strerror}). Check its folder's access.", name)
    if path.name.lower().endswith(HDF_SUFFIXES) and is_original(path.name):
        return path
    if _PACKED.search(path.name) and not hidden:
        likely = name or re.search(r"^AIRS.*L1B|^MYD0(21KM|3)|^[^.]+\.(hdf|nc)\.", path.name, re.IGNORECASE)
        if likely or _BUNDLE.search(path.name):
            return Unused(path, "it is compressed or an archive. Unpack it.", name, bool(likely))
    if not name:
        return None
    if UNFINISHED.search(path.name):
        return Unused(path, "it is an unfinished download. Finish it.", name)
    return Unused(path, "it is hidden, or lacks the suffix of its format. Restore NASA's name.", name)


def _hidden_granules(top: Path) -> Iterable[Unused]:
    for folder, _, names in islice(os.walk(top), _HIDDEN_FOLDERS_SEARCHED):
        for text in sorted(names):
            if name := parse_name(text):
                yield Unused(Path(folder, text), f"its folder is hidden. Give {top} by name.", name)
