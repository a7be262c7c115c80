"""`airsmodis collocate`, and the manual's example, from files."""

import re
import shlex
import shutil

import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.modis.granule import read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.formats.products.netcdf import read_product
from airsmodis.instrument.modis import BANDS, l1b_temperature
from tests.formats.files import as_collection_7, write_hdf4
from tests.formats.spoil import truncate
from tests.workflow.runs import ROOT

pytestmark = pytest.mark.slow

GEOMETRY_ONLY = {"pixels": True, "pointing": "nominal"}


@pytest.fixture
def granules(cloudy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "granules").mkdir()
    for path in (cloudy.files.airs, *cloudy.files.modis):
        shutil.copy(path, folder)
    return folder


@pytest.fixture(scope="module")
def across_a_boundary(reference):
    """The reference case's AIRS file, its two MYD03 files, and their collocation with all the bands."""
    airs, geolocations = next(reference.glob("AIRS*")), sorted(reference.glob("MYD03*"))
    return airs, geolocations, airsmodis.collocate(airs, reference, **GEOMETRY_ONLY)


def test_average_gives_the_bands_across_a_granule_boundary(reference, across_a_boundary):
    _, geolocations, made = across_a_boundary
    pairs = map(ModisPair, sorted(reference.glob("MYD021KM*")), geolocations)
    images = {pair.geolocation.name: read_modis([pair]).radiance for pair in pairs}
    second = airsmodis.average(made, [np.full(each.shape[1:], n) for n, each in enumerate(images.values())])
    assert ((second > 0.1) & (second < 0.9)).sum() > 30
    assert not made.collocation_flag.any()
    for band in BANDS:
        mean = airsmodis.average(made, {name: image.sel(band=band) for name, image in images.items()})
        assert np.abs(l1b_temperature(band, mean) - made.band_bt.sel(band=band).values).max() < 0.01


def test_geolocation_alone_gives_the_same_pixels(across_a_boundary, tmp_path):
    airs, geolocations, made = across_a_boundary
    older = shutil.copy(geolocations[0], tmp_path / geolocations[0].name.replace(".2018", ".2015"))
    given = [as_collection_7(geolocations[1], tmp_path), older, *geolocations[::-1]]
    xr.testing.assert_equal(airsmodis.collocate(airs, given, **GEOMETRY_ONLY), made.drop_dims("band"))

    half = airsmodis.collocate(airs, geolocations[1], **GEOMETRY_ONLY)
    assert not half.pixel_count[0].any() and half.pixel_count[-1].all()
    for choices in ({"pixels": True}, {"pointing": "nominal"}):
        with pytest.raises(airsmodis.InputError, match=r"its radiance file, MYD021KM.*is missing"):
            airsmodis.collocate(airs, geolocations, **choices)
    with pytest.raises(airsmodis.InputError, match=re.escape(older.name)):
        airsmodis.collocate(airs, [truncate(older), geolocations[1]], **GEOMETRY_ONLY)


def test_a_batch_resumes_and_reports_a_bad_granule(granules, capsys):
    good = next(granules.glob("AIRS*"))
    bad = truncate(shutil.copy(good, granules / good.name.replace(".124.", ".125.")))
    words = ["collocate", "granules", "--modis", "granules", "-o", "granules/", "--pointing", "nominal"]
    for more, summary in (
        ([], "1 collocated, 0"),
        ([], "0 collocated, 1"),
        (["--pixels"], "1 collocated, 0"),
    ):
        assert main([*words, *more]) == 1
        said = capsys.readouterr().err
        assert f"Of 2 granules: {summary} skipped as up to date, 1 failed\n" in said
        assert f"failed: granules/{bad.name}" in said

    [output] = granules.glob("*.nc")
    assert output.name == f"{good.stem}.collocated.nc"
    whole = output.read_bytes()
    truncate(output)
    assert main([*words, "--pixels"]) == 1
    assert output.read_bytes() == whole

    stored = read_product(output)
    assert stored.data_origin.startswith("SIMULATED") and stored.Conventions == "CF-1.10, ACDD-1.3"
    assert (stored.format_version, stored.airs_version, stored.psf) == (1, "5", "aperture")
    again = [str(granules / word) if word.endswith(".hdf") else word for word in shlex.split(stored.history)]
    assert main([*again[1:], "-o", "again.nc"]) == 0
    xr.testing.assert_identical(read_product("again.nc"), stored)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o out.nc --psf learn", "airsmodis learn"),
        ("-o out.csv", "End it in .nc"),
        ("-o o.nc --psf no.nc", "no.nc"),
    ],
)
def test_bad_arguments_leave_no_output(granules, capsys, words, message):
    assert main(["collocate", "granules", "--modis", "granules", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert list(granules.parent.iterdir()) == [granules]


def test_the_manuals_example_finds_the_clear_footprints(granules, cloudy):
    """The made-up mask is cloudy on the right of the swath, and undetermined in every third row."""
    (masks := granules.parent / "masks").mkdir()
    for part in cloudy.modis.parts:
        mask = np.full((6, *part.shape), 0b11111001, "u1")
        mask[0, :, 300:677], mask[0, :, 677:], mask[0, :, 1000:] = 0b11111011, 0b11111101, 0b11111111
        mask[0, ::3] = 0
        write_hdf4(masks / part.name.replace("MYD03", "MYD35_L2"), {"Cloud_Mask": mask.view("i1")})
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/collocation.md").read_text("utf-8"), re.DOTALL)
    exec(code, found := {})
    fraction = found["cloud_fraction"].values
    assert (fraction[:, :44] == 0).all() and np.allclose(fraction[:, 46:], 1)
    assert 0.5 < fraction[:, 44:46].sum(axis=1).mean() < 1.5
    spectra = read_l1b(cloudy.files.airs).radiance.values
    np.testing.assert_array_equal(found["clear_spectra"], spectra[fraction < 0.01])
