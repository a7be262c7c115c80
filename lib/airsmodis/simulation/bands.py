"""The simulated MODIS's thermal bands: responses, noise and count scales."""

import numpy as np

from airsmodis.instrument import modis
from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.simulation.absorption import WAVENUMBER
from airsmodis.simulation.writers.modis import LARGEST_COUNT

# Round figures like Aqua's: width at half maximum (cm-1); NEdT (K) and the scene temperature that it is
# for; the temperature that saturates the band.
BAND_TRAITS = {
    20: (126, 0.02, 300, 335),
    21: (51, 0.30, 300, 500),
    22: (51, 0.02, 300, 330),
    23: (49, 0.02, 300, 330),
    24: (46, 0.09, 250, 295),
    25: (44, 0.04, 275, 315),
    27: (40, 0.09, 240, 285),
    28: (56, 0.05, 250, 310),
    29: (49, 0.02, 300, 340),
    30: (32, 0.06, 250, 330),
    31: (41, 0.02, 300, 370),
    32: (35, 0.03, 300, 370),
    33: (16, 0.07, 260, 320),
    34: (17, 0.09, 250, 310),
    35: (17, 0.11, 240, 300),
    36: (15, 0.14, 220, 280),
}
SHAPE_EXPONENT = 2.8  # of a flat-topped Gaussian
RESPONSE_POINTS = 61
BLACK_BODY_K = 285.0  # Aqua's on-board calibrator
COUNT_OFFSET = 2400.0
CENTRES = np.array([modis.CENTRE_WAVENUMBER[band] for band in modis.BANDS])
PER_MICRON = CENTRES**2 / 1e7  # from mW m-2 sr-1 (cm-1)-1 to W m-2 sr-1 um-1
_, _NEDT, _TYPICAL_K, _SATURATION_K = np.array([BAND_TRAITS[band] for band in modis.BANDS]).T
NOISE = _NEDT * planck_slope(CENTRES, _TYPICAL_K) * PER_MICRON
COUNT_SCALES = (planck(CENTRES, _SATURATION_K) * PER_MICRON / (LARGEST_COUNT - COUNT_OFFSET)).astype("f4")


def response(band: int) -> tuple[np.ndarray, np.ndarray]:
    """Wavenumber and nominal response, from 1% to 1%. All ten detectors have the same."""
    x = np.linspace(-1, 1, RESPONSE_POINTS) * np.log2(100) ** (1 / SHAPE_EXPONENT)
    return modis.CENTRE_WAVENUMBER[band] + x * BAND_TRAITS[band][0] / 2, 0.5 ** (abs(x) ** SHAPE_EXPONENT)


def band_weights(band: int, shift: float = 0.0) -> np.ndarray:
    """Weights on WAVENUMBER that turn a spectrum into L1B radiance, in W m-2 sr-1 um-1.

    L1B is the average over wavelength, under the true response R(nu - shift). Calibration takes the
    response to be nominal, so the on-board black body reads right whatever the shift.
    """
    nu, values = response(band)
    nominal, true = (np.interp(WAVENUMBER, nu + offset, values, 0, 0) for offset in (0.0, shift))
    nominal /= nominal @ (1e7 / WAVENUMBER**2)
    black_body = planck(WAVENUMBER, BLACK_BODY_K)
    return true * (nominal @ black_body) / (true @ black_body)
