import logging
import shutil
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import pytest

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.overlap import find_modis
from airsmodis.errors import InputError
from airsmodis.formats.hdf import either
from airsmodis.formats.names import ModisPair
from tests.formats.files import (
    AIRS_NAME,
    HALF_PAST,
    airs_fields,
    as_collection_7,
    inventory,
    modis_fields,
    write_hdf4,
    write_pair,
)
from tests.formats.spoil import flip_a_compressed_bit, truncate

SPAN = (HALF_PAST - 20, HALF_PAST + 340)


def test_a_crowded_folder(tmp_path):
    right = [
        write_pair(tmp_path / "z é", 25, modis_fields(25, first_s=290)),
        write_pair(tmp_path / "a" / "b", 30, name="myd{}.a2014121.12{}.061.2018052000000.HDF"),
        write_pair(tmp_path, 35, name="MYD{}.A2014121.12{}.061.NRT (1).hdf"),
    ]
    write_pair(tmp_path, 40)
    write_pair(tmp_path, name="MOD{}.A2014121.12{}.061.2019001000000.hdf")
    write_hdf4(tmp_path / "airs.hdf", *airs_fields(scans=1))
    for name in (
        AIRS_NAME,
        "broken.hdf",
        "MYD021KM.A2014122.1230.061.2018052000000.hdf",
        "MYD021KM.A2014121.1230.007.2026001000000.nc",
        "MYD021KM.A2014121.1230.061.2019001000000.hdf.xml",
        "._MYD021KM.A2014121.1230.061.2019001000000.hdf",
        "MYD35_L2.A2014121.1230.061.2018052000000.hdf",
    ):
        (tmp_path / name).write_text("<html>")
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "dangling.hdf").symlink_to(tmp_path / "gone")
    assert find_modis(tmp_path, *SPAN) == right
    assert find_modis([str(path) for pair in right[::-1] for path in pair] * 2, *SPAN) == right
    assert find_modis([*tmp_path.glob("[AMb]*"), *right[0], *right[1]], *SPAN) == right


def test_the_newest_sound_production_is_taken(tmp_path, caplog):
    write_pair(tmp_path, name="MYD{}.A2014121.12{}.006.2020001000000.hdf")
    older = write_pair(tmp_path)
    newer = write_pair(tmp_path, name="MYD{}.A2014121.12{}.061.2019001000000.hdf")
    assert find_modis([tmp_path], *SPAN) == [newer]
    newer.radiance.write_bytes(newer.radiance.read_bytes()[:3000])
    assert find_modis([tmp_path], *SPAN) == [ModisPair(older.radiance, newer.geolocation)]
    assert "truncated" in caplog.text


def test_renamed_files_are_paired_by_position(tmp_path):
    pairs = [write_pair(tmp_path, minute, name="{}-{}.hdf") for minute in (30, 35, 50)]
    assert find_modis([tmp_path], *SPAN) == pairs[:2]
    pairs[0].geolocation.unlink()
    with pytest.raises(InputError, match="Restore NASA's name"):
        find_modis([pairs[0].radiance], *SPAN)


def test_renamed_files_are_known_by_their_metadata(tmp_path):
    radiance, geolocation = modis_fields()
    del radiance["Latitude"], geolocation["EV start time"]
    metadata = inventory(RANGEBEGINNINGDATE="2014-05-01", RANGEBEGINNINGTIME="12:30:00.000000")
    pair = write_pair(tmp_path, fields=(radiance, geolocation), name="{}-{}", attributes=metadata)
    assert find_modis(pair, *SPAN) == [pair]


def test_a_renamed_real_file_tells_its_time(shared, tmp_path):
    shutil.copy(next((shared / "data/modis/myd03").glob("*A2019299*")), tmp_path / "geo.hdf")
    with pytest.raises(InputError, match="start from 2019-10-26 10:25"):
        find_modis([tmp_path], *SPAN)


