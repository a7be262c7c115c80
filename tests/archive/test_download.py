"""`airsmodis download`: which files it finds, and what it makes of odd search results."""

import hashlib
import json

import pytest

from tests.archive.granules import (
    AIRS,
    DAY,
    FILES,
    SIZE,
    airs_name,
    all_files,
    assert_fetched,
    details,
    modis_names,
    noise,
    publish,
)
from tests.archive.server import HTML, answer
from tests.released import released_python


def test_fetches_the_granule_and_its_modis_with_progress_bars(nasa, out, download):
    status, said = download()
    assert status == 0
    assert_fetched(nasa, out)
    assert "100%|" in said
    assert str(out / AIRS) in said
    assert not nasa.seen("browse")


def test_neighbours_fetch_shared_modis_once(nasa, out, download):
    assert download(125, 124, 124)[0] == 0
    assert_fetched(nasa, out, [AIRS, airs_name(125), *modis_names("1220", "1225", "1230", "1235")])
    assert set(nasa.downloads.values()) == {1}


def test_granule_240_takes_the_next_days_modis(nasa, out, download):
    wanted = [airs_name(240, "2014-12-31"), *modis_names("2355", day="2014-12-31")]
    wanted += modis_names("0000", "0005", day="2015-01-01")
    publish(nasa, *wanted, *modis_names("0010", day="2015-01-01"), *modis_names("0000", day="2014-12-31"))
    assert download(240, date="2014-12-31")[0] == 0
    assert_fetched(nasa, out, wanted)


def test_l1c_comes_on_request_and_may_be_absent(nasa, out, download):
    status, said = download(options=["--l1c"])
    assert (status, "no L1C file" in said) == (0, True)
    publish(nasa, l1c := airs_name(124, level="L1C", version="6.7.2.0"))
    assert download(options=["--l1c"])[0] == 0
    assert_fetched(nasa, out, [*FILES, l1c])


def test_a_rerun_keeps_to_the_saved_list_and_asks_nothing(nasa, out, download):
    download()
    listed = json.loads((out / "granule-lists" / f"{DAY}.124.json").read_text())["files"]["AIRIBRAD"][0]
    assert (listed["name"], listed["size"]) == (AIRS, SIZE)
    assert listed["checksum"] == hashlib.md5(nasa.content(AIRS)).hexdigest()
    publish(nasa, airs_name(124, production="20001000000"))
    nasa.requests.clear()
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert not nasa.requests


def test_a_rerun_replaces_a_damaged_file_alone(nasa, out, download):
    download()
    (out / AIRS).write_bytes(noise("another", SIZE))
    nasa.downloads.clear()
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert nasa.downloads == {AIRS: 1}


@pytest.mark.parametrize("text", ["{", '{"format_version": 2}', "[]"])
def test_an_unreadable_list_is_named(out, download, text):
    download()
    (out / "granule-lists" / f"{DAY}.124.json").write_text(text)
    status, said = download()
    assert status == 2
    assert f"{DAY}.124.json: not a readable granule list" in said


def test_pages_of_one_result_are_followed_to_an_empty_page(nasa, out, download):
    nasa.page_sizes = [1] * 10
    assert download()[0] == 0
    assert_fetched(nasa, out)


PARTIAL = {
    "timed out": answer(200, {"hits": 0, "items": []}, CMR_Time_Out="true"),
    "no way to go on": answer(200, {"hits": 3, "items": [{"umm": {}}]}),
    "maintenance page": answer(200, HTML),
}


@pytest.mark.parametrize("case", PARTIAL)
def test_a_partial_search_result_is_never_trusted(nasa, out, download, case):
    nasa.fail("search", PARTIAL[case], times=6 + 2)
    status, said = download()
    assert (status, all_files(out)) == (2, [])
    assert "Searching for AIRIBRAD" in said
    assert download()[0] == 0
    assert_fetched(nasa, out)


def test_takes_the_latest_production_of_the_pinned_version(nasa, out, download):
    latest = [airs_name(124, production="19001000000"), *modis_names("1225", production="2021001000000")]
    publish(nasa, *latest, airs_name(124, production="14121000000"))
    publish(nasa, *modis_names("1220", collection="007", production="2025001000000"))
    publish(nasa, airs_name(124, version="8.0.0.0", production="25001000000"))
    assert download()[0] == 0
    assert_fetched(nasa, out, [*latest, *modis_names("1220")])


