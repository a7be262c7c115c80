"""What the catalogue must open a file to learn. Each answer is kept for as long as the file is unchanged."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, wraps
from pathlib import Path
from typing import TypeVar

import numpy as np

from airsmodis.archive import places
from airsmodis.archive.times import Window
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats import names
from airsmodis.formats.airs.l1b import has_l1b_layout, open_airs, read_footprints, read_l1b, read_spectra
from airsmodis.formats.airs.version8 import RADIANCES, Version8File
from airsmodis.formats.destination import CORRECTED_MARK
from airsmodis.formats.hdf.either import open_either
from airsmodis.formats.hdf.whole import check_whole
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.modis import files as modis_files
from airsmodis.formats.names import Name, parse_name
from airsmodis.instrument.airs import CHANNELS, L1C_CHANNELS
from airsmodis.instrument.modis import SCAN_S
from airsmodis.instrument.timing import MODIS_GRANULE_S, to_tai93, to_utc

Found = TypeVar("Found")

_NAME_SLACK_S = 70.0  # a pass's name gives its start to the minute
_SCREENING_FIELDS = ("state", "CalFlag", "CalChanSummary", "ExcludedChans", "NeN")
_GIVE = "Give MYD021KM and MYD03 files."
_NOT_AQUA_MODIS = {
    r"AIRS\.(?:\d{4}\.\d\d\.\d\d|AQUA)\.": f"this is an AIRS file. {_GIVE}",
    r"MOD\w+[._]A?\d{5}|^t1\.\d{5}\.": f"this file is Terra's. {modis_files.AQUA_ONLY}",
    r"MYD(?!021KM|03)\w+[._]A?\d{5}|^a1\.\d{5}\.": f"this is another MODIS product. {_GIVE}",
}


def _until_changed(examine: Callable[[Path], Found]) -> Callable[[Path], Found]:
    remembered = lru_cache(maxsize=256)(lambda path, *stamp: examine(path))

    @wraps(examine)
    def recall(path: Path) -> Found:
        try:
            status = path.stat()
        except OSError:
            return examine(path)
        return remembered(path, status.st_ino, status.st_size, status.st_ctime_ns)

    return recall


@_until_changed
def check_checksums(path: Path) -> None:
    check_whole(path, checksums=True)


@_until_changed
def is_whole(path: Path) -> bool:
    """By its length and its index, which takes milliseconds."""
    try:
        check_whole(path)
    except InputError:
        return False
    return True


def is_sound(path: Path) -> bool:
    """Whether a file of any product is whole, or of a format that no granule has."""
    try:
        return file_kind(path) in ("netcdf3", "mat5") or is_whole(path)
    except InputError:
        return False


def identify_airs(path: Path) -> Name | None:
    """None if the name is another product's. Raises InputError if the contents are not Level 1B."""
    if name := parse_name(re.sub(r"\.corrected\.\w+$", ".hdf", path.name)):
        return name if name.product == names.L1B else None
    suffix = path.suffix.lower()
    if names.is_another_product(path.name) or suffix not in names.HDF_SUFFIXES:
        return None
    if suffix in names.HDF5_SUFFIXES and not has_l1b_layout(path) and is_sound(path):
        return None
    with open_airs(path) as file:
        version = (8,) if isinstance(file, Version8File) else ()
        return Name(names.L1B, str(read_footprints(file).attrs["granule"]), version)


def has_spectra(path: Path) -> bool:
    """Whether a whole file has Level 1B's radiances, even if it cannot be used."""
    try:
        with open_either(path) as file:
            return file.has(RADIANCES) or (file.has("radiances") and file.shape("radiances")[-1] <= CHANNELS)
    except InputError:
        return False


@_until_changed
def is_corrected(path: Path) -> bool:
    try:
        with open_either(path) as file:
            return file.attribute(CORRECTED_MARK) is not None
    except InputError:
        return False


def airs_cover(path: Path, product: str, thorough: bool) -> tuple[int, int]:
    """The number of valid radiances in usable footprints, and of the fields that screen them.

    Unless `thorough`, the radiances are not read, and all count as valid.
    """
    if is_corrected(path):
        raise InputError(f"{path}: it is already corrected.")
    with open_airs(path, L1C_CHANNELS if product == names.L1C else CHANNELS) as file:
        try:
            footprints = read_footprints(file)
        except NoObservationsError:
            return 0, 0
        usable = ((footprints.state == 0) & np.isfinite(footprints.latitude + footprints.tai93)).values
        channels = file.shape("radiances")[-1]
        valid = int(usable.sum()) * channels
        if thorough:  # a radiance of exactly zero is a blanked one
            scans = zip(read_spectra(file, np.arange(channels)), usable, strict=True)
            valid = sum(int((np.abs(scan[kept]) > 0).sum()) for scan, kept in scans)
        return valid, sum(map(file.has, _SCREENING_FIELDS))


@_until_changed
def centre_and_window(path: Path) -> tuple[places.Point | None, Window | None]:
    """Of a Level 1B file. Nothing for a damaged one: if it is needed, its reader says what is wrong."""
    try:
        airs = read_l1b(path, channels=())
    except InputError:
        return None, None
    window = to_utc(airs.attrs["start_tai93"]), to_utc(airs.attrs["end_tai93"])
    return places.centre(airs.latitude.values.flat, airs.longitude.values.flat), window


describe_modis = _until_changed(modis_files.describe_modis)
valid_by_scan = _until_changed(modis_files.valid_by_scan)


def identify_modis(path: Path) -> Name:
    """Its `granule` is empty if nothing tells its time. Raises InputError for any other product."""
    if (name := parse_name(path.name)) and name.product in names.MODIS_PRODUCTS:
        if float(name.collection) > float(names.COLLECTIONS[-1]):
            raise InputError(f"{path}: this is MODIS Collection {name.collection}. Give Collection 6.1 or 7.")
        return name
    for pattern, refusal in _NOT_AQUA_MODIS.items():
        if re.search(pattern, path.name, re.IGNORECASE):
            raise InputError(f"{path}: {refusal}")
    found = describe_modis(path)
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


def scan_times(geolocation: Path, name: Name) -> np.ndarray:
    """TAI93 of a file's scans. If it does not say, they are taken to fill the time that its name begins."""
    times = describe_modis(geolocation).scan_tai93
    if np.isfinite(times).any():
        return times[np.isfinite(times)]
    return to_tai93(name.start) + np.arange(0, _duration(geolocation), SCAN_S)


def is_on_time(geolocation: Path, name: Name) -> bool:
    """Whether its scans are where its name says."""
    after = np.median(scan_times(geolocation, name)) - to_tai93(name.start)
    return bool(-_NAME_SLACK_S <= after <= _duration(geolocation) + _NAME_SLACK_S)


def _duration(path: Path) -> float:
    return max(MODIS_GRANULE_S, len(describe_modis(path).scan_tai93) * SCAN_S)
