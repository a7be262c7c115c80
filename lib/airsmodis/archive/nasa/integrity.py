"""Whether the bytes on disk are the file that the archive listed."""

import hashlib
from pathlib import Path

from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.errors import InputError

# UMM-G's names. Others that it allows, such as POSIX, count as no checksum.
_HASHES = {"MD5": "md5", "SHA1": "sha1", "SHA256": "sha256", "SHA384": "sha384", "SHA512": "sha512"}


def is_html(head: bytes) -> bool:
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith((b"<!doctype html", b"<html", b"<head"))


def find_damage(path: Path, file: RemoteFile) -> str:
    """What is wrong with `path` as a copy of `file`; empty if nothing is.

    With no checksum in the record, the file's own structure and checksums are tested.
    """
    size = path.stat().st_size
    if file.size is not None and size != file.size:
        return wrong_length(size, file.size)
    if algorithm := hash_name(file):
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, lambda: hashlib.new(algorithm, usedforsecurity=False))
        matches = digest.hexdigest() == file.checksum.strip().lower()
        return "" if matches else f"its {file.algorithm} checksum is wrong"
    from airsmodis.formats.hdf.whole import check_whole  # the check before a run needs no HDF library

    try:
        check_whole(path, checksums=True)
    except InputError as error:
        return str(error).removeprefix(f"{path}: ").split(". ")[0]
    return ""


def hash_name(file: RemoteFile) -> str:
    """Empty if the record has no checksum that we can test."""
    return _HASHES.get(file.algorithm.upper().replace("-", ""), "") if file.checksum else ""


def wrong_length(size: int, listed: int) -> str:
    return f"its length is wrong: the size is {size} bytes, not the {listed} listed"


def is_far_too_short(size: int, file: RemoteFile) -> bool:
    """Against a size in MB, allowing for rounding to whole MB."""
    return file.rough_size is not None and size < 0.9 * file.rough_size - 0.5e6
