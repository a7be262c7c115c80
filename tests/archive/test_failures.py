"""Which failures of a download are tried again, and what the others say."""

import errno
import shutil
import socket
import ssl
import subprocess

import pytest

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_remote
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import LISTS, read_list
from airsmodis.archive.nasa.pinned import fetch_public
from airsmodis.archive.nasa.web import Web, restart_if_unreachable, retry
from airsmodis.archive.preflight import check_remote
from airsmodis.archive.selection import Request
from airsmodis.errors import InputError
from airsmodis.formats.products.manifest import read_manifest
from tests.archive.granules import AIRS, DAY, SIZE, airs_name, assert_fetched, details, noise, publish
from tests.archive.server import HTML, Handler, Nasa, answer


@pytest.mark.parametrize("route", ["data", "storage"])
def test_a_listed_file_is_asked_for_again_after_404(nasa, out, download, waits, route):
    nasa.fail(route, answer(404, HTML), times=3, name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert waits == [1, 2, 4]


def test_a_404_in_a_resumed_download_loses_nothing(nasa, out, download):
    nasa.fail("storage", nasa.cut(2 << 16), times=1, name=AIRS)
    nasa.fail("storage", answer(404), times=1, name=AIRS)
    assert download()[0] == 0
    assert nasa.seen("storage", AIRS)[-1]["Range"] == f"bytes={2 << 16}-"


@pytest.mark.parametrize(("status", "expected"), [(404, [1, 2, 4, 8, 16]), (410, [])])
def test_a_file_that_stays_missing_is_fetched_by_the_next_run(nasa, out, download, waits, status, expected):
    nasa.fail("storage", answer(status), name=AIRS)
    assert (download()[0], waits) == (2, expected)
    nasa.faults.clear()
    assert download()[0] == 0
    assert_fetched(nasa, out)


def test_a_job_asks_again_for_what_an_earlier_job_could_not_get(nasa, record, tmp_path, waits):
    request = Request(f"{DAY}.124", modis=False)
    nasa.fail("storage", answer(404), times=6)
    for gone in ([AIRS], []):
        gather_remote(Earthdata(nasa.cmr_url), request, Catalogue(), tmp_path / "granule", tmp_path, False)
        assert read_list(tmp_path / LISTS, request.granule).gone == gone
    assert read_manifest(tmp_path / "granule").airs.read_bytes() == nasa.content(AIRS)


def test_a_job_outlasts_an_outage_but_does_not_repeat_a_refusal(nasa, record, tmp_path, waits):
    def job():
        started.append(len(waits))
        request = Request(f"{DAY}.124", modis=False)
        gather_remote(Earthdata(nasa.cmr_url), request, Catalogue(), tmp_path / "granule", tmp_path, False)

    started = []
    nasa.fail("storage", answer(503), times=14)
    restart_if_unreachable(job)
    assert started == [0, 5, 10]
    assert read_manifest(tmp_path / "granule").airs.read_bytes() == nasa.content(AIRS)

    shutil.rmtree(tmp_path / "granule")
    started.clear()
    nasa.fail("data", answer(403))
    with pytest.raises(InputError, match="403"):
        restart_if_unreachable(job)
    assert len(started) == 1


def test_the_check_neither_forgets_nor_stops_at_files_that_stay_missing(nasa, tmp_path, waits):
    publish(nasa, *map(airs_name, range(1, 7)))
    nasa.files.clear()
    earthdata, requests = Earthdata(nasa.cmr_url), [Request(f"{DAY}.00{n}", modis=False) for n in range(1, 7)]
    for request in requests:
        gather_remote(earthdata, request, Catalogue(), tmp_path / request.granule, tmp_path, False)
    assert "Found 6 of 6 granules." in list(check_remote(earthdata, requests, Catalogue(), tmp_path, (), 3))
    assert read_list(tmp_path / LISTS, requests[0].granule).gone == [airs_name(1)]


@pytest.mark.parametrize(("extra", "fetched"), [(b"", 0), (b"more", 1)])
def test_a_416_need_not_give_the_length(nasa, record, out, download, extra, fetched):
    del details(record)["SizeInBytes"]
    out.mkdir()
    (out / f".{AIRS}.partial").write_bytes(noise(AIRS, SIZE) + extra)
    nasa.fail("storage", answer(416), times=1, name=AIRS)
    assert download()[0] == 0
    assert_fetched(nasa, out)
    assert nasa.downloads[AIRS] == fetched


def failure(url):
    web = Web()
    with pytest.raises(InputError) as raised:
        retry(lambda: web.open(url, {}), "Asking", web.patience)
    return str(raised.value)


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    """A server with a certificate of its own making, and that certificate."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl, to make a certificate")
    key, certificate = (tmp_path_factory.mktemp("tls") / name for name in ("key", "site.pem"))
    words = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*words.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context, nasa = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Nasa()
    context.load_cert_chain(certificate, key)
    nasa._servers[0].socket = context.wrap_socket(nasa._servers[0].socket, server_side=True)
    with nasa:
        yield nasa.url.replace("http:", "https:") + "/x", certificate


@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"])
def test_certificates_that_cannot_be_loaded_are_named_at_once(secure, tmp_path, monkeypatch, waits, variable):
    url, certificate = secure
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    assert "could not be verified (self-signed certificate)" in failure(url).replace(
        "self signed", "self-signed"
    )
    monkeypatch.setenv(variable, str(bundle := tmp_path / "site.cer"))
    assert failure(url).startswith(f"{variable}: {bundle} cannot be read")
    for content in (b"", ssl.PEM_cert_to_DER_cert(certificate.read_text())):
        bundle.write_bytes(content)
        assert failure(url).startswith(f"{variable}: {bundle} holds no certificate in PEM form")
    with pytest.raises(InputError, match=f"^{variable}: .*openssl x509"):
        fetch_public(url, tmp_path / "table", "", "give its path")
    assert not waits
    shutil.copy(certificate, bundle)
    assert Web().open(url, {}).status_code == 404


def test_a_server_that_speaks_no_tls_is_not_waited_for(nasa, waits):
    assert "no secure connection could be agreed" in failure(nasa.url.replace("http:", "https:"))
    assert not waits


@pytest.mark.parametrize(
    ("proxy", "cause"),
    [
        ("http://me:s3cret@{}", "Your proxy refused the connection to 127.0.0.1 (407)"),
        ("http://", "the proxy cannot be used"),
    ],
)
def test_a_proxy_that_will_not_serve_is_named_at_once(nasa, monkeypatch, waits, proxy, cause):
    monkeypatch.setattr(Handler, "do_CONNECT", answer(407), raising=False)
    monkeypatch.setattr("airsmodis.archive.nasa.hosts.is_loopback", lambda url: False)  # or it is bypassed
    monkeypatch.setenv("HTTPS_PROXY", proxy.format(nasa.url.removeprefix("http://")))
    said = failure(nasa.storage_url.replace("http:", "https:"))
    assert cause in said and "s3cret" not in said
    assert not waits


@pytest.mark.parametrize(
    ("error", "cause", "retries"),
    [
        (socket.gaierror(socket.EAI_NONAME, "unknown"), "no such host is known here", 0),
        (OSError(errno.ENETUNREACH, "Network is unreachable"), "cannot be reached from here", 0),
        (socket.gaierror(socket.EAI_AGAIN, "later"), "could not be looked up", 5),
        (ConnectionRefusedError(errno.ECONNREFUSED, "refused"), "failed, after 6 attempts", 5),
    ],
)
def test_a_machine_without_the_internet_is_told_so(nasa, monkeypatch, waits, error, cause, retries):
    def fail(*_, **__):
        raise error

    web = Web()
    web.open(nasa.url + "/x", {}).close()
    monkeypatch.setattr("urllib3.util.connection.create_connection", fail)
    assert cause in failure(nasa.url + "/x")
    assert len(waits) == retries
    with pytest.raises(InputError, match="after 6 attempts"):  # it has worked before, so it may again
        retry(lambda: web.open(nasa.storage_url + "/x", {}), "Asking", web.patience)
