"""Where an HDF4 file keeps its bytes (HDF Specification and Developer's Guide, chapters 2 and 10).

The HDF4 library notices neither every truncation nor every corrupt deflate stream: it stops
inflating when its buffer is full, before the checksum. The file's index lets us check both.
Code here raises ValueError or struct.error, with the cause, on a damaged file.
"""

import math
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from isal import isal_zlib

from airsmodis.formats.hdf.blocks import BLOCK_BYTES, Chunks, chunk_rows
from airsmodis.formats.hdf.locks import CachedProperty

_NULL, _LINKED, _COMPRESSED, _CHUNK, _DATA, _DATA_GROUP = 1, 20, 40, 61, 702, 720  # tags
_VDATA_HEADER, _VDATA, _VGROUP = 1962, 1963, 1965
_SPECIAL = 0x4000  # added to the tag of an element that has a header in place of its data
_AS_LINKED, _AS_EXTERNAL, _AS_COMPRESSED, _AS_CHUNKED = 1, 2, 3, 5  # what such a header starts with
_DEFLATE = 4
_DESCRIPTOR = np.dtype([("key", ">u4"), ("offset", ">i4"), ("length", ">i4")])  # key: tag, reference number
_COMPRESSION = np.dtype(
    [
        ("kind", ">u2"),
        ("version", ">u2"),
        ("bytes", ">i4"),
        ("ref", ">u2"),
        ("model", ">u2"),
        ("coder", ">u2"),
    ]
)
_MAX_ELEMENTS = 1_000_000
_FEED_BYTES = 2**18


class _ChunkTable(NamedTuple):
    shape: tuple[int, ...]  # of the field
    chunk: tuple[int, ...]
    fill: bytes
    deflated: bool
    cells: np.ndarray  # (row, axis)
    refs: np.ndarray


