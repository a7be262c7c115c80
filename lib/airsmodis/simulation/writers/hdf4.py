"""Compressed HDF4 files, marked SIMULATED: the simulator is their only author."""

import ctypes
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyhdf.VS  # noqa: F401 (gives HDF its vstart)
from pyhdf import _hdfext
from pyhdf.error import HDF4Error
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC

from airsmodis.formats.atomic import partial_path
from airsmodis.formats.hdf.hdf4_room import room_to_grow

MARK = "SIMULATED by airsmodis: not flight data"
_HEADROOM_BYTES = 4 * 2**20  # for tables, headers and the index
_CHUNKED_AND_COMPRESSED = 3  # HDF_CHUNK | HDF_COMP


class Field(NamedTuple):
    """A scientific data set. Numeric attributes are stored with their numpy type."""

    values: np.ndarray
    dimensions: tuple[str, ...]
    attributes: Mapping[str, Any] = {}
    chunk: tuple[int, ...] | None = None  # None for a single deflate stream
    level: int = 1  # of deflate


class _ChunkDefinition(ctypes.Structure):
    """The library's HDF_CHUNK_DEF."""

    _fields_ = (
        ("lengths", ctypes.c_int32 * 32),
        ("coder", ctypes.c_int32),
        ("model", ctypes.c_int32),
        ("level", ctypes.c_int32),
        ("unused", ctypes.c_int32 * 9),
    )


def set_chunks(data: Any, chunk: tuple[int, ...], level: int) -> None:
    """Make a new SDS chunked and deflated. pyhdf does not wrap SDsetchunk, but its extension links it."""
    definition = _ChunkDefinition(chunk, SDC.COMP_DEFLATE, 0, level)
    if ctypes.PyDLL(_hdfext.__file__).SDsetchunk(data._id, definition, _CHUNKED_AND_COMPRESSED) < 0:
        raise HDF4Error("SDsetchunk failed")


def _type_of(values: np.ndarray | str) -> int:
    return SDC.CHAR8 if isinstance(values, str) else getattr(SDC, values.dtype.name.upper())


def _set_attributes(owner: Any, attributes: Mapping[str, Any]) -> None:
    for name, value in attributes.items():
        if isinstance(value, str):
            owner.attr(name).set(SDC.CHAR8, value)
        else:
            owner.attr(name).set(_type_of(np.asarray(value)), np.asarray(value).tolist())


def _open_fields(path: Path, mode: int) -> SD:
    with chdir(path.parent):  # HDF4 stores the path as given; a bare name keeps the bytes reproducible
        return SD(path.name, mode)


def _write_fields(path: Path, fields: Mapping[str, Field], attributes: Mapping[str, Any]) -> None:
    file = _open_fields(path, SDC.WRITE)
    try:
        _set_attributes(file, {"SIMULATED": MARK, **attributes})
        for name, field in fields.items():
            data = file.create(name, _type_of(field.values), field.values.shape)
            for axis, dimension in enumerate(field.dimensions):
                data.dim(axis).setname(dimension)
            _set_attributes(data, field.attributes)
            if field.chunk:
                set_chunks(data, field.chunk, field.level)
            else:
                data.setcompress(SDC.COMP_DEFLATE, field.level)
            data[:] = np.ascontiguousarray(field.values)
            data.endaccess()
    finally:
        file.end()


def _write_tables(path: Path, tables: Mapping[str, np.ndarray], swath_attributes: Mapping[str, Any]) -> None:
    file = HDF(str(path), HC.WRITE)
    interface = file.vstart()
    try:
        for name, values in tables.items():
            table = interface.create(name, [(name, _type_of(values), 1)])
            table.write(values[:, None].tolist())
            table.detach()
        for name, value in swath_attributes.items():
            text = isinstance(value, str)
            table = interface.create(name, [("AttrValues", _type_of(value), len(value) + 1 if text else 1)])
            table._class = "Attr0.0"
            table.write([[value if text else value.item()]])
            table.detach()
    finally:
        interface.end()
        file.close()


def write_hdf4(
    path: Path,
    fields: Mapping[str, Field],
    attributes: Mapping[str, Any] | None = None,
    tables: Mapping[str, np.ndarray] | None = None,
    swath_attributes: Mapping[str, Any] | None = None,
) -> None:
    """`tables` become one-field Vdata; `swath_attributes` (text or one number) HDF-EOS's attribute Vdata."""
    with partial_path(path) as scratch:
        scratch.mkdir()
        draft = scratch / path.name
        _open_fields(draft, SDC.WRITE | SDC.CREATE).end()
        with room_to_grow(draft, sum(field.values.nbytes for field in fields.values()) + _HEADROOM_BYTES):
            _write_fields(draft, fields, attributes or {})
            if tables or swath_attributes:
                _write_tables(draft, tables or {}, swath_attributes or {})
        draft.replace(path)
