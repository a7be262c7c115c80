"""What the acquisition rules download, keep and repeat, under the cheap studies of toy.smk."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.archive import runs
from tests.archive.conftest import isolate
from tests.archive.granules import DAY, airs_name, modis_names, modis_times, publish, store
from tests.archive.server import HTML, Nasa, answer

pytestmark = pytest.mark.slow


TOY = Path(__file__).with_name("toy.smk")
toy = partial(runs.snakemake, snakefile=TOY)
NEXT_DAY = "2014-05-02"
# Granule 237 is missing. Granule 10 is a case, and it and 11 are wanted without MODIS.
SETTINGS = {
    "archive": {"granules_at_once": 3},
    "uniform": {"days": [{"date": DAY, "granules": "233-240"}]},
    "boresight": {"granule": f"{DAY}.010", "days": [{"date": DAY, "granules": [11, 234]}]},
}
ONE = {"uniform": {"days": [{"date": DAY, "granules": [234]}]}}
FILES_234 = [airs_name(234), *modis_names("2320", "2325")]
NEEDED = [
    *(airs_name(number) for number in (10, 11, 233, 234, 235, 236, 238, 239, 240)),
    *modis_names(*modis_times("2315", 9)),
    *modis_names("0000", "0005", day=NEXT_DAY),
]


def stock(nasa):
    publish(nasa, *NEEDED, airs_name(12), *modis_names("0055", "0100", "0105", "2310"))


def results(folder):
    root = folder / "results" / "run"
    paths = [*root.glob("summaries/*/*"), *root.glob("tables/*/*.csv")]
    return {str(path.relative_to(root)): path.read_text() for path in paths}


def coverage(folder):
    rows = csv.DictReader(results(folder)["tables/coverage/granules.csv"].splitlines())
    return {row["granule"]: row for row in rows}


def assert_bounded(held):
    """The case and three other granules, of which each has at most three pairs of MODIS files."""
    assert max(sum(name.startswith("AIRS") for name in files) for files in held) <= 1 + 3
    assert max(map(len, held)) <= 1 + 3 * 7


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("day") / "a folder"
    with pytest.MonkeyPatch.context() as monkeypatch, Nasa() as nasa:
        attempts = isolate(monkeypatch, tmp_path_factory.mktemp("guard"))
        stock(nasa)
        held = runs.watch_disk(nasa, folder)
        settings = runs.from_nasa(nasa, SETTINGS)
        said = toy(folder, settings)
        monkeypatch.undo()
        assert not attempts.exists()
        yield SimpleNamespace(
            nasa=nasa,
            folder=folder,
            settings=settings,
            said=said,
            held=list(held),
            fetched=dict(nasa.downloads),
        )


@pytest.fixture
def again(day, tmp_path):
    """A copy of the finished day to disturb, with the server's counts at zero."""
    day.nasa.downloads.clear()
    day.nasa.requests.clear()
    return shutil.copytree(day.folder, tmp_path / "copy")


def test_each_needed_file_is_fetched_once_for_all_studies(day):
    assert day.fetched == dict.fromkeys(NEEDED, 1)


def test_the_disk_is_bounded_and_only_the_case_stays(day):
    assert_bounded(day.held)
    assert runs.raw_files(day.folder) == {airs_name(10)}


def test_the_check_comes_first_and_gives_the_size(day):
    before = day.said[: day.said.index("localrule")]
    assert f"To download: {len(NEEDED)} files, 0.1 MB" in before
    assert "give access to AIRIBRAD, MYD021KM, MYD03" in before


def test_a_missing_granule_is_listed_and_the_day_goes_on(day):
    table = coverage(day.folder)
    assert [granule for granule, row in table.items() if row["status"] != "found"] == [f"{DAY}.237"]
    assert table[f"{DAY}.237"]["reason"] == "no AIRS L1B file in NASA's archive"
    assert (len(table), table[f"{DAY}.240"]["modis_pairs"]) == (10, "3")
    assert "A2014122.0005" in results(day.folder)[f"summaries/uniform/{DAY}.240.txt"]


def test_no_secret_is_written(day):
    written = [path.read_bytes() for path in day.folder.rglob("*") if path.is_file()]
    assert not any(b"s3cret" in content for content in [day.said.encode(), *written])


def test_unrelated_edits_need_no_server(day, again, monkeypatch):
    """Other settings change, one study is dropped, and the other loses its first granule."""
    monkeypatch.delenv("EARTHDATA_TOKEN")
    settings = day.settings | {"uniform": None, "correction": {"method": "multiband"}}
    settings["archive"] = day.settings["archive"] | {"granules_at_once": 2}
    toy(again, {key: value for key, value in settings.items() if value})
    toy(again, day.settings | {"uniform": {"days": [{"date": DAY, "granules": "234-240"}]}})
    assert len(coverage(again)) == 9
    assert not day.nasa.requests


