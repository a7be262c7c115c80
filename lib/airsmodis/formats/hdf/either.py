"""Open a file of named fields, whichever of the two formats it has."""

from contextlib import AbstractContextManager
from pathlib import Path

from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.kinds import file_kind


def open_either(path: str | Path, wanted: str = "an HDF4 file") -> AbstractContextManager[FieldFile]:
    """An HDF5 or HDF4 file. `wanted` names the product in the error for a file of another format."""
    if file_kind(path) == "hdf5":
        from airsmodis.formats.hdf.hdf5 import open_hdf5

        return open_hdf5(path)
    return open_hdf4(path, wanted)
