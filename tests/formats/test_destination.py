import gzip
import os

import h5py
import pytest
import xarray as xr
from pyhdf.SD import SD, SDC

from airsmodis.errors import InputError
from airsmodis.formats.destination import output_file, output_folder
from airsmodis.formats.products.netcdf import write_product
from tests.formats.files import AIRS_NAME


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    (tmp_path / "psf.nc").write_text("input")
    (tmp_path / "soft.nc").symlink_to("psf.nc")
    (tmp_path / "hard.nc").hardlink_to("psf.nc")
    (tmp_path / "here").symlink_to(".")
    (tmp_path / "unmounted").symlink_to("psf.nc/disk")
    (tmp_path / "MYD03.A2014121.1220.007.nc").write_text("damaged")
    SD("renamed.nc", SDC.WRITE | SDC.CREATE).end()
    with h5py.File("collection7.nc", "w") as file:
        file.create_group("HDFEOS")
    with h5py.File("version8.nc", "w") as file:
        file["rad"] = [1.0]
    (tmp_path / "packed").write_bytes(gzip.compress(b"anything"))
    (tmp_path / AIRS_NAME).write_bytes(bytes(100))
    os.mkfifo("pipe")
    return tmp_path


@pytest.mark.parametrize(
    ("text", "said"),
    [
        *((name, "one of the inputs") for name in ("soft.nc", "hard.nc", "here/psf.nc", "x/../psf.nc")),
        *((name, "a granule") for name in ("renamed.nc", "collection7.nc", "MYD03.A2014121.1220.007.nc")),
        *((name, "a granule") for name in ("version8.nc", "packed", AIRS_NAME)),
        *((name, "a folder") for name in ("new/", "here", ".", "new.nc/")),
        ("", "empty"),
        ("-", "stream"),
        ("s3://bucket/out.nc", "address"),
        ("pipe", "pipe"),
        ("out.HDF", "says HDF4"),
        ("psf.nc/out.nc", "not a folder"),
        ("unmounted/out.nc", "not a folder"),
    ],
)  # fmt: skip
def test_a_path_that_would_do_harm_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        output_file(text, ".nc", [None, "learn", "psf.nc"])


def test_an_input_is_known_under_a_tilde(folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    with pytest.raises(InputError, match="one of the inputs"):
        output_file("psf.nc", ".nc", ["~/psf.nc"])


def test_our_own_output_may_be_replaced_whatever_its_name():
    write_product(xr.Dataset(), name := "MYD03.A2014121.1230.007.nc")
    assert output_file(name, ".nc").name == name


def test_a_path_means_what_it_does_in_a_shell(folder):
    assert output_file("~/new/out.nc", ".nc") == folder / "home/new/out.nc"
    assert output_file("soft.nc", ".nc") == folder / "psf.nc"
    assert output_folder("2014.05.01").name == "2014.05.01"


@pytest.mark.parametrize("text", ["out.nc", "pipe", "psf.nc/", ""])
def test_a_file_is_not_taken_for_a_folder(text):
    with pytest.raises(InputError):
        output_folder(text)
