"""The Python functions in a notebook or under dask."""

import io
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib as mpl
import numpy  # noqa: F401 (loads BLAS)
import pytest
import xarray as xr
from threadpoolctl import threadpool_info

import airsmodis
from airsmodis.formats.paths import as_path, as_paths
from airsmodis.formats.products.netcdf import read_product, write_product
from airsmodis.formats.tables.psf import read_psf
from airsmodis.numerics.parallel import serial_blas


class Place:
    """A path object that is neither text nor a Path."""

    def __init__(self, path):
        self.path = path

    def __fspath__(self):
        return str(self.path)


def test_paths_are_taken_as_xarray_takes_them(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    first, second, odd = files = [tmp_path / name for name in ("a1.hdf", "a2.hdf", "a[1].hdf")]
    for path in files:
        path.touch()
    assert as_paths("~/a?.hdf") == as_paths(iter([Place("~/a1.hdf"), bytes(second)])) == [first, second]
    assert as_paths(odd) == [odd]
    assert as_paths("~/none*") == [tmp_path / "none*"]
    for wrong, cause in (
        (io.BytesIO(b"a"), "BytesIO was given"),
        (None, "NoneType"),
        ("s3://me:key@b/a", "^s3://[.]"),
    ):
        for take in (as_path, as_paths):
            with pytest.raises(airsmodis.InputError, match=cause):
                take(wrong)


@pytest.mark.slow
def test_threads_give_what_one_call_gives(cloudy, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    files, tables = cloudy.files, cloudy.ancillary
    for path in (*files.paths, tables["tophats"], tables["channel_properties"]):
        (tmp_path / path.name).symlink_to(path)
    alone = airsmodis.correct(
        files.airs, files.modis, psf=tables["tophats"], channel_properties=tables["channel_properties"]
    )
    write_product(alone, tmp_path / "alone.nc")
    airs, psf, table = (
        f"~/{path.name}" for path in (files.airs, tables["tophats"], tables["channel_properties"])
    )
    mpl.rcdefaults()
    settings = dict(mpl.rcParams)

    def work(number):
        corrected = airsmodis.correct(Place(airs), "~/MYD*", psf=Place(psf), channel_properties=table)
        airsmodis.assess(Place("~/alone.nc"), airs, Place(f"~/{number}.html"), channel_properties=table)
        return corrected

    with ThreadPoolExecutor(3) as pool:
        assert all(each.identical(alone) for each in pool.map(work, range(3)))
    assert len({(tmp_path / f"{number}.html").read_text() for number in range(3)}) == 1
    assert mpl.rcParams["font.size"] == settings["font.size"]


@pytest.mark.slow
def test_threads_collocate_as_one_call_does(cloudy):
    def work(_):
        return airsmodis.collocate(Place(cloudy.files.airs), cloudy.files.modis, pixels=True)

    alone = work(0)
    with ThreadPoolExecutor(3) as pool:
        assert all(each.identical(alone) for each in pool.map(work, range(3)))


def test_threads_read_and_write_netcdf_at_once(simulated_ancillary, tmp_path):
    expected = read_psf(simulated_ancillary["tophats"])

    def work(number):
        write_product(xr.Dataset({"x": [number]}), tmp_path / f"{number}.nc")
        same = read_psf(simulated_ancillary["tophats"]).identical(expected)
        return same and read_product(tmp_path / f"{number}.nc").x.item() == number

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(12)))


def watch_blas():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    entered, leave = threading.Event(), threading.Event()

    def first():
        with serial_blas():
            entered.set()
            leave.wait()

    with ThreadPoolExecutor(1) as pool:
        before, earlier = threads(), pool.submit(first)
        entered.wait()
        with serial_blas():
            held = threads()
            leave.set()
            earlier.result()
            print(*before, *held, *threads(), end=" ")
        print(*threads())


def test_blas_is_held_to_one_thread_until_the_last_caller_is_done():
    """In a process of its own, since OpenBLAS takes its number of threads as it loads."""
    command = [sys.executable, "-c", "from tests.test_api import watch_blas; watch_blas()"]
    said = subprocess.check_output(
        command, cwd=Path(__file__).parents[1], env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    )
    before, *later = said.split()
    assert later == [b"1", b"1", before]
