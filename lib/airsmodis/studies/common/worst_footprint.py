"""The footprint that a granule's correction changes most."""

import numpy as np
import xarray as xr

from airsmodis.assessment.details import change_k
from airsmodis.assessment.footprint import footprint_summary
from airsmodis.formats.products.netcdf import absent


def worst_footprint(airs: xr.Dataset, modis: xr.Dataset, corrected: xr.Dataset) -> xr.Dataset:
    """Its brightness temperatures before and after, NaN in doubtful channels, and its band 31 scene.

    Contrast would not find it: an edge that runs along the channels' offsets disturbs nothing.
    """
    subset = not corrected.channel.equals(airs.channel)
    change = change_k(airs.sel(channel=corrected.channel.values) if subset else airs, corrected)
    if np.isnan(change).all():
        return absent(airs.attrs["granule"], "no footprint could be corrected")
    summary = footprint_summary(airs, corrected, int(np.nanargmax(change)), modis)
    return summary.assign_attrs(change_k=float(np.nanmax(change)))
