"""`airsmodis download` with good, bad and absent credentials."""

import os
from pathlib import Path

import pytest

from airsmodis.archive.nasa import web
from tests.archive.granules import AIRS, all_files, assert_fetched
from tests.archive.server import HTML, PASSWORD, TOKEN, USERNAME, answer

EULA = {"error_description": "EULA Acceptance Failure", "resolution_url": "https://urs.earthdata.nasa.gov/x"}
REFUSALS = {
    "html page": (answer(200, HTML, Content_Type="text/html"), "NASA GESDISC DATA ARCHIVE"),
    "html page, mislabelled": (answer(200, b"\n" + HTML, Content_Type="application/x-hdf"), "approval page"),
    "redirect to login": (answer(302, Location="/oauth/authorize?state=x"), "approve_app"),
    "endless redirects": (answer(302, Location=f"/data/{AIRS}"), "token may have expired"),
    "licence": (answer(403, EULA), "(EULA). Accept it at https://urs.earthdata.nasa.gov/x"),
    "licence, no link": (answer(403, f"Bearer {TOKEN}".encode()), "accept any licence"),
    "licence, token in link": (answer(403, {"resolution_url": f"{EULA['resolution_url']}?{TOKEN}"}), "EULA"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_names_the_remedy_and_keeps_no_file(nasa, out, download, waits, case):
    fault, remedy = REFUSALS[case]
    nasa.fail("data", fault)
    status, said = download()
    assert status == 2
    assert AIRS in said
    assert remedy in said
    assert all_files(out) == []
    assert waits == []
    assert len(nasa.seen("data")) == (web.MAX_REDIRECTS + 1 if case == "endless redirects" else 1)


def test_expired_token(nasa, out, download, monkeypatch):
    monkeypatch.setenv("EARTHDATA_TOKEN", "old-s3cret")
    status, said = download()
    assert status == 2
    assert "expired" in said
    assert "set EARTHDATA_TOKEN" in said
    assert (all_files(out), len(nasa.seen("data"))) == ([], 1)


def test_no_credentials(nasa, out, download, monkeypatch):
    monkeypatch.delenv("EARTHDATA_TOKEN")
    status, said = download()
    assert status == 2
    assert all(word in said for word in ("EARTHDATA_TOKEN", "EARTHDATA_USERNAME", "netrc"))
    assert not out.exists()
    assert not nasa.requests


@pytest.fixture
def password(monkeypatch):
    monkeypatch.delenv("EARTHDATA_TOKEN")
    monkeypatch.setenv("EARTHDATA_USERNAME", USERNAME)
    monkeypatch.setenv("EARTHDATA_PASSWORD", PASSWORD)


def test_a_password_is_exchanged_for_a_token_once(nasa, out, download, password):
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert len(nasa.seen("api")) == 1
    assert {headers["Authorization"] for headers in nasa.seen("data")} == {f"Bearer {TOKEN}"}


def test_a_data_centre_that_takes_no_token_is_passed_by_the_login(nasa, out, download, password):
    nasa.fail("data", nasa.send_to_login)
    assert download()[0] == 0
    assert_fetched(nasa, out)


def test_wrong_password_is_tried_once(nasa, out, download, password, monkeypatch):
    monkeypatch.setenv("EARTHDATA_PASSWORD", "wrong-s3cret")
    status, said = download()
    assert (status, all_files(out), len(nasa.seen("api"))) == (2, [], 1)
    assert "refused the user name and password in EARTHDATA_USERNAME" in said


def test_only_the_data_link_gets_credentials(nasa, download):
    Path(os.environ["NETRC"]).write_text("default login someone password other-s3cret\n")
    assert download()[0] == 0
    assert {route for route, _, headers in nasa.requests if "Authorization" in headers} == {"data"}
    assert {route for route, _, _ in nasa.requests} == {"search", "data", "storage"}


def test_a_link_to_another_host_gets_no_token(nasa, record, download):
    record["RelatedUrls"][-1]["URL"] = record["RelatedUrls"][-1]["URL"].replace("127.0.0.1", "localhost")
    status, said = download()
    assert status == 2
    assert "was not sent your token" in said
    assert not any("Authorization" in headers for _, _, headers in nasa.requests)


def test_a_netrc_password_with_escapes_is_tried_as_typed_and_then_unescaped(nasa, out, download, monkeypatch):
    monkeypatch.delenv("EARTHDATA_TOKEN")
    escaped = PASSWORD.replace(" ", "\\ ")
    Path(os.environ["NETRC"]).write_text(
        f"machine urs.earthdata.nasa.gov login {USERNAME} password {escaped}\n"
    )
    assert download()[0] == 0
    assert len(nasa.seen("api")) == 2
