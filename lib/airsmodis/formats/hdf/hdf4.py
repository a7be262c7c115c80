"""Checked reading of HDF4 fields, whether stored as SDS or as Vdata, under names in any letter case."""

import ctypes
import math
import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyhdf import hdfext
from pyhdf.error import HDF4Error
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD
from pyhdf.VS import VS

from airsmodis.errors import InputError
from airsmodis.formats.hdf import blocks
from airsmodis.formats.hdf.fields import MAX_FIELD_BYTES, FieldFile, find, plain
from airsmodis.formats.hdf.hdf4_layout import Hdf4Layout
from airsmodis.formats.hdf.locks import HDF4_LOCK, CachedProperty
from airsmodis.formats.kinds import describe, file_kind

_DTYPES = {
    HC.CHAR8: "S1", HC.UCHAR8: "u1", HC.INT8: "i1", HC.UINT8: "u1", HC.INT16: "i2", HC.UINT16: "u2",
    HC.INT32: "i4", HC.UINT32: "u4", HC.FLOAT32: "f4", HC.FLOAT64: "f8",
}  # fmt: skip
_LIBRARY_CLASSES = ("DimVal", "SDSVar", "CoordVar", "_HDF_CHK_TBL")  # Vdata that are not fields
_MAX_PATH_BYTES = 250  # HDF4 keeps a path in a buffer of fixed size


class _DataSet(NamedTuple):
    handle: Any
    ref: int
    shape: tuple[int, ...]
    number_type: int


@contextmanager
def open_hdf4(path: str | Path, wanted: str = "an HDF4 file") -> Iterator["Hdf4File"]:
    """Open a file for reading. `wanted` names the product in the error for a file of another format."""
    path = Path(path)
    kind = file_kind(path)
    if kind != "hdf4":
        raise InputError(f"{path}: this is {describe(kind)}, not HDF4. Give or download again {wanted}.")
    with ExitStack() as stack:
        yield Hdf4File(path, stack)


