"""The fields of a netCDF4 or HDF-EOS5 granule, by their own names, in whichever group they lie."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from airsmodis.formats.hdf import blocks
from airsmodis.formats.hdf.fields import FieldFile, find, plain
from airsmodis.formats.hdf.locks import HDF5_LOCK

_FILE_ATTRIBUTES = ("/", "/HDFEOS/ADDITIONAL/FILE_ATTRIBUTES")
_OWN_FILTERS = ([h5py.h5z.FILTER_DEFLATE], [h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE])


@contextmanager
def open_hdf5(path: str | Path) -> Iterator["Hdf5File"]:
    with ExitStack() as stack:
        yield Hdf5File(Path(path), stack)


class Hdf5File(FieldFile):
    _failures = (*FieldFile._failures, RuntimeError, KeyError)

    def __init__(self, path: Path, stack: ExitStack) -> None:
        self.path = path
        self._fields: dict[str, Any] = {}
        with self._guard(), HDF5_LOCK:
            self._data = stack.enter_context(blocks.mapped(path))
            self._file = h5py.File(stack.enter_context(path.open("rb")), "r")  # so, it needs no file lock
            stack.callback(self._close)
            paths: list[str] = []
            self._file.visit(paths.append)
            for each in sorted(
                map(str, paths), key=lambda each: (not each.startswith("HDFEOS/"), "/" in each)
            ):
                if (
                    isinstance(item := self._file[each], h5py.Dataset)
                    and item.shape
                    and item.dtype.kind in "fiu"
                ):
                    self._fields.setdefault(each.rpartition("/")[2], item)

    def compressed(self) -> list[str]:
        """The names of the fields that hold compressed data."""
        with self._guard(), HDF5_LOCK:
            return [
                name for name, each in self._fields.items() if each.compression and each.id.get_storage_size()
            ]

    def names(self) -> list[str]:
        """Of the numeric arrays, without the placeholders that netCDF makes for its dimensions."""
        return [
            name for name in self._fields if "not a netCDF variable" not in str(self.attribute("NAME", name))
        ]

    def dimensions(self, name: str) -> tuple[str, ...]:
        """netCDF's names of a field's axes; empty where there is none."""
        field = find(self._fields, name)
        with self._guard(name), HDF5_LOCK:
            scales = [field if field.is_scale else axis[0] if len(axis) else None for axis in field.dims]
            return tuple("" if scale is None else scale.name.rpartition("/")[2] for scale in scales)

    def has(self, name: str) -> bool:
        return find(self._fields, name) is not None

    def attribute(self, name: str, of: str | None = None) -> Any:
        with self._guard(name), HDF5_LOCK:
            owners = map(self._file.get, _FILE_ATTRIBUTES) if of is None else [find(self._fields, of)]
            found = [find(owner.attrs, name) for owner in owners if owner is not None]
        values = next((np.ravel(each) for each in found if not isinstance(each, h5py.Empty | None)), None)
        if values is None and name == "_FillValue" and of is not None:
            return self._storage_fill(of)
        if values is None or values.dtype.kind in "fiu":
            return values if values is None else plain(values)
        texts = (each.decode("latin-1") if isinstance(each, bytes) else str(each) for each in values.tolist())
        return ",".join(texts).replace("\0", "")

    def inventory(self, key: str) -> str:
        return str(self.attribute(key) or self.attribute(f"{key}.1") or "")

    def _storage_fill(self, name: str) -> float | None:
        """What unwritten values read as, if the writer chose it. netCDF puts its default fill there."""
        field = find(self._fields, name)
        with self._guard(name), HDF5_LOCK:
            if (
                field is None
                or field.id.get_create_plist().fill_value_defined() != h5py.h5d.FILL_VALUE_USER_DEFINED
            ):
                return None
            return field.fillvalue.item() or None  # zero is a measurement

    def _close(self) -> None:
        with HDF5_LOCK:
            self._file.close()

    def _declared(self, name: str) -> tuple[tuple[int, ...], np.dtype]:
        field = find(self._fields, name)
        with self._guard(name), HDF5_LOCK:
            return field.shape, field.dtype.newbyteorder("=")

    def _visit(self, name: str, picks: blocks.Picks, consume: blocks.Consumer) -> None:
        field = find(self._fields, name)
        shape, dtype = self._declared(name)
        with HDF5_LOCK:
            fill = self.attribute("_FillValue", of=name)
            if not field.id.get_storage_size() and fill != field.fillvalue:
                raise ValueError("it was never written")
            chunks = self._chunks(field, fill)
            step = field.chunks[0] if field.chunks else blocks.slab_step(shape, dtype)

        def slab(start: int) -> np.ndarray:
            with HDF5_LOCK:
                return field[start : start + step]

        if chunks is None:
            blocks.visit_slabs(slab, step, shape, picks, consume)
        else:
            blocks.visit_chunks(chunks, picks, consume)

    def _chunks(self, field: Any, fill: float | None) -> blocks.Chunks | None:
        """None for storage that is left to the library, which inflates on one core and under its lock."""
        storage = field.id.get_create_plist()
        filters = [storage.get_filter(number)[0] for number in range(storage.get_nfilters())]
        if filters not in _OWN_FILTERS or self._file.userblock_size or not hasattr(field.id, "chunk_iter"):
            return None
        if field.maxshape.count(None) == 1 and field.maxshape[0] is not None:
            return None  # in HDF5 1.10's format, `chunk_iter` misplaces such a field's chunks
        table: list[Any] = []
        field.id.chunk_iter(table.append)
        if any(chunk.filter_mask for chunk in table):
            return None
        origins = np.array([chunk.chunk_offset for chunk in table], np.uint64).reshape(-1, field.ndim)
        cells = origins.astype(int) // field.chunks
        rows = blocks.chunk_rows(cells, field.shape, field.chunks, field.dtype.itemsize)
        if len({chunk.byte_offset for chunk in table}) < len(table):
            raise ValueError("two chunks claim the same data")
        if fill is None and rows.min() < 0:
            raise ValueError("its chunk table omits a chunk, and it has no fill value")
        return blocks.Chunks(
            field.chunks,
            field.dtype,
            rows,
            lambda row: self._data[table[row].byte_offset :][: table[row].size],
            np.array(fill or 0).astype(field.dtype).tobytes(),
            shuffled=len(filters) > 1,
        )
