"""The constant correction, and the one for each scene."""

import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.formats.tables.monochromatic import read_monochromatic
from airsmodis.instrument.convolution import band_weights
from airsmodis.instrument.planck import planck
from airsmodis.simulation import bands as simulated_modis
from airsmodis.simulation.tables import through_channels
from airsmodis.simulation.uniform_scenes import monochromatic_scenes
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.corrections import convolution_corrections
from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.scene import scene_weights
from airsmodis.studies.uniform.spectra import prepare_spectra, read_spectra
from airsmodis.studies.uniform.summary import read_granule, summarise_granule
from tests.instrument.test_bands import l1b_black_body

TEMPERATURES = np.array([200.0, 223.0, 251.0, 277.0, 304.0, 320.0])


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def by_scene(spectra, retained, radiance):
    """Band temperatures of AIRS spectra (scene, channel in the band's window)."""
    return spectra.band.temperature(radiance @ scene_weights(spectra, retained, [0.0])[0, spectra.channels])


def uncorrected(spectra, retained, radiance):
    weights = band_weights(spectra.band, spectra.wavenumber, retained[spectra.channels])
    return spectra.band.temperature(radiance @ weights)


@pytest.fixture(scope="module")
def public(shared):
    """What a run on NASA's granules has by default."""
    data = shared / "data"
    return read_spectra(
        data / "airs/L2.chan_prop.2002.10.22.v9.5.3.mat",
        data / "modis/rsr",
        [data / "spectra/regress_id20_f77_out.dat"],
        data / "spectra/feb2002_raw_op_airs.rad.constemiss.rtp",
    )


def test_a_black_body_reads_alike_in_both_instruments(public, shared):
    responses, grid = read_modis_responses(shared / "data/modis/rsr"), np.arange(650, 2700, 0.05)
    bodies = xr.DataArray(
        planck(grid, TEMPERATURES[:, None]),
        {"spectrum": TEMPERATURES, "wavenumber": grid},
        attrs={"file": ""},
    )
    retained, largest = public.recommended, 0.0
    for number, spectra in prepare_spectra(public.properties, responses, [bodies]).bands.items():
        band, radiance = spectra.band, planck(spectra.wavenumber, TEMPERATURES[:, None])
        modis = band.temperature(band.from_per_micron(l1b_black_body(responses[number], TEMPERATURES)))
        difference = uncorrected(spectra, retained, radiance) - modis
        assert np.abs(difference + convolution_corrections(spectra, retained)).max() < 0.005
        assert np.abs(by_scene(public.bands[number], retained, radiance) - modis).max() < 0.005
        largest = max(largest, np.abs(difference).max())
    assert largest > 0.5


def test_corrections_by_scene_from_public_files_give_the_published_means_and_ranges(public):
    retained, paper = public.recommended, published.corrections("2002-09-06")
    found = np.array(
        [
            by_scene(spectra, retained, spectra.standard) - uncorrected(spectra, retained, spectra.standard)
            for spectra in public.bands.values()
        ]
    )
    assert rms(found.mean(axis=1) - paper["correction_k"]) < 0.04
    assert rms(np.ptp(found, axis=1) - paper["range_k"]) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("atmospheres", [6, 1])
def test_on_new_scenes_it_leaves_under_a_third_of_the_constants_error(uniform_run, atmospheres):
    six, retained = uniform_run.spectra, uniform_run.spectra.recommended
    fitted = six
    if atmospheres == 1:
        tropical = read_monochromatic(uniform_run.ancillary["tropical"])
        fitted = prepare_spectra(six.properties, uniform_run.responses, [tropical])
    _, scenes = monochromatic_scenes(200, seed=7)
    airs = through_channels(scenes, six.properties["wavenumber"].values, six.properties["fwhm"].values)
    constant, scene = [], []
    for number, spectra in six.bands.items():
        band, radiance = spectra.band, airs[:, spectra.channels]
        truth = band.temperature(band.from_per_micron(scenes @ simulated_modis.band_weights(number)))
        correction = convolution_corrections(spectra, retained).mean()
        constant.append(uncorrected(spectra, retained, radiance) + correction - truth)
        scene.append(by_scene(fitted.bands[number], retained, radiance) - truth)
    assert rms(scene) < rms(constant) / 3


@pytest.mark.slow
def test_airs_spectra_of_other_channels_are_refused(uniform_run):
    wrong = xr.DataArray(
        np.ones((1, 3)),
        {"wavenumber": ("channel", [1, 2, 3])},
        ("profile", "channel"),
        attrs={"file": "x.rtp"},
    )
    tropical = read_monochromatic(uniform_run.ancillary["tropical"])
    with pytest.raises(InputError, match=r"x\.rtp: its 3 channels"):
        prepare_spectra(uniform_run.spectra.properties, uniform_run.responses, [tropical], wrong)


@pytest.mark.slow
def test_the_reference_case_goes_through_with_the_public_files(shared, reference, tmp_path):
    data = shared / "data"
    spectra = read_spectra(
        data / "airs/L2.I.channel_properties.anc",
        data / "modis/rsr",
        [data / "spectra/regress_id20_f77_out.dat"],
        data / "spectra/feb2002_raw_op_airs.rad.constemiss.rtp",
    )
    granule = read_granule(next(reference.glob("AIRS*")), [reference])
    summary = summarise_granule(*granule, spectra.properties, read_modis_responses(data / "modis/rsr"))
    write_product(summary, tmp_path / "summary.nc")
    day = reduce_day("2014-05-01", [tmp_path / "summary.nc"], spectra)
    # The case is cloudy and has no monochromatic truth, so only opaque bands without wide gaps can be judged.
    opaque = day.sel(band=[24, 35, 36], correction="scene")
    assert (opaque["count"] > 20).all()
    assert (abs(opaque["mean"]) < 0.1).all()
    assert (abs(opaque["shift_value"].sel(band=[35, 36])) < 0.1).all()
