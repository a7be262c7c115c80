"""What a job does when a granule's file is bad, or when its inputs are of two MODIS collections."""

from pathlib import Path
from types import SimpleNamespace

import pytest
import xarray as xr

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.products.manifest import GranuleFiles, read_manifest, write_manifest
from airsmodis.formats.products.netcdf import read_product
from airsmodis.workflow.provenance.job import CONTEXT, Job
from tests.archive.granules import DAY, airs_name, modis_names
from tests.formats.version8_files import version8_name
from tests.released import run_released

GRANULE = f"{DAY}.124"


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(inputs, output, granule=GRANULE, cases=(), on_damage="skip"):
        context = dict.fromkeys(("commit", "clean", "snakemake", "config", "plan"))
        context |= {"root": ".", "results": "results", "rules": {}, "cases": cases}
        config = {"run": "r", "archive": {"on_damage": on_damage}, CONTEXT: context}
        wildcards = {"granule": granule} if granule else {}
        fields = {"input": inputs, "output": [output], "params": {}, "log": [], "resources": {}}
        return Job(SimpleNamespace(rule="summarise", config=config, wildcards=wildcards, **fields))

    return make


@pytest.fixture
def gather(job):
    def write(granule=GRANULE, collection="061", airs=None):
        folder = Path("results/granules", granule)
        modis = tuple(folder / name for name in modis_names("1220", collection=collection))
        with job([], folder):
            write_manifest(
                folder, GranuleFiles(granule, Path("/an archive", airs or airs_name(124)), modis=modis)
            )
        return folder

    return write


@pytest.mark.parametrize("which", [0, 2], ids=["AIRS", "MODIS"])
def test_a_bad_file_leaves_its_granule_out_with_the_reason(job, gather, which):
    path = read_manifest(folder := gather()).paths[which]
    with job([folder], "results/summary.nc"):
        raise InputError(f"{path}: the file is damaged.")
    summary = read_product("results/summary.nc")
    assert (summary.granule, summary.missing) == (GRANULE, f"{path.name}: the file is damaged.")


@pytest.mark.parametrize(
    ("options", "culprit"),
    [({"cases": [GRANULE]}, None), ({"on_damage": "error"}, None), ({"granule": None}, None), ({}, "psf.nc")],
    ids=["a case granule", "the setting", "a job for a whole day", "another file"],
)
def test_otherwise_it_is_an_error(job, gather, options, culprit):
    culprit = culprit or read_manifest(gather()).airs
    with pytest.raises(SystemExit, match="damaged"), job([gather()], "results/summary.nc", **options):
        raise InputError(f"{culprit}: the file is damaged.")
    assert not Path("results/summary.nc").exists()


def test_a_damaged_download_that_is_kept_comes_with_the_remedy(job, gather):
    folder = gather()
    with (
        pytest.raises(SystemExit, match=f"delete {folder} and rerun"),
        job([folder], "a.nc", cases=[GRANULE]),
    ):
        raise InputError(f"{read_manifest(folder).modis[0]}: the file is damaged.")


def test_an_outage_is_not_damage(job, gather):
    with job([gather()], "results/summary.nc", on_damage="error"):
        raise NoObservationsError("band 31 is all fill")
    assert read_product("results/summary.nc").missing == "band 31 is all fill"


def test_products_record_their_collection_and_two_are_never_merged(job, gather):
    summaries = []
    for number, collection in enumerate(("007", "007", "061")):
        summaries.append(f"results/{number}.nc")
        with job([gather(f"{DAY}.00{number}", collection)], summaries[-1]) as running:
            running.write_product(xr.Dataset(), summaries[-1])
    with job(summaries[:2], "results/day.nc", granule=None) as running:
        running.write_product(xr.Dataset(), "results/day.nc")
    assert read_product("results/day.nc").modis_collection == "7"
    with pytest.raises(SystemExit, match=r"2\.nc is of 6\.1, and 0\.nc is of 7"):
        job(summaries, "results/day.nc", granule=None).__enter__()


def test_products_record_their_version_of_airs_and_two_are_never_merged(job, gather):
    for version, name in (("5", None), ("8", version8_name(Path(airs_name(124))))):
        with job([gather(f"{DAY}.00{version}", airs=name)], f"results/{version}.nc") as running:
            running.write_product(xr.Dataset(), f"results/{version}.nc")
        assert read_product(f"results/{version}.nc").airs_version == version
    with pytest.raises(SystemExit, match=r"AIRS Level 1B cannot be mixed: 5\.nc is of 5, and 8\.nc is of 8"):
        job(["results/5.nc", "results/8.nc"], "results/day.nc", granule=None).__enter__()


def test_a_manifest_of_a_release_opens(tmp_path, release):
    source = """
import sys
from pathlib import Path
from airsmodis.formats.manifest import GranuleFiles, write_manifest
folder, airs, *modis = map(Path, sys.argv[1:])
write_manifest(folder, GranuleFiles("2014-05-01.124", airs, modis=tuple(modis)))
"""
    airs, *modis = (tmp_path / name for name in (airs_name(124), *modis_names("1220")))
    run_released(source, *map(str, (tmp_path, airs, *modis)), release=release)
    files = read_manifest(tmp_path)
    assert (files, files.modis_collection) == (GranuleFiles(GRANULE, airs, modis=tuple(modis)), "6.1")


@pytest.mark.parametrize("text", ["{", "[]", '{"format_version": 2}'])
def test_an_unreadable_manifest_is_named(tmp_path, text):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(InputError, match=r"manifest\.json: not a readable manifest"):
        read_manifest(tmp_path)
