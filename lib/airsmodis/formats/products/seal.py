"""A last line on an output, which says what it was made from and lets every byte before it be checked.

HDF4 and HDF5 know where their own data end, so their readers never see the line.
"""

import os
import re
from pathlib import Path

from isal import isal_zlib

from airsmodis.formats.atomic import writing

_LINE = b"\nairsmodis made_from=%s crc32=%08x\n"
_PATTERN = re.compile(rb"\nairsmodis made_from=([0-9a-f]{64}) crc32=([0-9a-f]{8})\n")
_LINE_BYTES = len(_LINE % (bytes(64), 0))
_BLOCK_BYTES = 1 << 20


def crc32(path: Path, size: int) -> int:
    """Of a file's first `size` bytes."""
    checksum, block = 0, memoryview(bytearray(_BLOCK_BYTES))
    with path.open("rb", buffering=0) as stream:
        while size > 0 and (count := stream.readinto(block[:size])):
            checksum, size = isal_zlib.crc32(block[:count], checksum), size - count
    return int(checksum)


def seal(path: Path, made_from: str) -> None:
    """`made_from` is a SHA-256 digest, in hexadecimal."""
    with writing(path), path.open("ab") as stream:
        stream.write(_LINE % (made_from.encode(), crc32(path, stream.tell())))


def is_sealed(path: Path) -> bool:
    """Whether it has the line, and so is an output of ours, whole or not."""
    return _last_line(path) is not None


def is_whole_and_from(path: Path, made_from: str) -> bool:
    line = _last_line(path)
    if line is None or line[1].decode() != made_from:
        return False
    try:
        return crc32(path, path.stat().st_size - _LINE_BYTES) == int(line[2], 16)
    except OSError:
        return False


def _last_line(path: Path) -> re.Match[bytes] | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            stream.seek(-_LINE_BYTES, os.SEEK_END)
            return _PATTERN.fullmatch(stream.read())
    except OSError:
        return None