def test_a_file_in_two_collections_comes_once_from_the_one_that_has_it(nasa, record, out, download):
    publish(nasa, AIRS, size=SIZE)
    record["RelatedUrls"][-1]["URL"] = f"{nasa.url}/retired/{AIRS}"
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert (len(nasa.seen("retired")), nasa.downloads[AIRS]) == (1, 1)


@pytest.mark.parametrize("name", [f"../{AIRS}", f"..\\{AIRS}", f"{AIRS}/../../x.hdf", "{folder}/" + AIRS])
def test_a_name_that_points_outside_the_folder_is_refused(record, tmp_path, download, name):
    record["DataGranule"]["Identifiers"][0]["Identifier"] = name.format(folder=tmp_path)
    status, said = download()
    assert (status, all_files(tmp_path)) == (2, [])
    assert "points outside the folder" in said


@pytest.mark.parametrize("listed", [False, True])
def test_a_missing_granule_is_an_error_after_the_others_are_fetched(nasa, out, download, listed):
    if listed:
        publish(nasa, airs_name(7))
        del nasa.files[airs_name(7)]
    status, said = download(7, 124)
    assert status == 2
    assert f"{DAY}.007: no AIRS L1B file" in said
    assert_fetched(nasa, out)


@pytest.mark.parametrize("date", ["2014-05-01", "2014.05.01", "20140501", " 1 May 2014 "])
def test_date_spellings(nasa, out, download, date):
    assert download(date=date)[0] == 0
    assert_fetched(nasa, out)


@pytest.mark.parametrize(
    ("granule", "date", "key"),
    [
        (0, DAY, "--granule"),
        ("9-3", DAY, "--granule"),
        ("x", DAY, "--granule"),
        (241, DAY, "--granule"),
        (1, "2014-02-30", "--date"),
    ],
)
def test_bad_arguments_fail_before_any_request(nasa, download, granule, date, key):
    status, said = download(granule, date=date)
    assert (status, key in said, nasa.requests) == (2, True, [])


def test_a_wrong_search_address_is_named(nasa, download):
    status, said = download(options=["--cmr-url", f"{nasa.url}/wrong"])
    assert status == 2
    assert f"{nasa.url}/wrong/ answered 404" in said


def test_a_full_disk_is_told_first(nasa, record, download):
    details(record)["SizeInBytes"] = 10**18
    status, said = download()
    assert (status, "is free" in said, nasa.seen("data")) == (2, True, [])


@pytest.mark.parametrize("words", [["124-125"], ["125,124"], ["124", "124-125"], [" 124 - 125 "]])
def test_granules_as_the_config_takes_them(nasa, out, download, words):
    assert download(*words)[0] == 0
    assert_fetched(nasa, out, [AIRS, airs_name(125), *modis_names("1220", "1225", "1230", "1235")])


def test_all_fetches_what_the_day_has_and_counts_the_rest(out, download):
    status, said = download("ALL")
    assert (status, "and 232 more" in said) == (2, True)
    assert sorted(path.name for path in out.glob("AIRS*")) == [
        airs_name(number) for number in (123, 124, 125)
    ]


def test_collection_7_comes_on_request_and_never_makes_up_for_6_1(nasa, out, download):
    publish(nasa, *(seven := modis_names("1220", "1225", collection="007")))
    del nasa.files[seven[-1]]
    status, said = download(options=["--modis-collection", "7"])
    assert (status, "no MYD03 for 12:25" in said) == (0, True)
    assert_fetched(nasa, out, [AIRS, *seven[:3]])
    assert download()[0] == 0
    assert_fetched(nasa, out, [*FILES, *seven[:3]])


def test_a_list_that_a_release_saved_is_used_without_searching(nasa, record, out, download, release):
    words = ["download", "--date", DAY, "--granule", "124", "-o", str(out), "--cmr-url", nasa.cmr_url]
    released_python("-m", "airsmodis", *words, release=release)
    (out / AIRS).unlink()
    nasa.requests.clear()
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert not nasa.seen("search")
