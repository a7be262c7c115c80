"""The project's own tophat files, which `--psf FILE` reads."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.formats.hdf.arrays import open_arrays
from airsmodis.formats.products.netcdf import check_version, read_attributes, read_product
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf import OFFSETS_DEG, centroids
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_set import TophatPsfs

SHIFT_AXES = ("column", "row")


@dataclass(frozen=True)
class Learned:
    """What a learned file holds beside its tophats. The defaults are those of any other PSF file."""

    coefficient_uncertainty: np.ndarray = field(default_factory=lambda: np.zeros((CHANNELS, TERMS)))
    detector_state: np.ndarray = field(default_factory=lambda: np.full(CHANNELS, -1))
    registration: tuple[np.ndarray, np.ndarray] | None = None  # shifts (2, band), and their uncertainty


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


def read_learned(path: str | Path) -> Learned:
    """Release 0.1 kept only the uncertainties, and of the first nine terms."""
    with open_arrays(path, "the AIRS spatial responses") as (arrays, _):

        def read(name: str, *shapes: tuple[int, ...]) -> np.ndarray | None:
            return arrays[name].read() if name in arrays and arrays[name].shape in shapes else None

        uncertainty = read("coefficient_uncertainty", *((CHANNELS, terms) for terms in range(1, TERMS + 1)))
        state = read("detector_state", (CHANNELS,))
        names = [f"band_shift_{axis}{suffix}" for suffix in ("", "_uncertainty") for axis in SHIFT_AXES]
        shifts = [values for name in names if (values := read(name, (len(BANDS),))) is not None]
    if uncertainty is None:
        return Learned()
    check_version(path, read_attributes(path))
    whole = len(shifts) == len(names) and np.isfinite(shifts).all()
    return Learned(
        np.pad(np.where(uncertainty < 1, uncertainty, 1), ((0, 0), (0, TERMS - uncertainty.shape[1]))),
        np.full(CHANNELS, -1) if state is None else np.nan_to_num(state, nan=-1),
        (np.array(shifts[:2]), np.array(shifts[2:])) if whole else None,
    )


def read_tophat_psfs(path: str | Path, usable: np.ndarray) -> TophatPsfs:
    """The PSFs of a file that `tophat_dataset` made; the mean PSF is over the `usable` channels."""
    tophats = read_product(path).tophat
    return TophatPsfs(tophats.values, usable, int(tophats.attrs["rotation"]))
