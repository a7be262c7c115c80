"""One MYD021KM or MYD03 file, of either collection: what it is, and whether two belong together."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.hdf.blocks import Selector
from airsmodis.formats.hdf.either import open_either
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.formats.hdf.hdf4 import Hdf4File
from airsmodis.formats.names import GEOLOCATION, RADIANCE, ModisPair, parse_name
from airsmodis.instrument.modis import BANDS, COLUMNS, ROWS_PER_SCAN

EMISSIVE = "EV_1KM_Emissive"
LARGEST_COUNT = 32767  # every count above it is a failure code
MAX_SCANS = 813  # 20 minutes; a direct-broadcast pass lasts up to 15
AQUA_ONLY = "AIRS flies on Aqua: give MYD021KM and MYD03 files."

_OF_OTHER_PRODUCTS = ("radiances", "radiance", "Time")  # AIRS's, and our own output
_TIE_STEP, _TIE_FIRST = 5, 2  # Level 1B repeats MYD03's positions at every fifth row and column
_TIE_TOLERANCE_KM = 2.0
_KM_PER_DEGREE = 111.2


class ModisDescription(NamedTuple):
    path: Path
    product: str  # RADIANCE or GEOLOCATION, for Terra's files too
    collection: str  # such as "6.1" or "7"
    platform: str  # "Aqua" or "Terra"
    original_name: str  # by its metadata, as are start and end; empty if it has none
    start: datetime | None  # UTC
    end: datetime | None
    scan_tai93: np.ndarray  # the start of each scan; NaN if unknown, as always in MYD021KM
    rows: int
    columns: int
    bands: tuple[int, ...]  # in the order stored


def describe_modis(path: str | Path) -> ModisDescription:
    """Reads no pixels. Raises InputError for another product, for damage, and beyond the limits of size."""
    with _open(path) as file:
        product = _checked_product(file)
        rows, columns = _image_shape(file, product)
        return ModisDescription(
            file.path,
            product,
            collection_of(file),
            "Terra" if _is_terra(file) else "Aqua",
            file.inventory("LOCALGRANULEID"),
            _stated_time(file, "BEGINNING"),
            _stated_time(file, "ENDING"),
            read_scan_times(file) if product == GEOLOCATION else np.full(rows // ROWS_PER_SCAN, np.nan),
            rows,
            columns,
            stored_bands(file) if product == RADIANCE else (),
        )


def valid_by_scan(path: str | Path) -> np.ndarray:
    """The share of each scan's pixels that are valid: (band, scan) of MYD021KM, and (1, scan) of MYD03."""
    with _open(path) as file:
        if _checked_product(file) == GEOLOCATION:
            latitude, longitude = read_positions(file)
            valid = (np.isfinite(latitude) & ((latitude != 0) | (longitude != 0)))[None]
        else:
            valid = np.empty(file.shape(EMISSIVE), bool)

            def store(place: tuple[Selector, ...], counts: np.ndarray) -> None:
                valid[place] = (counts > 0) & (counts <= LARGEST_COUNT)  # zeros are blanked values

            file.visit(EMISSIVE, valid.shape, store)
    return valid.reshape(len(valid), -1, ROWS_PER_SCAN * valid.shape[-1]).mean(axis=-1)


def check_pair(pair: ModisPair, positions: bool) -> bool:
    """Raise InputError if the two do not match. Returns whether their positions were compared."""
    with (
        open_modis(pair.radiance, RADIANCE) as radiance,
        open_modis(pair.geolocation, GEOLOCATION) as located,
    ):
        check_shapes(radiance, located)
        return positions and check_tie_points(radiance, located, *read_positions(located))


@contextmanager
def open_modis(path: str | Path, product: str) -> Iterator[FieldFile]:
    """Open a file, having checked its product, platform and size."""
    with _open(path) as file:
        if _is_terra(file):
            raise InputError(f"{path}: this file is Terra's. {AQUA_ONLY}")
        _checked_product(file, product)
        yield file


def _open(path: str | Path) -> AbstractContextManager[FieldFile]:
    return open_either(path, "MYD021KM and MYD03 of Collection 6.1 or 7")