def test_partial_cover_is_no_error(tmp_path, caplog):
    write_pair(tmp_path, 25)  # its three scans end long before the span
    pair = write_pair(tmp_path, 30)
    write_pair(tmp_path, 35).radiance.unlink()
    assert find_modis([tmp_path], *SPAN) == [pair]
    assert "MYD021KM.A2014121.1235" in caplog.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"name": "MOD{}.A2014121.12{}.061.2018052000000.hdf"}, "Terra's"),
        ({"attributes": inventory(SHORTNAME="MOD03")}, "Terra's"),
        ({"name": "MYD{}.A2014121.12{}.008.2036001000000.nc"}, r"Collection 8\. Give Collection 6\.1 or 7"),
        ({"minute": 50}, "overlap the time of the AIRS granule, 2014-05-01 12:29:40.*\n.*2014-05-01 12:50"),
        ({"fields": modis_fields(first_s=86400)}, "of another time, 2014-05-02 12:30"),
        ({"fields": (modis_fields()[0], modis_fields(columns=20)[1])}, "does not match"),
        ({"fields": (modis_fields()[1], modis_fields()[1])}, "this is MYD03"),
    ],
)
def test_the_wrong_files_alone(tmp_path, options, cause):
    write_pair(tmp_path, **options)
    with pytest.raises(InputError, match=cause):
        find_modis([tmp_path], *SPAN)


def test_a_needed_file_that_is_missing_or_broken(tmp_path):
    with pytest.raises(InputError, match="no Aqua MODIS files"):
        find_modis([tmp_path], *SPAN)
    write_pair(tmp_path, 35)
    pair = write_pair(tmp_path)
    with pytest.raises(InputError, match="typo: no such file or folder"):
        find_modis([tmp_path, tmp_path / "typo"], *SPAN)
    with pytest.raises(InputError, match=r"MYD021KM\.A2014121\.1230.* is missing"):
        find_modis([pair.geolocation], *SPAN)
    pair.geolocation.write_text("<html>")
    with pytest.raises(InputError, match=r"MYD03.*web page"):
        find_modis([tmp_path], *SPAN)
    h5py.File(pair.geolocation, "w").close()
    with pytest.raises(InputError, match="another product"):
        find_modis([tmp_path], *SPAN)
    pair.geolocation.unlink()
    with pytest.raises(InputError, match=r"MYD03\.A2014121\.1230.* is missing"):
        find_modis([tmp_path], *SPAN)


def test_of_two_subsets_of_a_granule_the_one_that_overlaps_is_taken(tmp_path):
    write_pair(tmp_path / "early", 25)
    late = write_pair(tmp_path / "late", 25, modis_fields(25, first_s=290))
    assert find_modis([tmp_path], *SPAN) == [late]


NEWER = "MYD{}.A2014121.12{}.061.2019001000000.hdf"


def write_seven(folder, minute=30):
    with TemporaryDirectory() as scratch:
        return ModisPair(*(as_collection_7(path, folder) for path in write_pair(Path(scratch), minute)))


def with_bands(*planes, **options):
    radiance, geolocation = modis_fields(**options)
    counts, attributes = radiance["EV_1KM_Emissive"]
    names = ",".join(attributes["band_names"].split(",")[plane] for plane in planes)
    kept = {key: attributes[key][list(planes)] for key in ("radiance_scales", "radiance_offsets")}
    return {"EV_1KM_Emissive": (counts[list(planes)], kept | {"band_names": names})}, geolocation


@pytest.mark.parametrize(
    "fields",
    [modis_fields(scans=2), modis_fields(columns=20), with_bands(10, 11)],
    ids=["scans", "columns", "bands"],
)
def test_a_newer_subset_does_not_shadow_the_whole_granule(tmp_path, caplog, fields):
    caplog.set_level(logging.INFO)
    whole, subset = write_pair(tmp_path), write_pair(tmp_path, fields=fields, name=NEWER)
    for order in list(permutations([*whole, *subset]))[::5]:
        (pair,) = find_modis(order, *SPAN)
        assert pair.radiance == whole.radiance
    assert f"passing over {subset.radiance}: it covers less" in caplog.text


def test_a_copy_with_band_31_beats_a_larger_one_without(tmp_path):
    needed = write_pair(tmp_path, fields=with_bands(10, 11))
    write_pair(tmp_path, fields=with_bands(*range(10)), name=NEWER)
    assert find_modis(tmp_path, *SPAN)[0].radiance == needed.radiance


def test_a_copy_whose_damage_shows_only_when_inflated_is_passed_over(tmp_path, caplog):
    older, newer = write_pair(tmp_path), write_pair(tmp_path, name=NEWER)
    flip_a_compressed_bit(newer.radiance)
    assert find_modis(tmp_path, *SPAN) == [ModisPair(older.radiance, newer.geolocation)]
    assert f"passing over {newer.radiance}: the file is damaged" in caplog.text


