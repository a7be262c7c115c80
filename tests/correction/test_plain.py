"""The library against `plain_multiband`, a slow implementation of docs/algorithm.md in float64."""

import numpy as np
import pytest

from airsmodis.correction.estimation.estimate import sum_groups
from airsmodis.correction.selection import select_footprints
from airsmodis.correction.stages import correct_radiances, set_up
from airsmodis.instrument.planck import kelvin_per_radiance
from tests.correction import plain_multiband
from tests.correction.cases import rms

pytestmark = pytest.mark.slow

CHANNEL_STEP = 20  # the plain implementation inverts matrices of 21 rows for each channel


@pytest.mark.parametrize(("psf", "gaps"), [("learn", False), ("preflight_tophats", False), ("learn", True)])
def test_the_library_agrees_with_the_plain_implementation(cloudy, psf, gaps):
    airs, channels = cloudy.airs.copy(deep=True), np.arange(3, 2378, CHANNEL_STEP)
    airs.radiance[..., np.setdiff1d(np.arange(2378), channels)] = np.nan
    airs.radiance[4, 30, channels[40]] *= 2  # a spike
    airs.radiance[6, :, channels[50]] = np.nan
    airs.solar_zenith[6:] = 120  # so that there is more than one group
    modis = cloudy.modis.copy(deep=True)
    if gaps:
        row, column = cloudy.pixel_under(2, 40)
        modis.radiance.sel(band=32).values[row - 6 : row + 6, column - 20 : column + 20] = np.nan  # predicted
        modis.radiance.sel(band=28).values[cloudy.pixel_under(9, 45)[0] :] = np.nan  # left out at night
        airs.channel_quality[2:4, channels[45]] = 1
        airs.radiance[1:, :, channels[55]] = np.nan  # too few values to be fitted
    stages = cloudy.stages(airs, modis, method="multiband", psf=cloudy.ancillary.get(psf, psf))
    airs, grids, resampled, prior, _ = stages

    setup, selection = set_up(prior, airs, grids), select_footprints(airs, grids, resampled)
    spikes = np.zeros(airs.radiance.shape, bool)
    for sums in sum_groups(airs, selection, setup):
        spikes[*sums.outliers.T] = True
    expected, uncertainty = plain_multiband.correct(
        airs.copy(deep=True),
        projection=selection.projection,
        good=selection.good,
        excluded=selection.excluded,
        spikes=spikes,
        usable=setup.modal.usable,
        noise_gain=setup.modes.noise_gain,
        given=None if psf == "learn" else setup.modes.coefficients,
    )

    corrected = correct_radiances(*stages)
    kelvin = kelvin_per_radiance(airs.wavenumber.values[channels], expected[..., channels])
    change_k = (expected - cloudy.airs.radiance.values)[..., channels] * kelvin
    difference_k = (corrected.radiance.values - expected)[..., channels] * kelvin
    ratio = (corrected.correction_uncertainty.values / uncertainty)[..., channels]
    print(
        f"{psf}: radiances differ by {1000 * rms(difference_k):.3f} mK, uncertainties by {rms(ratio - 1):.2%}"
    )
    np.testing.assert_array_equal(np.isnan(corrected.radiance), np.isnan(expected))
    np.testing.assert_array_equal(np.isnan(corrected.correction_uncertainty), np.isnan(uncertainty))
    assert rms(change_k) > 0.1
    assert rms(difference_k) < 0.0005
    assert rms(ratio - 1) < 0.05
