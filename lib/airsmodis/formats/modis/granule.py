"""Aqua MODIS emissive radiances (MYD021KM) with their geolocation (MYD03), of Collection 6.1 or 7."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.hdf.blocks import Selector
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.formats.modis import files as modis_files
from airsmodis.formats.modis.files import EMISSIVE, LARGEST_COUNT, open_modis
from airsmodis.formats.names import GEOLOCATION, RADIANCE, ModisPair
from airsmodis.instrument.modis import BANDS, ROWS_PER_SCAN, SCAN_S, WINDOW_BAND

log = logging.getLogger(__name__)

MAX_JOINED_SCANS = 1300  # six granules
RADIANCE_UNITS = "W m-2 sr-1 um-1"

_Granule = tuple[FieldFile, ...]  # MYD021KM, if it is read, and then MYD03
_PIXEL = ("row", "column")
_POSITIONS = {"latitude": "degrees_north", "longitude": "degrees_east"}
# Our name: the file's name, fill, scale to the file's unit, factor to ours, and our unit.
_SCALED = {
    "height": ("Height", -32767, 1.0, 1.0, "m"),
    "range": ("Range", 0, 25.0, 1e-3, "km"),
    "sensor_zenith": ("SensorZenith", -32767, 0.01, 1.0, "degree"),
    "sensor_azimuth": ("SensorAzimuth", -32767, 0.01, 1.0, "degree"),
    "solar_zenith": ("SolarZenith", -32767, 0.01, 1.0, "degree"),
}


class Part(NamedTuple):
    """What one MYD03 gave to a joined swath. The swath's attribute `parts` lists them in its order."""

    name: str
    shape: tuple[int, ...]  # of the whole file's image
    rows: range  # those that were read


def read_modis(
    pairs: Sequence[ModisPair],
    bands: Sequence[int] | None = None,
    tai93_range: tuple[float, float] | None = None,
) -> xr.Dataset:
    """Granules joined along `row`, ten rows a scan; narrower files are padded with NaN.

    radiance(band, row, column) = (count - offset) x scale, float32, NaN at every failure code. The
    uncertainty index is not read: a failed pixel has a failure code, and index 15 marks sound cold ones too.
    By default all 16 bands, NaN where a subsetted file lacks one; band 31, and any band asked for by number,
    must be there. Scans wholly outside `tai93_range` are not read, if the files have scan times. Where
    `height` is absent, `range` and `sensor_zenith` come too, if present. `mirror_side(modis_scan)` is 0 or 1,
    and NaN where MYD03 lacks it.

    Raises NoObservationsError if no pixel has a position, or none with one has a radiance in band 31.
    """
    wanted = list(BANDS) if bands is None else [int(band) for band in bands]
    if unknown := [band for band in wanted if band not in BANDS]:
        raise InputError(f"MODIS has no emissive band {unknown[0]}. Choose from 20-25 and 27-36.")
    with ExitStack() as stack:
        files: list[_Granule] = []
        for radiance_path, geolocation_path in pairs:
            counts = stack.enter_context(open_modis(radiance_path, RADIANCE))
            located = stack.enter_context(open_modis(geolocation_path, GEOLOCATION))
            modis_files.check_shapes(counts, located)
            files.append((counts, located))
        dataset, files = _join_geolocation(files, tai93_range)
        latitude, longitude = dataset.latitude.values, dataset.longitude.values
        radiance, first = np.empty((len(wanted), *latitude.shape), np.float32), 0
        sides = []
        for (counts, located), (_, (_, width), rows) in zip(files, dataset.attrs["parts"], strict=True):
            joined = slice(first, first + len(rows))
            radiance[:, joined, width:] = np.nan
            positions = latitude[joined, :width], longitude[joined, :width]
            modis_files.check_tie_points(counts, located, *positions, rows.start)
            _read_radiance(counts, wanted, bands is not None, rows, radiance[:, joined, :width])
            sides.append(np.repeat(modis_files.read_mirror_sides(located), ROWS_PER_SCAN)[rows])
            first = joined.stop
    if WINDOW_BAND in wanted and not any(
        np.any((values > 0) & np.isfinite(row))
        for values, row in zip(radiance[wanted.index(WINDOW_BAND)], latitude, strict=True)
    ):
        raise _empty([counts for counts, _ in files], f"band {WINDOW_BAND} holds no valid radiance")
    return dataset.assign_coords(band=np.array(wanted, int)).assign(
        radiance=(("band", *_PIXEL), radiance, {"units": RADIANCE_UNITS}),
        mirror_side=("modis_scan", np.concatenate(sides)[::ROWS_PER_SCAN]),
    )


