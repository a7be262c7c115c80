"""One footprint of a corrected granule, before and after."""

import numpy as np
import xarray as xr

from airsmodis.collocation.scene import footprint_scenes
from airsmodis.instrument.modis import WINDOW_BAND, band_temperature
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.psf import OFFSETS_DEG


def footprint_summary(
    airs: xr.Dataset, corrected: xr.Dataset, index: int, modis: xr.Dataset | None = None
) -> xr.Dataset:
    """Its brightness temperatures, NaN in doubtful channels; and, given `modis`, its band 31 scene.

    `index` is flat: scan x 90 + footprint, both from 0.
    """
    scan, footprint = divmod(int(index), airs.sizes["footprint"])
    before = airs.isel(scan=scan, footprint=footprint)
    after = corrected.isel(scan=scan, footprint=footprint).load().reindex(channel=airs.channel.values)
    usable = after.get("channel_quality", before.channel_quality).values == 0

    def spectrum(granule: xr.Dataset) -> tuple[str, np.ndarray, dict[str, str]]:
        kelvin = brightness_temperature(airs.wavenumber.values, granule.radiance.values)
        return "channel", np.where(usable, kelvin, np.nan), {"units": "K"}

    summary = xr.Dataset(
        {"level_1b": spectrum(before), "corrected": spectrum(after)},
        coords={"channel": airs.channel, "wavenumber": airs.wavenumber},
        attrs={
            "granule": airs.attrs["granule"],
            "scan": scan + 1,
            "footprint": footprint + 1,
            "contrast_k": float(after.modis_bt_std),
            "method": corrected.attrs.get("method", "method unknown"),
        },
    )
    if modis is None:
        return summary
    scene = footprint_scenes(airs, modis, [(scan, footprint)], corrected)[0]
    offsets = {"track_offset": OFFSETS_DEG, "scan_offset": OFFSETS_DEG}
    kelvin = band_temperature(WINDOW_BAND, scene)
    return summary.assign_coords(offsets).assign(scene=(tuple(offsets), kelvin, {"units": "K"}))
