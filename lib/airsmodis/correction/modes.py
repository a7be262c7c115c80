"""The few PSF shapes that every MODIS band is summed under, and given PSFs as sums of them.

The modes are, in order: the aperture; its polynomials; the weights of a shift by one MODIS column and by
one row; and whatever else given PSFs need. Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from airsmodis.correction import constants
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS
from airsmodis.instrument.modis import PIXEL_DEG
from airsmodis.instrument.psf import POINTS, SIZE, STEP_DEG, slope_weights
from airsmodis.instrument.psf_model import TERMS, centroid_per_coefficient_deg, polynomial_modes
from airsmodis.instrument.psf_set import GivenPsfs
from airsmodis.numerics.parallel import map_threads

SHAPE = slice(1, 1 + TERMS)
SHIFT = slice(1 + TERMS, 3 + TERMS)

# The variance of the blur in a resampled scene, in square pixels. A pixel's response is a triangle two
# pixels wide along scan (1/6) and a box along track (1/12), and bilinear interpolation adds 1/6 to each.
BLUR_SCAN, BLUR_TRACK = 1 / 3, 1 / 4

SAMPLED_FOOTPRINTS = (8, 44, 81)  # indices that stand for the whole scan
# A band that looks ahead by a pixel is registered by subtracting its slope.
# MODIS's columns run against AIRS's scan.
_PER_PIXEL = np.array([[PIXEL_DEG], [-PIXEL_DEG]], dtype=np.float32)


@cache
def basic_modes(rotation: int) -> np.ndarray:
    """(90, mode, 1521): the aperture, its polynomials, and the shift modes of equation 2."""
    modes = polynomial_modes(rotation)
    return np.concatenate([modes, slope_weights(modes[:, 0]) * _PER_PIXEL], axis=1)


def decompose(psfs: GivenPsfs | None, rotation: int) -> "Modes":
    """Equation 3. Without PSFs, all have the aperture."""
    modes = basic_modes(rotation)
    coefficients = np.zeros((CHANNELS if psfs is None else len(psfs.known), modes.shape[1]))
    coefficients[:, 0] = 1
    if psfs is None:
        return Modes(coefficients, modes)

    waves = _scene_waves()
    given = np.hstack([psfs.column(footprint).weigh(waves).T for footprint in SAMPLED_FOOTPRINTS])
    basis = np.hstack([modes[footprint] @ waves.T for footprint in SAMPLED_FOOTPRINTS]).astype(np.float64)
    coefficients[:, SHAPE] = (given - basis[0]) @ np.linalg.pinv(basis[SHAPE])
    rest = given - coefficients @ basis
    rest[~psfs.known] = 0

    scores = rest @ np.linalg.eigh(rest.T @ rest)[1][:, ::-1][:, : constants.MAX_EXTRA_MODES]
    left = np.square(rest).sum(axis=1, keepdims=True) - np.cumsum(np.pad(scores**2, ((0, 0), (1, 0))), axis=1)
    tolerance = np.square(basis[2] * constants.MODE_TOLERANCE_DEG / centroid_per_coefficient_deg()[1]).sum()
    count = int((np.quantile(left[psfs.known, :-1], 0.9, axis=0) > tolerance).sum())
    if not count:
        return Modes(coefficients, modes)
    patterns = np.linalg.qr(scores[:, :count])[0].astype(np.float32)
    spanned = (patterns.T @ coefficients).astype(np.float32)
    extra = map_threads(lambda f: psfs.column(f).mix(patterns.T) - spanned @ modes[f], range(FOOTPRINTS))
    return Modes(np.hstack([coefficients, patterns]), np.concatenate([modes, extra], axis=1))


def _scene_waves() -> np.ndarray:
    """(wave, 1521): cosines weighted as in a scene of sharp edges, whose power falls as k^-3."""
    numbers = np.arange(constants.TEST_WAVES)
    cosines = np.cos(np.pi * numbers[:, None] * (np.arange(SIZE) + 0.5) / SIZE)
    weights = np.maximum(np.hypot(numbers[:, None], numbers), 1) ** -1.5
    return np.einsum("at,bs,ab->abts", cosines, cosines, weights).reshape(-1, POINTS).astype(np.float32)


def sharpened(modes: np.ndarray) -> np.ndarray:
    """Equation 4: weights that undo MODIS's blur, to second order."""
    steps = np.diff(np.eye(SIZE, dtype=np.float32), axis=0)
    curvature = -steps.T @ steps * np.float32((PIXEL_DEG / STEP_DEG) ** 2 / 2)
    grids = modes.reshape(-1, SIZE, SIZE)
    return (grids - grids @ (BLUR_SCAN * curvature) - (BLUR_TRACK * curvature) @ grids).reshape(modes.shape)


@dataclass(frozen=True)
class Modes:
    """A set of PSFs as sums of modes. A batch keeps it, so that its granules share the work."""

    coefficients: np.ndarray  # (channel, mode)
    shapes: np.ndarray  # (90, mode, 1521)

    @cached_property
    def weights(self) -> np.ndarray:
        """(90, mode, 1521): what the resampled MODIS scenes are summed under."""
        return sharpened(self.shapes)

    @cached_property
    def noise_gain(self) -> np.ndarray:
        """(mode, mode): the covariance of unit white noise summed under the weights, by equation 5."""
        weights = self.weights[list(SAMPLED_FOOTPRINTS)]
        return (weights @ weights.swapaxes(1, 2)).mean(axis=0, dtype=np.float64)
