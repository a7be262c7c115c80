"""The AIRS team's tables of spectral responses (srftables_*.hdf, airs_l1c_srfs.nc)."""

import math
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.hdf.arrays import open_arrays
from airsmodis.formats.text import log_dropped

MAX_VALUES = 2**24  # the real tables hold 1.2 million
_NAMES = ("chanid", "freq", "width", "fwgrid", "srfval")


def read_airs_responses(path: str | Path) -> xr.Dataset:
    """response(row, offset), at the wavenumbers centre(row) + width(row) x offset; channel(row).

    Rows with a fill, or without any response, are left out.
    """
    with open_arrays(path, "a table of AIRS spectral responses") as (arrays, simulated):
        present = {name.rpartition("/")[2].lower(): array for name, array in arrays.items()}
        values = []
        for name in _NAMES:
            if name not in present:
                raise InputError(f"{path}: no variable {name}. A response table has {', '.join(_NAMES)}.")
            if math.prod(present[name].shape) > MAX_VALUES:
                raise InputError(f"{path}: {name} has over {MAX_VALUES:,} values. Is it the right file?")
            stored = present[name].read(np.float64)
            fill = present[name].attributes.get("_FillValue", np.nan)
            values.append(np.where((stored == fill) | (stored < -999), np.nan, stored))
    channel, centre, width, offset = (array.ravel() for array in values[:4])
    response = values[4] if values[4].shape == (centre.size, offset.size) else values[4].T
    if response.shape != (centre.size, offset.size) or not channel.size == centre.size == width.size:
        raise InputError(f"{path}: srfval's shape {values[4].shape} does not fit freq and fwgrid. Check it.")
    if not (np.diff(offset) > 0).all():
        raise InputError(f"{path}: fwgrid does not ascend. Give the AIRS team's table unchanged.")
    valid = np.isfinite(channel + centre) & (width > 0) & (response.sum(axis=1) > 0)
    if not valid.any():
        raise InputError(f"{path}: no channel has a valid response. Give the AIRS team's table unchanged.")
    log_dropped(path, (~valid).sum(), "they hold fill or no response")
    return xr.Dataset(
        {
            "channel": ("row", channel[valid].astype(int)),
            "centre": ("row", centre[valid], {"units": "cm-1"}),
            "width": ("row", width[valid], {"units": "cm-1"}),
            "response": (("row", "offset"), response[valid]),
        },
        {"offset": offset},
        {"file": str(path), "simulated": int(simulated)},
    )
