"""AIRS's radiometric transfer equations, from counts to radiance and back.

With scan angle θ (0 at nadir), polarization amplitude p = p_r p_t and phase δ, and m(θ) = p cos 2(θ - δ):

    a0(θ) = P_sm [m(θ) - m(θ_sv)]
    N = [a0(θ) + a1 x + a2 x²] / [1 + m(θ)],    x = dn - dn_sv

P_sm is the Planck radiance of the scan mirror. With θ_sv = 90°, a0 = P_sm p [cos 2(θ - δ) + cos 2δ], which
is the form of the polarization slides. Radiances are in mW m-2 sr-1 (cm-1)-1. All arguments broadcast.
"""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from airsmodis.instrument.timing import to_tai93

SPACE_VIEW_DEG = (91.6943, 101.0621, 75.0212, 82.9796)  # views 1 to 4; polarization slides
L1B_VIEW_ORDER = (3, 4, 1, 2)  # L1B_AIRS_Science interface specification 2.1.5.2
# The angle of the view that the others are measured from: view 1's own, or the slides' right angle.
REFERENCE_DEG = {"exact": SPACE_VIEW_DEG[0], "slides": 90.0}
ROLL_IMAGE_CHANNEL = 2333  # 2616 cm-1, in which the slides picture a roll
BLACKBODY_DEG = 180.0
BLACKBODY_K = 308.0  # the on-board blackbody's nominal temperature
CELSIUS_ZERO_K = 273.15
MISSION_START = datetime(2002, 8, 1)  # the date to which the slides extrapolate
YEAR_S = 365.25 * 86400


def mission_years(tai93: ArrayLike) -> np.ndarray:
    """Years since 1 August 2002."""
    return (np.asarray(tai93) - to_tai93(MISSION_START)) / YEAR_S


@dataclass(frozen=True)
class Mirror:
    """The scan mirror: its Planck radiance, and the polarization's amplitude and phase."""

    radiance: np.ndarray | float
    amplitude: np.ndarray | float
    phase_deg: np.ndarray | float
    reference_deg: float = REFERENCE_DEG["exact"]

    def modulation(self, angle_deg: ArrayLike) -> np.ndarray:
        """m(θ)."""
        return self.amplitude * np.cos(2 * np.radians(np.asarray(angle_deg) - self.phase_deg))

    def offset(self, angle_deg: ArrayLike) -> np.ndarray:
        """a0(θ)."""
        return self.radiance * (self.modulation(angle_deg) - self.modulation(self.reference_deg))

    def signal(self, radiance: ArrayLike, angle_deg: ArrayLike) -> np.ndarray:
        """a1 x + a2 x² for a scene of this radiance."""
        return np.asarray(radiance) * (1 + self.modulation(angle_deg)) - self.offset(angle_deg)


def counts_to_radiance(
    counts: ArrayLike, angle_deg: ArrayLike, mirror: Mirror, gain: ArrayLike, nonlinearity: ArrayLike = 0.0
) -> np.ndarray:
    """Scene radiance from counts above the space view's. `gain` is a1 and `nonlinearity` a2."""
    x = np.asarray(counts)
    signal = np.asarray(gain) * x + np.asarray(nonlinearity) * x**2
    return (mirror.offset(angle_deg) + signal) / (1 + mirror.modulation(angle_deg))


def radiance_to_counts(
    radiance: ArrayLike, angle_deg: ArrayLike, mirror: Mirror, gain: ArrayLike, nonlinearity: ArrayLike = 0.0
) -> np.ndarray:
    """The inverse of `counts_to_radiance`: the root that stays finite as a2 goes to 0."""
    signal, gain = mirror.signal(radiance, angle_deg), np.asarray(gain)
    return 2 * signal / (gain * (1 + np.sqrt(1 + 4 * np.asarray(nonlinearity) * signal / gain**2)))


def blackbody_gain(
    counts: ArrayLike, radiance: ArrayLike, mirror: Mirror, nonlinearity: ArrayLike = 0.0
) -> np.ndarray:
    """a1, from the on-board blackbody's radiance and its counts above the space view's."""
    x = np.asarray(counts)
    return (mirror.signal(radiance, BLACKBODY_DEG) - np.asarray(nonlinearity) * x**2) / x


def to_components(amplitude: ArrayLike, phase_deg: ArrayLike) -> np.ndarray:
    """(p cos 2δ, p sin 2δ) on a new last axis. The space views are linear in these."""
    angle = 2 * np.radians(phase_deg)
    return np.stack([np.asarray(amplitude) * np.cos(angle), np.asarray(amplitude) * np.sin(angle)], axis=-1)


def from_components(components: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Signed amplitude, and phase within ±45 degrees: (p, δ) and (-p, δ + 90°) are the same mirror."""
    cosine, sine = components[..., 0], components[..., 1]
    sign = np.where(cosine < 0, -1.0, 1.0)
    return sign * np.hypot(cosine, sine), np.degrees(np.arctan2(sign * sine, sign * cosine)) / 2
