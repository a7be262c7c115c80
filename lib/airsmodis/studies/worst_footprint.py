"""A corrected granule's footprint of highest contrast."""

import numpy as np
import xarray as xr

from airsmodis.assessment.footprint import footprint_summary
from airsmodis.formats.product import absent


def worst_footprint(airs: xr.Dataset, modis: xr.Dataset, corrected: xr.Dataset) -> xr.Dataset:
    """Its brightness temperatures before and after, NaN in doubtful channels, and its band 31 scene."""
    contrast = corrected.modis_bt_std.where(corrected.correction_flag == 0).values
    if np.isnan(contrast).all():
        return absent(airs.attrs["granule"], "no footprint could be corrected")
    return footprint_summary(airs, corrected, int(np.nanargmax(contrast)), modis)
