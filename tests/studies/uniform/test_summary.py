"""A granule's summary, against the same quantities taken straight from the granule."""

from dataclasses import replace

import numpy as np
import pytest

from airsmodis.collocation.circles import diameter_km
from airsmodis.collocation.earth import to_ecef
from airsmodis.formats.airs.l1b import QUALITY_FLAGS
from airsmodis.formats.products.netcdf import read_product, write_product
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.convolution import band_weights
from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.footprints import select_uniform
from airsmodis.studies.uniform.summary import descending_scans, summarise_granule


@pytest.fixture
def summarise(uniform_run, tmp_path):
    def run(airs=uniform_run.airs, modis=uniform_run.modis):
        summary = summarise_granule(airs, modis, uniform_run.spectra.properties, uniform_run.responses)
        write_product(summary, tmp_path / "summary.nc")
        return read_product(tmp_path / "summary.nc")

    return run


def weights_of(run, number, shift=0.0, without=()):
    retained = run.spectra.recommended.copy()
    retained[list(without)] = False
    band = run.spectra.bands[number].band.shifted(shift)
    return band_weights(band, run.spectra.properties["wavenumber"].values, retained)


def error_k(run, summary, airs, number, weights):
    uniform, band = select_uniform(summary, number, 0.4), run.spectra.bands[number].band
    assert uniform.index.size > 20
    used = weights > 0
    direct = airs["radiance"].values.reshape(-1, weights.size)[uniform.index][:, used] @ weights[used]
    return band.temperature(uniform.airs.convolve(weights[None])[:, 0]) - band.temperature(direct)


@pytest.mark.slow
@pytest.mark.parametrize("number", [21, 31, 36])
def test_modis_mean_and_spread_are_those_of_the_pixels_in_the_circle(uniform_run, number):
    airs, modis, band = uniform_run.airs, uniform_run.modis, uniform_run.spectra.bands[number].band
    summary = read_product(uniform_run.paths[-2]).sel(band=number)
    pixels = to_ecef(modis["latitude"].values, modis["longitude"].values)
    checked = 0
    for at in ((1, footprint) for footprint in range(0, 90, 8)):
        distance = np.linalg.norm(pixels - to_ecef(airs["latitude"][at], airs["longitude"][at]), axis=-1)
        inside = (
            modis["radiance"].sel(band=number).values[distance <= diameter_km(scan_angles_deg()[at[1]]) / 2]
        )
        radiance = band.from_per_micron(inside[~np.isnan(inside)].astype(float))
        assert summary["modis_radiance"].values[at] == pytest.approx(radiance.mean(), rel=1e-5)
        spread = np.fmin(1000 * band.temperature(radiance).std(ddof=1), 32767)
        assert summary["modis_spread_mk"].values[at] + 0.5 == pytest.approx(spread, abs=0.5 + 0.002 * spread)
        checked += spread < 32767
    assert checked > 3


@pytest.mark.slow
@pytest.mark.parametrize("number", [22, 27, 31, 36])
def test_packed_spectra_give_any_convolution(uniform_run, number):
    summary, airs = read_product(uniform_run.paths[-2]), uniform_run.airs
    nominal = weights_of(uniform_run, number)
    assert np.abs(error_k(uniform_run, summary, airs, number, nominal)).max() < 0.001
    for weights in (
        weights_of(uniform_run, number, shift=2.0),
        weights_of(uniform_run, number, without=np.argsort(nominal)[-3:]),
    ):
        error = error_k(uniform_run, summary, airs, number, weights)
        assert abs(error.mean()) < 0.003
        assert error.std() < 0.02


@pytest.mark.slow
def test_a_lacking_channel_costs_its_band_alone_until_it_leaves_the_set(uniform_run, summarise):
    airs, weights = uniform_run.airs.copy(deep=True), weights_of(uniform_run, 36)
    channel = int(weights.argmax())
    airs["radiance"].values[0, :, channel] = np.nan
    airs["radiance"].values[1, :, channel] = 5000
    airs["channel_quality"].values[2, channel] = QUALITY_FLAGS["pop"]
    airs["channel_quality"].values[3, channel] = QUALITY_FLAGS["poor_detector_state"]
    summary = summarise(airs)
    assert summary["lacking"].values[channel] == 3 * 90
    uniform = select_uniform(summary, 36, 0.4)
    np.testing.assert_array_equal(
        np.isnan(uniform.airs.convolve(weights[None])[:, 0]), uniform.index < 3 * 90
    )
    assert (
        np.abs(error_k(uniform_run, summary, airs, 36, weights_of(uniform_run, 36, 0, [channel]))).max()
        < 1e-3
    )
    assert np.abs(error_k(uniform_run, summary, airs, 31, weights_of(uniform_run, 31))).max() < 1e-3


@pytest.mark.slow
def test_bad_footprints_and_half_covered_circles_are_left_out(uniform_run, summarise):
    airs, modis = uniform_run.airs.copy(deep=True), uniform_run.modis.copy(deep=True)
    airs["state"].values[0] = 2
    airs["radiance"].values[1] = np.nan
    modis["radiance"].loc[{"band": 35}][::2] = np.nan
    summary = summarise(airs, modis)
    assert not summary["lacking"].values.any()
    assert select_uniform(summary, 36, 0.5).index.min() >= 2 * 90
    assert summary["modis_radiance"].sel(band=35).isnull().all()
    assert select_uniform(summary, 35, 0.5).index.size == 0


@pytest.mark.slow
def test_a_granule_that_modis_misses_has_nothing_uniform(uniform_run, summarise):
    summary = summarise(modis=uniform_run.modis.assign(latitude=-uniform_run.modis["latitude"]))
    assert select_uniform(summary, 31, 0.5).index.size == 0
    assert "example_image" not in summary


def test_the_pass_turns_at_the_pole():
    latitude = np.array([80, 81, np.nan, 82, 81.5, 80.5, 79.5])[:, None].repeat(90, axis=1)
    assert descending_scans(latitude).tolist() == [False] * 3 + [True] * 4


@pytest.mark.slow
def test_a_granule_of_fill_adds_nothing_to_its_day(uniform_run, summarise, tmp_path):
    airs = uniform_run.airs.copy(deep=True)
    for name in ("radiance", "latitude", "longitude", "solar_zenith", "nen"):
        airs[name].values[:] = np.nan
    airs["state"].values[:] = 3
    summarise(airs)
    spectra = replace(uniform_run.spectra, bands={31: uniform_run.spectra.bands[31]})
    alone, both = (
        reduce_day("2002-09-06", [uniform_run.paths[0], *more], spectra)
        for more in ([], [tmp_path / "summary.nc"])
    )
    assert both["granule_footprints"].values[1] == 0
    for name in ("count", "mean", "retained", "map_count"):
        np.testing.assert_array_equal(both[name], alone[name])
