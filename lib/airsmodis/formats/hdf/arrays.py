"""The numeric arrays of a netCDF, HDF5, HDF4 or MATLAB file, behind one interface."""

import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from airsmodis.errors import InputError
from airsmodis.formats.hdf.locks import HDF5_LOCK
from airsmodis.formats.kinds import describe, file_kind, unreadable

_BLOCK_BYTES = 16 * 2**20
_ATTRIBUTES = ("_FillValue", "missing_value", "scale_factor", "add_offset", "units", "rotation")


class Array(NamedTuple):
    """An array not yet read. Check its shape first: nothing here limits it."""

    shape: tuple[int, ...]
    dimensions: tuple[str, ...]  # empty strings where the file has no names
    attributes: dict[str, Any]  # those of _ATTRIBUTES that it has
    read_into: Callable[[np.ndarray], Any]  # fills an array of this shape, of any type and strides

    def read(self, dtype: DTypeLike = np.float64) -> np.ndarray:
        """The values, with fills and packing as stored."""
        values = np.empty(self.shape, dtype)
        self.read_into(values)
        return values


@contextmanager
def open_arrays(path: str | Path, wanted: str) -> Iterator[tuple[dict[str, Array], bool]]:
    """Yield the arrays by name, and whether the file is marked as simulated.

    MATLAB's arrays have the axes in MATLAB's order, in both of its formats. Nothing is read until asked for.
    """
    path = Path(path)
    kind = file_kind(path)
    opener = {"hdf4": _hdf4, "hdf5": _netcdf, "netcdf3": _netcdf, "mat5": _matlab5}.get(kind)
    if opener is None:
        raise InputError(f"{path}: this is {describe(kind)}. Give {wanted} as netCDF, HDF or MATLAB.")
    with path.open("rb") as stream:
        if kind == "hdf5" and stream.read(6) == b"MATLAB":
            opener = _matlab73
    try:
        with opener(path) as found:
            yield found
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, zlib.error) as error:
        raise unreadable(path, error) or InputError(
            f"{path}: the file is damaged or truncated ({error}). Download it again."
        ) from None


def _read_blocks(source: Any, chunks: Any, out: np.ndarray) -> None:
    """Copy in blocks of whole chunks, so that none is inflated twice."""
    block = list(chunks) if isinstance(chunks, list | tuple) else [1] * out.ndim
    for axis in reversed(range(out.ndim)):
        room = _BLOCK_BYTES // (math.prod(block) * source.dtype.itemsize)
        block[axis] = max(1, min(out.shape[axis], block[axis] * max(1, room)))
    cuts = (
        [slice(start, start + step) for start in range(0, length, step)]
        for length, step in zip(out.shape, block, strict=True)
    )
    with np.errstate(over="ignore"):
        for part in product(*cuts):
            out[part] = source[part]


@contextmanager
def _netcdf(path: Path) -> Iterator[tuple[dict[str, Array], bool]]:
    import netCDF4

    from airsmodis.formats.hdf.netcdf_access import open_netcdf

    def walk(group: Any) -> Iterator[tuple[str, Array]]:
        for name, variable in group.variables.items():
            if isinstance(variable.dtype, np.dtype) and variable.dtype.kind in "fiu":
                variable.set_auto_maskandscale(False)
                attributes = {
                    key: variable.getncattr(key) for key in variable.ncattrs() if key in _ATTRIBUTES
                }
                attributes.setdefault("_FillValue", netCDF4.default_fillvals[variable.dtype.str[1:]])
                read = partial(_read_blocks, variable, variable.chunking())
                array = Array(variable.shape, variable.dimensions, attributes, read)
                yield f"{group.path}/{name}".lstrip("/"), array
        for child in group.groups.values():
            yield from walk(child)

    with open_netcdf(path) as dataset:
        # The library reads zeros beyond the end of a classic file.
        if dataset.data_model.startswith("NETCDF3"):
            declared = sum(each.size * each.dtype.itemsize for each in dataset.variables.values())
            if declared > path.stat().st_size:
                raise ValueError(f"{declared} bytes are declared")
        yield dict(walk(dataset)), str(getattr(dataset, "simulated", 0)) == "1"


@contextmanager
def _hdf4(path: Path) -> Iterator[tuple[dict[str, Array], bool]]:
    from airsmodis.formats.hdf.hdf4 import open_hdf4

    with open_hdf4(path) as file:
        arrays = {}
        for name in file.names():
            attributes = {
                key: value for key in _ATTRIBUTES if (value := file.attribute(key, of=name)) is not None
            }
            arrays[name] = Array(
                file.shape(name), file.dimensions(name), attributes, partial(file.read_into, name)
            )
        yield arrays, file.simulated


@contextmanager
def _matlab5(path: Path) -> Iterator[tuple[dict[str, Array], bool]]:
    from scipy.io import matlab

    def read(name: str, out: np.ndarray) -> None:
        out[...] = matlab.loadmat(path, variable_names=[name], appendmat=False)[name]

    try:
        listed = matlab.whosmat(path, appendmat=False)
    except (matlab.MatReadError, IndexError, TypeError) as error:
        raise ValueError(error) from None
    numeric = [(name, shape) for name, shape, kind in listed if kind in ("double", "single") or "int" in kind]
    yield {name: Array(shape, ("",) * len(shape), {}, partial(read, name)) for name, shape in numeric}, False


@contextmanager
def _matlab73(path: Path) -> Iterator[tuple[dict[str, Array], bool]]:
    import h5py

    def read(dataset: Any, out: np.ndarray) -> None:
        _read_blocks(dataset, dataset.chunks, out.T)

    def walk(group: Any) -> Iterator[tuple[str, Array]]:
        for name in group:
            item = None if name.startswith("#") else group.get(name)
            if isinstance(item, h5py.Group):
                yield from walk(item)
            elif isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu":
                yield (
                    item.name.lstrip("/"),
                    Array(item.shape[::-1], ("",) * item.ndim, {}, partial(read, item)),
                )

    with HDF5_LOCK, path.open("rb") as stream, h5py.File(stream, "r") as file:  # so, it needs no file lock
        yield dict(walk(file)), False
