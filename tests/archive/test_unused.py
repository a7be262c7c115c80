"""Whatever may hold a granule and is not used is named; and a copy's cover is its valid values."""

import gzip
import os
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_local
from airsmodis.archive.overlap import find_modis
from airsmodis.archive.selection import Request
from airsmodis.errors import InputError
from airsmodis.formats.products.manifest import read_manifest
from tests.formats.files import AIRS_NAME, HALF_PAST, airs_fields, modis_fields, write_hdf4, write_pair
from tests.formats.spoil import truncate

SPAN = (HALF_PAST - 20, HALF_PAST + 340)
GRANULE, OTHER = "2014-05-01.125", AIRS_NAME.replace(".125.", ".126.")
NEWER = "MYD{}.A2014121.12{}.061.2019001000000.hdf"


def airs(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_hdf4(path, *airs_fields())


def pack(path):
    packed = path.with_name(f"{path.name}.gz")
    packed.write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    return packed


def dangle(path):
    path.symlink_to("/unmounted/disk")
    return path


def loop(path):
    path.symlink_to(path.name)
    return path


UNUSABLE = {
    **{suffix: (OTHER + suffix, airs, "Unpack it") for suffix in (".gz", ".bz2", ".Z", ".zip", ".tar.gz")},
    "renamed and packed": ("mine.hdf.gz", airs, "Unpack it"),
    "unfinished": (OTHER + ".part", airs, "unfinished"),
    "unfinished by download": (f".{OTHER}.partial", airs, "unfinished"),
    "fetched twice by wget": (OTHER + ".1", airs, "Restore NASA's name"),
    "no suffix": (OTHER.removesuffix(".hdf"), airs, "Restore NASA's name"),
    "in a hidden folder": (f".old/2014/{OTHER}", airs, "its folder is hidden"),
    "an unmounted day": ("122", dangle, "/unmounted/disk leads nowhere"),
    "an unmounted file": (OTHER, dangle, "leads nowhere"),
    "a link to itself": ("122", loop, "leads nowhere"),
    "renamed and cut short": ("mine.hdf", lambda path: truncate(airs(path)), "damaged"),
}


@pytest.mark.parametrize("case", UNUSABLE)
def test_it_is_named_by_the_commands_and_the_workflow(tmp_path, caplog, case):
    name, make, reason = UNUSABLE[case]
    good, bad = airs(tmp_path / AIRS_NAME), make(tmp_path / name)
    catalogue = Catalogue.of_paths(tmp_path)
    assert catalogue.airs_files() == [good]
    assert [(each.path, each.likely) for each in catalogue.unused_airs] == [(bad, True)]
    assert f"Not used: {bad}: " in caplog.text and reason in caplog.text
    archive = Catalogue.of_archive((str(tmp_path),))
    assert [each.path for each in archive.unused.needed_by(archive.granules())] == [bad]


def test_a_folder_that_cannot_be_listed_is_named(tmp_path, monkeypatch):
    shut, scandir = airs(tmp_path / "122" / OTHER).parent, os.scandir

    def refusing(path):  # permissions do not bind root
        if Path(path) == shut:
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    with pytest.raises(InputError, match=f"Not used: {shut}: the folder cannot be listed .Permission denied"):
        Catalogue.of_paths(tmp_path).airs_files()


def test_a_damaged_netcdf_file_is_named_and_sound_ones_are_not(tmp_path):
    for name, kind in (("old.nc", "NETCDF3_CLASSIC"), ("new.nc", "NETCDF4"), ("cut.nc", "NETCDF4")):
        xr.Dataset({"x": np.arange(5000.0)}).to_netcdf(tmp_path / name, format=kind)
    cut = truncate(tmp_path / "cut.nc")
    catalogue = Catalogue.of_paths(tmp_path, tmp_path)
    assert [(each.path, each.likely) for each in catalogue.unused_airs] == [(cut, False)]
    assert list(catalogue.unused_modis) == [cut]


def test_version_5_does_not_make_up_for_a_packed_version_8(tmp_path):
    airs(tmp_path / AIRS_NAME)
    (packed := tmp_path / "AIRS.AQUA.AIRS.20140501T1229.m06.g125.L1B.std.v08_00.G.250124041909.nc.gz").touch()
    assert Catalogue.of_archive((str(tmp_path),)).unused.of_airs(GRANULE)[0].path == packed


def test_a_subset_does_not_make_up_for_the_packed_whole_granule(tmp_path):
    airs(tmp_path / AIRS_NAME.replace("AIRS_Rad", "SUBIBRAD"))
    packed = pack(airs(tmp_path / AIRS_NAME))
    assert [each.path for each in Catalogue.of_paths(tmp_path).unused_airs] == [packed]


def test_what_holds_no_granule_or_has_a_usable_copy_is_not_counted(tmp_path):
    airs(tmp_path / AIRS_NAME), write_pair(tmp_path), write_pair(tmp_path, 35, name="{}-{}.hdf")
    for name in (
        f"{OTHER}.xml",
        f"{OTHER}.md5",
        f"._{OTHER}",
        f"{AIRS_NAME}.gz",
        "notes.txt.gz",
        "MOD03.A2014121.1230.061.hdf.gz",
    ):
        (tmp_path / name).touch()
    (tmp_path / "order.tar").touch()
    catalogue = Catalogue.of_paths(tmp_path, tmp_path)
    catalogue.pairs(*SPAN)
    for unused in (catalogue.unused_airs, catalogue.unused_modis.values()):
        assert [(each.path.name, each.likely) for each in unused] == [("order.tar", False)]


@pytest.mark.parametrize(
    "given", [lambda folder: folder, lambda folder: folder.iterdir()], ids=["folder", "files"]
)
def test_packed_modis_files_are_named_if_they_are_of_the_granules_time(tmp_path, given):
    pair, needed = write_pair(tmp_path, 30), list(map(pack, write_pair(tmp_path, 35)))
    list(map(pack, write_pair(tmp_path, 50)))
    catalogue = Catalogue.of_paths(modis=given(tmp_path))
    assert catalogue.pairs(*SPAN) == [pair]
    assert sorted(catalogue.unused_modis) == needed
    list(map(pack, pair))
    with pytest.raises(InputError, match=r"1230.*\.gz: it is compressed") as refusal:
        find_modis(given(tmp_path), *SPAN)
    assert "airsmodis download" not in str(refusal.value)


def test_a_manifest_names_the_packed_file_that_it_lacks(tmp_path):
    def missing():
        near = Catalogue.of_archive.__wrapped__(Catalogue, (str(tmp_path),)).files_near(GRANULE)
        gather_local(Request(GRANULE), Catalogue.of_names(near), tmp_path / "granule")
        return read_manifest(tmp_path / "granule").missing

    path, packed = (
        airs(tmp_path / AIRS_NAME),
        pack(write_pair(tmp_path, 25, modis_fields(25, 6, first_s=278))[0]),
    )
    assert f"{packed.name}: it is compressed" in missing()
    packed = pack(path)
    assert f"{packed.name}: it is compressed" in missing()


@pytest.mark.parametrize("fill", [-9999, np.nan, 0])
@pytest.mark.parametrize("where", [np.s_[:, 20:], np.s_[..., 100:]], ids=["footprints", "channels"])
def test_a_newer_airs_copy_of_fill_is_passed_over(tmp_path, fill, where):
    whole, (sds, vdata) = airs(tmp_path / AIRS_NAME), airs_fields()
    sds["radiances"][where] = fill
    write_hdf4(tmp_path / AIRS_NAME.replace("G14", "G19"), sds, vdata)
    assert Catalogue.of_paths(tmp_path).airs_files() == [whole]
    assert Catalogue.of_archive((str(tmp_path),)).airs_file(GRANULE) == whole


BLANKS = {
    "all counts": lambda radiance, _: radiance["EV_1KM_Emissive"][0].fill(65535),
    "band 31": lambda radiance, _: radiance["EV_1KM_Emissive"][0][10].fill(65535),
    "one band": lambda radiance, _: radiance["EV_1KM_Emissive"][0][3].fill(65531),
    "some columns": lambda radiance, _: radiance["EV_1KM_Emissive"][0][..., 12:].fill(65535),
    "all positions": lambda _, located: located["Latitude"].fill(-999),
    "a scan's positions": lambda _, located: located["Longitude"][:10].fill(-999),
    "two scans' times": lambda _, located: located["EV start time"][1:].fill(-2e9),
}


@pytest.mark.parametrize("case", BLANKS)
def test_a_newer_modis_copy_of_fill_is_passed_over(tmp_path, case):
    whole, fields = write_pair(tmp_path), modis_fields()
    BLANKS[case](*fields)
    write_pair(tmp_path, fields=fields, name=NEWER)
    blanked = int("positions" in case or "times" in case)
    assert find_modis(tmp_path, *SPAN)[0][blanked] == whole[blanked]


def test_a_longer_pass_of_fill_does_not_shadow_the_granule(tmp_path):
    whole, (radiance, located) = write_pair(tmp_path), modis_fields(21, 30, first_s=530)
    radiance["EV_1KM_Emissive"][0][:, 20:] = 65535
    (
        write_hdf4(tmp_path / "a1.14121.1221.1000m.hdf", radiance),
        write_hdf4(tmp_path / "a1.14121.1221.geo.hdf", located),
    )
    assert find_modis(tmp_path, *SPAN) == [whole]
