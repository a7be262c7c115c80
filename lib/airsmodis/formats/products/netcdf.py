"""The project's own netCDF files: versioned, marked if simulated, or standing in for a missing granule."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.hdf.locks import HDF5_LOCK
from airsmodis.formats.hdf.netcdf_access import open_with_xarray
from airsmodis.formats.kinds import unreadable
from airsmodis.formats.products.discovery import with_discovery_attributes

FORMAT_VERSION = 1
SIMULATED_NOTE = "SIMULATED: made from simulated granules, not from flight data"


def write_product(dataset: xr.Dataset, path: str | Path) -> None:
    """Write netCDF4. The attribute `simulated` (0 or 1) is spelled out in `data_origin`.

    A dataset that claims CF's conventions is an output for users, and gains the attributes for discovery.
    """
    dataset = dataset.assign_attrs(format_version=FORMAT_VERSION)
    if "Conventions" in dataset.attrs:
        dataset = with_discovery_attributes(dataset)
        for name in dataset.indexes:  # CF allows a coordinate variable no fill value
            dataset.variables[name].encoding["_FillValue"] = None
    if dataset.attrs.get("simulated"):
        dataset.attrs["data_origin"] = SIMULATED_NOTE
    with atomic_path(path) as partial, HDF5_LOCK:
        try:
            dataset.to_netcdf(partial, engine="netcdf4")
        except RuntimeError as error:  # how netCDF reports any failure of the disk
            raise OSError(str(error)) from None


@contextmanager
def open_product(path: str | Path) -> Iterator[xr.Dataset]:
    """Open lazily: load what is wanted within the block."""
    with ExitStack() as stack:
        try:
            dataset = stack.enter_context(open_with_xarray(path))
        except (OSError, ValueError) as error:
            raise unreadable(path, error) or InputError(
                f"{path}: not a readable netCDF file ({error}). Delete it and rerun."
            ) from None
        check_version(path, dataset.attrs)
        yield dataset


def check_version(path: str | Path, attributes: Mapping[str, Any]) -> None:
    version = attributes.get("format_version", 0)
    if int(version) > FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is from a later release. Upgrade airsmodis.")


def read_product(path: str | Path) -> xr.Dataset:
    with open_product(path) as dataset:
        return dataset.load()


def read_attributes(path: str | Path) -> dict[str, Any]:
    with open_product(path) as dataset:
        return dict(dataset.attrs)


def absent(granule: str, reason: str) -> xr.Dataset:
    """What a rule writes in place of its product when the granule is missing."""
    return xr.Dataset(attrs={"granule": granule, "missing": reason})


def is_absent(dataset: xr.Dataset) -> bool:
    return "missing" in dataset.attrs


def read_present(paths: Iterable[str | Path]) -> Iterator[xr.Dataset]:
    """Read products one at a time, passing over those of missing granules."""
    return (dataset for dataset in map(read_product, paths) if not is_absent(dataset))
