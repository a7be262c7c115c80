"""Computed AIRS spectra in UMBC's RTP format: the HDF4 Vdata `header` and `profiles`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pyhdf.error import HDF4Error
from pyhdf.HDF import HDF
from pyhdf.VS import VS

from airsmodis.errors import InputError
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.hdf.locks import HDF4_LOCK

MAX_PROFILES = 5000
FILL = -9999
# UMBC's 49 regression profiles hold the six standard atmospheres at these places, counting from 1.
REGRESSION_PROFILES = 49
STANDARD_ATMOSPHERES = {
    1: "tropical",
    2: "midlatitude summer",
    3: "midlatitude winter",
    4: "subarctic summer",
    5: "subarctic winter",
    49: "US standard",
}


def read_rtp(path: str | Path) -> xr.DataArray:
    """Computed radiance (profile, channel) in mW m-2 sr-1 (cm-1)-1, NaN at fill, in channel order."""
    with open_hdf4(path, "an RTP file"), HDF4_LOCK, ExitStack() as stack:
        try:
            file = HDF(str(path))
            stack.callback(file.close)
            tables = VS(file)
            stack.callback(tables.end)
            channel, wavenumber = (_field(path, tables, "header", name)[0] for name in ("ichan", "vchan"))
            radiance = _field(path, tables, "profiles", "rcalc")
        except HDF4Error as error:
            raise InputError(f"{path}: the file is damaged ({error}). Download it again.") from None
    if not channel.size == wavenumber.size == radiance.shape[1]:
        raise InputError(f"{path}: ichan, vchan and rcalc differ in length. Give SARTA's output unchanged.")
    return xr.DataArray(
        np.where(radiance > FILL + 1, radiance, np.nan),
        {
            "profile": np.arange(1, len(radiance) + 1),
            "channel": channel.astype(int),
            "wavenumber": ("channel", wavenumber),
        },
        ("profile", "channel"),
        attrs={"file": str(path)},
    ).sortby("channel")


def standard_atmospheres(spectra: xr.DataArray) -> xr.DataArray:
    """The six standard atmospheres of the 49 regression profiles, by name; of another set, every profile."""
    if spectra.sizes["profile"] != REGRESSION_PROFILES:
        return spectra.assign_coords(profile=[f"profile {number}" for number in spectra["profile"].values])
    chosen = spectra.sel(profile=list(STANDARD_ATMOSPHERES))
    return chosen.assign_coords(profile=list(STANDARD_ATMOSPHERES.values()))


def _field(path: str | Path, tables: Any, table: str, name: str) -> np.ndarray:
    """(record, value)"""
    if not tables.find(table):
        raise InputError(f"{path}: it has no table {table}, so it is not an RTP file. Give SARTA's output.")
    vdata = tables.attach(table)
    try:
        records = vdata._nrecs
        if name not in vdata._fields or not records:
            raise InputError(f"{path}: {table} holds no {name}. Give an RTP file that SARTA has been run on.")
        if records > MAX_PROFILES:
            raise InputError(f"{path}: {records} profiles, above the limit of {MAX_PROFILES}. Give fewer.")
        vdata.setfields(name)
        return np.array([vdata.read(1)[0][0] for _ in range(records)], dtype=float).reshape(records, -1)
    finally:
        vdata.detach()
