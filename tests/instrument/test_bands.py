import numpy as np
import pytest
import xarray as xr
from scipy import constants

from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.instrument.bands import Band
from airsmodis.instrument.modis import BANDS, band_temperature, l1b_temperature

TEMPERATURES = np.arange(200.0, 321.0, 10.0)


def l1b_black_body(response, temperature, shift=0.0):
    """A black body as MODIS L1B gives it: averaged over wavelength, in W m-2 sr-1 um-1, from SI constants."""
    tabulated = 1e-2 / (response["wavenumber"].values[::-1] + shift)
    metres = np.linspace(tabulated[0], tabulated[-1], 4001)
    weights = np.interp(metres, tabulated, response.values[::-1])
    exponent = constants.h * constants.c / (metres * constants.k * np.asarray(temperature)[..., None])
    return 2e-6 * constants.h * constants.c**2 / metres**5 / np.expm1(exponent) @ weights / weights.sum()


@pytest.fixture(scope="module")
def responses(shared):
    return read_modis_responses(shared / "data/modis/rsr")


def test_l1b_radiance_of_a_black_body_gives_its_temperature(responses):
    for response in responses.values():
        band = Band.from_table(response)
        found = band.temperature(band.from_per_micron(l1b_black_body(response, TEMPERATURES)))
        np.testing.assert_allclose(found, TEMPERATURES, rtol=0, atol=0.001)


def test_the_closed_form_would_read_cold(responses):
    assert band_temperature(31, l1b_black_body(responses[31], 300.0)) == pytest.approx(299.942, abs=0.01)


def test_the_closed_form_for_level_1b_needs_no_responses(responses):
    kelvin = np.arange(180.0, 341.0, 8.0)
    for band in BANDS:
        found = l1b_temperature(band, l1b_black_body(responses[band], kelvin).astype("f4"))
        np.testing.assert_allclose(found, kelvin, rtol=0, atol=0.001)


def test_shift_gain_undoes_calibration_with_the_nominal_response(responses):
    response, band = responses[27], Band.from_table(responses[27])
    gain = l1b_black_body(response, 285.0) / l1b_black_body(response, 285.0, 5.0)
    radiance = band.from_per_micron(gain * l1b_black_body(response, 220.0, 5.0))
    assert abs(band.temperature(radiance) - 220) > 0.1
    assert band.shifted(5.0).temperature(band.shift_gain(5.0) * radiance) == pytest.approx(220, abs=0.001)


def test_no_temperature_without_positive_radiance():
    band = Band.from_table(xr.DataArray([0.0, 1.0, 0.0], {"wavenumber": [880.0, 900.0, 920.0]}))
    assert band.centre == pytest.approx(900)
    assert np.isnan(band.temperature([0.0, -1.0, np.nan])).all()
