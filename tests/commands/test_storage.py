"""A corrected granule on disk: compressed, and as a copy of its Level 1B file."""

import shutil

import numpy as np
import pytest
import xarray as xr
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC
from pyhdf.V import V
from pyhdf.VS import VS

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.formats.atomic import OutputError
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.products.corrected import Storage, read_corrected, write_corrected
from airsmodis.formats.products.l1b_copy import write_l1b_copy
from tests.formats.test_atomic import size_limit

L1B = Storage("l1b")


@pytest.fixture(scope="module")
def corrected(cloudy):
    dataset = airsmodis.correct(cloudy.files.airs, cloudy.files.modis, method="multiband", pointing="nominal")
    dataset.radiance[2, 3] = dataset.radiance[2, 3] * np.float32(1.001)
    dataset.correction_flag[2, 3] = 3
    dataset.nen[2005] = np.nan
    dataset.channel_quality[:, 2006] = 128
    return dataset.assign_attrs(history="made from données.hdf")


def everything(path):
    """Each SDS, Vdata field and global attribute, by pyhdf alone."""
    file, found = SD(str(path)), {}
    for name in file.datasets():
        field = file.select(name)
        found[name] = (field[:].tobytes(), field.dimensions(), field.attributes())
    found |= file.attributes()
    file.end()
    hdf = HDF(str(path))
    tables = VS(hdf)
    for name, kind, ref, records, *_ in tables.vdatainfo():
        if kind == "":
            table = tables.attach(ref)
            found[name] = table.read(records)
            table.detach()
    tables.end()
    hdf.close()
    return found


def test_compression_loses_at_most_a_tenth_of_the_noise(corrected, tmp_path):
    for name, compress in (("exact.nc", False), ("small.nc", True)):
        write_corrected(corrected.copy(deep=True), None, tmp_path / name, Storage(compress=compress))
    small = read_corrected(tmp_path / "small.nc")
    lost = (abs(small.radiance.astype("f8") - corrected.radiance) / corrected.nen).max(("scan", "footprint"))
    assert 0.04 < lost.median() <= lost.max() <= 0.1
    raised = (small.correction_uncertainty - corrected.correction_uncertainty) / corrected.nen
    assert 0 <= raised.min() <= raised.max() <= 0.1
    np.testing.assert_array_equal(small.radiance[2, 3], corrected.radiance[2, 3])
    np.testing.assert_array_equal(small.radiance[..., 2005:2007], corrected.radiance[..., 2005:2007])
    np.testing.assert_array_equal(small.radiance.isnull(), corrected.radiance.isnull())
    assert "0.1 of its channel's noise" in small.attrs["compression"]
    assert (tmp_path / "small.nc").stat().st_size < (tmp_path / "exact.nc").stat().st_size / 2.5


def test_the_copy_changes_the_radiances_and_nothing_else(corrected, cloudy, tmp_path):
    copy = tmp_path / "copy.hdf"
    write_corrected(corrected, cloudy.files.airs, copy, L1B)
    before, after = everything(cloudy.files.airs), everything(copy)
    assert (
        after["radiances"][0] == corrected.radiance.fillna(-9999).values.tobytes() != before["radiances"][0]
    )
    assert after["correction_flag"][0] == corrected.correction_flag.values.tobytes()
    assert {name for name in before if before[name] != after[name]} == {"radiances"}
    assert copy.stat().st_size < corrected.radiance.nbytes * 1.1

    assert after["airsmodis_history"].endswith(".hdf --format l1b")

    again, kept = read_corrected(copy), corrected.drop_vars(["time", "correction_uncertainty"])
    xr.testing.assert_equal(again, kept)
    np.testing.assert_equal(again.attrs | {"history": ""}, kept.attrs | {"history": ""})


def test_a_copy_is_not_corrected_again_whatever_its_name(corrected, cloudy, tmp_path, capsys):
    copy = tmp_path / cloudy.files.airs.name
    write_corrected(corrected, cloudy.files.airs, copy, L1B)
    for given, said in ((copy, "already corrected"), (tmp_path, "no AIRS L1B granule")):
        words = ["correct", given, "--modis", *cloudy.files.modis, "-o", tmp_path / "out.nc"]
        assert main(list(map(str, words))) == 2
        assert said in capsys.readouterr().err