def read_geolocations(paths: Sequence[Path], tai93_range: tuple[float, float] | None = None) -> xr.Dataset:
    """As `read_modis`, from MYD03 alone, and so without `radiance`."""
    with ExitStack() as stack:
        files: list[_Granule] = [(stack.enter_context(open_modis(path, GEOLOCATION)),) for path in paths]
        return _join_geolocation(files, tai93_range)[0]


def _join_geolocation(
    granules: list[_Granule], tai93_range: tuple[float, float] | None
) -> tuple[xr.Dataset, list[_Granule]]:
    """The joined swath, and the granules that have scans in it."""
    used, parts, times = [], [], []
    for granule in granules:
        scan_times = modis_files.read_scan_times(located := granule[-1])
        if scans := _scans_within(scan_times, tai93_range):
            rows = range(scans.start * ROWS_PER_SCAN, scans.stop * ROWS_PER_SCAN)
            used.append(granule)
            parts.append(Part(located.path.name, located.shape("Latitude"), rows))
            times.append(scan_times[scans.start : scans.stop])
    names = _subject([granule[0].path for granule in granules]) if granules else "MODIS files:"
    total = sum(map(len, times))
    if not total:
        raise InputError(f"{names} no scan overlaps the time of the AIRS granule. Give the files that do.")
    if total > MAX_JOINED_SCANS:
        raise InputError(
            f"{names} there are {total} scans, beyond the limit of {MAX_JOINED_SCANS}. Give fewer files."
        )
    collections = sorted({modis_files.collection_of(granule[0]) for granule in used})
    if len(collections) > 1:
        raise InputError(
            f"{names} there are Collections {' and '.join(collections)}, whose calibrations differ. "
            "Give files of one collection."
        )

    geolocations = [granule[-1] for granule in used]
    scaled = ["height"]
    if not all(file.has("Height") for file in geolocations):
        scaled += _present(geolocations, ["range", "sensor_zenith"])
    shape = (total * ROWS_PER_SCAN, max(part.shape[1] for part in parts))
    positions = np.empty((2, *shape), np.float32)
    fields = dict(zip(_POSITIONS, positions, strict=True))
    fields |= {name: np.empty(shape, np.float32) for name in scaled}
    first = 0
    for located, (_, (_, width), rows) in zip(geolocations, parts, strict=True):
        joined = slice(first, first + len(rows))
        for array in fields.values():
            array[joined, width:] = np.nan
        modis_files.read_positions(located, rows, positions[:, joined, :width])
        for name in scaled:
            _read_scaled(located, name, rows, fields[name][joined, :width])
        first = joined.stop
    if not any(np.isfinite(row).any() for row in positions[0]):
        raise _empty(geolocations, "every position is fill")
    dataset = _geolocation_dataset(fields, np.concatenate(times), [file for each in used for file in each])
    return dataset.assign_attrs(collection=collections[0], parts=parts), used


def _empty(files: list[FieldFile], cause: str) -> NoObservationsError:
    names = _subject([file.path for file in files])
    return NoObservationsError(f"{names} {cause} in the scans needed. Choose another granule.")


def _subject(paths: list[Path]) -> str:
    """The start of an error about several files. Like any other, it opens with one path."""
    others = ", ".join(Path(path).name for path in paths[1:])
    return f"{paths[0]}: with {others}," if others else f"{paths[0]}:"