def _product_of(file: FieldFile) -> str | None:
    """MYD021KM or MYD03 (or Terra's twin), by the contents; None for anything else."""
    if file.has(EMISSIVE):
        return RADIANCE
    if short_name := file.inventory("SHORTNAME"):
        return GEOLOCATION if short_name.upper()[3:] == "03" else None
    if file.has("Latitude") and file.has("Longitude") and not any(map(file.has, _OF_OTHER_PRODUCTS)):
        return GEOLOCATION if len(file.shape("Latitude")) == 2 else None
    return None


def _is_terra(file: FieldFile) -> bool:
    return (
        file.inventory("ASSOCIATEDPLATFORMSHORTNAME").upper() in ("TERRA", "AM-1")
        or file.inventory("SHORTNAME").upper().startswith("MOD")
        or file.path.name.upper().startswith(("MOD021KM.", "MOD03."))
    )


def collection_of(file: FieldFile) -> str:
    """By NASA's name for the file, which stays true of a converted one; else by its format."""
    for name in (file.path.name, file.inventory("LOCALGRANULEID")):
        if (named := parse_name(name)) and named.collection and not named.is_pass:
            return named.collection
    return "6.1" if isinstance(file, Hdf4File) else "7"


def stored_bands(file: FieldFile) -> tuple[int, ...]:
    """The band of each plane of the radiances."""
    planes = file.shape(EMISSIVE)[0]
    if (names := file.attribute("band_names", of=EMISSIVE)) is not None:
        bands = tuple(int(name) for name in re.findall(r"\d+", str(names)))
    elif planes < len(BANDS) and file.has("Band_1KM_Emissive"):
        bands = tuple(file.read("Band_1KM_Emissive", (planes,)).astype(int).tolist())
    else:
        bands = BANDS
    if len(set(bands)) != planes or len(bands) != planes:
        raise InputError(
            f"{file.path}: {EMISSIVE} needs band_names for each of its {planes} bands. Give NASA's own file."
        )
    return bands


def _checked_product(file: FieldFile, wanted: str | None = None) -> str:
    product = _product_of(file)
    if product is None or wanted not in (None, product):
        needs = {
            RADIANCE: f"{RADIANCE}, with {EMISSIVE}",
            GEOLOCATION: f"{GEOLOCATION}, with positions at 1 km",
        }
        advice = " and ".join(text for name, text in needs.items() if wanted in (None, name))
        raise InputError(f"{file.path}: this is {product or 'another product'}. Give {advice}.")
    name, rank = (EMISSIVE, 3) if product == RADIANCE else ("Latitude", 2)
    shape = file.shape(name)
    if len(shape) != rank or min(shape) < 1 or shape[-1] > COLUMNS or max(shape[:-2], default=0) > len(BANDS):
        raise InputError(
            f"{file.path}: {name} has the shape {shape}, unlike {product}'s. Give NASA's own file."
        )
    scans, odd_rows = divmod(shape[-2], ROWS_PER_SCAN)
    if scans > MAX_SCANS:
        raise InputError(
            f"{file.path}: it has {scans} scans, beyond the limit of {MAX_SCANS} (20 minutes). "
            "Give a shorter part of it."
        )
    if odd_rows:
        raise InputError(
            f"{file.path}: its {shape[-2]} rows are not whole scans of ten. Subset by whole scans."
        )
    return product


def _image_shape(file: FieldFile, product: str) -> tuple[int, ...]:
    return file.shape(EMISSIVE if product == RADIANCE else "Latitude")[-2:]


def _stated_time(file: FieldFile, which: str) -> datetime | None:
    day, time = (file.inventory(f"RANGE{which}{part}").strip() for part in ("DATE", "TIME"))
    try:
        return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=None)
    except ValueError:
        return None


def read_scan_times(geolocation: FieldFile) -> np.ndarray:
    """TAI93 at the start of each scan; NaN where the file does not say."""
    scans = geolocation.shape("Latitude")[0] // ROWS_PER_SCAN
    if not geolocation.has("EV start time") or geolocation.shape("EV start time") != (scans,):
        return np.full(scans, np.nan)
    times = geolocation.read("EV start time").astype(np.float64)
    return np.where((times > 0) & (times < 4e9), times, np.nan)


