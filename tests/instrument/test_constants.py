import numpy as np
import pytest
from scipy.constants import c, h, k

from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.instrument import airs, modis


def test_modules_cover_each_channel_once():
    channels = [number for module in airs.MODULES for number in range(module.first, module.last + 1)]
    assert channels == list(range(1, airs.CHANNELS + 1))
    assert list(airs.module_of_channel([1, 769, 770, 2378])) == ["M-12", "M-08", "M-07", "M-01a"]
    with pytest.raises(ValueError, match="from 1"):
        airs.module_of_channel(0)


def test_scan_angles_run_from_left_to_right():
    np.testing.assert_allclose(airs.scan_angles_deg()[[0, 44, 45, 89]], [-48.9945, -0.5505, 0.5505, 48.9945])


def test_band_temperature_of_a_black_body_seen_through_the_real_responses(shared):
    errors = {}
    for band, response in read_modis_responses(shared / "data/modis/rsr").items():
        metres = 0.01 / response.wavenumber.values
        per_micron = 2e-6 * h * c**2 / metres**5 / np.expm1(h * c / (metres * k * 300))
        mean = np.trapezoid(per_micron * response.values, metres) / np.trapezoid(response.values, metres)
        errors[band] = float(modis.band_temperature(band, mean)) - 300
    assert errors[31] == pytest.approx(-0.058, abs=0.003)
    assert max(map(abs, errors.values())) < 0.1


def test_band_temperature_needs_a_positive_radiance():
    assert np.isnan(modis.band_temperature(31, [0.0, -1.0, np.nan])).all()