class Hdf4Layout:
    """A file's index, with every element checked to lie inside the file."""

    def __init__(self, data: memoryview) -> None:
        self._data = data
        found = np.frombuffer(b"".join(self._descriptor_blocks()), _DESCRIPTOR)
        found = found[(found["key"] >> 16 != _NULL) & (found["offset"] >= 0) & (found["length"] > 0)]
        found = found[np.argsort(found["key"])]
        self._keys, self._starts = found["key"].astype(int), found["offset"].astype(int)
        self._ends = self._starts + found["length"]
        if not found.size:
            raise ValueError("its index is empty")
        self._slice(0, int(self._ends.max()))
        for tag in (_VDATA_HEADER, _VGROUP):
            if not all(_fits(tag, header) for _, header in self._elements(tag)):
                raise ValueError("its index is corrupt")

    def chunks(self, group_ref: int, shape: tuple[int, ...], dtype: np.dtype) -> Chunks | None:
        """A data set's deflated chunks; None if it has none. The table of any other chunks is checked too."""
        table = self._chunk_tables.get(self._data_ref(group_ref))
        if table is None:
            return None
        if table.shape != shape or len(table.fill) != dtype.itemsize:
            raise ValueError("its chunk table is that of another field")
        rows = self._rows(table)
        headers = self._compression(self._find(_CHUNK | _SPECIAL, table.refs))
        if not table.deflated and not np.any(headers["coder"] == _DEFLATE):
            return None
        sized = headers["bytes"] == math.prod(table.chunk) * dtype.itemsize
        if not np.all(sized & np.isin(headers["ref"], self._deflated_refs) & _deflated(headers)):
            raise ValueError("a chunk's header is missing or corrupt")
        places = self._find(_COMPRESSED, headers["ref"])

        def stream(row: int) -> memoryview:
            if (place := places[row]) >= 0:
                return self._data[self._starts[place] : self._ends[place]]
            return memoryview(b"".join(self._pieces(_COMPRESSED, int(headers["ref"][row]))))

        return Chunks(table.chunk, dtype.newbyteorder(">"), rows, stream, table.fill)

    def stream(self, group_ref: int) -> "Inflater | None":
        """A data set stored as one deflate stream; None if it is stored in any other way."""
        (header,) = self._compression(self._find(_DATA | _SPECIAL, np.array([self._data_ref(group_ref)])))
        return Inflater(self._pieces(_COMPRESSED, int(header["ref"]))) if _deflated(header) else None

    def check(self, checksums: bool) -> None:
        """Check every chunk table and, with `checksums`, every deflate stream, of data sets and of chunks."""
        for table in self._chunk_tables.values():
            self._rows(table)
        for ref in self._deflated_refs.tolist() if checksums else ():
            Inflater(self._pieces(_COMPRESSED, ref)).finish()

    def _rows(self, table: _ChunkTable) -> np.ndarray:
        """A chunk may be unwritten, but then the file has none to spare."""
        rows = chunk_rows(table.cells, table.shape, table.chunk, len(table.fill))
        listed = sum(len(each.refs) for each in self._chunk_tables.values())
        if np.any(rows < 0) and listed < len(self._places(_CHUNK)) + len(self._places(_CHUNK | _SPECIAL)):
            raise ValueError("its chunk table omits a chunk that the file holds")
        return rows

    @CachedProperty
    def _chunk_tables(self) -> dict[int, _ChunkTable]:
        """By the reference number of the data. All are read, since no two may list the same chunk."""
        headers = dict(self._elements(_DATA | _SPECIAL))
        kinds = {ref: int.from_bytes(header[:2]) for ref, header in headers.items()}
        if not set(kinds.values()) <= {_AS_LINKED, _AS_EXTERNAL, _AS_COMPRESSED, _AS_CHUNKED}:
            raise ValueError("the header of a field is corrupt")
        tables = {ref: self._chunk_table(headers[ref]) for ref, kind in kinds.items() if kind == _AS_CHUNKED}
        if tables and _repeats(np.concatenate([table.refs for table in tables.values()])):
            raise ValueError("its chunk tables list a chunk twice")
        return tables

    def _chunk_table(self, header: memoryview) -> _ChunkTable:
        """Every length is checked, since the library allocates from them when it opens the file."""
        length, version, storage, total, chunk_size, itemsize, table_tag, table_ref, rank = (
            struct.unpack_from(">2xIBIiiIHH4xI", header)
        )
        fill_start = 39 + 12 * rank
        end = fill_start + itemsize
        if not (rank and length + 6 == end <= len(header) and (version, table_tag) == (0, _VDATA_HEADER)):
            raise ValueError("the header of its chunk table is corrupt")
        *axes, fill_size = struct.unpack_from(f">{3 * rank + 1}i", header, 35)
        shape, chunk, fill = tuple(axes[1::3]), tuple(axes[2::3]), bytes(header[fill_start:end])
        kind, rest, model, coder = struct.unpack_from(">HIHH", header, end) if storage else (0, 0, 0, 0)
        sizes = (math.prod(shape), math.prod(chunk), itemsize, storage, 0)
        if (total, chunk_size, fill_size, kind, model) != sizes or (storage and end + 6 + rest > len(header)):
            raise ValueError("the header of its chunk table is corrupt")
        record = np.dtype([("cell", ">i4", (rank,)), ("tag", ">u2"), ("ref", ">u2")])
        count, size = struct.unpack_from(">2xiH", b"".join(self._pieces(_VDATA_HEADER, table_ref)))
        stored = b"".join(self._pieces(_VDATA, table_ref))
        if size != record.itemsize or len(stored) != count * size:
            raise ValueError("its chunk table is corrupt")
        records = np.frombuffer(stored, record)
        held = np.maximum(*(self._find(tag, records["ref"]) for tag in (_CHUNK, _CHUNK | _SPECIAL))) >= 0
        if not np.all(held & (records["tag"] == _CHUNK)):
            raise ValueError("its chunk table lists a chunk that the file lacks")
        return _ChunkTable(shape, chunk, fill, coder == _DEFLATE, records["cell"].astype(int), records["ref"])

    @CachedProperty
    def _deflated_refs(self) -> np.ndarray:
        headers = self._compression(np.r_[self._places(_DATA | _SPECIAL), self._places(_CHUNK | _SPECIAL)])
        if _repeats(refs := headers["ref"][_deflated(headers)]):
            raise ValueError("two chunks claim the same data")
        return refs

    def _compression(self, places: np.ndarray) -> np.ndarray:
        """These elements, read as the headers of compressed data; zeros where they cannot be."""
        fits = (places >= 0) & (self._ends[places] - self._starts[places] >= _COMPRESSION.itemsize)
        headers = np.zeros((len(places), _COMPRESSION.itemsize), np.uint8)
        offsets = self._starts[places[fits], None] + np.arange(_COMPRESSION.itemsize)
        headers[fits] = np.frombuffer(self._data, np.uint8)[offsets]
        return headers.view(_COMPRESSION)[:, 0]

    def _data_ref(self, group_ref: int) -> int:
        """0 if the data set has no data."""
        return dict(struct.iter_unpack(">HH", self._element(_DATA_GROUP, group_ref))).get(_DATA, 0)

    def _pieces(self, tag: int, ref: int) -> list[memoryview]:
        """An element's bytes, whether stored in one piece or as linked blocks."""
        if not (header := self._element(tag | _SPECIAL, ref)):
            return [self._element(tag, ref)]
        kind, left, block_bytes, links, table = struct.unpack_from(">HiiIH", header)
        pieces, seen = [], set()
        while kind == _AS_LINKED and table and table not in seen and 0 < left <= len(self._data):
            seen.add(table)
            listed = self._element(_LINKED, table)
            if len(listed) != 2 + 2 * links or block_bytes < 1:
                break
            table, *blocks = struct.unpack(f">{1 + links}H", listed)
            for block in filter(None, blocks):
                pieces.append(self._element(_LINKED, block)[:left])
                left -= len(pieces[-1])
        if left:
            raise ValueError("its linked blocks break off")
        return pieces

    def _find(self, tag: int, refs: np.ndarray) -> np.ndarray:
        """Places in the index; -1 where there is no such element."""
        keys = refs.astype(int) + (tag << 16)
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[places] == keys, places, -1)

    def _places(self, tag: int) -> np.ndarray:
        return np.arange(*np.searchsorted(self._keys, [tag << 16, (tag + 1) << 16]))

    def _element(self, tag: int, ref: int) -> memoryview:
        """Empty if there is none."""
        (place,) = self._find(tag, np.array([ref]))
        return self._data[self._starts[place] : self._ends[place]] if place >= 0 else self._data[:0]

    def _elements(self, tag: int) -> Iterator[tuple[int, memoryview]]:
        for place in self._places(tag):
            yield int(self._keys[place]) & 0xFFFF, self._data[self._starts[place] : self._ends[place]]

    def _slice(self, start: int, end: int) -> memoryview:
        if end > len(self._data):
            raise ValueError(f"it is truncated, at {len(self._data)} of at least {end} bytes")
        return self._data[start:end]

    def _descriptor_blocks(self) -> Iterator[memoryview]:
        block, seen, total = 4, set(), 0
        while block:
            count, following = struct.unpack(">HI", self._slice(block, block + 6))
            total += count
            if block in seen or not count or total > _MAX_ELEMENTS:
                raise ValueError("its index is corrupt")
            seen.add(block)
            yield self._slice(block + 6, block + 6 + count * _DESCRIPTOR.itemsize)
            block = following


