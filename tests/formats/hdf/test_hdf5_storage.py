"""Sound HDF5 files in the less common kinds of storage."""

import h5py
import netCDF4
import numpy as np
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.hdf.hdf5 import open_hdf5
from airsmodis.formats.hdf.whole import check_whole

VALUES = np.arange(6 * 20 * 9, dtype="f4").reshape(6, 20, 9)


@pytest.mark.parametrize("libver", ["earliest", "v110", "latest"])
@pytest.mark.parametrize("unlimited", [(0,), (1,), (2,), (1, 2)], ids=str)
def test_an_unlimited_axis_anywhere(tmp_path, libver, unlimited):
    most = [None if axis in unlimited else length for axis, length in enumerate(VALUES.shape)]
    with h5py.File(path := tmp_path / "a.h5", "w", libver=libver) as file:
        file.create_dataset("x", data=VALUES, chunks=(2, 5, 3), maxshape=most, compression="gzip")
    check_whole(path, checksums=True)
    with open_hdf5(path) as file:
        np.testing.assert_array_equal(file.read("x"), VALUES)


@pytest.mark.parametrize("kind", ["f4", "f8", "u2", "i2"])
def test_unwritten_chunks_take_netcdfs_default_fill_and_become_nan(tmp_path, kind):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w") as file:
        axes = [file.createDimension(name, n).name for name, n in zip("abc", VALUES.shape, strict=True)]
        file.createVariable("x", kind, axes, zlib=True, chunksizes=(2, 5, 3))[:4] = VALUES[:4]
    check_whole(path, checksums=True)
    with open_hdf5(path) as file:
        assert (file.read("x")[4:] == np.array(netCDF4.default_fillvals[kind], kind)).all()
        np.testing.assert_array_equal(file.floats("x"), np.where(VALUES[3].max() >= VALUES, VALUES, np.nan))


def test_unwritten_chunks_with_no_fill_at_all_never_become_zeros(tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file.create_dataset("x", VALUES.shape, "f4", chunks=(2, 5, 3), compression="gzip")[:4] = VALUES[:4]
    with pytest.raises(InputError, match="omits a chunk"), open_hdf5(path) as file:
        file.read("x")