def read_geolocation(path: str | Path) -> xr.Dataset:
    """One MYD03: positions, `height` (NaN if absent), scan times, and what it has of range and angles."""
    with open_modis(path, GEOLOCATION) as file:
        fields = dict(zip(_POSITIONS, modis_files.read_positions(file), strict=True))
        for name in dict.fromkeys(["height", *_present([file], list(_SCALED))]):
            fields[name] = np.empty_like(fields["latitude"])
            _read_scaled(file, name, range(len(fields[name])), fields[name])
        return _geolocation_dataset(fields, modis_files.read_scan_times(file), [file])


def _present(files: list[FieldFile], names: list[str]) -> list[str]:
    return [name for name in names if any(file.has(_SCALED[name][0]) for file in files)]


def _geolocation_dataset(
    fields: dict[str, np.ndarray], times: np.ndarray, files: list[FieldFile]
) -> xr.Dataset:
    units = _POSITIONS | {name: entry[-1] for name, entry in _SCALED.items()}
    dataset = xr.Dataset({name: (_PIXEL, values, {"units": units[name]}) for name, values in fields.items()})
    return dataset.assign(scan_tai93=("modis_scan", times, {"units": "s"})).assign_attrs(
        file_names=", ".join(file.path.name for file in files),
        simulated=int(any(file.simulated for file in files)),
    )


def _scans_within(times: np.ndarray, span: tuple[float, float] | None) -> range:
    if span is None:
        return range(len(times))
    kept = np.flatnonzero(~((times + SCAN_S < span[0]) | (times > span[1])))
    return range(kept[0], kept[-1] + 1) if kept.size else range(0)


def _read_scaled(file: FieldFile, name: str, rows: range, out: np.ndarray) -> None:
    stored_name, fill, scale, factor, _ = _SCALED[name]
    if not file.has(stored_name):
        out[...] = np.nan
        return
    gain = np.float32((file.attribute("scale_factor", of=stored_name) or scale) * factor)
    fills = {fill, file.attribute("_FillValue", of=stored_name)} - {None}

    def store(place: tuple[Selector, ...], block: np.ndarray) -> None:
        values = out[place]
        values[...] = block
        for missing in fills:
            np.copyto(values, np.nan, where=values == missing)
        values *= gain

    file.visit(stored_name, file.shape("Latitude"), store, rows)


def _per_band(file: FieldFile, name: str) -> np.ndarray:
    planes = file.shape(EMISSIVE)[0]
    values = np.atleast_1d(file.attribute(name, of=EMISSIVE))
    if values.shape != (planes,) or values.dtype.kind not in "if" or not np.isfinite(values).all():
        raise InputError(
            f"{file.path}: {EMISSIVE} needs {name} for each of its {planes} bands. Give NASA's own file."
        )
    return values.astype(np.float32)


def _read_radiance(file: FieldFile, wanted: list[int], required: bool, rows: range, out: np.ndarray) -> None:
    held = modis_files.stored_bands(file)
    scales, offsets = _per_band(file, "radiance_scales"), _per_band(file, "radiance_offsets")
    scales[scales <= 0] = np.nan
    if lacking := [band for band in wanted if band not in held]:
        if essential := [band for band in lacking if required or band == WINDOW_BAND]:
            raise InputError(f"{file.path}: it lacks band {_listed(essential)}. Give the whole product.")
        log.warning("%s: it lacks band %s.", file.path, _listed(lacking))
        out[[band in lacking for band in wanted]] = np.nan
    targets = np.flatnonzero([band in held for band in wanted])
    planes = np.array([held.index(wanted[target]) for target in targets], int)

    def store(place: tuple[Selector, ...], block: np.ndarray) -> None:
        for target, plane, stored in zip(targets[place[0]], planes[place[0]], block, strict=True):
            counts = stored.astype(stored.dtype.newbyteorder("="), copy=False)
            image = out[target][place[1:]]
            np.subtract(counts, offsets[plane], out=image, dtype=np.float32)
            image *= scales[plane]
            if counts.dtype.kind != "u" or counts.max() > LARGEST_COUNT:
                np.copyto(image, np.nan, where=(counts > LARGEST_COUNT) | (counts < 0))

    file.visit(EMISSIVE, file.shape(EMISSIVE), store, planes, rows)


def _listed(bands: list[int]) -> str:
    return ", ".join(map(str, bands))
