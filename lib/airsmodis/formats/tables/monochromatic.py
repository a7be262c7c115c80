"""Monochromatic spectra: kCARTA's binary output, netCDF, or columns of text."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.hdf.netcdf_access import open_with_xarray
from airsmodis.formats.kinds import describe, file_kind
from airsmodis.formats.tables.columns import read_columns
from airsmodis.formats.text import read_text

MAX_VALUES = 64 * 2**20  # about 70 of kCARTA's whole spectra
MAX_TEXT_BYTES = 128 * 2**20
RADIANCE_UNITS = "mW m-2 sr-1 (cm-1)-1"
_WAVENUMBER_NAMES = ("wavenumber", "wavenumbers", "wnum", "wn", "freq", "frequency", "nu")
_RADIANCE_NAMES = ("radiance", "radiances", "rad")
_KCARTA_VERSION_BYTES = 80  # the first Fortran record
_KCARTA_RADIANCE = 3  # the type of output block

Spectra = tuple[np.ndarray, np.ndarray, list[str]]  # wavenumber, radiance (spectrum, point), any names


def read_monochromatic(path: str | Path) -> xr.DataArray:
    """Radiance (spectrum, wavenumber) in mW m-2 sr-1 (cm-1)-1, wavenumber ascending; NaN at netCDF fill."""
    path = Path(path)
    kind = file_kind(path)
    if kind in ("hdf5", "netcdf3"):
        wavenumber, radiance, names = _read_netcdf(path)
    elif kind != "other":
        raise InputError(f"{path}: this is {describe(kind)}. Give kCARTA output, netCDF or text.")
    elif order := _kcarta_byte_order(path):
        wavenumber, radiance, names = _read_kcarta(path, order)
    else:
        wavenumber, radiance, names = _read_columns(path)
    if wavenumber.size < 2 or not len(radiance) or not np.isfinite(wavenumber).all():
        raise InputError(f"{path}: no spectrum with valid wavenumbers. Give wavenumber (cm-1) and radiance.")
    if not (np.diff(wavenumber) > 0).all():
        ascending = np.argsort(wavenumber)
        wavenumber, radiance = wavenumber[ascending], radiance[:, ascending]
        if (twice := wavenumber[1:][np.diff(wavenumber) == 0]).size:
            raise InputError(
                f"{path}: the wavenumber {twice[0]:g} stands twice. Give one spectrum, with more decimals."
            )
    if not names:
        names = [f"{path.stem} {n + 1}" for n in range(len(radiance))] if len(radiance) > 1 else [path.stem]
    return xr.DataArray(
        radiance,
        {"spectrum": names, "wavenumber": wavenumber},
        ("spectrum", "wavenumber"),
        attrs={"file": str(path), "units": RADIANCE_UNITS},
    )


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: more than the limit of {MAX_VALUES:,} values. Split it into several files.")


def _read_netcdf(path: Path) -> Spectra:
    try:
        with open_with_xarray(path, decode_times=False, create_default_indexes=False) as dataset:
            wavenumber = _variable(path, dataset, _WAVENUMBER_NAMES)
            radiance = _variable(path, dataset, _RADIANCE_NAMES)
            if wavenumber.ndim != 1 or wavenumber.dims[0] not in radiance.dims or radiance.ndim > 2:
                raise InputError(
                    f"{path}: radiance has dimensions {radiance.dims}. "
                    "Give radiance(wavenumber) or radiance(spectrum, wavenumber)."
                )
            if radiance.size > MAX_VALUES:
                raise _too_large(path)
            radiance = radiance.transpose(..., wavenumber.dims[0])
            labels = radiance[radiance.dims[0]].values if radiance.ndim == 2 else np.zeros(0)
            names = labels.astype(str).tolist() if labels.dtype.kind in "OSUT" else []
            values = np.atleast_2d(radiance.values).astype(np.result_type(radiance.dtype, np.float32))
            return wavenumber.values.astype(float), np.where(values < 1e30, values, np.nan), names
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError) as error:
        raise InputError(f"{path}: not a readable netCDF file ({error}). Copy it again.") from None


def _variable(path: Path, dataset: xr.Dataset, names: tuple[str, ...]) -> xr.DataArray:
    present = {str(name).lower(): name for name in dataset.variables}
    for name in names:
        if name in present:
            return dataset[present[name]]
    raise InputError(f"{path}: no variable {names[0]}. Name it one of {', '.join(names)}.")


def _kcarta_byte_order(path: Path) -> str:
    """ "<" or ">" if the file opens with kCARTA's version record, else empty."""
    with path.open("rb") as stream:
        head = stream.read(_KCARTA_VERSION_BYTES + 8)
    for order in "<>":
        if head[:4] == head[-4:] == np.array(_KCARTA_VERSION_BYTES, f"{order}i4").tobytes():
            return order
    return ""


def _records(path: Path, order: str) -> Iterator[memoryview]:
    if path.stat().st_size > 4 * MAX_VALUES:
        raise _too_large(path)
    data, start = memoryview(path.read_bytes()), 0
    while start < len(data):
        marker = data[start : start + 4]
        end = start + 4 + int.from_bytes(marker, "little" if order == "<" else "big")
        if data[end : end + 4] != marker:
            raise InputError(f"{path}: kCARTA's records break off at byte {start}. Copy the file again.")
        yield data[start + 4 : end]
        start = end + 4


def _read_kcarta(path: Path, order: str) -> Spectra:
    """The header varies with kCARTA's version, so blocks of radiance are found by their own two records.

    These are (type, subtype, rows) and (points, first wavenumber, last wavenumber, step); the rows follow.
    """
    records = list(_records(path, order))
    sizes = [len(record) for record in records]
    chunks: dict[tuple[float, float, int], list[np.ndarray]] = {}
    for index in range(len(records) - 2):
        if sizes[index : index + 2] != [12, 16]:
            continue
        kind, _, rows = np.frombuffer(records[index], f"{order}i4").tolist()
        points = int(np.frombuffer(records[index + 1], f"{order}i4")[0])
        if kind == _KCARTA_RADIANCE and points > 1 and sizes[index + 2] == 4 * points:
            _, first, _, step = np.frombuffer(records[index + 1], f"{order}f4")
            block = [record for record in records[index + 2 : index + 2 + rows] if len(record) == 4 * points]
            key = (float(f"{first:.7g}"), float(f"{step:.6g}"), points)  # undoes single precision
            chunks.setdefault(key, []).extend(np.frombuffer(record, f"{order}f4") for record in block)
    if len({len(rows) for rows in chunks.values()}) != 1:
        raise InputError(
            f"{path}: no complete radiances in this kCARTA file. Rerun kCARTA with radiance output and "
            "kLongOrShort = -1 or 1, or give the spectrum as netCDF or text."
        )
    wavenumber = np.concatenate([first + step * np.arange(points) for first, step, points in chunks])
    return wavenumber, np.hstack([np.array(rows, dtype=np.float32) for rows in chunks.values()]), []


def _read_columns(path: Path) -> Spectra:
    names = {"wavenumber (cm-1)": _WAVENUMBER_NAMES, f"radiance ({RADIANCE_UNITS})": _RADIANCE_NAMES}
    table = read_columns(path, read_text(path, MAX_TEXT_BYTES), names)
    return table[:, 0], table[:, 1:].T, []
