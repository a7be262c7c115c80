"""Planck's law. Wavenumber in cm-1, temperature in K, radiance in mW m-2 sr-1 (cm-1)-1."""

import numpy as np
from numpy.typing import ArrayLike

# Radiation constants, CODATA 2018.
C1 = 1.191042972e-5  # mW m-2 sr-1 cm4
C2 = 1.438776877  # cm K
COLDEST_K = 220.0  # in colder scenes, noise makes an error in kelvin meaningless


def planck(wavenumber: ArrayLike, temperature: ArrayLike) -> np.ndarray:
    """Black-body radiance. The arguments broadcast."""
    nu = np.asarray(wavenumber)
    return C1 * nu**3 / np.expm1(C2 * nu / np.asarray(temperature))


def brightness_temperature(wavenumber: ArrayLike, radiance: ArrayLike) -> np.ndarray:
    """The inverse of `planck`; NaN where the radiance is not positive."""
    nu, radiance = np.asarray(wavenumber), np.asarray(radiance)
    # In the infrared the ratio is never small, so log is as exact as log1p, and several times faster.
    return C2 * nu / np.log(1 + C1 * nu**3 / np.where(radiance > 0, radiance, np.nan))


def planck_slope(wavenumber: ArrayLike, temperature: ArrayLike) -> np.ndarray:
    """dB/dT, in radiance per kelvin."""
    temperature = np.asarray(temperature)
    x = C2 * np.asarray(wavenumber) / temperature
    return planck(wavenumber, temperature) * x / (temperature * -np.expm1(-x))


def per_micron_to_per_wavenumber(wavenumber: ArrayLike, radiance: ArrayLike) -> np.ndarray:
    """W m-2 sr-1 um-1 to mW m-2 sr-1 (cm-1)-1, at one wavenumber."""
    return np.asarray(radiance) * (1e7 / np.asarray(wavenumber) ** 2)


def kelvin_per_radiance(
    wavenumber: ArrayLike, radiance: ArrayLike, coldest_k: float = COLDEST_K
) -> np.ndarray:
    """dT/dB at a radiance's brightness temperature, or at `coldest_k` if that is warmer.

    Without the floor, a short-wave error in a cold scene would count as an unbounded temperature error.
    """
    floored = np.maximum(radiance, planck(wavenumber, np.float32(coldest_k)))
    return 1 / planck_slope(wavenumber, brightness_temperature(wavenumber, floored))
