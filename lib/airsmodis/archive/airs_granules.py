"""Find the AIRS granules among files and folders, and the best copy of each."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from airsmodis.archive.copies import Copy, Merit, Paths, as_paths, check_files, choose, files_under
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.airs.l1b import open_airs, read_footprints
from airsmodis.formats.destination import CORRECTED_MARK
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.names import HDF4_SUFFIXES, L1B, L1C, Name, is_original, parse_name
from airsmodis.instrument.airs import CHANNELS, L1C_CHANNELS

log = logging.getLogger(__name__)

_OTHER_PRODUCT = re.compile(r"^M[OY]D\d|^[at]1\.\d|\.L[23]\.|\.L1B\.(?:AMSU|HSB|VIS)_", re.IGNORECASE)
_SCREENING_FIELDS = ("state", "CalFlag", "CalChanSummary", "ExcludedChans", "NeN")


def find_airs(paths: Paths) -> list[Path]:
    """One Level 1B file for each granule in these files and folders, in time order.

    Files are known by NASA's names, or else by their contents. In a folder, other products and corrected
    granules are passed over. A file that is named outright is kept, whatever it is, unless a better copy of
    its granule is given: reading it will say what is wrong. So is a granule with no sound copy.
    """
    given = as_paths(paths)
    folders = [path for path in given if path.is_dir()]
    copies: dict[str, list[Path]] = defaultdict(list)
    for path in files_under(folders):
        if granule := _granule_of(path):
            if is_corrected(path):
                log.info("Passed over %s: it is already corrected.", path)
            else:
                copies[granule].append(path)
    for path in given:
        if not path.is_dir():
            copies[_granule_of(path) or f"unknown {path}"].append(path)
    if not copies:
        raise InputError(
            f"{', '.join(map(str, given))}: there is no AIRS L1B granule here. Give files such as "
            "AIRS.2014.05.01.124.L1B.AIRS_Rad.v5.0.22.0.G14122105112.hdf, or folders that hold them."
        )
    return [best_copy(copies[granule]) for granule in sorted(copies)]


def best_copy(paths: Iterable[Path], product: str = L1B, thorough: bool = True) -> Path:
    """Of one granule's files. If none is sound it gives one all the same, for its reader to refuse."""
    paths = sorted(set(paths), key=lambda path: (not is_original(path.name), path))
    if len(paths) == 1:
        return paths[0]
    try:
        copies = [(path,) for path in paths]
        return choose(copies, lambda copy: _measure(copy, product), check_files if thorough else None)[0]
    except InputError:
        return paths[0]


def is_corrected(path: Path) -> bool:
    try:
        with open_hdf4(path) as file:
            return file.attribute(CORRECTED_MARK) is not None
    except InputError:
        return False


def _granule_of(path: Path) -> str:
    """Empty for anything but Level 1B."""
    if name := parse_name(re.sub(r"\.corrected\.\w+$", ".hdf", path.name)):
        return name.granule if name.product == L1B else ""
    if path.name.lower().endswith(HDF4_SUFFIXES) and not _OTHER_PRODUCT.search(path.name):
        try:
            with open_airs(path) as file:
                return str(read_footprints(file).attrs["granule"])
        except InputError as error:
            log.info("Not taken for a granule: %s", error)
    return ""


def _measure(copy: Copy, product: str) -> Merit:
    """Its cover is the number of radiances that it holds in usable footprints."""
    (path,) = copy
    if is_corrected(path):
        raise InputError(f"{path}: it is already corrected.")
    with open_airs(path, L1C_CHANNELS if product == L1C else CHANNELS) as file:
        try:
            footprints = read_footprints(file)
            usable = (footprints.state == 0) & np.isfinite(footprints.latitude + footprints.tai93)
        except NoObservationsError:
            usable = np.False_
        cover = int(usable.sum()) * file.shape("radiances")[-1], sum(map(file.has, _SCREENING_FIELDS))
    return Merit(cover, (parse_name(path.name) or Name(product, "")).newness)