def read_mirror_sides(geolocation: FieldFile) -> np.ndarray:
    """The side of the scan mirror in each scan, 0 or 1; NaN where the file does not say."""
    scans = geolocation.shape("Latitude")[0] // ROWS_PER_SCAN
    if not geolocation.has("Mirror side") or geolocation.shape("Mirror side") != (scans,):
        return np.full(scans, np.nan)
    sides = geolocation.read("Mirror side")
    return np.where(np.isin(sides, (0, 1)), sides, np.nan)


def read_positions(file: FieldFile, rows: range | None = None, out: np.ndarray | None = None) -> np.ndarray:
    """Latitude and longitude, float32 (2, row, column); both NaN where either is fill or out of range."""
    shape = file.shape("Latitude")
    if out is None:
        out = np.empty((2, len(rows or range(shape[0])), shape[1]), np.float32)
    unplaced: list[tuple[tuple[Selector, ...], np.ndarray]] = []

    def read(name: str, image: np.ndarray, limit: float) -> None:
        def store(place: tuple[Selector, ...], block: np.ndarray) -> None:
            values = image[place]
            values[...] = block
            if not -limit <= values.min() <= values.max() <= limit:
                unplaced.append((place, ~(np.abs(values) <= limit)))

        file.visit(name, shape, store, rows)

    read("Latitude", out[0], 90)
    read("Longitude", out[1], 360)
    for place, where in unplaced:
        np.copyto(out[:, *place], np.nan, where=where)
    return out


def check_shapes(radiance: FieldFile, geolocation: FieldFile) -> None:
    image, positions = _image_shape(radiance, RADIANCE), _image_shape(geolocation, GEOLOCATION)
    if image != positions:
        raise _mismatch(radiance, geolocation, f"it has {positions} pixels and the radiances {image}")


def check_tie_points(
    radiance: FieldFile,
    geolocation: FieldFile,
    latitude: np.ndarray,
    longitude: np.ndarray,
    first_row: int = 0,
) -> bool:
    """Raise unless MYD03's positions agree with Level 1B's own. Returns whether there were any to compare."""
    if not (radiance.has("Latitude") and radiance.has("Longitude")):
        return False
    (rows, columns), ties = geolocation.shape("Latitude"), radiance.shape("Latitude")
    samples: list[tuple[slice, slice]]
    if ties == (rows, columns):
        step, samples = 1, [np.s_[:, :]]
    elif len(ties) == 2 and ties[0] * _TIE_STEP == rows and ties[1] <= columns:
        # A subset may start at any column.
        firsts = [_TIE_FIRST] if columns == COLUMNS else list(range(_TIE_STEP))
        step, samples = _TIE_STEP, [np.s_[_TIE_FIRST::_TIE_STEP, first::_TIE_STEP] for first in firsts]
    else:
        return False
    tie_rows = range(first_row // step, (first_row + len(latitude)) // step)
    tie_latitude, tie_longitude = read_positions(radiance, tie_rows)
    distances = []
    for sample in samples:
        shared = np.s_[::3, : min(tie_latitude.shape[1], latitude[sample].shape[1]) : 3]
        north = latitude[sample][shared] - tie_latitude[shared]
        east = (longitude[sample][shared] - tie_longitude[shared] + 180) % 360 - 180
        km = _KM_PER_DEGREE * np.hypot(north, east * np.cos(np.radians(tie_latitude[shared])))
        if np.isfinite(km).any():
            distances.append(float(np.median(km[np.isfinite(km)])))
    if distances and min(distances) > _TIE_TOLERANCE_KM:
        raise _mismatch(
            radiance, geolocation, f"its positions are {min(distances):.0f} km from that file's own"
        )
    return bool(distances)


def _mismatch(radiance: FieldFile, geolocation: FieldFile, cause: str) -> InputError:
    return InputError(
        f"{geolocation.path}: this MYD03 does not match {radiance.path.name}: {cause}. "
        "Give the MYD03 of the same granule, subsetted alike."
    )
