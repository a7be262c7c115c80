"""The netCDF side of a Level 1B copy: replace the radiances of a version 8 file, and add variables to it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from airsmodis.formats.airs.version8 import FOOTPRINT, RADIANCES, SCAN, Version8File
from airsmodis.formats.hdf.fields import find
from airsmodis.formats.hdf.hdf5 import open_hdf5
from airsmodis.formats.hdf.locks import HDF5_LOCK
from airsmodis.formats.products.version5_copy import FLAG

GROUP = "airsmodis"


def amend(
    draft: Path,
    radiances: np.ndarray,
    flag: xr.Variable,
    beside: Mapping[str, xr.Variable],
    attributes: Mapping[str, Any],
) -> None:
    """Values that are NaN or unchanged in `radiances` keep their bytes. Those `beside` go in GROUP."""
    with open_hdf5(draft) as file:
        granule = Version8File(file)
        changed = granule.read("radiances", radiances.shape)
        changed = granule.as_stored(np.where(radiances == changed, np.nan, radiances))
    try:
        with HDF5_LOCK, netCDF4.Dataset(draft, "a") as root:
            _overwrite(find(root.variables, RADIANCES), changed)
            _add(root, FLAG, flag, [find(root.dimensions, dim).name for dim in (SCAN, FOOTPRINT)])
            group = root.createGroup(GROUP)
            for name, variable in beside.items():
                _add(group, name, variable, list(map(str, variable.dims)))
            root.setncatts(attributes)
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
