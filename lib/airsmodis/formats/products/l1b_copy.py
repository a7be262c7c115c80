"""A corrected granule as a copy of its Level 1B file, which any reader of that version takes unchanged.

The radiances are replaced, and `correction_flag` joins the swath. The corrected Dataset's other small
variables are added beside the swath, under PREFIX, and its attributes as JSON.
"""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from airsmodis import __version__
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import RADIANCE_UNITS, open_airs, read_spectra
from airsmodis.formats.atomic import partial_path
from airsmodis.formats.destination import CORRECTED_MARK
from airsmodis.formats.hdf.either import open_either
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.mark import MARK, is_simulated
from airsmodis.formats.products import version5_copy, version8_copy
from airsmodis.formats.products.additions import FLAG, Additions
from airsmodis.formats.products.netcdf import SIMULATED_NOTE, check_version

PREFIX = "airsmodis_"
DESCRIPTION = f"{PREFIX}description"
NOTE = (
    "Not a NASA product. airsmodis has corrected the radiances for the contrast inside each footprint, "
    f"wherever {FLAG} is 0. All else is the Level 1B granule's."
)
_DRAFT_NAME = "corrected.hdf"


def write_l1b_copy(corrected: xr.Dataset, airs_file: Path, path: Path) -> None:
    """`corrected` has the channels of `airs_file`, in the order that `correct` gives them."""
    variables = {
        str(name): variable
        for name, variable in corrected.variables.items()
        if variable.ndim in (1, 2) and variable.dtype.kind in "biuf"
    }
    description = {
        "attributes": corrected.attrs,
        "variables": {name: (variable.dims, variable.attrs) for name, variable in variables.items()},
    }
    flag = variables.pop(FLAG)
    beside = {
        PREFIX + name: xr.Variable(
            [f"{PREFIX}{dim}" for dim in variable.dims], variable.values, variable.attrs
        )
        for name, variable in variables.items()
    }
    attributes = {
        CORRECTED_MARK: NOTE,
        f"{PREFIX}history": corrected.attrs["history"],
        f"{PREFIX}version": __version__,
        DESCRIPTION: json.dumps(description, default=lambda value: value.tolist()),
    }
    netcdf = file_kind(airs_file) == "hdf5"
    if corrected.attrs["simulated"] and not is_simulated(airs_file):
        attributes |= {"simulated": 1, "data_origin": SIMULATED_NOTE} if netcdf else {MARK: SIMULATED_NOTE}
    with partial_path(path) as folder:
        folder.mkdir()
        draft = shutil.copyfile(airs_file, folder / _DRAFT_NAME)
        amend = version8_copy.amend if netcdf else version5_copy.amend
        amend(draft, corrected.radiance.values, Additions(flag, beside, attributes))
        draft.replace(path)


def read_description(path: str | Path) -> dict[str, Any]:
    """The corrected Dataset's `attributes`; and its `variables`, each with its dimensions and attributes."""
    with open_either(path) as file:
        text = file.attribute(DESCRIPTION)
    if text is None:
        raise InputError(f"{path}: this granule is not corrected. Give an output of airsmodis correct.")
    try:
        description = json.loads(text)
    except ValueError:
        raise InputError(f"{path}: its attribute {DESCRIPTION} is damaged. Delete it and rerun.") from None
    check_version(path, description["attributes"])
    return dict(description)


def read_l1b_copy(path: str | Path) -> xr.Dataset:
    """The corrected Dataset again, but for `time` and the uncertainty of each radiance."""
    description = read_description(path)
    with open_either(path) as file:
        variables = {
            name: (dims, file.read(name if name == FLAG else PREFIX + name), attributes)
            for name, (dims, attributes) in description["variables"].items()
        }
    with open_airs(path) as file:
        radiance = read_spectra(file, np.arange(file.shape("radiances")[-1]))
    variables["radiance"] = (("scan", "footprint", "channel"), radiance, {"units": RADIANCE_UNITS})
    dataset = xr.Dataset(variables, attrs=description["attributes"])
    return dataset.set_coords(["wavenumber", "latitude", "longitude"])