class Hdf4File(FieldFile):
    """The library says which fields there are. Deflated data are read without it, since it checks none."""

    _failures = (*FieldFile._failures, HDF4Error, struct.error)

    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.path = path
        self._stack = stack
        with self._library():
            self._layout = Hdf4Layout(stack.enter_context(blocks.mapped(path)))
            self._layout.check(checksums=False)  # before the library trusts a length
            self._library_path = self._plain_path()
            self._sd = SD(self._library_path)
            self._on_close(self._sd.end)
            self._sds: dict[str, _DataSet] = {}
            for number in range(self._sd.info()[0]):
                sds = self._sd.select(number)
                self._on_close(sds.endaccess)
                name, _, sizes, code, _ = sds.info()
                shape = tuple(sizes) if isinstance(sizes, list) else (sizes,)
                self._sds.setdefault(name, _DataSet(sds, sds.ref(), shape, code))

    def names(self) -> list[str]:
        """The names of the SDS."""
        return list(self._sds)

    def has(self, name: str) -> bool:
        return find(self._sds, name) is not None or find(self._vdata, name) is not None

    def dimensions(self, name: str) -> tuple[str, ...]:
        """The names of an SDS's dimensions."""
        sds = find(self._sds, name)
        with self._library():
            return tuple(sds.handle.dim(axis).info()[0] for axis in range(len(sds.shape)))

    def chunk_shape(self, name: str) -> tuple[int, ...] | None:
        """None unless the SDS is stored in deflated chunks."""
        with self._guard(name):
            chunks = self._layout.chunks(find(self._sds, name).ref, *self._declared(name))
        return None if chunks is None else chunks.shape

    def attribute(self, name: str, of: str | None = None) -> Any:
        if of is not None and find(self._sds, of) is None:
            return None
        owner = self._sd if of is None else find(self._sds, of).handle
        with self._library(name):
            infos = (owner.attr(number).info() for number in range(owner.info()[-1]))
            found = find({info[0]: (number, *info[1:]) for number, info in enumerate(infos)}, name)
            if found is not None:
                number, code, count = found
                dtype = self._dtype(name, code)
                buffer = self._buffer(name, count * dtype.itemsize)
                if hdfext.SDreadattr(owner._id, number, buffer) < 0:
                    raise HDF4Error("SDreadattr failed")
                values = _copy_buffer(buffer, (count,), dtype)
            elif of is None and find(self._vdata, name) is not None:
                values = self.read(name).ravel()
            else:
                return None
        if values.dtype.kind == "S":
            return values.tobytes().replace(b"\0", b"").decode("latin-1")
        return plain(values)

    def inventory(self, key: str) -> str:
        pattern = rf"\bOBJECT\s*=\s*{key}\s(?:(?!END_OBJECT).)*?\bVALUE\s*=\s*(\"[^\"]*\"|\S+)"
        match = re.search(pattern, self._inventory, re.DOTALL | re.IGNORECASE)
        return re.sub(r"&\s+", "", match[1]).strip('"') if match else ""

    @CachedProperty
    def _inventory(self) -> str:
        return str(self.attribute("CoreMetadata.0") or self.attribute("coremetadata") or "")

    @CachedProperty
    def _vs(self) -> VS:
        hdf = HDF(self._library_path)
        self._on_close(hdf.close)
        vs = VS(hdf)
        self._on_close(vs.end)
        return vs

    @CachedProperty
    def _vdata(self) -> dict[str, int]:
        """Reference numbers by name, of fields and HDF-EOS attributes."""
        refs: dict[str, int] = {}
        with self._library():
            ref = -1
            while (ref := hdfext.VSgetid(self._vs._hdf_inst._id, ref)) >= 0:
                with self._attached(ref) as vdata:
                    kind = vdata._class
                    of_sds = kind == "Attr0.0" and vdata._fields == ["VALUES"]
                    if not of_sds and not kind.startswith(_LIBRARY_CLASSES):
                        refs.setdefault(vdata._name, ref)
        return refs

    @contextmanager
    def _attached(self, ref: int) -> Iterator[Any]:
        vdata = self._vs.attach(ref)
        try:
            yield vdata
        finally:
            vdata.detach()

    @contextmanager
    def _library(self, name: str = "") -> Iterator[None]:
        with self._guard(name), HDF4_LOCK:
            yield

    def _on_close(self, close: Any) -> None:
        def quietly() -> None:
            with suppress(HDF4Error), HDF4_LOCK:
                close()

        self._stack.callback(quietly)

    def _plain_path(self) -> str:
        """The path, or a link to it if the library could not take it."""
        name = str(self.path)
        if name.isprintable() and len(name.encode()) <= _MAX_PATH_BYTES:
            return name
        link = Path(self._stack.enter_context(tempfile.TemporaryDirectory())) / "link.hdf"
        link.symlink_to(self.path.absolute())
        return str(link)

    def _dtype(self, name: str, code: int) -> np.dtype:
        if code not in _DTYPES:
            raise InputError(f"{self.path}: {name} has the unknown number type {code}. Give NASA's own file.")
        return np.dtype(_DTYPES[code])

    def _declared(self, name: str) -> tuple[tuple[int, ...], np.dtype]:
        if (sds := find(self._sds, name)) is not None:
            return sds.shape, self._dtype(name, sds.number_type)
        with self._library(name), self._attached(find(self._vdata, name)) as vdata:
            field = vdata.field(0)
            shape = (vdata._nrecs,) if field._order == 1 else (vdata._nrecs, field._order)
            return shape, self._dtype(name, field._type)

    def _visit(self, name: str, picks: blocks.Picks, consume: blocks.Consumer) -> None:
        shape, dtype = self._declared(name)
        if (sds := find(self._sds, name)) is None:
            with HDF4_LOCK:
                values = self._read_vdata(find(self._vdata, name), shape, dtype)
            return blocks.visit_slabs(lambda _: values, shape[0], shape, picks, consume)
        if (chunks := self._layout.chunks(sds.ref, shape, dtype)) is not None:
            return blocks.visit_chunks(chunks, picks, consume)
        stream, step = self._layout.stream(sds.ref), blocks.slab_step(shape, dtype)
        row_bytes = math.prod(shape[1:]) * dtype.itemsize
        with HDF4_LOCK:
            if stream is None and sds.handle.checkempty() and self.attribute("_FillValue", of=name) is None:
                raise ValueError("it was never written")

        def slab(start: int) -> np.ndarray:
            count = [min(step, shape[0] - start), *shape[1:]]
            if stream is not None:
                stored = stream.read(start * row_bytes, count[0] * row_bytes)
                return np.frombuffer(stored, dtype.newbyteorder(">")).reshape(count)
            with HDF4_LOCK:
                return np.reshape(sds.handle.get([start] + [0] * len(shape[1:]), count), count)

        blocks.visit_slabs(slab, step, shape, picks, consume)
        return None if stream is None else stream.finish(shape[0] * row_bytes)

    def _buffer(self, name: str, size: int) -> Any:
        if not 0 <= size <= MAX_FIELD_BYTES:
            raise InputError(f"{self.path}: {name} declares {size} bytes. The file is damaged.")
        return hdfext.array_byte(max(size, 1))

    def _read_vdata(self, ref: int, shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
        """The first field of every record. pyhdf's own `read` unpacks value by value, in Python."""
        with self._attached(ref) as vdata:
            buffer = self._buffer(vdata._name, math.prod(shape) * dtype.itemsize)
            vdata.setfields(vdata.field(0)._name)
            if hdfext.VSread(vdata._id, buffer, vdata._nrecs, HC.FULL_INTERLACE) != vdata._nrecs:
                raise HDF4Error("records are missing")
        return _copy_buffer(buffer, shape, dtype)


def _copy_buffer(buffer: Any, shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
    data = ctypes.string_at(int(buffer.this), math.prod(shape) * dtype.itemsize)
    return np.frombuffer(data, dtype).reshape(shape).copy()
