"""Version 8 granules through `correct`, `learn` and `assess`, beside the same granules in version 5."""

import shutil
from functools import cache

import netCDF4
import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.products.corrected import Storage, read_corrected, write_corrected
from airsmodis.formats.products.netcdf import write_product
from airsmodis.instrument.planck import kelvin_per_radiance
from tests.formats.version8_files import (
    SHAPES,
    as_version8,
    version8_name,
    with_quality_by_footprint,
    write_version8,
)


def rewritten(old_file, folder, change=SHAPES["sorted channels"]):
    return write_version8(change(as_version8(old_file)), folder / version8_name(old_file))


def difference_k(found, expected):
    """RMS, over the channels that version 5 calls usable."""
    kelvin = (found.radiance - expected.radiance) * kelvin_per_radiance(
        expected.wavenumber, expected.radiance
    )
    return float(np.sqrt((kelvin.where(expected.channel_quality == 0) ** 2).mean()))


def correct(*arguments):
    return main(["correct", *map(str, arguments), "--method", "multiband", "--pointing", "nominal"])


def stored(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        return {name: (each[:], each.dimensions, each.__dict__) for name, each in file.variables.items()}


@pytest.fixture(scope="module")
def corrected(cloudy):
    dataset = airsmodis.correct(cloudy.files.airs, cloudy.files.modis, method="multiband", pointing="nominal")
    return dataset.assign_attrs(history="a test")


def test_a_batch_corrects_it_and_records_the_version(cloudy, corrected, tmp_path, capsys):
    granule = rewritten(cloudy.files.airs, tmp_path / "in")
    arguments = tmp_path / "in", "--modis", *cloudy.files.modis, "-o", tmp_path / "out"
    assert correct(*arguments) == 0
    found = read_corrected(tmp_path / "out" / f"{granule.stem}.corrected.nc")
    assert (found.airs_version, corrected.airs_version, found.granule) == ("8", "5", corrected.granule)
    assert difference_k(found, corrected) < 0.002
    assert correct(*arguments) == 0
    assert "1 skipped as up to date" in capsys.readouterr().err


@pytest.mark.parametrize("shape", ["sorted channels", "other dimension names", "other units"])
def test_the_copy_changes_the_radiances_and_nothing_else(cloudy, corrected, tmp_path, shape):
    granule = rewritten(cloudy.files.airs, tmp_path, SHAPES[shape])
    dataset = corrected.copy(deep=True)
    dataset.radiance[2, 3], dataset.correction_flag[2, 3] = read_l1b(granule).radiance.values[2, 3], 3
    for name in ("copy.nc", "again.nc"):
        write_corrected(dataset, granule, tmp_path / name, Storage("l1b"))
    assert (tmp_path / "copy.nc").read_bytes() == (tmp_path / "again.nc").read_bytes()

    expected = as_version8(cloudy.files.airs)
    expected.rad.values[...] = dataset.radiance.values
    expected = stored(write_version8(SHAPES[shape](expected), tmp_path / "expected.nc"))
    before, after = stored(granule), stored(tmp_path / "copy.nc")
    np.testing.assert_allclose(after["rad"][0], expected["rad"][0], rtol=1e-6)
    unchanged = xr.DataArray(after["rad"][0] == before["rad"][0], dims=before["rad"][1])
    assert unchanged.isel(atrack=2, xtrack=3).all()
    np.testing.assert_array_equal(after.pop("correction_flag")[0], dataset.correction_flag)
    np.testing.assert_equal(after | {"rad": after["rad"][1:]}, before | {"rad": before["rad"][1:]})

    back = read_corrected(tmp_path / "copy.nc")
    assert back.modis_bt_std.variable.identical(dataset.modis_bt_std.variable)
    assert back.attrs["verdict_sentence"] == dataset.attrs["verdict_sentence"]
    assert is_simulated(tmp_path / "copy.nc")
    assert airsmodis.assess(tmp_path / "copy.nc", granule).after_k == pytest.approx(
        dataset.verdict_after_k, rel=0.02
    )


def test_a_packed_granule_keeps_its_packing(cloudy, corrected, tmp_path):
    def packed(dataset):
        counts = ((dataset.rad - 50) / 0.01).round().fillna(-32767).astype("i2")
        return dataset.assign(rad=counts.assign_attrs(scale_factor=0.01, add_offset=50.0))

    write_corrected(
        corrected, rewritten(cloudy.files.airs, tmp_path, packed), tmp_path / "copy.nc", Storage("l1b")
    )
    np.testing.assert_allclose(xr.load_dataset(tmp_path / "copy.nc").rad, corrected.radiance, atol=0.0051)


@pytest.mark.slow
def test_the_copy_is_netcdf_is_never_corrected_again_and_replaces_no_granule(cloudy, tmp_path, capsys):
    granule, modis = rewritten(cloudy.files.airs, tmp_path), ("--modis", *cloudy.files.modis)
    assert correct(granule, *modis, "--format", "l1b", "-o", f"{tmp_path}/") == 0
    renamed = shutil.copyfile(tmp_path / f"{granule.stem}.corrected.nc", tmp_path / "renamed.nc")
    assert main(["assess", str(renamed), "--airs", str(granule), "-o", str(tmp_path / "page.html")]) == 0
    other = shutil.copyfile(granule, tmp_path / "other.nc")
    for arguments, message in (
        ((renamed, "-o", tmp_path / "twice.nc"), "already corrected"),
        ((granule, "-o", other), "would be lost"),
        ((granule, "--format", "l1b", "-o", tmp_path / "copy.hdf"), "End it in .nc"),
    ):
        assert correct(*arguments, *modis) == 2
        assert message in capsys.readouterr().err


@pytest.mark.slow
def test_learning_keeps_to_one_version(cloudy, tmp_path, caplog):
    granule = rewritten(cloudy.files.airs, tmp_path)
    learned = airsmodis.learn(tmp_path, cloudy.files.modis, pointing="nominal")
    assert learned.attrs["airs_version"] == "8"
    write_product(learned, psf := tmp_path / "psf.nc")
    with pytest.raises(airsmodis.InputError, match=r"cannot be mixed.* is of 5, and psf\.nc is of 8"):
        airsmodis.learn(cloudy.files.airs, cloudy.files.modis, psf=psf)
    airsmodis.correct(cloudy.files.airs, cloudy.files.modis, psf=psf, pointing="nominal")
    assert "learned from Level 1B version 8, and this granule is of 5. Version 8 has no A/B" in caplog.text
    shutil.copyfile(
        cloudy.files.airs, tmp_path / "AIRS.2014.05.01.001.L1B.AIRS_Rad.v5.0.22.0.G14122120000.hdf"
    )
    with pytest.raises(
        airsmodis.InputError, match=rf"cannot be mixed.*001.* is of 5, and {granule.name} is of 8"
    ):
        airsmodis.learn(tmp_path, cloudy.files.modis)


@cache
def rich_in_version_5(case):
    return airsmodis.correct(next(case.glob("AIRS*.hdf")), case, method="multiband")


@pytest.mark.slow
@pytest.mark.parametrize("shape", [*SHAPES, "quality for each footprint"])
def test_the_rich_case_in_each_shape(shared, tmp_path, shape):
    case = shared / "cases" / "rich"
    granule = rewritten(next(case.glob("AIRS*.hdf")), tmp_path, SHAPES.get(shape, with_quality_by_footprint))
    found, expected = airsmodis.correct(granule, case, method="multiband"), rich_in_version_5(case)
    print(f"{shape}: {difference_k(found, expected):.5f} K")
    assert found.correction_flag.variable.equals(expected.correction_flag.variable)
    assert difference_k(found, expected) < 0.002
