"""Hand a field to its reader in blocks that fit the processor's cache, inflating only what is wanted.

Functions here raise ValueError, with the cause, on damaged data.
"""

import math
import mmap
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

import deflate  # libdeflate: a fifth faster than ISA-L, but it cannot stream
import numpy as np

from airsmodis.numerics.parallel import thread_count

BLOCK_BYTES = 2**19
MAX_CHUNKS = 2**20
MAX_CHUNK_BYTES = 2**29

Selector = slice | np.ndarray
Picks = Sequence[np.ndarray]  # the indices wanted along each axis
# Takes a block's place among the picks, and its values: read-only, in either byte order. The place is a
# slice along each axis whose picks ascend. It is called from several threads at once.
Consumer = Callable[[tuple[Selector, ...], np.ndarray], None]


class Chunks(NamedTuple):
    """A field stored as a grid of zlib streams. Chunks at its edges are of full size."""

    shape: tuple[int, ...]  # of one chunk
    dtype: np.dtype  # as stored
    rows: np.ndarray  # on the grid: the chunk's row in its table, or -1 if it was never written
    stream: Callable[[int], memoryview]  # by row
    fill: bytes  # one value
    shuffled: bool = False  # whether HDF5 put the values' first bytes first


class _Cut(NamedTuple):
    """The share of one axis in a block."""

    cells: np.ndarray  # of the grid
    source: Selector  # among the values of those cells
    place: Selector  # among the picks


@contextmanager
def mapped(path: Path) -> Iterator[memoryview]:
    """A file's bytes. Unlike reads, slices of a map do not give up Python's lock and queue for it again."""
    with path.open("rb") as stream:
        try:
            mapping = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError:  # some mounted buckets cannot be mapped
            mapping = None
        data = memoryview(stream.read() if mapping is None else mapping)
    try:
        yield data
    finally:
        with suppress(BufferError):  # a traceback may still hold a slice
            data.release()
            if mapping is not None:
                mapping.close()


def chunk_rows(cells: np.ndarray, shape: Sequence[int], chunk: Sequence[int], itemsize: int) -> np.ndarray:
    """`Chunks.rows`, from each chunk's place on the grid (row, axis)."""
    if min(chunk) < 1 or math.prod(chunk) * itemsize > MAX_CHUNK_BYTES:
        raise ValueError(f"its chunks cannot have the shape {tuple(chunk)}")
    grid = [-(-length // step) for length, step in zip(shape, chunk, strict=True)]
    if math.prod(grid) > MAX_CHUNKS or np.any((cells < 0) | (cells >= grid)):
        raise ValueError("its chunk table places a chunk outside the field")
    rows = np.full(grid, -1)
    rows[tuple(cells.T)] = np.arange(len(cells))
    if np.count_nonzero(rows >= 0) < len(cells):
        raise ValueError("its chunk table places two chunks alike")
    return rows


def visit_chunks(chunks: Chunks, picks: Picks, consume: Consumer) -> None:
    """Inflate the chunks that hold any of the picks, on all cores, each against its length and checksum."""
    size = math.prod(chunks.shape) * chunks.dtype.itemsize
    room = BLOCK_BYTES // size
    axes: list[list[_Cut]] = []
    for indices, step in zip(picks[::-1], chunks.shape[::-1], strict=True):
        axes.insert(0, _cuts(indices, step, max(room, 1)))
        room //= len(axes[0][0].cells)

    def inflate(row: int) -> bytes | bytearray:
        if row < 0:
            count = math.prod(chunks.shape)
            return (
                b"".join(bytes([byte]) * count for byte in chunks.fill)
                if chunks.shuffled
                else chunks.fill * count
            )
        with suppress(deflate.DeflateError):
            if len(values := deflate.zlib_decompress(chunks.stream(row), size)) == size:
                return values
        raise ValueError("a compressed chunk is corrupt")

    def visit(cuts: tuple[_Cut, ...]) -> None:
        rows = chunks.rows[np.ix_(*(cut.cells for cut in cuts))]
        stored = np.frombuffer(b"".join(map(inflate, rows.ravel().tolist())), np.uint8)
        if chunks.shuffled:
            planes = stored.reshape(rows.size, chunks.dtype.itemsize, -1).swapaxes(0, 1)
            stored = np.stack(list(planes), axis=-1).ravel()
        cell_by_cell = stored.view(chunks.dtype).reshape(*rows.shape, *chunks.shape)
        paired = [axis + half for axis in range(rows.ndim) for half in (0, rows.ndim)]
        _hand_over(
            cell_by_cell.transpose(paired).reshape(np.multiply(rows.shape, chunks.shape)), cuts, consume
        )

    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(visit, product(*axes)))


def visit_slabs(
    slab: Callable[[int], np.ndarray], step: int, shape: Sequence[int], picks: Picks, consume: Consumer
) -> None:
    """Of a field in other storage: `slab(start)` gives `step` indices of its first axis. Starts ascend."""
    others = [_cuts(indices, length, 1)[0] for indices, length in zip(picks[1:], shape[1:], strict=True)]
    for cut in _cuts(picks[0], step, 1):
        _hand_over(slab(int(cut.cells[0]) * step), (cut, *others), consume)


def slab_step(shape: Sequence[int], dtype: np.dtype) -> int:
    return max(1, BLOCK_BYTES // (math.prod(shape[1:]) * dtype.itemsize))


def _cuts(indices: np.ndarray, step: int, most: int) -> list[_Cut]:
    """Share out an axis's picks among blocks of at most `most` cells, each `step` long."""
    cell, within = np.divmod(indices, step)
    cells, rank = np.unique(cell, return_inverse=True)
    block, source = rank // most, rank % most * step + within
    places = (np.flatnonzero(block == number) for number in range(block.max() + 1))
    return [
        _Cut(cells[number * most :][:most], _selector(source[place]), _selector(place))
        for number, place in enumerate(places)
    ]


def _selector(indices: np.ndarray) -> Selector:
    """A slice where possible, since it gives a view."""
    return slice(int(indices[0]), int(indices[-1]) + 1) if np.all(np.diff(indices) == 1) else indices


def _hand_over(block: np.ndarray, cuts: Iterable[_Cut], consume: Consumer) -> None:
    for axis, cut in enumerate(cuts):
        block = block[(slice(None),) * axis + (cut.source,)]
    consume(tuple(cut.place for cut in cuts), block)
