"""`airsmodis download` where the records give no checksum: a file is not trusted for being there."""

import pytest

from tests.archive.granules import airs_name, all_files, assert_fetched, details, modis_names
from tests.formats.files import airs_fields, modis_fields, write_hdf4
from tests.formats.spoil import flip_a_compressed_bit, truncate

NAMES = AIRS, RADIANCE, GEOLOCATION = [airs_name(125), *modis_names("1230")]


@pytest.fixture
def record(nasa, tmp_path):
    """Real granules in place of noise, with sizes in MB alone."""
    for name, fields in zip(NAMES, (airs_fields(), *zip(modis_fields())), strict=True):
        content = write_hdf4(tmp_path / name, *fields).read_bytes()
        details(added := nasa.add(name, content)).clear()
        details(added).update(Size=len(content) / 2**20, SizeUnit="MB")


def blank_the_end(path):
    """As a download manager leaves a file that it had reserved room for."""
    size = path.stat().st_size
    path.write_bytes(truncate(path, 0.5).read_bytes().ljust(size, b"\0"))


FAULTS = {
    "truncated": truncate,
    "a flipped bit": flip_a_compressed_bit,
    "zeros at the end": blank_the_end,
    "a web page": lambda path: path.write_text("<html>Please log in</html>"),
    "empty": lambda path: path.write_bytes(b""),
    "another product": lambda path: write_hdf4(path, {"Height": modis_fields()[1]["Height"]}),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_downloading_again_mends_each_product(nasa, out, download, fault):
    assert download(125)[0] == 0
    for name in NAMES:
        FAULTS[fault](out / name)
    status, said = download(125)
    assert (status, f"{out / AIRS}: " in said) == (0, True)
    assert_fetched(nasa, out, NAMES)


def test_a_file_of_another_time_is_replaced_and_sound_ones_are_kept(nasa, out, download):
    download(125)
    write_hdf4(out / GEOLOCATION, modis_fields(first_s=86400)[1])
    nasa.downloads.clear()
    assert download(125)[0] == 0
    assert nasa.downloads == {GEOLOCATION: 1}


@pytest.mark.parametrize("fault", ["truncated", "a flipped bit"])
def test_a_file_that_the_server_spoils_is_not_kept_but_the_others_are(nasa, out, download, tmp_path, fault):
    nasa.files[RADIANCE] = FAULTS[fault](tmp_path / RADIANCE)
    status, said = download(125)
    assert (status, f"{RADIANCE}: the file is damaged" in said) == (2, True)
    assert [name for name in all_files(out) if "hdf" in name] == [AIRS]
