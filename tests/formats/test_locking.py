"""A file system that refuses locks, as NFS without a lock daemon does."""

import errno
import fcntl
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import h5py
import pytest
import xarray as xr

from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.hdf.arrays import open_arrays
from airsmodis.formats.locking import ABANDONED_S, locked
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.products.netcdf import read_product, write_product


@pytest.fixture
def no_locks(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_writers_still_take_turns(tmp_path, no_locks):
    (counter := tmp_path / "counter").write_text("0")

    def add(_):
        with locked(counter):
            before = int(counter.read_text())
            time.sleep(0.002)
            counter.write_text(str(before + 1))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(20)))
    assert (counter.read_text(), list(tmp_path.iterdir())) == ("20", [counter])


@pytest.mark.parametrize(
    ("owner", "age_s", "stays"),
    [("alive", 0, True), ("dead", 0, False), ("elsewhere", 0, True), ("elsewhere", ABANDONED_S + 1, False)],
)
def test_a_partial_file_is_removed_only_if_its_writer_is_gone(tmp_path, no_locks, owner, age_s, stays):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    host = "another-node" if owner == "elsewhere" else socket.gethostname()
    process = os.getppid() if owner == "alive" else ended.pid
    (partial := tmp_path / f".out.{process}.partial.nc").touch()
    (claim := tmp_path / f"{partial.name}.claim").write_text(f"{host} {process}")
    os.utime(claim, (time.time() - age_s,) * 2)
    with atomic_path(tmp_path / "out.nc") as mine:
        mine.touch()
    assert set(tmp_path.iterdir()) == {tmp_path / "out.nc", *[partial, claim] * stays}


def test_a_file_that_hdf5_cannot_lock_is_read(tmp_path):
    write_product(xr.Dataset({"x": [1.5, 2.5]}, attrs={"simulated": 1}), path := tmp_path / "a.nc")
    with h5py.File(matlab := tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["x"] = [1.5, 2.5]
    with path.open("rb") as one, matlab.open("r+b", buffering=0) as other:
        other.write(b"MATLAB 7.3")
        fcntl.flock(one, fcntl.LOCK_EX), fcntl.flock(other, fcntl.LOCK_EX)  # HDF5's own attempt now fails
        assert read_product(path).x.values.tolist() == [1.5, 2.5]
        assert is_simulated(path)
        for each in (path, matlab):
            with open_arrays(each, "numbers") as (arrays, _):
                assert arrays["x"].read().tolist() == [1.5, 2.5]
