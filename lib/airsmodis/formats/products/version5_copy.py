"""The HDF4 side of a Level 1B copy: replace the radiances of a version 5 file, and add fields to it."""

import ctypes
import re
from collections.abc import Mapping
from contextlib import ExitStack, chdir
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyhdf import _hdfext
from pyhdf.error import HDF4Error
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC
from pyhdf.V import V

from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.hdf.hdf4_room import room_to_grow
from airsmodis.formats.hdf.locks import HDF4_LOCK
from airsmodis.formats.products.additions import FLAG, Additions

_ADDED_BYTES = 4 << 20  # more than the added fields and the rewritten headers take
_STRUCTURE_PART = 32000  # characters in each of HDF-EOS's attributes StructMetadata.N
_ALL_CHUNKS = 1 << 16  # HDF4 has no more reference numbers than this


def amend(draft: Path, radiances: np.ndarray, added: Additions) -> None:
    """Values that are NaN in `radiances` keep their bytes."""
    with open_hdf4(draft) as file:
        stored = file.read("radiances", radiances.shape)
        structure = "".join(takewhile(bool, (file.attribute(f"StructMetadata.{n}") for n in count())))
    for old, new in zip(stored, radiances, strict=True):
        np.copyto(old, new, where=~np.isnan(new))
    try:
        with room_to_grow(draft, stored.nbytes + _ADDED_BYTES), HDF4_LOCK:
            _write(draft, stored, added, structure)
        with open_hdf4(draft) as file:  # the library does not report every write that fails
            kept = file.has(FLAG) and np.array_equal(file.read("radiances"), stored, equal_nan=True)
    except (HDF4Error, ValueError):
        kept = False
    if not kept:
        raise OSError("HDF4 failed to rewrite a copy of the granule")


def _write(draft: Path, radiances: np.ndarray, added: Additions, structure: str) -> None:
    with ExitStack() as stack:
        with chdir(draft.parent):  # HDF4 stores the path as given; a bare name keeps the bytes reproducible
            hdf = HDF(draft.name, HC.WRITE)
            stack.callback(hdf.close)
            file = SD(draft.name, SDC.WRITE)
            stack.callback(file.end)
        index = next(n for n in count() if file.select(n).info()[0].lower() == "radiances")
        field = file.select(index)
        name, ref = field.info()[0], field.ref()
        swath_dims = [field.dim(axis).info()[0] for axis in (0, 1)]
        _overwrite(field, radiances)

        flag_ref = _add_field(file, FLAG, added.flag, swath_dims)
        for other, variable in added.beside.items():
            _add_field(file, other, variable, list(map(str, variable.dims)))
        if extended := _with_flag(structure, name):
            _join_groups(hdf, ref, flag_ref)
            for part, start in enumerate(range(0, len(extended), _STRUCTURE_PART)):
                text = extended[start : start + _STRUCTURE_PART].ljust(_STRUCTURE_PART, "\0")
                file.attr(f"StructMetadata.{part}").set(SDC.CHAR8, text)
        _set_attributes(file, added.attributes)


def _overwrite(field: Any, values: np.ndarray) -> None:
    """By ctypes, which frees Python's lock for the seconds that deflating takes. It ends the access."""
    library = ctypes.CDLL(_hdfext.__file__)
    start, edges = (ctypes.c_int32 * 3)(), (ctypes.c_int32 * 3)(*values.shape)
    # A chunk that left the cache half written would be stored twice. For a field without chunks, this fails.
    library.SDsetchunkcache(field._id, _ALL_CHUNKS, 0)
    written = library.SDwritedata(field._id, start, None, edges, values.ctypes.data_as(ctypes.c_void_p))
    ended, field._id = library.SDendaccess(field._id), None
    if written or ended:
        raise HDF4Error("SDwritedata failed")


def _number_type(values: np.ndarray) -> tuple[int, np.ndarray]:
    """HDF4 has neither booleans nor 64-bit integers."""
    name = {"bool": "uint8", "int64": "int32"}.get(values.dtype.name, values.dtype.name)
    return getattr(SDC, name.upper()), np.ascontiguousarray(values, name)


def _add_field(file: SD, name: str, variable: xr.Variable, dims: list[str]) -> int:
    """Returns its reference number."""
    number_type, values = _number_type(variable.values)
    field = file.create(name, number_type, values.shape)
    for axis, dim in enumerate(dims):
        field.dim(axis).setname(dim)
    _set_attributes(field, variable.attrs)
    field[:] = values
    ref = int(field.ref())
    field.endaccess()
    return ref


def _set_attributes(owner: Any, attributes: Mapping[str, Any]) -> None:
    for name, value in attributes.items():
        if isinstance(value, str):
            owner.attr(name).set(SDC.CHAR8, value.encode("ascii", "backslashreplace").decode() or " ")
        else:
            number_type, values = _number_type(np.asarray(value))
            owner.attr(name).set(number_type, values.tolist())


def _with_flag(structure: str, radiances_name: str) -> str:
    """HDF-EOS's description of the swath, with the flag as its last field. Empty if there is no swath."""
    found = re.search(
        rf'DataFieldName="{radiances_name}".*?DimList=\(("[^"]+","[^"]+").*?'
        r"END_OBJECT=DataField_(\d+)\s*?\n(?=\s*END_GROUP=DataField)",
        structure,
        re.DOTALL,
    )
    if not found:
        return ""
    number = int(found[2]) + 1
    entry = (
        f'\t\t\tOBJECT=DataField_{number}\n\t\t\t\tDataFieldName="{FLAG}"\n\t\t\t\tDataType=DFNT_UINT8\n'
        f"\t\t\t\tDimList=({found[1]})\n\t\t\tEND_OBJECT=DataField_{number}\n"
    )
    return structure[: found.end()] + entry + structure[found.end() :]


def _join_groups(hdf: HDF, member_ref: int, new_ref: int) -> None:
    """Put a new field in the swath's group that holds an old one."""
    groups, ref = V(hdf), -1
    try:
        while (ref := _hdfext.Vgetid(hdf._id, ref)) >= 0:
            group = groups.attach(ref)
            wanted = group._class == "SWATH Vgroup" and group.inqtagref(HC.DFTAG_NDG, member_ref)
            group.detach()
            if wanted:
                group = groups.attach(ref, write=1)
                group.add(HC.DFTAG_NDG, new_ref)
                group.detach()
    finally:
        groups.end()
