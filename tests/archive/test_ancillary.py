import pytest

from airsmodis.archive import ancillary
from airsmodis.archive.pinned import fetch_pinned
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
