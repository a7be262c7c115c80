"""A corrected granule in any of its forms, with the Level 1B granule that it was made from."""

import logging
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import MAX_SCANS, has_l1b_layout, read_l1b
from airsmodis.formats.products.l1b_copy import read_l1b_copy
from airsmodis.formats.products.netcdf import is_absent, open_product
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS
from airsmodis.instrument.planck import kelvin_per_radiance

log = logging.getLogger(__name__)

PLACE = ("scan", "footprint")
REQUIRED = {
    "radiance": (*PLACE, "channel"),
    "channel": ("channel",),
    **dict.fromkeys(("correction_flag", "modis_bt_std", "latitude", "longitude"), PLACE),
}
SAME_PLACE_DEG = 1e-3
# Channels are corrected towards their mean, so the median one hardly moves. Another scene moves them all.
OTHER_SCENE_K, OTHER_SCENE_SHARE = 1.0, 0.1


def read_granules(corrected: str | Path | xr.Dataset, airs_file: str | Path) -> tuple[xr.Dataset, xr.Dataset]:
    """The corrected granule and L1B's. Both have 2378 channels, and NaN in those that the first lacks."""
    if isinstance(corrected, xr.Dataset):
        name, dataset = "the corrected Dataset", _checked("the corrected Dataset", corrected)
    else:
        name, dataset = str(corrected), _read(corrected)
    airs = read_l1b(airs_file)
    airs.radiance.values[..., ~np.isin(airs.channel, dataset.channel)] = np.nan
    dataset = dataset.reindex(channel=airs.channel.values, copy=False)

    made_from = dataset.attrs.get("airs_file", "")
    if reason := _mismatch(dataset, airs):
        raise InputError(
            f"{airs_file}: this is not the granule that was corrected in {name}: {reason}. "
            f"Give {made_from or 'that one'}."
        )
    if made_from not in ("", airs.attrs["file_name"]):
        log.warning("%s was made from %s; %s is taken as the same granule", name, made_from, airs_file)
    return dataset, airs


def _read(path: str | Path) -> xr.Dataset:
    if has_l1b_layout(path):
        return _checked(path, read_l1b_copy(path))
    with open_product(path) as dataset:
        try:
            return _checked(path, dataset).load()
        except (OSError, RuntimeError) as error:
            raise InputError(f"{path}: the file is damaged ({error}). Correct the granule again.") from None


def _checked(name: str | Path, dataset: xr.Dataset) -> xr.Dataset:
    """Without the other variables as large as the radiances. Loads nothing large."""
    remedy = "Give an output of airsmodis correct."
    if is_absent(dataset):
        raise InputError(f"{name}: it stands for a missing granule ({dataset.attrs['missing']}). {remedy}")
    for variable, dims in REQUIRED.items():
        if variable not in dataset.variables or set(dataset[variable].dims) != set(dims):
            raise InputError(f"{name}: it has no variable {variable}({', '.join(dims)}). {remedy}")
    scans, footprints, channels = (dataset.sizes[dim] for dim in REQUIRED["radiance"])
    if scans > MAX_SCANS or footprints != FOOTPRINTS or not 0 < channels <= CHANNELS:
        raise InputError(f"{name}: {scans} x {footprints} x {channels} radiances are no granule's. {remedy}")
    if np.intersect1d(dataset.channel, np.arange(1, CHANNELS + 1)).size != channels:
        raise InputError(f"{name}: its channels are not distinct numbers from 1 to {CHANNELS}. {remedy}")
    large = [other for other, values in dataset.items() if values.ndim > 2 and other != "radiance"]
    return dataset.drop_vars(large).transpose(*REQUIRED["radiance"], ...)


def _mismatch(corrected: xr.Dataset, airs: xr.Dataset) -> str:
    if corrected.sizes["scan"] != airs.sizes["scan"]:
        return f"it has {airs.sizes['scan']} scans, not {corrected.sizes['scan']}"
    for name in ("latitude", "longitude"):
        if (np.abs((corrected[name].values - airs[name].values + 180) % 360 - 180) > SAME_PLACE_DEG).any():
            return "its footprints lie elsewhere"
    after, before = (granule.radiance.values[:, ::9] for granule in (corrected, airs))
    if (np.isfinite(after).any(axis=(0, 1)) & np.isnan(before).all(axis=(0, 1))).any():
        return "it lacks some of the channels"
    change = np.ma.masked_invalid((after - before) * kelvin_per_radiance(airs.wavenumber.values, before))
    moved = np.abs(np.ma.median(change, axis=2)) > OTHER_SCENE_K + corrected.modis_bt_std.values[:, ::9]
    return "its radiances are another scene's" if moved.filled(False).mean() > OTHER_SCENE_SHARE else ""
