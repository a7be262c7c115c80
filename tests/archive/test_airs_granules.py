"""Which AIRS files stand for the granules in some files and folders."""

import logging
import shutil
from itertools import permutations

import pytest

from airsmodis.archive.catalogue import Catalogue
from airsmodis.errors import InputError
from tests.formats.files import AIRS_NAME, airs_fields, write_hdf4, write_pair
from tests.formats.spoil import flip_a_compressed_bit, truncate

NEWER = AIRS_NAME.replace("G14121", "G19001")


def find_airs(paths):
    return Catalogue.of_paths(airs=paths).airs_files()


def granule(path, scans=3, channels=2378, change=lambda sds: None, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    sds, vdata = airs_fields(scans, channels)
    change(sds)
    return write_hdf4(path, sds, vdata, **options)


LESSER = {
    "fewer scans": lambda path: granule(path, scans=2),
    "fewer channels": lambda path: granule(path, channels=300),
    "scans that are fill": lambda path: granule(path, change=lambda sds: sds["state"][1:].fill(3)),
    "no quality flags": lambda path: granule(path, change=lambda sds: sds.pop("CalFlag")),
    "truncated": lambda path: truncate(granule(path)),
    "corrupt": lambda path: flip_a_compressed_bit(granule(path)),
    "a web page": lambda path: path.write_text("<html>"),
    "corrected": lambda path: granule(path, attributes={"airsmodis_corrected": "yes"}),
}


@pytest.mark.parametrize("case", LESSER)
def test_a_newer_but_lesser_copy_is_passed_over_and_logged(tmp_path, caplog, case):
    caplog.set_level(logging.INFO)
    whole, lesser = granule(tmp_path / AIRS_NAME), tmp_path / NEWER
    LESSER[case](lesser)
    assert find_airs([whole, lesser]) == find_airs([lesser, whole]) == find_airs(tmp_path) == [whole]
    assert f"passing over {lesser}" in caplog.text


def test_of_equal_copies_the_newest_wins_whatever_the_order(tmp_path):
    paths = [granule(tmp_path / name) for name in (f"a/{AIRS_NAME}", f"b/{NEWER}", f"c/{NEWER}")]
    assert {find_airs(order)[0] for order in permutations(paths)} == {paths[1]}


def test_a_channel_subset_is_found_when_it_is_all_there_is(tmp_path):
    subset = granule(tmp_path / AIRS_NAME.replace("AIRS_Rad", "SUBIBRAD"), channels=300)
    assert find_airs(tmp_path) == [subset]


def test_a_renamed_copy_is_known_by_its_times(tmp_path):
    renamed = granule(tmp_path / "mine.hdf")
    granule(tmp_path / AIRS_NAME, scans=1)
    assert find_airs(tmp_path) == [renamed]


def test_a_search_finds_only_original_level_1b_in_time_order(tmp_path):
    later = granule(tmp_path / "a" / AIRS_NAME.replace(".125.", ".126."))
    first = shutil.copy(later, tmp_path / AIRS_NAME)
    write_pair(tmp_path)
    other = AIRS_NAME.replace(".125.", ".127.")
    for name in (".{}.hdf", "{}.corrected.hdf", "{}.partial.hdf", "{}.hdf.part", "{}.hdf.xml"):
        shutil.copy(later, tmp_path / name.format(other.removesuffix(".hdf")))
    shutil.copy(later, tmp_path / other.replace("L1B", "L1C"))
    for name in (other, "renamed.hdf"):
        LESSER["corrected"](tmp_path / name)
    assert find_airs(tmp_path) == [first, later]
    assert find_airs(tmp_path.glob("AIRS*.12[56].*")) == [first]


def test_a_glob_that_catches_our_output_gives_the_original(tmp_path):
    original = granule(tmp_path / AIRS_NAME)
    LESSER["corrected"](original.with_suffix(".corrected.hdf"))
    original.with_suffix(".corrected.nc").touch()
    assert find_airs(tmp_path.iterdir()) == [original]


def test_what_cannot_be_read_is_left_for_the_reader_to_report(tmp_path):
    broken = [truncate(granule(tmp_path / name)) for name in (AIRS_NAME, NEWER)]
    assert find_airs([tmp_path, tmp_path / "typo.hdf"]) == [broken[0], tmp_path / "typo.hdf"]


def test_a_folder_without_granules_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no AIRS L1B granule here"):
        find_airs(tmp_path)
