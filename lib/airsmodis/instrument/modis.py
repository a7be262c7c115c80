"""Aqua MODIS: scan pattern and the sixteen emissive bands."""

import numpy as np
from numpy.typing import ArrayLike

from airsmodis.instrument.planck import C1, C2, brightness_temperature, per_micron_to_per_wavenumber

# Level 1B file specification, 1 km resolution.
ROWS_PER_SCAN = 10
COLUMNS = 1354
SCAN_S = 1.4772
PIXEL_DEG = 0.0812  # between columns, and between rows: 1 km at 705 km

# Aqua's centre (cm-1), slope and intercept (K): University of Wisconsin-Madison, Gumley 2003.
_COEFFICIENTS = {
    20: (2647.418, 0.9993438, 0.4792821),
    21: (2511.763, 0.9998680, 0.09260598),
    22: (2517.910, 0.9998649, 0.09387793),
    23: (2462.446, 0.9998729, 0.08659482),
    24: (2248.296, 0.9998738, 0.07854801),
    25: (2209.550, 0.9998774, 0.07521532),
    27: (1474.292, 0.9995732, 0.1833035),
    28: (1361.638, 0.9994894, 0.2053504),
    29: (1169.637, 0.9995439, 0.1628724),
    30: (1028.715, 0.9997496, 0.08003410),
    31: (907.6808, 0.9995483, 0.1290129),
    32: (830.8397, 0.9997404, 0.06810679),
    33: (748.2977, 0.9999194, 0.01895925),
    34: (730.7761, 0.9999071, 0.02128960),
    35: (718.2089, 0.9999176, 0.01857071),
    36: (703.5020, 0.9999211, 0.01733782),
}
# The same three, fitted to black bodies of 180-340 K as Level 1B gives them: averaged over wavelength, under
# the mean of the ten detectors' responses that the MODIS Characterization Support Team measured for Aqua.
_PER_MICRON_COEFFICIENTS = {
    20: (2647.208, 0.9991999, 0.48942),
    21: (2511.828, 0.9998378, 0.09742),
    22: (2517.989, 0.9998373, 0.09748),
    23: (2462.433, 0.9998461, 0.09016),
    24: (2248.361, 0.9998474, 0.08192),
    25: (2209.622, 0.9998510, 0.07866),
    27: (1474.325, 0.9994177, 0.20828),
    28: (1361.670, 0.9992833, 0.23679),
    29: (1169.734, 0.9992857, 0.20330),
    30: (1028.845, 0.9995675, 0.10859),
    31: (907.766, 0.9991246, 0.19430),
    32: (830.888, 0.9994476, 0.11237),
    33: (748.384, 0.9998105, 0.03475),
    34: (730.845, 0.9997810, 0.03925),
    35: (718.266, 0.9998056, 0.03425),
    36: (703.607, 0.9998088, 0.03303),
}
BANDS = tuple(_COEFFICIENTS)
LAST_MIDWAVE_BAND = 25  # bands up to this share one cold focal plane, and the rest another
WINDOW_BAND = 31  # 11 um; the scene of Pagano et al., section 2.1
CENTRE_WAVENUMBER = {band: centre for band, (centre, _, _) in _COEFFICIENTS.items()}


def band_temperature(band: int, radiance_per_micron: ArrayLike) -> np.ndarray:
    """Brightness temperature (K) of a radiance in W m-2 sr-1 um-1: (T_planck(centre) - intercept) / slope.

    For contrast, not for calibration: on Level 1B's per-micron average it reads cold, by 0.06 K
    in band 31 at 300 K. NaN where the radiance is not positive.
    """
    centre, slope, intercept = _COEFFICIENTS[int(band)]
    radiance = per_micron_to_per_wavenumber(centre, radiance_per_micron)
    return (brightness_temperature(centre, radiance) - intercept) / slope


def l1b_temperature(band: int, radiance_per_micron: ArrayLike) -> np.ndarray:
    """As `band_temperature`, but fit for calibration: within 0.001 K of inverting the band's own response.

    It is run on every pixel, so it keeps float32, and avoids log1p, which is several times slower than log.
    """
    centre, slope, intercept = _PER_MICRON_COEFFICIENTS[int(band)]
    radiance = np.asarray(radiance_per_micron)
    ratio = C1 * centre**5 / 1e7 / np.where(radiance > 0, radiance, np.nan)
    return (C2 * centre / np.log(1 + ratio) - intercept) / slope