class Inflater:
    """One deflate stream, read from its start. Only `finish` reaches the checksum."""

    def __init__(self, pieces: list[memoryview]) -> None:
        self._source = (
            piece[start : start + _FEED_BYTES]
            for piece in pieces
            for start in range(0, len(piece), _FEED_BYTES)
        )
        self._inflater = isal_zlib.decompressobj()  # twice as fast as zlib
        self._position = 0

    def read(self, start: int, size: int) -> bytes:
        while self._position < start and self._take(min(start - self._position, BLOCK_BYTES)):
            pass
        if len(values := self._take(size)) < size:
            raise ValueError("its compressed data are corrupt")
        return values

    def finish(self, size: int | None = None) -> None:
        """Check the checksum, and that the stream held `size` bytes, if given."""
        while self._take(BLOCK_BYTES):
            pass
        if not self._inflater.eof or size not in (None, self._position):
            raise ValueError("its compressed data are corrupt")

    def _take(self, wanted: int) -> bytes:
        parts = []
        while wanted and not self._inflater.eof:
            compressed = self._inflater.unconsumed_tail or next(self._source, b"")
            try:
                parts.append(self._inflater.decompress(compressed, wanted))
            except isal_zlib.error:  # type: ignore[misc]  # its stub declares an instance
                raise ValueError("its compressed data are corrupt") from None
            if not compressed and not parts[-1]:
                break
            wanted -= len(parts[-1])
            self._position += len(parts[-1])
        return b"".join(parts)


def _deflated(headers: np.ndarray) -> np.ndarray:
    return (headers["kind"] == _AS_COMPRESSED) & (headers["coder"] == _DEFLATE) & (headers["bytes"] > 0)


def _repeats(refs: np.ndarray) -> bool:
    return np.bincount(refs, minlength=1).max() > 1


def _fits(tag: int, header: memoryview) -> bool:
    """Whether a header's lists and names end inside it, before its version number.

    The library crashes on one that overruns. Zeros at the end are those of a download that stopped.
    """
    place = 8 if tag == _VDATA_HEADER else 0
    count = int.from_bytes(header[place : place + 2])
    place += 2 + count * (8 if tag == _VDATA_HEADER else 4)
    for _ in range(2 + (count if tag == _VDATA_HEADER else 0)):  # field names, then name and class
        place += 2 + int.from_bytes(header[place : place + 2])
    return place <= len(header) and any(header[-5:])