def test_a_deleted_product_fetches_only_its_own_granule(day, again):
    (again / "results/run/summaries/uniform" / f"{DAY}.234.txt").unlink()
    toy(again, day.settings)
    assert day.nasa.downloads == dict.fromkeys(FILES_234, 1)
    assert not day.nasa.seen("search")
    assert results(again) == results(day.folder)


def test_deleted_lists_are_made_again(day, again):
    shutil.rmtree(again / "results/run/granule-lists")
    (again / "results/run/summaries/uniform" / f"{DAY}.234.txt").unlink()
    toy(again, day.settings)
    assert day.nasa.downloads == dict.fromkeys(FILES_234, 1)
    assert results(again) == results(day.folder)


def test_a_changed_study_streams_the_day_again_on_one_core(day, again, monkeypatch):
    monkeypatch.setenv("TOY_EDITION", "2")
    held = runs.watch_disk(day.nasa, again)
    toy(again, day.settings, cores=1)
    assert_bounded(held)
    assert day.nasa.downloads == dict.fromkeys(NEEDED[1:], 1)
    assert results(again) == results(day.folder)


def test_one_study_fetches_only_its_own_granules(day, again):
    shutil.rmtree(again / "results/run/summaries")
    toy(again, day.settings, "boresight")
    assert {name for name in day.nasa.downloads if "AIRS" in name} == {airs_name(11), airs_name(234)}


def kill_when(ready, folder, settings):
    arguments = runs.command(folder, settings, "--rerun-incomplete", snakefile=TOY)
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        while process.poll() is None and not ready():
            time.sleep(0.05)
        assert process.poll() is None
        os.killpg(process.pid, signal.SIGKILL)
    toy(folder, settings, "--unlock")


def test_a_run_killed_in_a_download_and_then_in_a_write_resumes(day, nasa, tmp_path, monkeypatch):
    stock(nasa)
    settings, stalled = runs.from_nasa(nasa, ONE), FILES_234[-1]
    nasa.fail("storage", nasa.cut(500, stall=True), times=1, name=stalled)
    part = tmp_path / "results/run/raw" / f".{stalled}.partial"
    kill_when(lambda: part.exists() and part.stat().st_size == 500, tmp_path, settings)
    assert not results(tmp_path)
    with monkeypatch.context() as patch:
        patch.setenv("TOY_PAUSE_S", "120")
        kill_when(lambda: results(tmp_path), tmp_path, settings)
    toy(tmp_path, settings, "--rerun-incomplete")
    name = f"summaries/uniform/{DAY}.234.txt"
    assert results(tmp_path)[name] == results(day.folder)[name]
    assert nasa.downloads == dict.fromkeys(FILES_234, 1)
    assert nasa.seen("storage", stalled)[-1]["Range"] == "bytes=500-"
    assert not runs.raw_files(tmp_path)


def test_local_files_come_first_and_downloads_can_be_kept(nasa, tmp_path):
    stock(nasa)
    mine = tmp_path / "my archive"
    store(mine / "2014" / "121", *FILES_234[:2])
    before = {path: (path.stat().st_mtime_ns, path.stat().st_nlink) for path in mine.rglob("*")}
    archive = {"archive": {"folders": [str(mine)], "keep_raw": True}}
    toy(tmp_path / "run", runs.from_nasa(nasa, ONE | archive))
    assert set(nasa.downloads) == runs.raw_files(tmp_path / "run/results/run/raw") == set(FILES_234[2:])
    assert coverage(tmp_path / "run")[f"{DAY}.234"]["modis_pairs"] == "2"
    assert before == {path: (path.stat().st_mtime_ns, path.stat().st_nlink) for path in mine.rglob("*")}


def test_a_local_run_notices_a_file_that_is_added(tmp_path):
    store(tmp_path / "mine", *FILES_234[:3])
    settings = ONE | {"source": "local", "archive": {"folders": [str(tmp_path / "mine")]}}
    toy(tmp_path, settings)
    assert coverage(tmp_path)[f"{DAY}.234"]["reason"] == "no MYD021KM or MYD03 for 23:25"
    store(tmp_path / "mine" / "later", *FILES_234[3:])
    toy(tmp_path, settings)
    assert coverage(tmp_path)[f"{DAY}.234"]["status"] == "found"


