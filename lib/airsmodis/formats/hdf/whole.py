"""Whether a granule is whole, by its own structure, whatever the product."""

import struct
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.formats.hdf.blocks import mapped
from airsmodis.formats.hdf.fields import damaged
from airsmodis.formats.hdf.hdf4_layout import Hdf4Layout
from airsmodis.formats.kinds import describe, file_kind


def check_whole(path: str | Path, checksums: bool = False) -> None:
    """Raise InputError unless an HDF4 or netCDF4 file has the length and the index that it declares.

    That takes milliseconds. With `checksums`, all compressed data are inflated too.
    """
    path = Path(path)
    kind = file_kind(path)
    if kind == "hdf4":
        try:
            with mapped(path) as data:
                Hdf4Layout(data).check(checksums)
        except (ValueError, OSError, struct.error) as error:
            raise damaged(path, error) from None
    elif kind == "hdf5":
        from airsmodis.formats.hdf.hdf5 import open_hdf5

        with open_hdf5(path) as file:
            for name in file.compressed() if checksums else ():
                file.visit(name, file.shape(name), lambda place, block: None)
    else:
        raise InputError(f"{path}: this is {describe(kind)}, not HDF4 or netCDF4. Download it again.")
