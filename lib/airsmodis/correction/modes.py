"""The few PSF shapes that every MODIS band is summed under, and given PSFs as sums of them.

The modes are, in order: the aperture; its polynomials; the weights of a shift by one MODIS column and by
one row; and whatever else given PSFs need.
"""

from functools import cache

import numpy as np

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

# Modes are added until what is left of the given PSFs matters less than this shift of a centroid.
TOLERANCE_DEG = 0.0002
MAX_EXTRA_MODES = 12
WAVES = 14  # cosines along each axis; the next is about as fine as MODIS can see
SAMPLED_FOOTPRINTS = (8, 44, 81)
SHIFT_RIDGE = 1e-3  # the shifts' modes are nearly sums of the polynomials'
# A band that looks ahead by a pixel is put right by taking its slope off. Columns run against scan.
_PER_PIXEL = np.array([[PIXEL_DEG], [-PIXEL_DEG]], dtype=np.float32)


@cache
def basic_modes(rotation: int) -> np.ndarray:
    """(90, mode, 1521), up to the shifts."""
    modes = polynomial_modes(rotation)
    return np.concatenate([modes, slope_weights(modes[:, 0]) * _PER_PIXEL], axis=1)


def decompose(psfs: GivenPsfs | None, rotation: int) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients (channel, mode) and modes (90, mode, 1521). Without PSFs, all have the aperture."""
    modes = basic_modes(rotation)
    coefficients = np.zeros((CHANNELS if psfs is None else len(psfs.known), modes.shape[1]))
    coefficients[:, 0] = 1
    if psfs is None:
        return coefficients, modes

    waves = _scene_waves()
    given = np.hstack([psfs.column(footprint).weigh(waves).T for footprint in SAMPLED_FOOTPRINTS])
    basis = np.hstack([modes[footprint] @ waves.T for footprint in SAMPLED_FOOTPRINTS]).astype(np.float64)
    coefficients[:, SHAPE] = (given - basis[0]) @ np.linalg.pinv(basis[SHAPE])
    rest = given - coefficients @ basis
    rest[~psfs.known] = 0

    scores = rest @ np.linalg.eigh(rest.T @ rest)[1][:, ::-1][:, :MAX_EXTRA_MODES]
    left = np.square(rest).sum(axis=1, keepdims=True) - np.cumsum(np.pad(scores**2, ((0, 0), (1, 0))), axis=1)
    tolerance = np.square(basis[2] * TOLERANCE_DEG / centroid_per_coefficient_deg()[1]).sum()
    count = int((np.quantile(left[psfs.known, :-1], 0.9, axis=0) > tolerance).sum())
    if not count:
        return coefficients, modes
    patterns = np.linalg.qr(scores[:, :count])[0].astype(np.float32)
    spanned = (patterns.T @ coefficients).astype(np.float32)
    extra = map_threads(lambda f: psfs.column(f).mix(patterns.T) - spanned @ modes[f], range(FOOTPRINTS))
    return np.hstack([coefficients, patterns]), np.concatenate([modes, extra], axis=1)


def _scene_waves() -> np.ndarray:
    """(wave, 1521): cosines weighted as in a scene of sharp edges, whose power falls as k^-3."""
    numbers = np.arange(WAVES)
    cosines = np.cos(np.pi * numbers[:, None] * (np.arange(SIZE) + 0.5) / SIZE)
    weights = np.maximum(np.hypot(numbers[:, None], numbers), 1) ** -1.5
    return np.einsum("at,bs,ab->abts", cosines, cosines, weights).reshape(-1, POINTS).astype(np.float32)


def shift_operators(modes: np.ndarray) -> np.ndarray:
    """(90, 2, mode, mode): how a scene's sums under the modes change as it is moved into register.

    Per pixel of shift, along columns and along rows. The aperture's change is a mode of its own. The others'
    are the sums of modes that come nearest to them, over scenes of sharp edges.
    """
    waves = _scene_waves()[1:]  # without the uniform one
    gradient = np.gradient(waves.reshape(-1, SIZE, SIZE), STEP_DEG, axis=(2, 1))
    slopes = np.reshape(gradient, (2, -1, POINTS)) * _PER_PIXEL[..., None]
    seen = (modes[:, 1:] @ np.vstack([waves, *slopes]).T).astype(np.float64)
    basis, *moved = np.split(seen, 3, axis=2)
    normal = basis @ basis.swapaxes(1, 2)
    normal += SHIFT_RIDGE * normal * np.eye(normal.shape[1])
    operators = np.zeros((len(modes), 2, modes.shape[1], modes.shape[1]), dtype=np.float32)
    for axis in range(2):
        operators[:, axis, 0, SHIFT.start + axis] = 1
        operators[:, axis, 1:, 1:] = np.linalg.solve(normal, basis @ moved[axis].swapaxes(1, 2)).swapaxes(
            1, 2
        )
    return operators


def move_bands(projection: np.ndarray, operators: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """`projection` (scan, footprint, mode, band) with bands moved by `shift` (2, band), to second order."""
    moved, shift = np.empty_like(projection), shift.astype(np.float32)

    def move_column(footprint: int) -> None:
        def step(sums: np.ndarray) -> np.ndarray:
            return operators[footprint, 0] @ sums * shift[0] + operators[footprint, 1] @ sums * shift[1]

        sums = projection[:, footprint]
        moved[:, footprint] = sums + step(sums + step(sums) / 2)

    map_threads(move_column, range(len(operators)))
    return moved


def sharpened(modes: np.ndarray) -> np.ndarray:
    """Weights that undo MODIS's blur, to second order: R - (σs² ∂²R/∂s² + σt² ∂²R/∂t²) / 2."""
    steps = np.diff(np.eye(SIZE, dtype=np.float32), axis=0)
    curvature = -steps.T @ steps * np.float32((PIXEL_DEG / STEP_DEG) ** 2 / 2)
    grids = modes.reshape(-1, SIZE, SIZE)
    return (grids - grids @ (BLUR_SCAN * curvature) - (BLUR_TRACK * curvature) @ grids).reshape(modes.shape)


def noise_gain(modes: np.ndarray) -> np.ndarray:
    """(mode, mode): the covariance of white noise of unit variance, summed under the sharpened modes."""
    weights = sharpened(modes[list(SAMPLED_FOOTPRINTS)])
    return (weights @ weights.swapaxes(1, 2)).mean(axis=0, dtype=np.float64)
