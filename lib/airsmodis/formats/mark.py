"""The mark that tells simulated files from flight data."""

from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.text import decode

MARK = "SIMULATED"
_HEAD_BYTES = 8192
_FORTRAN_RECORD_START = 4  # after the record's length


def is_simulated(path: str | Path) -> bool:
    """Whether a file carries the mark; for a folder, whether any file in it does.

    HDF4 has a global attribute SIMULATED, netCDF the attribute `simulated` = 1, text the word in a
    leading comment, JSON in `data_origin`, and kCARTA's output starts its first record with it.
    An unreadable file has no mark.
    """
    path = Path(path)
    if path.is_dir():
        return any(is_simulated(child) for child in sorted(path.iterdir()) if child.is_file())
    try:
        kind = file_kind(path)
        if kind == "hdf4":
            from airsmodis.formats.hdf.hdf4 import open_hdf4

            with open_hdf4(path) as file:
                return file.simulated
        if kind in ("hdf5", "netcdf3"):
            from airsmodis.formats.hdf.netcdf_access import open_netcdf

            with open_netcdf(path) as dataset:
                return str(getattr(dataset, "simulated", 0)) == "1"
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        if head.startswith(b"{"):
            return f'"data_origin": "{MARK}'.encode() in head
        return head.startswith(MARK.encode(), _FORTRAN_RECORD_START) or text_is_simulated(decode(head))
    except (InputError, OSError):
        return False


def text_is_simulated(text: str) -> bool:
    for line in text[:_HEAD_BYTES].split("\n"):
        line = line.strip().lstrip('"')
        if line and not line.startswith(("#", "!", "%")):
            break
        if MARK in line:
            return True
    return False
