"""Open a netCDF file for reading: safely beside other threads, and on a file system without locks."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr
from xarray.backends.locks import NETCDFC_LOCK

from airsmodis.formats.hdf.blocks import mapped
from airsmodis.formats.hdf.locks import HDF5_LOCK
from airsmodis.formats.locking import can_lock


@contextmanager
def open_netcdf(path: str | Path) -> Iterator[Any]:
    """A `netCDF4.Dataset`. The block also holds xarray's lock, so xarray must read no file in it."""
    with _opened(Path(path)) as dataset, NETCDFC_LOCK:
        yield dataset


@contextmanager
def open_with_xarray(path: str | Path, **options: Any) -> Iterator[xr.Dataset]:
    """Lazily: load what is wanted within the block. `options` are those of `xarray.open_dataset`."""
    with _opened(Path(path)) as dataset:
        yield xr.open_dataset(xr.backends.NetCDF4DataStore(dataset), decode_timedelta=False, **options)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """HDF5 refuses a file that it cannot lock, unless it is handed the bytes."""
    with HDF5_LOCK, ExitStack() as stack:
        memory = None if can_lock(path) else stack.enter_context(mapped(path))
        with NETCDFC_LOCK:
            dataset = netCDF4.Dataset(path, memory=memory)
        try:
            yield dataset
        finally:
            with NETCDFC_LOCK:
                dataset.close()
