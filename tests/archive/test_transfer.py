"""`airsmodis download` over a bad network, and with damaged files."""

import hashlib
import subprocess
import sys
import time

import pytest

from airsmodis.archive.nasa import web
from tests.archive.granules import (
    AIRS,
    DAY,
    SIZE,
    all_files,
    assert_fetched,
    details,
    noise,
)
from tests.archive.server import HTML, SIGNATURE, answer


@pytest.mark.parametrize("route", ["search", "data", "storage"])
def test_backs_off_after_502_and_obeys_429(nasa, out, download, waits, route):
    nasa.fail(route, answer(502, HTML), times=2)
    nasa.fail(route, answer(429, Retry_After=17), times=1)
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert waits == [1, 2, 17]


def test_gives_up_on_a_server_that_stays_down(nasa, out, download, waits):
    nasa.fail("storage", answer(503, Retry_After=86400))
    status, said = download()
    assert (status, all_files(out)) == (2, [])
    assert "answered 503, after 6 attempts" in said
    assert waits == [web.MAX_WAIT_S] * 5
    assert SIGNATURE not in said


@pytest.mark.parametrize("stall", [False, True])
def test_resumes_after_a_dropped_connection_or_a_stall(nasa, out, download, monkeypatch, stall):
    patience = web.Patience(timeout_s=1.0)
    monkeypatch.setattr(web, "Patience", lambda: patience)
    nasa.fail("storage", nasa.cut(2 << 16, stall), times=1, name=AIRS)
    status, said = download()
    assert status == 0
    assert_fetched(nasa, out)
    assert ("timed out" if stall else "failed") in said
    assert nasa.seen("storage", AIRS)[-1]["Range"] == f"bytes={2 << 16}-"


def test_attempts_that_make_progress_are_not_counted(nasa, out, download, waits):
    nasa.fail("storage", nasa.cut(40_000), times=9, name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert waits == [1] * 9


def test_a_server_without_ranges_starts_the_file_again(nasa, out, download):
    nasa.fail("storage", nasa.cut(100_000), times=1, name=AIRS)
    nasa.fail("storage", answer(200, nasa.content(AIRS)), name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)


@pytest.mark.parametrize(
    "part", [noise("stale", 1000), noise(AIRS, SIZE), noise(AIRS, SIZE) + b"more"], ids=len
)
@pytest.mark.parametrize("sized", [True, False])
def test_any_leftover_partial_file_ends_in_the_right_bytes(nasa, record, out, download, part, sized):
    if not sized:
        del details(record)["SizeInBytes"]
    out.mkdir()
    (out / f".{AIRS}.partial").write_bytes(part)
    assert download()[0] == 0
    assert_fetched(nasa, out)


def test_a_killed_download_resumes(nasa, record, out, download):
    nasa.fail("storage", nasa.cut(2 << 16, stall=True), times=1, name=AIRS)
    arguments = ["download", "--date", DAY, "--granule", "124", "-o", out, "--cmr-url", nasa.cmr_url]
    partial = out / f".{AIRS}.partial"
    with subprocess.Popen(
        [sys.executable, "-m", "airsmodis", *arguments], stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and not (partial.exists() and partial.stat().st_size == 2 << 16):
            time.sleep(0.02)
        process.kill()
    assert not (out / AIRS).exists()
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert nasa.seen("storage", AIRS)[-1]["Range"] == f"bytes={2 << 16}-"


DAMAGE = {
    "short": (noise(AIRS, SIZE)[:-1], "length is wrong"),
    "long": (noise(AIRS, SIZE) + b"0", "length is wrong"),
    "altered": (noise("other", SIZE), "MD5 checksum is wrong"),
}


@pytest.mark.parametrize("case", DAMAGE)
def test_a_file_that_stays_damaged_is_refused(nasa, out, download, case):
    nasa.files[AIRS], cause = DAMAGE[case]
    status, said = download()
    assert (status, all_files(out), nasa.downloads[AIRS]) == (2, [], 3)
    assert cause in said


def test_a_file_damaged_once_is_fetched_again(nasa, out, download):
    nasa.fail("storage", answer(200, noise("other", SIZE)), times=1, name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)


SPARSE = {
    "no checksum": {"SizeInBytes": SIZE},
    "MB": {"Size": SIZE / 1e6, "SizeUnit": "MB"},
    "MiB called MB": {"Size": round(SIZE / 2**20, 2), "SizeUnit": "MB"},
    "no unit": {"Size": 57.0, "SizeUnit": "NA"},
    "unknown checksum": {"Checksum": {"Algorithm": "POSIX", "Value": "12345"}},
    "capitals": {
        "Checksum": {"Algorithm": "SHA-256", "Value": hashlib.sha256(noise(AIRS, SIZE)).hexdigest().upper()}
    },
    "nothing": {},
}


@pytest.mark.parametrize("case", SPARSE)
def test_a_sparse_record_still_works(nasa, record, out, download, case):
    record["DataGranule"] = {"ArchiveAndDistributionInformation": [{"Name": AIRS, **SPARSE[case]}]}
    nasa.fail("storage", nasa.cut(100_000), times=1, name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)


def test_without_a_checksum_the_file_must_be_hdf4(nasa, record, out, download):
    details(record).clear()
    nasa.files[AIRS] = b'{"error": "please log in"}'
    status, said = download()
    assert (status, all_files(out)) == (2, [])
    assert "not HDF4" in said