def test_the_copy_of_a_subset_keeps_its_channels_in_their_order(cloudy, tmp_path):
    picks, source, subset = [1290, 5, 758, 2332], SD(str(cloudy.files.airs)), tmp_path / "subset.hdf"
    fields = {name: source.select(name)[:] for name in ("Latitude", "Longitude", "Time", "state")}
    fields["radiances"] = source.select("radiances")[:][..., picks].copy()
    fields["radiances"][4, 40, 2] = -9999
    fields["nominal_freq"] = cloudy.airs.wavenumber.values[picks].astype("f4")
    file = SD(str(subset), SDC.WRITE | SDC.CREATE)
    for name, values in fields.items():
        file.create(name, getattr(SDC, values.dtype.name.upper()), values.shape)[:] = values
    file.end()
    words = ["correct", subset, "--modis", *cloudy.files.modis, "--psf", cloudy.ancillary["tophats"]]
    assert main(list(map(str, [*words, "--pointing", "nominal", "--format", "l1b", "-o", tmp_path]))) == 0

    copy = tmp_path / "subset.corrected.hdf"
    assert list(read_corrected(copy).channel - 1) == picks
    radiances = SD(str(copy)).select("radiances")[:]
    assert radiances[4, 40, 2] == -9999
    change = np.abs(radiances / fields["radiances"] - 1).mean(axis=(0, 1))
    assert np.all((change > 0) & (change < 0.05))
    assert is_simulated(copy)  # by its MODIS files alone


def test_a_disk_with_room_for_the_old_radiances_alone_gives_one_line(corrected, cloudy, tmp_path):
    with pytest.raises(OutputError, match="no space"), size_limit(cloudy.files.airs.stat().st_size + 5000):
        write_corrected(corrected, cloudy.files.airs, tmp_path / "copy.hdf", L1B)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("deflate", [False, True])
def test_the_flag_joins_a_real_swath(shared, tmp_path, deflate):
    """NASA's AMSU granule is an HDF-EOS swath like AIRS's. It is given a field of radiances."""
    source = shutil.copyfile(next(shared.glob("data/airs/*AMSU_Rad*.hdf")), tmp_path / "source.hdf")
    file = SD(str(source), SDC.WRITE)
    field = file.create("radiances", SDC.FLOAT32, (45, 30, 15))
    for axis, name in enumerate(("GeoTrack", "GeoXTrack", "Channel")):
        field.dim(axis).setname(f"{name}:L1B_AMSU")
    if deflate:
        field.setcompress(SDC.COMP_DEFLATE, 1)
    field[:] = np.full((45, 30, 15), -9999, "f4")
    member = field.ref()
    field.endaccess()
    structure = file.attributes()["StructMetadata.0"].rstrip("\0").replace('"antenna_temp"', '"radiances"')
    structure = structure.ljust(31990)  # so that the flag's entry spills into a second attribute
    file.attr("StructMetadata.0").set(SDC.CHAR8, structure)
    file.end()
    data_fields(source, add=member)

    radiance = np.random.default_rng(0).random((45, 30, 15), "f4")
    radiance[3] = np.nan
    dims = ("scan", "footprint", "channel")
    variables = {"radiance": (dims, radiance), "correction_flag": (dims[:2], np.ones((45, 30), "u1"))}
    write_l1b_copy(
        xr.Dataset(variables, attrs={"history": "", "simulated": 0}), source, tmp_path / "copy.hdf"
    )

    before, after = everything(source), everything(tmp_path / "copy.hdf")
    assert {name for name in before if before[name] != after[name]} == {"radiances", "StructMetadata.0"}
    assert after["radiances"][0] == np.nan_to_num(radiance, nan=-9999).tobytes()
    assert list(after["correction_flag"][1]) == ["GeoTrack:L1B_AMSU", "GeoXTrack:L1B_AMSU"]
    entry = (
        '\t\t\tOBJECT=DataField_172\n\t\t\t\tDataFieldName="correction_flag"\n\t\t\t\tDataType=DFNT_UINT8\n'
        '\t\t\t\tDimList=("GeoTrack","GeoXTrack")\n\t\t\tEND_OBJECT=DataField_172\n'
    )
    end = "\t\tEND_GROUP=DataField\n"
    extended = (after["StructMetadata.0"] + after["StructMetadata.1"]).rstrip("\0")
    assert extended == structure.replace(end, entry + end)
    flag = SD(str(tmp_path / "copy.hdf")).select("correction_flag").ref()
    assert data_fields(tmp_path / "copy.hdf") == [*data_fields(source), (HC.DFTAG_NDG, flag)]


def data_fields(path, add=None):
    hdf = HDF(str(path), HC.WRITE if add else HC.READ)
    groups = V(hdf)
    group = groups.attach(groups.find("Data Fields"), write=int(bool(add)))
    if add:
        group.add(HC.DFTAG_NDG, add)
    members = group.tagrefs()
    group.detach()
    groups.end()
    hdf.close()
    return members
