import hashlib

import pytest

from airsmodis.archive import ancillary
from airsmodis.archive.nasa.pinned import fetch_pinned, mend_pinned
from airsmodis.errors import InputError
from tests.archive.granules import all_files
from tests.archive.server import HTML, answer

PINS = ancillary.PINNED_FILES | ancillary.PINNED_RESPONSES


def test_the_pins_match_the_real_files_and_their_stated_addresses(shared, nasa, tmp_path):
    stated = (shared / "data" / "README.md").read_text()
    for name, (folder, _) in PINS.items():
        owner, repository, commit, path = folder.split("/", 3)
        assert f"{owner}/{repository}, {commit}, `{path}/`" in stated
        nasa.tables[f"{folder}/{name}"] = next((shared / "data").rglob(name)).read_bytes()
    for name in [*ancillary.PINNED_FILES, ancillary.MODIS_RESPONSES]:
        fetch_pinned(tmp_path / name, nasa.base_url)
    assert all_files(tmp_path) == sorted(PINS)
    assert not any("Authorization" in headers for headers in nasa.seen("tables"))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (answer(200, b"altered"), "checksum is wrong"),
        (answer(404), "404"),
        (answer(200, HTML), "without the file"),
    ],
)
def test_a_table_that_cannot_be_had_points_to_a_local_copy(nasa, tmp_path, fault, cause):
    nasa.fail("tables", fault)
    with pytest.raises(InputError, match=f"{cause}.*give its path under `ancillary`"):
        fetch_pinned(tmp_path / ancillary.PROPERTIES, nasa.base_url)
    assert all_files(tmp_path) == []


def test_a_downloaded_table_that_was_damaged_is_fetched_again(nasa, tmp_path, monkeypatch):
    pins = {name: ("here", hashlib.sha256(name.encode()).hexdigest()) for name in ("a", "b", "c")}
    monkeypatch.setattr(ancillary, "PINNED_RESPONSES", pins)
    nasa.tables = {f"here/{name}": name.encode() for name in pins}
    folder = tmp_path / ancillary.MODIS_RESPONSES
    fetch_pinned(folder, nasa.base_url)
    (folder / "a").write_text("z")
    (folder / "b").unlink()
    nasa.requests.clear()
    mend_pinned(tmp_path, nasa.base_url)
    assert [(folder / name).read_text() for name in pins] == list(pins)
    assert [name for _, name, _ in nasa.requests] == ["a", "b"]
