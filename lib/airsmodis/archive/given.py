"""Sorting the files and folders that a user gives into granules, and what cannot be used."""

import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from airsmodis.archive.contents import has_spectra, identify_airs, identify_modis, is_sound
from airsmodis.archive.listing import Group, sort_out
from airsmodis.archive.unused import Unused
from airsmodis.errors import InputError
from airsmodis.formats import names
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.names import L1B, MODIS_PRODUCTS, Name

log = logging.getLogger(__name__)

Listed = Mapping[Path, Sequence[Path | Unused]]  # by folder
_OUTPUT = re.compile(r"\.(corrected|collocated)\.", re.IGNORECASE)


def airs_among(given: Sequence[Path], listed: Listed) -> tuple[Group, list[Unused]]:
    """The Level 1B files, with every file that is named outright; and what may be one but cannot be used."""
    files: Group = {}
    unused = []
    for found, outright in _each(given, listed):
        if isinstance(found, Unused):
            if found.name.product == L1B if found.name else not names.is_another_product(found.path.name):
                unused.append(found)
            continue
        try:
            name = identify_airs(found)
        except InputError as error:
            name = None
            if is_sound(found) and not has_spectra(found):
                log.info("Not taken for a granule: %s", error)
            elif not outright:
                unused.append(_unused(found, error))
        if name or outright:
            files[found] = name or Name(L1B, f"unknown {found}")
    # A pattern such as * also catches our own outputs. They are an error only if there is nothing else.
    originals = {path: name for path, name in files.items() if not _OUTPUT.search(path.name)}
    for path in files.keys() - originals if originals else ():
        log.info("Passed over %s: it is already %s.", path, _OUTPUT.findall(path.name)[-1].lower())
    return originals or files, unused


def modis_among(given: Sequence[Path], listed: Listed) -> tuple[Group, list[Unused], list[str]]:
    """The MODIS files; what may be one but cannot be used; and why each other file was refused."""
    files: Group = {}
    unused, refusals = [], []
    for found, outright in _each(given, listed):
        if isinstance(found, Path) and outright:
            if not os.path.exists(found):  # noqa: PTH110 (Path.exists raises on some bad paths)
                raise InputError(f"{found}: no such file or folder. Check the path to the MODIS files.")
            if isinstance(why := sort_out(found), Unused) and not _is_hdf(found):
                found = why
        if isinstance(found, Unused):
            if found.name.product in MODIS_PRODUCTS if found.name else not found.path.name.startswith("AIRS"):
                unused.append(found)
            continue
        try:
            files[found] = identify_modis(found)
        except InputError as error:
            refusals.append(str(error))
            named = names.intended_name(found.name) or names.is_another_product(found.name)
            if not named and found.name.lower().endswith(names.HDF_SUFFIXES) and not is_sound(found):
                unused.append(_unused(found, error))
            elif outright:
                log.info("Passed over %s", error)
    return files, unused, refusals


def _each(given: Sequence[Path], listed: Listed) -> Iterator[tuple[Path | Unused, bool]]:
    """With whether it was named outright."""
    for path in given:
        for found in listed.get(path, [path]):
            yield found, path not in listed


def _unused(path: Path, error: InputError) -> Unused:
    """Much else is kept as netCDF, so a damaged file of that suffix is not likely to be a granule."""
    likely = path.suffix.lower() in names.HDF4_SUFFIXES or has_spectra(path)
    return Unused(path, str(error).removeprefix(f"{path}: "), likely=likely)


def _is_hdf(path: Path) -> bool:
    try:
        return file_kind(path) in ("hdf4", "hdf5")
    except InputError:
        return False