def write_pass(folder, names=("a1.14121.1221.1000m.hdf", "a1.14121.1221.geo.hdf"), first_s=530, scans=30):
    """From 12:21 and `first_s` seconds."""
    fields = modis_fields(21, scans, first_s=first_s)
    return ModisPair(*(write_hdf4(folder / name, sds) for name, sds in zip(names, fields, strict=True)))


@pytest.mark.parametrize(
    "names",
    [
        ("a1.14121.1221.1000m.hdf", "a1.14121.1221.geo.hdf"),
        ("MYD021KM.14121122110.hdf", "MYD03.14121122110.hdf"),
        ("MYD021KM.A2014121.1220.061.2014121130000.hdf", "MYD03.A2014121.1220.061.2014121130000.hdf"),
    ],
)
def test_a_pass_that_began_long_before_is_judged_by_its_scans(tmp_path, names):
    pair = write_pass(tmp_path, names)
    assert find_modis(tmp_path, *SPAN) == [pair]


@pytest.mark.parametrize(("scans", "takes_pass"), [(30, True), (10, False)])
def test_a_pass_and_the_granules_that_it_repeats_are_never_joined(tmp_path, scans, takes_pass):
    granules = [
        write_pair(tmp_path, 25, modis_fields(25, 6, first_s=291)),
        write_pair(tmp_path, 30, modis_fields(30, 6)),
    ]
    later, whole = write_pair(tmp_path, 35), write_pass(tmp_path, scans=scans)
    assert find_modis(tmp_path, *SPAN) == [*([whole] if takes_pass else granules), later]


def test_a_damaged_pass_is_an_error_only_if_nothing_else_covers_its_time(tmp_path):
    truncate(write_pass(tmp_path).geolocation)
    granule = write_pair(tmp_path)
    assert find_modis(tmp_path, HALF_PAST, HALF_PAST + 4) == [granule]
    with pytest.raises(InputError, match=r"geo\.hdf: the file is damaged"):
        find_modis(tmp_path, *SPAN)


def test_collections_are_never_stitched_and_6_1_wins_a_tie(tmp_path, caplog):
    seven = [write_seven(tmp_path, minute) for minute in (30, 35)]
    six = [write_pair(tmp_path, 30)]
    assert find_modis(tmp_path, *SPAN) == seven
    six.append(write_pair(tmp_path, 35))
    assert find_modis(tmp_path, *SPAN) == six
    truncate(six[1].radiance)
    assert find_modis(tmp_path, *SPAN) == seven
    assert find_modis([*six[0], *seven[1]], *SPAN) == six[:1]
    assert any(
        record.levelname == "WARNING" and "cover is partial" in record.message for record in caplog.records
    )


def test_renamed_collection_7_files_are_known_by_their_contents(tmp_path):
    pair = ModisPair(*(path.rename(tmp_path / f"{path.name[3:6]}.nc") for path in write_seven(tmp_path)))
    write_pair(tmp_path / "other", 50)
    assert find_modis(tmp_path, *SPAN) == [pair]


def test_collections_are_never_paired(tmp_path):
    six, seven = write_pair(tmp_path), write_seven(tmp_path)
    with pytest.raises(InputError, match=r"of Collection 7, is missing.*Collection 6\.1 cannot be paired"):
        find_modis([seven.radiance, six.geolocation], *SPAN)


def test_in_a_big_folder_only_the_overlapping_files_are_opened(tmp_path, monkeypatch):
    pairs = [write_pair(tmp_path, 25, modis_fields(25, first_s=290)), write_pair(tmp_path, 30)]
    for minute in range(0, 12 * 60 + 25, 5):
        for product in ("021KM", "03"):
            (
                tmp_path / f"MYD{product}.A2014121.{minute // 60:02d}{minute % 60:02d}.061.2018052000000.hdf"
            ).touch()
    files, opened, file_kind = Catalogue.of_paths(modis=tmp_path), set(), either.file_kind
    monkeypatch.setattr(either, "file_kind", lambda path: opened.add(path) or file_kind(path))
    monkeypatch.setattr("os.scandir", None)
    assert files.pairs(*SPAN) == pairs
    assert opened == {*pairs[0], *pairs[1]}
