"""Who gets the token, and where credentials are read from. Nothing here opens a connection."""

import os
from pathlib import Path

import pytest

from airsmodis.archive.nasa import hosts
from airsmodis.archive.nasa.credentials import find_credentials
from airsmodis.errors import InputError

LISTED = "https://data.gesdisc.earthdata.nasa.gov/data/a.hdf"
MOCK = "http://127.0.0.1:8000/search/"


@pytest.mark.parametrize(
    ("url", "trusted"),
    [
        (LISTED, True),
        ("https://data.laadsdaac.earthdatacloud.nasa.gov/prod-lads/a.hdf", True),
        ("https://airsl1.gesdisc.eosdis.nasa.gov/a.hdf", True),
        ("https://URS.earthdata.nasa.gov/oauth/authorize", True),
        ("http://data.gesdisc.earthdata.nasa.gov/a.hdf", False),
        ("https://storage.example/a.hdf", False),
        ("https://earthdata.nasa.gov.example/a.hdf", False),
        ("https://notearthdata.nasa.gov/a.hdf", False),
        ("https://earthdata.nasa.gov@storage.example/a.hdf", False),
        ("https://storage.example\\.earthdata.nasa.gov/a.hdf", False),
        ("http://127.0.0.1:8000/a.hdf", False),
    ],
)
def test_only_earthdata_gets_the_token_by_default(url, trusted):
    assert hosts.may_have_token(url, LISTED, hosts.CMR_URL) is trusted
    assert hosts.may_have_token(url, url, hosts.CMR_URL) is trusted


def test_a_named_host_gets_it_but_not_the_target_of_its_redirect():
    listed = "http://127.0.0.1:8001/a.hdf"
    assert hosts.may_have_token(listed, listed, MOCK)
    assert hosts.may_have_token("http://127.0.0.1:8000/a.hdf", listed, MOCK)
    assert not hosts.may_have_token("http://127.0.0.1:8002/a.hdf", listed, MOCK)
    assert not hosts.may_have_token("http://localhost:8001/a.hdf", listed, MOCK)


def test_old_links_are_secured_and_the_login_follows_a_local_search():
    assert hosts.secured(LISTED.replace("https", "http")) == LISTED
    assert hosts.login_origin(MOCK) == "http://127.0.0.1:8000"
    assert hosts.login_origin("https://mirror.example/search/") == "https://urs.earthdata.nasa.gov"


@pytest.mark.parametrize("url", ["http://mirror.example/search/", "cmr", "https://a:s3cret@mirror.example/"])
def test_unsafe_search_addresses_are_refused(url):
    with pytest.raises(InputError, match="must start with https") as error:
        hosts.check_cmr_url(url)
    assert "s3cret" not in str(error.value)


@pytest.mark.parametrize("typed", ["abc.def", " abc.def\r\n", '"abc.def"', "Bearer abc.def"])
def test_a_token_as_pasted(monkeypatch, typed):
    monkeypatch.setenv("EARTHDATA_TOKEN", typed)
    assert find_credentials().token == "abc.def"
    assert "abc" not in repr(find_credentials())


def test_a_broken_token_is_not_quoted(monkeypatch):
    monkeypatch.setenv("EARTHDATA_TOKEN", "s3cret\nmore")
    with pytest.raises(InputError, match="not a token") as error:
        find_credentials()
    assert "s3cret" not in str(error.value)


@pytest.fixture
def netrc(monkeypatch):
    monkeypatch.setenv("EARTHDATA_TOKEN", "")
    return Path(os.environ["NETRC"])


@pytest.mark.parametrize(("mark", "newline"), [("", "\n"), ("\ufeff", "\r\n")])
def test_netrc_is_the_last_resort(netrc, monkeypatch, mark, newline):
    lines = ["machine URS.earthdata.nasa.gov", "  login me", '  password "two words"', ""]
    netrc.write_bytes((mark + newline.join(lines)).encode())
    assert (find_credentials().username, find_credentials().password) == ("me", "two words")
    monkeypatch.setenv("EARTHDATA_USERNAME", "you")
    monkeypatch.setenv("EARTHDATA_PASSWORD", "word")
    assert find_credentials().username == "you"
    monkeypatch.setenv("EARTHDATA_TOKEN", "abc")
    assert find_credentials().origin == "EARTHDATA_TOKEN"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("machine urs.earthdata.nasa.gov login me password two s3cret", "not a valid .netrc"),
        ("default login me password s3cret", "No Earthdata credentials"),
    ],
)
def test_an_unusable_netrc_is_not_quoted(netrc, text, message):
    netrc.write_text(text)
    with pytest.raises(InputError, match=message) as error:
        find_credentials()
    assert "s3cret" not in str(error.value)


ENTRY = "machine urs.earthdata.nasa.gov login me password {}\n"


@pytest.mark.parametrize(
    "password", ["ab\\cd", "ends\\", "#hash", "it's", 'a"b', "pä$$wörd", "machine", "a\\\\b"]
)
def test_a_netrc_password_is_taken_as_typed(netrc, password):
    netrc.write_text(ENTRY.format(password) + "machine example.org login x password y\n")
    assert find_credentials().password == password


@pytest.mark.parametrize(
    "foreign",
    [
        b"machine example.org login x password y protocol https\n",
        b'machine example.org login x password "never closed\n',
        b"machine example.org login x password two words\n",
        b"machine example.org login x password\n",
        b"machine example.org login Jos\xe9 password y # machine urs.earthdata.nasa.gov\n",
        b"macdef init\nmachine urs.earthdata.nasa.gov login no password no\n\n",
        b"default login anonymous password y\n",
    ],
)
def test_other_services_entries_do_not_matter(netrc, foreign):
    netrc.write_bytes(foreign + ENTRY.format("wörd").encode() + foreign)
    assert (find_credentials().username, find_credentials().password) == ("me", "wörd")
