import tracemalloc

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr
from scipy.io import savemat

from airsmodis.errors import InputError
from airsmodis.formats.tables.psf import _LENGTHS, read_psf
from tests.formats.files import write_hdf4

OFFSETS = np.linspace(-0.76, 0.76, 39)
OURS = ("channel", "track_offset", "scan_offset")
# Different along each axis, so that any swap or flip shows.
TOPHATS = (1 + np.arange(2378)[:, None, None] % 7 + 100 * np.arange(39)[:, None] + np.arange(39)).astype("f4")


def netcdf(path, values, dims=OURS, coords=None, name="tophat", **options):
    xr.Dataset({name: (dims, values)}, coords).to_netcdf(path, **options)
    return path


def matlab73(path, values):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["response"] = values.T
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


WRITERS = {
    "netcdf4": lambda path, values: netcdf(path, values, ("a", "b", "c"), group="data"),
    "netcdf3": lambda path, values: netcdf(path, values, ("a", "b", "c"), format="NETCDF3_CLASSIC"),
    "hdf4": lambda path, values: write_hdf4(path, {"Response": values}, compress=False),
    "matlab5": lambda path, values: savemat(path, {"response": values, "note": "text"}, appendmat=False),
    "matlab7.3": matlab73,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_foreign_files_with_unnamed_axes(tmp_path, kind):
    path = tmp_path / "psf file"
    WRITERS[kind](path, TOPHATS.transpose(1, 2, 0).copy())
    psf = read_psf(path)
    np.testing.assert_array_equal(psf, TOPHATS, strict=True)
    assert (psf.dims, psf.axes_assumed) == (OURS, 1)
    stated = read_psf(path, axes="Scan, track, channel")
    np.testing.assert_array_equal(stated, TOPHATS.transpose(0, 2, 1))
    assert stated.axes_assumed == 0
    path.write_bytes(path.read_bytes()[: 10**6])
    with pytest.raises(InputError, match="truncated"):
        read_psf(path)


def test_plain_hdf5(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["response"] = TOPHATS
        file["note"] = "text"
    np.testing.assert_array_equal(read_psf(tmp_path / "a.h5"), TOPHATS)


def test_named_axes_and_descending_offsets(tmp_path):
    stored = TOPHATS[:, ::-1].transpose(2, 0, 1).astype(float)
    coords = {"along_track": ("along_track", OFFSETS[::-1], {"units": "degrees"})}
    psf = read_psf(netcdf(tmp_path / "a.nc", stored, ("cross_track", "n", "along_track"), coords))
    np.testing.assert_array_equal(psf, TOPHATS, strict=True)
    assert psf.axes_assumed == 0


def test_fills_and_packing(tmp_path):
    stored = TOPHATS.copy()
    stored[0], stored[1], stored[2], stored[3, 0, :2] = np.nan, 0, -9999, (np.nan, -3)
    expected = stored.copy()
    expected[:3], expected[3, 0, 0] = np.nan, 0
    packing = {"tophat": {"dtype": "i2", "scale_factor": 0.5, "_FillValue": 32767}}
    for encoding in (None, packing):
        np.testing.assert_array_equal(
            read_psf(netcdf(tmp_path / "a.nc", stored, encoding=encoding)), expected
        )


def test_the_variable_must_be_stated_if_two_fit(tmp_path):
    path = tmp_path / "a.nc"
    xr.Dataset({"before": (OURS, TOPHATS), "after": (OURS, 2 * TOPHATS)}, attrs={"simulated": 1}).to_netcdf(
        path
    )
    with pytest.raises(InputError, match="before and after could each"):
        read_psf(path)
    psf = read_psf(path, variable="After")
    np.testing.assert_array_equal(psf, 2 * TOPHATS)
    assert psf.simulated == 1
    with pytest.raises(InputError, match=r"no variable during\. It holds before"):
        read_psf(path, variable="during")
    with pytest.raises(InputError, match="such as channel, track, scan"):
        read_psf(path, "after", axes=["track", "scan", "channel"])


@pytest.mark.parametrize(
    "shape", [(2378, 41, 41), (100, 39, 39), (39, 39), (10**5, 2378, 39, 39), (2378, 39, 39)]
)
def test_wrong_shapes_and_empty_variables(tmp_path, shape):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        dims = [file.createDimension(f"d{axis}", length) for axis, length in enumerate(shape)]
        file.createVariable("tophat", "f4", dims, zlib=True)
    with pytest.raises(
        InputError, match="only fills" if shape == TOPHATS.shape else "wrong shape.*2378 x 39 x 39"
    ):
        read_psf(tmp_path / "a.nc")


def test_another_grid_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"scan offsets run from -1\.52"):
        read_psf(netcdf(tmp_path / "a.nc", TOPHATS, coords={"scan_offset": 2 * OFFSETS}))


def test_in_flight_psfs_load_without_a_second_copy(tmp_path, monkeypatch):
    monkeypatch.setitem(_LENGTHS, "footprint", 8)  # all 90 take 2.6 GB
    stored = np.stack([TOPHATS + footprint for footprint in range(8)], dtype=float)
    path = netcdf(tmp_path / "a.nc", stored, ("footprint", *OURS), name="psf")
    tracemalloc.start()
    psf = read_psf(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (psf.dims, psf.dtype) == (("footprint", *OURS), np.float32)
    np.testing.assert_array_equal(psf, stored)
    assert peak < stored.nbytes


def test_the_reference_tophats(reference):
    with xr.open_dataset(reference / "tophats.nc") as file:
        np.testing.assert_array_equal(read_psf(reference / "tophats.nc"), file.tophat)
