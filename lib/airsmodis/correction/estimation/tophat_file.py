"""The project's own tophat files, which `--psf FILE` reads."""

from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.formats.products.netcdf import read_product
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf import OFFSETS_DEG, centroids
from airsmodis.instrument.psf_set import TophatPsfs

SHIFT_AXES = ("column", "row")


def tophat_dataset(tophats: np.ndarray, rotation: int) -> xr.Dataset:
    """Tophats (channel, 39, 39). `rotation` is -1 if they turn against the convention."""
    offsets = {name: (name, OFFSETS_DEG, {"units": "degree"}) for name in ("track_offset", "scan_offset")}
    scan_deg, track_deg = centroids(tophats)
    return xr.Dataset(
        {
            "tophat": (("channel", *offsets), tophats, {"rotation": rotation}),
            "centroid_scan": ("channel", scan_deg, {"units": "degree"}),
            "centroid_track": ("channel", track_deg, {"units": "degree"}),
        },
        coords={"channel": np.arange(1, len(tophats) + 1), **offsets},
    )


def registration_variables(shift: np.ndarray, uncertainty: np.ndarray) -> dict[str, xr.Variable]:
    """From (2, band), in pixels."""
    variables = {"band": xr.Variable("band", np.array(BANDS, np.int32), {"long_name": "MODIS band"})}
    for index, axis in enumerate(SHIFT_AXES):
        text = f"pixels by which the band looks towards higher {axis}s than band 31"
        for suffix, values, name in (
            ("", shift, text),
            ("_uncertainty", uncertainty, f"uncertainty of the {text}"),
        ):
            attributes = {"long_name": name, "units": "1"}
            variables[f"band_shift_{axis}{suffix}"] = xr.Variable("band", values[index], attributes)
    return variables


def read_tophat_psfs(path: str | Path, usable: np.ndarray) -> TophatPsfs:
    """The PSFs of a file that `tophat_dataset` made; the mean PSF is over the `usable` channels."""
    tophats = read_product(path).tophat
    return TophatPsfs(tophats.values, usable, int(tophats.attrs["rotation"]))
