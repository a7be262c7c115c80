"""Keep the HDF4 library from meeting a full disk: a write that fails corrupts the process's memory."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_BLOCK = bytes(1 << 20)
_LAST_ZEROS = 64  # the library ends a file with a header, which ends in fewer zeros than this


@contextmanager
def room_to_grow(path: Path, size: int) -> Iterator[None]:
    """Pad an HDF4 file with `size` zeros or more, and cut off those that the block has not written over.

    The library adds after the last element in its index, wherever the file ends.
    """
    with path.open("ab") as stream:
        for _ in range(size // len(_BLOCK) + 1):
            stream.write(_BLOCK)
    yield
    with path.open("r+b") as stream:
        end, used = stream.seek(0, os.SEEK_END), 0
        while end and not used:
            start = stream.seek(max(end - len(_BLOCK), 0))
            used, end = len(stream.read(end - start).rstrip(b"\0")), start
        stream.truncate(end + used + _LAST_ZEROS)
