"""The project's own tophat files, which `--psf FILE` reads."""

from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis import __version__
from airsmodis.correction.output import centroid_variables, described
from airsmodis.formats.products.netcdf import read_product
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf import OFFSETS_DEG, centroids
from airsmodis.instrument.psf_set import TophatPsfs

SHIFT_AXES = ("column", "row")


def tophat_dataset(tophats: np.ndarray, rotation: int) -> xr.Dataset:
    """Tophats (channel, 39, 39). `rotation` is -1 if they turn against the convention."""
    axes = {axis: f"{axis}_offset" for axis in ("track", "scan")}
    offsets = {
        name: described(name, OFFSETS_DEG, f"angle from the line of sight along {axis}", "degree")
        for axis, name in axes.items()
    }
    text = "spatial response with the scan mirror still"
    channels = described("channel", np.arange(1, len(tophats) + 1), "L1B channel, from 1", "1")
    return xr.Dataset(
        {"tophat": described(("channel", *offsets), tophats, text, "1", rotation=rotation)}
        | centroid_variables(np.column_stack(centroids(tophats)), None, None),
        coords={"channel": channels, **offsets},
        attrs={
            "Conventions": "CF-1.10",
            "title": "Spatial responses of the AIRS channels",
            "history": f"Written by airsmodis {__version__}",
        },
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
