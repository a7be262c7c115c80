"""A corrected granule on disk: as netCDF or as a copy of its Level 1B file, exact or compressed."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from airsmodis.formats.airs.l1b import has_l1b_layout
from airsmodis.formats.products import l1b_copy
from airsmodis.formats.products.netcdf import read_attributes, read_product, write_product

NOISE_SHARE = 0.1  # the most that compression may change a radiance by
COMPRESSION_NOTE = (
    f"Lossy: each corrected radiance is rounded by at most {NOISE_SHARE} of its channel's noise (NeN), and "
    "its uncertainty raised by no more. What is not corrected, and channels with no NeN, are exact."
)
_DEFLATE = {"zlib": True, "complevel": 1, "shuffle": True, "contiguous": False}
_CHUNK = {"scan": 15, "channel": 170}  # about 1 MB: quick to read by spectrum and by image


class Storage(NamedTuple):
    format: str = "netcdf"  # or "l1b"
    compress: bool = False


def write_corrected(corrected: xr.Dataset, airs_file: Path, path: Path, storage: Storage) -> None:
    """`airs_file` is the granule that was corrected. To compress, the radiances are rounded in place."""
    flags = f" --format {storage.format}{' --compress' * storage.compress}"
    corrected = corrected.assign_attrs(history=corrected.attrs["history"] + flags)
    if storage.compress:
        _round(corrected)
        corrected = corrected.assign_attrs(compression=COMPRESSION_NOTE)
    if storage.format == "l1b":
        l1b_copy.write_l1b_copy(corrected, airs_file, path)
        return
    if storage.compress:
        for variable in corrected.variables.values():
            if variable.ndim > 1:
                chunks = tuple(min(size, _CHUNK.get(str(dim), size)) for dim, size in variable.sizes.items())
                variable.encoding = variable.encoding | _DEFLATE | {"chunksizes": chunks}
    write_product(corrected, path)


def read_corrected(path: str | Path) -> xr.Dataset:
    """In either format."""
    return l1b_copy.read_l1b_copy(path) if has_l1b_layout(path) else read_product(path)


def corrected_attributes(path: str | Path) -> dict[str, Any]:
    """Raises InputError unless the file is whole."""
    if has_l1b_layout(path):
        return dict(l1b_copy.read_description(path)["attributes"])
    return read_attributes(path)


def _round(corrected: xr.Dataset) -> None:
    """To multiples of a power of two, so that the last bits are zeros, and the arithmetic is exact."""
    noise = corrected.nen.values
    quality = corrected.channel_quality
    masks = dict(zip(quality.flag_meanings.split(), quality.flag_masks, strict=True))
    left_alone = (quality.values & (masks["not_modelled"] | masks["no_psf"])).any(axis=0)
    rounded = np.isfinite(noise) & (noise > 0) & ~left_alone
    largest_change = NOISE_SHARE * np.where(rounded, noise, 1).astype(np.float64)
    step = np.exp2(np.floor(np.log2(2 * largest_change))).astype(np.float32)
    done = corrected.correction_flag.values == 0
    for name, rounding, unit in (("radiance", np.rint, step), ("correction_uncertainty", np.ceil, step / 2)):
        if name in corrected:
            for scan, footprints in zip(corrected[name].values, done, strict=True):
                np.copyto(scan, rounding(scan / unit) * unit, where=footprints[:, None] & rounded)