@pytest.mark.parametrize("target", ["all", "check"])
def test_a_refusal_stops_the_run_before_any_download(nasa, tmp_path, target):
    stock(nasa)
    nasa.fail("data", answer(200, HTML), name="MYD03")
    said = toy(tmp_path, runs.from_nasa(nasa, SETTINGS), target, check=False)
    assert f"To download: {len(NEEDED)} files" in said
    assert "approval page" in said
    assert "Traceback" not in said
    assert not nasa.downloads
    assert not list(tmp_path.glob(".snakemake/locks/*"))


@pytest.mark.parametrize("name", ["papers", "first-granule"])
def test_a_dry_run_needs_no_network_and_no_credentials(tmp_path, monkeypatch, name):
    monkeypatch.delenv("EARTHDATA_TOKEN")
    options = ["-s", runs.ROOT / "Snakefile", "--configfile", runs.ROOT / "config" / f"{name}.yaml"]
    arguments = [sys.executable, "-m", "snakemake", "-n", "--quiet", "rules", *options]
    process = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    assert "keep_granule" in process.stdout + process.stderr


def test_a_local_run_keeps_to_one_collection(tmp_path):
    """Granule 234 has both collections, and 236 only Collection 7."""
    seven = modis_names("2320", "2325", "2335", "2340", collection="007")
    store(tmp_path / "mine", *FILES_234, airs_name(236), *seven)
    days = [{"date": DAY, "granules": [234, 236]}]
    settings = {
        "source": "local",
        "archive": {"folders": [str(tmp_path / "mine")]},
        "uniform": {"days": days},
    }
    toy(tmp_path, settings)
    assert [row["modis_collection"] for row in coverage(tmp_path).values()] == ["7", "7"]
    settings["archive"]["modis_collection"] = 6.1
    toy(tmp_path, settings)
    table = coverage(tmp_path)
    assert (table[f"{DAY}.234"]["modis_collection"], table[f"{DAY}.236"]["status"]) == ("6.1", "missing")
    assert "files of Collection 7 are there" in table[f"{DAY}.236"]["reason"]
    assert ".007." not in "".join(results(tmp_path).values())


def test_choosing_collection_7_fetches_again_only_the_granules_that_use_modis(day, again):
    publish(day.nasa, *(seven := modis_names("2320", "2325", collection="007")))
    archive = day.settings["archive"] | {"modis_collection": "007"}
    toy(again, day.settings | ONE | {"archive": archive})
    assert day.nasa.downloads == dict.fromkeys([airs_name(234), *seven], 1)
    assert '"modis_collection": "7"' in results(again)[f"summaries/uniform/{DAY}.234.txt"]


def test_a_file_that_could_not_be_had_is_tried_by_the_next_run_and_then_no_more(nasa, tmp_path):
    stock(nasa)
    settings = runs.from_nasa(nasa, ONE)
    nasa.fail("storage", answer(410), name=FILES_234[-1])
    toy(tmp_path, settings)
    assert coverage(tmp_path)[f"{DAY}.234"]["status"] == "partial"
    nasa.faults.clear()
    toy(tmp_path, settings)
    assert coverage(tmp_path)[f"{DAY}.234"]["status"] == "found"
    assert FILES_234[-1] in results(tmp_path)[f"summaries/uniform/{DAY}.234.txt"]
    assert "Nothing to be done" in toy(tmp_path, settings)


def test_a_local_run_names_what_it_cannot_use_and_makes_a_damaged_output_again(tmp_path):
    store(tmp_path / "mine", *FILES_234[:3], packed := f"{FILES_234[3]}.gz")
    (tmp_path / "mine/122").symlink_to("/unmounted")
    settings = ONE | {"source": "local", "archive": {"folders": [str(tmp_path / "mine")]}}
    said = toy(tmp_path, settings)
    assert f"not used: {tmp_path}/mine/122" in said
    assert f"{packed}: it is compressed" in coverage(tmp_path)[f"{DAY}.234"]["reason"]
    table = tmp_path / "results/run/tables/coverage/granules.md"
    whole, status = table.read_text(), table.stat()
    assert "were not used: 2." in whole

    table.write_bytes(bytes(status.st_size))
    os.utime(table, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert "is not as it was written" in toy(tmp_path, settings)
    assert table.read_text() == whole


def test_a_run_does_not_delete_a_file_that_it_reads(tmp_path):
    store(folder := tmp_path / f"results/run/granules/{DAY}.234", *FILES_234)
    (tmp_path / "mine").symlink_to(folder)
    settings = ONE | {"source": "local", "archive": {"folders": [str(tmp_path / "mine")]}}
    assert "would delete it" in toy(tmp_path, settings, "--forceall", check=False)
    assert {path.name for path in folder.iterdir()} == set(FILES_234)
