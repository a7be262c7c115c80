import logging
import os
from pathlib import Path

import pytest

from airsmodis.archive.nasa import web
from airsmodis.commands.cli import main
from tests.archive.granules import AIRS, DAY, SIZE, airs_name, modis_names, publish
from tests.archive.guard import sitecustomize
from tests.archive.server import TOKEN, Nasa


def isolate(monkeypatch, folder):
    """Give this process and its children the test token, none of the user's, and loopback alone."""
    for name in list(os.environ):
        if name.startswith("EARTHDATA_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("EARTHDATA_TOKEN", TOKEN)
    monkeypatch.setenv("NETRC", str(folder / "netrc"))
    monkeypatch.setenv(sitecustomize.RECORD, str(folder / "attempts"))
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent), prepend=os.pathsep)
    return folder / "attempts"


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch, tmp_path_factory):
    attempts = isolate(monkeypatch, tmp_path_factory.mktemp("guard"))
    yield attempts
    assert not attempts.exists(), f"the test tried to reach {attempts.read_text()}"


@pytest.fixture
def nasa():
    with Nasa() as server:
        yield server


@pytest.fixture
def waits(monkeypatch):
    """The back-off times, recorded in place of being slept."""
    recorded = []
    monkeypatch.setattr(web, "sleep", recorded.append)
    return recorded


@pytest.fixture
def record(nasa):
    """Granule 124 among its neighbours. Returns its record."""
    publish(nasa, airs_name(123), airs_name(125), *modis_names("1215", "1220", "1225", "1230", "1235"))
    return publish(nasa, AIRS, size=SIZE)[0]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "my granules"


@pytest.fixture
def download(nasa, record, out, waits, capsys, caplog):
    """Runs the command, and gives its status and all that it said, which never holds a secret."""
    caplog.set_level(logging.INFO)

    def run(*granules, date=DAY, options=()):
        numbers = [str(number) for number in granules or [124]]
        arguments = ["--date", date, "--granule", *numbers, "-o", str(out), "--cmr-url", nasa.cmr_url]
        status = main(["download", *arguments, *options])
        said = "".join(capsys.readouterr()) + caplog.text
        saved = "".join(path.read_text() for path in out.rglob("*.json"))
        assert "s3cret" not in said + saved
        return status, said

    return run
