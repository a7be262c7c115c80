"""The workflow's choice among a user's files, which is the commands' choice."""

import pytest

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_local, gather_remote
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.archive.selection import Request
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from tests.archive.granules import DAY, modis_names, noise, publish
from tests.formats.files import AIRS_NAME, airs_fields, modis_fields, write_hdf4, write_pair
from tests.formats.spoil import flip_a_compressed_bit, truncate

REQUEST = Request(f"{DAY}.125")  # its scans here run from 12:29:40


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def near(folder):
    """As a job gets them."""
    return Catalogue.of_names(Catalogue.of_archive((str(folder),)).files_near(REQUEST.granule))


def gathered(folder):
    gather_local(REQUEST, near(folder), folder.parent / "granule")
    return read_manifest(folder.parent / "granule")


def write_airs(folder, name=AIRS_NAME, scans=2, **options):
    return write_hdf4(folder / name, *airs_fields(scans), **options)


def test_the_whole_sound_copies_are_taken(mine):
    airs, pair = write_airs(mine), write_pair(mine, 25, modis_fields(25, 6, first_s=278))
    write_airs(mine, AIRS_NAME.replace(".hdf", ".SUB.hdf"), scans=1)
    flip_a_compressed_bit(write_airs(mine, AIRS_NAME.replace("G14", "G19")))
    write_pair(mine, 25, modis_fields(25, 2, first_s=278), name="MYD{}.A2014121.12{}.061.2019001000000.hdf")
    files = gathered(mine)
    assert (files.airs, files.modis, files.missing, files.gaps) == (airs, pair, "", ())


def test_a_corrected_copy_under_nasas_name_is_not_a_granule(mine):
    write_airs(mine, attributes={"airsmodis_corrected": "yes"})
    assert gathered(mine).missing == "no AIRS L1B file in archive.folders"


@pytest.mark.parametrize(
    ("first_s", "missing", "gaps"),
    [
        (518, "", ()),
        (525, "", ("MODIS scans cover 56% of its time",)),
        (100, "no pair of", ("no MYD021KM or MYD03 for 12:25",)),
    ],
)
def test_a_direct_broadcast_pass_is_judged_by_its_scans(mine, first_s, missing, gaps):
    write_airs(mine)
    radiance, geolocation = modis_fields(21, 6, first_s=first_s)
    pair = (
        write_hdf4(mine / "a1.14121.1221.1000m.hdf", radiance),
        write_hdf4(mine / "a1.14121.1221.geo.hdf", geolocation),
    )
    files = gathered(mine)
    assert (files.modis, files.missing[:10], files.gaps) == (() if missing else pair, missing, gaps)


def test_a_truncated_local_file_is_downloaded_in_its_place(nasa, mine, tmp_path):
    airs, pair = write_airs(mine), write_pair(mine, 25, modis_fields(25, 6, first_s=278))
    for path in (airs, *pair):
        nasa.add(path.name, path.read_bytes())
    truncate(airs), truncate(pair.radiance)
    gather_remote(
        Earthdata(nasa.cmr_url), REQUEST, near(mine), folder := tmp_path / "granule", tmp_path, False
    )
    assert read_manifest(folder).paths == [folder / airs.name, folder / pair.radiance.name, pair.geolocation]


def test_a_file_that_always_comes_damaged_leaves_its_granule_out_unless_strict(nasa, tmp_path):
    publish(nasa, AIRS_NAME, *(modis := modis_names("1225", "1230", "1235")))
    nasa.files[modis[2]] = noise("another")
    arguments = Earthdata(nasa.cmr_url), REQUEST, Catalogue(), tmp_path / "granule", tmp_path, False
    with pytest.raises(InputError, match="checksum is wrong"):
        gather_remote(*arguments, strict=True)
    gather_remote(*arguments)
    assert read_manifest(tmp_path / "granule").missing.startswith(f"{modis[2]}: its MD5 checksum is wrong")


def test_a_local_subset_does_not_keep_the_whole_granule_from_being_downloaded(nasa, mine, tmp_path):
    write_airs(mine, AIRS_NAME.replace("AIRS_Rad", "SUBIBRAD"))
    write_pair(
        mine, 25, modis_fields(25, 2, first_s=278), name="MYD{}.A2014121.12{}.061.2018052000000.psgscs_05.hdf"
    )
    whole = [write_airs(tmp_path), *write_pair(tmp_path, 25, modis_fields(25, 6, first_s=278))]
    for path in whole:
        nasa.add(path.name, path)
    gather_remote(
        Earthdata(nasa.cmr_url), REQUEST, near(mine), folder := tmp_path / "granule", tmp_path, False
    )
    assert read_manifest(folder).paths == [folder / path.name for path in whole]


def test_a_file_that_the_user_may_not_read_leaves_its_granule_out(mine, monkeypatch):
    airs = write_airs(mine)
    monkeypatch.setattr("os.access", lambda path, mode: path != airs)  # permissions do not bind root
    files = gathered(mine)
    assert (files.paths, files.missing) == ([], f"{AIRS_NAME}: you have no permission to read it")


def test_a_job_reads_the_pairs_of_its_manifest_without_choosing_again(mine, monkeypatch):
    airs, pair = write_airs(mine), write_pair(mine, 25, modis_fields(25, 6, first_s=278))
    files = gathered(mine)
    monkeypatch.delattr(Catalogue, "pairs")
    modis = read_overlapping_modis(read_l1b(airs, ()), files.pairs)
    assert modis.file_names == f"{pair.radiance.name}, {pair.geolocation.name}"


def test_why_no_pair_could_be_chosen_reaches_the_job_that_reads_modis(mine):
    write_airs(mine)
    damaged = truncate(write_pair(mine, 25, modis_fields(25, 6, first_s=278)).radiance)
    files = gathered(mine)
    assert not files.missing
    with pytest.raises(InputError, match=f"^{damaged}: the file is damaged"):
        _ = files.pairs


def test_damage_is_told_even_if_the_granule_also_lacks_modis(mine):
    truncate(write_airs(mine))
    assert f"in archive.folders; {AIRS_NAME}: the file is damaged" in gathered(mine).missing
