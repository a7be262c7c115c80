"""AIRS: scan pattern and detector modules. Channels count from 1, as in the papers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

# Level 1B version 5 and Level 1C version 6.7 file specifications.
CHANNELS = 2378
L1C_CHANNELS = 2645
FOOTPRINTS = 90
SCANS = 135  # in a whole granule
SCAN_STEP_DEG = 1.101
FOOTPRINT_S = 0.0224
SCAN_S = 8 / 3
NEDT_SCENE_K = 250.0  # the scene for which the channel properties give the noise


class Module(NamedTuple):
    """A detector array: its first and last channel, and their centres in cm-1."""

    name: str
    first: int
    last: int
    low_wavenumber: float
    high_wavenumber: float


# JPL's channel properties, version 6.8.1.
MODULES = (
    Module("M-12", 1, 130, 649.612, 681.985),
    Module("M-11", 131, 274, 687.601, 728.439),
    Module("M-10", 275, 441, 728.055, 781.882),
    Module("M-09", 442, 608, 789.263, 852.425),
    Module("M-08", 609, 769, 851.490, 903.777),
    Module("M-07", 770, 936, 911.235, 974.294),
    Module("M-06", 937, 1103, 973.818, 1046.196),
    Module("M-05", 1104, 1262, 1056.075, 1136.634),
    Module("M-04d", 1263, 1368, 1216.974, 1272.588),
    Module("M-04c", 1369, 1462, 1284.348, 1338.863),
    Module("M-03", 1463, 1654, 1338.161, 1443.074),
    Module("M-04b", 1655, 1760, 1460.265, 1527.004),
    Module("M-04a", 1761, 1864, 1541.096, 1613.862),
    Module("M-02b", 1865, 2014, 2181.494, 2325.062),
    Module("M-01b", 2015, 2144, 2299.798, 2422.848),
    Module("M-02a", 2145, 2260, 2446.194, 2569.747),
    Module("M-01a", 2261, 2378, 2541.899, 2665.244),
)
# A grating spaces wavelengths almost evenly. With x from -1 to 1 along a module, the centres depart from
# that by (1 - x^2)(a + b x) cm-1. These are a and b, fitted to the same table.
_GRATING_BOW = (
    (-0.0218, 0.0003), (-0.0120, 0.0019), (0.0182, 0.0054), (0.0631, 0.0102), (-0.0528, 0.0012),
    (-0.0225, 0.0031), (0.0250, 0.0076), (0.0868, 0.0119), (0.0092, 0.0027), (0.0195, 0.0022),
    (-0.0607, 0.0066), (0.0083, 0.0031), (0.0294, 0.0032), (0.0606, 0.0130), (-0.0342, 0.0046),
    (0.0454, 0.0067), (-0.0328, 0.0027),
)  # fmt: skip


def nominal_wavenumbers() -> np.ndarray:
    """The centres of the 2378 channels in cm-1, within 0.001 of JPL's table."""
    parts = []
    for (_, first, last, low, high), (a, b) in zip(MODULES, _GRATING_BOW, strict=True):
        x = np.linspace(-1, 1, last - first + 1)
        parts.append(1 / np.linspace(1 / low, 1 / high, x.size) + (1 - x**2) * (a + b * x))
    return np.concatenate(parts)


def scan_angles_deg() -> np.ndarray:
    """Nominal scan angle of the 90 footprints. The first is left of the flight direction, and negative."""
    return (np.arange(FOOTPRINTS) - (FOOTPRINTS - 1) / 2) * SCAN_STEP_DEG


def module_of_channel(channels: ArrayLike | None = None) -> np.ndarray:
    """The module names, such as "M-07", of channel numbers; by default of all 2378."""
    numbers = np.arange(1, CHANNELS + 1) if channels is None else np.asarray(channels)
    if np.any((numbers < 1) | (numbers > CHANNELS)):
        raise ValueError(f"AIRS channels run from 1 to {CHANNELS}")
    names = np.array([module.name for module in MODULES])
    return names[np.searchsorted([module.last for module in MODULES], numbers)]
