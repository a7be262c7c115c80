"""Offsets put into one detector or one mirror side come back."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pyhdf.SD import SD, SDC

from airsmodis.collocation.circles import Circles
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.instrument.modis import BANDS, CENTRE_WAVENUMBER, SCAN_S
from airsmodis.instrument.planck import brightness_temperature, planck
from airsmodis.studies.uniform.detectors import PixelGroups
from airsmodis.studies.uniform.record.reduce import reduce_record
from airsmodis.studies.uniform.record.tables import TABLES
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.studies.uniform.summary import read_granule, summarise_granule
from tests.archive import runs

DAY = "2014-05-01"


def test_departures_are_those_of_each_row_and_side_in_the_circle():
    image = np.random.default_rng(0).normal(250, 1, (30, 4))
    image[[4, 14, 24]] = np.nan
    circles = Circles(np.arange(12, 120), np.array([0, 108]))
    found = PixelGroups(circles, np.array([1, 0, np.nan]), 4).departures(image.ravel()[circles.pixels])
    parts = [image[row::10] for row in range(3, 13)]
    expected = [part.mean() for part in parts[7:] + parts[:7]] + [
        np.nanmean(image[10:20]),
        np.nanmean(image[3:10]),
    ]
    np.testing.assert_allclose(found[:, 1], expected - np.nanmean(image[3:]), atol=1e-5)
    assert np.isnan(found[:, 0]).all()


def warmer(radiance, band, offset_k):
    """Radiance in W m-2 sr-1 um-1."""
    centre, per_micron = CENTRE_WAVENUMBER[band], CENTRE_WAVENUMBER[band] ** 2 / 1e7
    return per_micron * planck(centre, brightness_temperature(centre, radiance / per_micron) + offset_k)


def table_of(name, airs, modis, spectra, responses, folder):
    write_product(summarise_granule(airs, modis, spectra.properties, responses), folder / "summary.nc")
    table = TABLES[f"{name}s"](reduce_record({DAY: [folder / "summary.nc"]}, spectra))[0]
    return table.set_index(["band", name])["difference_k"]


@pytest.mark.slow
def test_an_offset_in_one_mirror_side_comes_back(uniform_run, tmp_path):
    modis = uniform_run.modis.copy(deep=True)
    odd = np.rint(modis["scan_tai93"].values / SCAN_S) % 2 == 1
    np.testing.assert_array_equal(modis["mirror_side"], odd)
    image = modis["radiance"].sel(band=27).values
    image[odd.repeat(10)] = warmer(image[odd.repeat(10)], 27, 0.2)
    before, after = (
        table_of("mirror_side", uniform_run.airs, each, uniform_run.spectra, uniform_run.responses, tmp_path)
        for each in (uniform_run.modis, modis)
    )
    change = after - before
    assert change[27].tolist() == pytest.approx([0, -0.2], abs=0.02) and change.drop(27).abs().max() == 0


@pytest.mark.slow
def test_an_offset_in_one_detectors_counts_comes_back_through_a_local_run(shared, reference, tmp_path):
    detectors = {
        band: 1 + 3 * index % 10 for index, band in enumerate(BANDS)
    }  # band 36's is not the dead one
    case = shutil.copytree(reference, tmp_path / "case", copy_function=shutil.copyfile)
    for path in case.glob("MYD021KM*"):
        file = SD(str(path), SDC.WRITE)
        field = file.select("EV_1KM_Emissive")
        counts, about = field[:], field.attributes()
        for band, image, scale, zero in zip(
            BANDS, counts, about["radiance_scales"], about["radiance_offsets"], strict=True
        ):
            rows = image[detectors[band] - 1 :: 10]
            valid = (rows > zero) & (rows < 32000)
            dither = np.random.default_rng(band).random(valid.sum())  # a count of band 21 is over 0.3 K
            rows[valid] = warmer((rows[valid] - zero) * scale, band, 0.3) / scale + zero + dither
        field[:] = counts
        file.end()
    names = ("airs/L2.I.channel_properties.anc", "modis/rsr", "spectra/regress_id20_f77_out.dat")
    properties, responses, monochromatic = (str(shared / "data" / name) for name in names)
    settings = {
        "source": "local",
        "archive": {"folders": [str(case)]},
        "ancillary": {
            "channel_properties": properties,
            "modis_responses": responses,
            "monochromatic": [monochromatic],
        },
        "uniform": {"days": [{"date": DAY, "granules": [125]}]},
    }
    runs.snakemake(tmp_path, settings, target := "results/run/tables/uniform/detectors.csv", cores=1)

    after = pd.read_csv(tmp_path / target, index_col=["band", "detector"])["difference_k"]
    given = read_spectra(properties, responses, [monochromatic]), read_modis_responses(responses)
    granule = read_granule(next(reference.glob("AIRS*")), [reference])
    change = (after - table_of("detector", *granule, *given, tmp_path)).dropna()
    error = change + [0.3 * (detectors[band] == detector) for band, detector in change.index]
    print(f"Largest error of {len(error)} detectors: {error.abs().max():.3f} K")
    assert len(error) == 14 * 10 - 1 and error.abs().max() < 0.05
    assert "MYD03 gives no mirror side" in (tmp_path / target).with_name("mirror_sides.md").read_text()
