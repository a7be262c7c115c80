"""Finding and downloading AIRS Level 1B version 8."""

import shutil

import pytest
import xarray as xr

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa.lists import GranuleList
from airsmodis.archive.selection import Request, select
from airsmodis.formats.products.netcdf import read_product
from tests.archive import runs
from tests.archive.granules import AIRS, DAY, FILES, airs_name, assert_fetched, store
from tests.archive.simulated import served, write_archive
from tests.formats.version8_files import SHAPES, as_version8, version8_name, write_version8


@pytest.fixture
def eight(tmp_path):
    """eight(number, folder): a small netCDF file with a version 8 granule's name."""

    def write(number, folder=tmp_path / "on the server"):
        return write_version8(
            xr.Dataset({"rad": ("x", [1.0])}), folder / version8_name(folder / airs_name(number))
        )

    return write


def test_version_8_is_downloaded_only_on_request(nasa, out, download, eight):
    nasa.add(name := eight(124).name, eight(124))
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert download(options=["--airs-version", "v8"])[0] == 0
    assert_fetched(nasa, out, [*FILES, name])
    status, said = download(125, options=["--airs-version", "8"])
    assert (status, "no AIRS L1B file in NASA's archive" in said) == (2, True)
    assert "--airs-version: '6' is not a version" in download(options=["--airs-version", "6"])[1]


def test_a_granule_in_both_versions_is_taken_in_the_commoner(tmp_path, eight, caplog):
    store(tmp_path, AIRS)
    first = eight(124, tmp_path)
    assert Catalogue.of_paths(tmp_path).airs_files() == [tmp_path / AIRS]
    second = eight(125, tmp_path)
    assert Catalogue.of_paths(tmp_path).airs_files() == [first, second]
    assert "Some granules" not in caplog.text
    store(tmp_path, airs_name(126))
    assert Catalogue.of_paths(tmp_path).airs_files() == [tmp_path / AIRS, second, tmp_path / airs_name(126)]
    assert "Some granules are of AIRS Level 1B version 5, and some of version 8" in caplog.text


def test_a_run_never_makes_up_for_one_version_with_the_other(tmp_path, eight):
    store(tmp_path, airs_name(124, level="L1C", version="6.7.2.0"))
    granule, catalogue = eight(124, tmp_path), Catalogue.of_names(tmp_path.iterdir())
    five, chosen = (
        select(Request(f"{DAY}.124", modis=False, l1c=True, airs_version=version), catalogue, GranuleList())
        for version in "58"
    )
    assert "the other version is there, but archive.airs_version is 5" in five.missing
    assert chosen.airs == granule
    assert "no Level 1C of version 8" in chosen.gaps[0]


def test_a_renamed_granule_is_known_by_its_contents(cloudy, tmp_path):
    granule = write_version8(as_version8(cloudy.files.airs), tmp_path / "mine.nc")
    shutil.copyfile(cloudy.files.airs.parent / "truth.nc", tmp_path / "truth.nc")
    catalogue = Catalogue.of_paths(tmp_path)
    assert (catalogue.airs_files(), catalogue.airs_version(granule)) == ([granule], "8")
    assert catalogue.granules() == [cloudy.files.granule]


@pytest.mark.slow
def test_the_uniform_study_and_the_copy_from_downloaded_granules(nasa, tmp_path):
    settings = write_archive(tmp_path, {f"{DAY}.{number}": {"scans": 2} for number in (123, 124)})
    for old in list(tmp_path.glob("granules/AIRS*")):
        write_version8(SHAPES["sorted channels"](as_version8(old)), old.with_name(version8_name(old)))
    settings["uniform"] = {"days": [{"date": DAY, "granules": [123, 124]}]}
    settings["ancillary"]["base_url"] = nasa.base_url
    day = f"results/run/statistics/uniform/{DAY}.nc"
    runs.snakemake(tmp_path / "five", settings, day, cores=1)

    settings = served(nasa, settings) | {"correction": {"granules": [f"{DAY}.124"], "format": "l1b"}}
    settings["archive"]["airs_version"] = 8
    copy = f"results/run/corrected/{DAY}.124.corrected.nc"
    runs.snakemake(tmp_path / "eight", settings, day, copy, cores=1)
    assert sum(name.startswith("AIRS") for name in nasa.downloads) == 2
    five, eight = (read_product(tmp_path / name / day) for name in ("five", "eight"))
    assert (five.airs_version, eight.airs_version) == ("5", "8")
    xr.testing.assert_allclose(five, eight)
    assert {"rad", "correction_flag"} <= set(xr.load_dataset(tmp_path / "eight" / copy))
