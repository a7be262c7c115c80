"""What kind of file this is, by its first bytes rather than its name."""

import errno
import os
from pathlib import Path
from typing import Literal

from airsmodis.errors import InputError

Kind = Literal["hdf4", "hdf5", "netcdf3", "mat5", "html", "archive", "other"]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_MATLAB_HEADER_BYTES = 512  # a version 7.3 file is HDF5 after this header
# gzip, compress, zip, bzip2, xz, zstd and 7-Zip
_PACKED = (b"\x1f\x8b", b"\x1f\x9d", b"PK\x03\x04", b"BZh", b"\xfd7zXZ", b"(\xb5/\xfd", b"7z\xbc\xaf")
_TAR_MARK = 257  # where a tar file names its format
_SYSTEM_FAULTS = {
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.ENOENT), "Check the path and access."),
    **dict.fromkeys((errno.EIO, errno.ESTALE, errno.ENOTCONN), "Check the disk or its mount."),
    **dict.fromkeys((errno.EMFILE, errno.ENFILE), "Raise the limit on open files (ulimit -n)."),
    errno.ENOMEM: "Ask for more memory.",
}
_DESCRIPTIONS = {
    "hdf4": "an HDF4 file",
    "hdf5": "a netCDF4 or HDF5 file",
    "netcdf3": "a netCDF3 file",
    "mat5": "a MATLAB file",
    "html": "a web page (HTML or XML), as a failed download or login leaves",
    "archive": "a compressed archive, to be unpacked first",
    "other": "a file of unknown format",
}


def file_kind(path: str | Path) -> Kind:
    """Raises InputError if the file is missing, unreadable or empty."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give a file.")
        if path.is_symlink() and not path.exists():
            raise InputError(
                f"{path}: it is a link to {path.readlink()}, which is not there. Mount its disk."
            )
        if not path.is_file():
            raise InputError(f"{path}: no such file. Check the path.")
        with path.open("rb") as stream:
            head = stream.read(1024)
    except OSError as error:
        raise unreadable(path, error) or InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path."
        ) from None
    if not head:
        raise InputError(f"{path}: the file is empty. Download or copy it again.")
    if head.startswith(b"\x0e\x03\x13\x01"):
        return "hdf4"
    if head.startswith(_HDF5) or head.startswith(_HDF5, _MATLAB_HEADER_BYTES):
        return "hdf5"
    if head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return "netcdf3"
    if head.startswith(b"MATLAB 5.0"):
        return "mat5"
    if head.startswith(_PACKED) or head.startswith(b"ustar", _TAR_MARK):
        return "archive"
    start = head.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    return "html" if start.startswith((b"<!doctype", b"<html", b"<?xml", b"<head", b"<!--")) else "other"


def unreadable(path: str | Path, error: Exception) -> InputError | None:
    """The error for a read that the system refused, which is no sign of damage. None for any other."""
    if isinstance(error, OSError) and error.errno in _SYSTEM_FAULTS:
        return InputError(
            f"{path}: cannot be read ({os.strerror(error.errno)}). {_SYSTEM_FAULTS[error.errno]}"
        )
    return None


def describe(kind: Kind) -> str:
    return _DESCRIPTIONS[kind]
