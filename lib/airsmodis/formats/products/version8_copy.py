"""The netCDF side of a Level 1B copy: replace the radiances of a version 8 file, and add variables to it."""

from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends.locks import NETCDFC_LOCK

from airsmodis.formats.airs.version8 import FOOTPRINT, RADIANCES, SCAN, Version8File
from airsmodis.formats.hdf.fields import find
from airsmodis.formats.hdf.hdf5 import open_hdf5
from airsmodis.formats.hdf.locks import HDF5_LOCK
from airsmodis.formats.products.additions import FLAG, Additions

GROUP = "airsmodis"  # for the variables beside the swath


def amend(draft: Path, radiances: np.ndarray, added: Additions) -> None:
    """Values that are NaN or unchanged in `radiances` keep their bytes."""
    with open_hdf5(draft) as file:
        granule = Version8File(file)
        changed = granule.read("radiances", radiances.shape)
        for old, new in zip(changed, radiances, strict=True):
            old[...] = np.where(new == old, np.nan, new)
        changed = granule.as_stored(changed)
    try:
        with HDF5_LOCK, NETCDFC_LOCK, netCDF4.Dataset(draft, "a") as root:
            _overwrite(find(root.variables, RADIANCES), changed)
            _add(root, FLAG, added.flag, [find(root.dimensions, dim).name for dim in (SCAN, FOOTPRINT)])
            group = root.createGroup(GROUP)
            for name, variable in added.beside.items():
                _add(group, name, variable, list(map(str, variable.dims)))
            root.setncatts(added.attributes)
    except RuntimeError as error:  # how netCDF reports any failure of the disk
        raise OSError(str(error)) from None


def _overwrite(variable: netCDF4.Variable, changed: np.ndarray) -> None:
    variable.set_auto_maskandscale(False)
    stored = variable[:]
    if stored.dtype.kind != "f":  # the types' extremes are left to the fill values
        limits = np.iinfo(stored.dtype)
        changed = np.rint(changed).clip(limits.min + 2, limits.max - 2)
    np.copyto(stored, changed, where=~np.isnan(changed), casting="unsafe")
    variable[:] = stored


def _add(group: netCDF4.Dataset, name: str, variable: xr.Variable, dims: list[str]) -> None:
    values = variable.values.astype(np.uint8) if variable.dtype == bool else variable.values
    for dim, size in zip(dims, values.shape, strict=True):
        if dim not in group.dimensions:
            group.createDimension(dim, size)
    added = group.createVariable(name, values.dtype, dims)
    added.setncatts(variable.attrs)
    added[:] = values
