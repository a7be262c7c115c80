"""Names, local archives, places, shared files and the check's arithmetic."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

from airsmodis.archive import coverage, places, preflight, times
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_remote
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import GranuleList
from airsmodis.archive.search import complete_lists
from airsmodis.archive.selection import Request, select
from airsmodis.errors import InputError
from airsmodis.formats import names
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent, write_product
from tests.archive.granules import DAY, airs_name, all_files, modis_names, publish, store
from tests.archive.guard.sitecustomize import guard


def modis_for(granule):
    return [start[-5:] for start in times.modis_granules(times.nominal_window(granule))]


def test_modis_granules_are_those_that_pagano_et_al_used():
    assert modis_for(f"{DAY}.124") == ["12:20", "12:25"]
    assert modis_for(f"{DAY}.148") == ["14:45", "14:50"]


@pytest.mark.parametrize("day", ["2002-09-06", "2017-01-01"])
def test_one_granule_in_five_overlaps_three(day):
    counts = [len(modis_for(f"{day}.{number:03d}")) for number in range(1, 241)]
    assert (counts.count(3), counts.count(2)) == (48, 192)


def test_real_subsetted_names(shared):
    parsed = [names.parse_name(path.name) for path in sorted((shared / "data/modis/myd03").iterdir())]
    assert [name.granule for name in parsed[:2]] == ["2019-10-25T09:40", "2019-10-25T09:45"]
    assert all(name.product == "MYD03" and name.is_supported for name in parsed)


@pytest.mark.parametrize(
    "name",
    [
        airs_name(241),
        airs_name(1, "2014-02-30"),
        airs_name(1) + ".xml",
        airs_name(1).replace("AIRS_Rad", "VIS_Rad"),
        "._" + airs_name(1),
        airs_name(1).replace(".hdf", ".corrected.hdf"),
        airs_name(1).replace(".hdf", ".partial.hdf"),
        airs_name(1).replace(".hdf", ".nc"),
        "t1.14121.1221.1000m.hdf",
        "a1.14121.1221.500m.hdf",
        "MYD03.A2014366.1200.061.hdf",
        modis_names("1220")[0].replace("MYD", "MOD"),
    ],
)
def test_other_files_are_not_granules(name):
    assert names.parse_name(name) is None


@pytest.mark.parametrize(
    ("name", "product", "granule", "collection"),
    [
        ("a1.14121.1221.1000m.hdf", "MYD021KM", "2014-05-01T12:21", "6.1"),
        ("a1.20121.1221.geo.hdf", "MYD03", "2020-04-30T12:21", "6.1"),
        ("MYD021KM.20121122110.hdf", "MYD021KM", "2020-04-30T12:21", "6.1"),
        ("MYD03.20201122110.hdf", "MYD03", "2020-07-19T12:21", "6.1"),
        ("MYD021km_A14121_122110_2014_121_124000.hdf", "MYD021KM", "2014-05-01T12:21", "6.1"),
        ("MYD03.A2020121.1220.007.2026001000000.nc", "MYD03", "2020-04-30T12:20", "7"),
        ("cut_MYD03.A2014121.1220.006.2014122000000 (1).HDF", "MYD03", "2014-05-01T12:20", "6"),
        ("AIRS.2014.05.01.124.L1B.SUBIBRAD.v5.0.22.0.G14122105112.hdf", "AIRIBRAD", "2014-05-01.124", ""),
    ],
)
def test_the_usual_names(name, product, granule, collection):
    parsed = names.parse_name(name)
    assert (parsed.product, parsed.granule, parsed.collection) == (product, granule, collection)


def test_a_local_archive_in_any_layout(tmp_path):
    lower = airs_name(124).lower()
    store(tmp_path / "a/deep/er", *modis_names("1220"), "notes.txt")
    store(tmp_path / "elsewhere", lower, *modis_names("1225"), *modis_names("1225", collection="006"))
    store(tmp_path / "a/results", airs_name(1))
    (tmp_path / "a/link").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "a/deep/loop").symlink_to(tmp_path / "a")
    index = Catalogue.of_archive((str(tmp_path / "a"),), str(tmp_path / "a/results"))
    assert index.granules() == [f"{DAY}.124"]
    chosen = select(Request(f"{DAY}.124"), index, GranuleList())
    assert [file.name for file in chosen.files] == [lower, *modis_names("1220", "1225")]
    with pytest.raises(InputError, match=r"archive.folders: .*absent is not a folder"):
        Catalogue.of_archive((str(tmp_path / "absent"),))


def test_the_reference_case_lacks_nothing_for_its_thirty_scans(reference):
    chosen = select(Request(f"{DAY}.125"), Catalogue.of_archive((str(reference),)), GranuleList())
    assert (len(chosen.modis), chosen.gaps, chosen.missing) == (4, (), "")


def test_a_local_granule_by_place(reference):

    index = Catalogue.of_archive((str(reference),))
    airs = read_l1b(index.airs_file(f"{DAY}.125"), channels=())
    latitude, longitude = float(airs.latitude[15, 45]), float(airs.longitude[15, 45])
    night = False  # 12:30 UTC at 17 degrees east

    def at(latitude, night):
        return index.granule_at(places.Place(date(2014, 5, 1), (latitude, longitude), night))

    assert at(latitude - 5, night) == f"{DAY}.125"
    assert at(latitude - 30, night) == at(latitude, not night) == ""


@pytest.mark.parametrize(
    ("place", "number"),
    [("10S075E-night", 206), ("10S075E-day", 85), ("10S179W-night", 134), ("60N075E-night", 0)],
)
def test_a_granule_by_place_is_the_nearest_even_between_swaths(nasa, tmp_path, place, number):
    day = "2005-01-14"
    boxes = {85: (66, -20, 84, 2), 190: (80, -22, 99, 0), 205: (58, 0, 76, 22), 206: (55, -22, 74, 0)}
    for each, box in (boxes | {134: (170, -20, -170, 2)}).items():
        nasa.add(airs_name(each, day), b"", box)
    request = Request(f"{day}.{place}", modis=False)
    for _ in range(2):
        nasa.requests.clear()
        chosen = select(
            request,
            Catalogue(),
            complete_lists(Earthdata(nasa.cmr_url), [request], Catalogue(), tmp_path)[request],
        )
        assert chosen.airs.name == airs_name(number, day) if number else "near this place" in chosen.missing
    assert not nasa.requests


@pytest.fixture
def gather(nasa, tmp_path, waits):
    publish(nasa, airs_name(124), airs_name(125), *modis_names("1220", "1225", "1230", "1235"))

    def run(number):
        folder = tmp_path / "granules" / str(number)
        gather_remote(
            Earthdata(nasa.cmr_url), Request(f"{DAY}.{number}"), Catalogue(), folder, tmp_path, keep=False
        )
        return read_manifest(folder)

    return run


@pytest.mark.parametrize("links", [True, False])
def test_neighbours_at_once_share_a_download_but_not_its_deletion(nasa, tmp_path, gather, monkeypatch, links):
    def no_link(source, target):
        raise PermissionError

    if not links:
        monkeypatch.setattr(os, "link", no_link)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(gather, (124, 125))
    assert set(nasa.downloads.values()) == {1}
    shutil.rmtree(first.airs.parent)
    assert [path.read_bytes() for path in second.paths] == [nasa.content(path.name) for path in second.paths]
    assert (len(second.modis), all_files(tmp_path / "raw")) == (6, [])


def test_files_that_are_listed_but_gone_reach_the_coverage_table(nasa, tmp_path, gather):
    del nasa.files[modis_names("1220")[1]], nasa.files[airs_name(125)]
    assert [path.name for path in gather(124).modis] == modis_names("1225")
    assert "though the search lists it" in gather(125).missing
    requests = [Request(f"{DAY}.124"), Request(f"{DAY}.125")]
    table = coverage.coverage_table(
        coverage.selections("nasa", nasa.cmr_url, requests, Catalogue(), tmp_path), {}
    )
    assert table.status.tolist() == ["missing", "partial"]
    assert table.reason[1] == "no MYD03 for 12:20"


def test_without_modis_the_granule_is_missing_but_airs_is_there(nasa, gather):
    nasa.records[:] = nasa.records[:2]
    files = gather(124)
    assert files.airs.exists()
    assert files.missing.startswith("no pair of MYD021KM and MYD03 files in NASA's archive")


def test_coverage_of_a_simulated_run_comes_from_its_products(tmp_path):
    write_product(absent(f"{DAY}.002", "left out"), tmp_path / "two.nc")
    requests = [Request(f"{DAY}.001"), Request(f"{DAY}.002", modis=False)]
    chosen = coverage.selections("simulated", "", requests, Catalogue(), tmp_path)
    table = coverage.coverage_table(chosen, coverage.reasons_absent([tmp_path / "two.nc"]))
    assert table[["status", "reason"]].values.tolist() == [["missing", "left out"], ["found", ""]]
    assert coverage.summary(table) == "Granules needed: 2. Found: 1. Partial: 0. Missing: 1."


def check(nasa, folder, kept=()):
    requests = [Request(f"{DAY}.{number:03d}", modis=False) for number in range(1, 11)]
    return "\n".join(preflight.check_remote(Earthdata(nasa.cmr_url), requests, Catalogue(), folder, kept, 3))


def test_the_check_gives_the_total_and_the_peak(nasa, tmp_path):
    for record in publish(nasa, *map(airs_name, range(1, 11))):
        record["DataGranule"]["ArchiveAndDistributionInformation"] = [{"Size": 5, "SizeUnit": "MB"}]
    assert "10 files, 50.0 MB. On disk at once: 20.0 MB" in check(nasa, tmp_path, kept=[f"{DAY}.004"])
    assert len(nasa.seen("data")) == 1


def test_the_check_notices_that_all_links_have_moved(nasa, tmp_path, waits):
    publish(nasa, *map(airs_name, range(1, 11)))
    del nasa.files[airs_name(1)]
    assert "give access to AIRIBRAD" in check(nasa, tmp_path)
    nasa.files.clear()
    with pytest.raises(InputError, match=r"delete .*granule-lists"):
        check(nasa, tmp_path)


def test_the_guard_stops_a_lookup_before_it_is_made(loopback_only):

    with pytest.raises(RuntimeError, match="tried to reach"):
        guard("socket.getaddrinfo", ("host.invalid", 443))
    loopback_only.unlink()
