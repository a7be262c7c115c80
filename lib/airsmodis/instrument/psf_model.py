"""Tophats as the ideal aperture times a smooth function: from tabulated centroids, or from coefficients."""

from functools import cache

import numpy as np

from airsmodis.instrument.airs import FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.psf import OFFSETS_DEG, POINTS, aperture, centroids, normalised, smear
from airsmodis.numerics.parallel import map_threads

# Powers of (scan, track): all up to the fourth degree, then those that run mostly along track. The tophat is
# narrower along scan, and the mirror smears fine detail away in that direction.
POWERS = (
    *((degree - track, track) for degree in range(1, 5) for track in range(degree + 1)),
    (3, 2), (2, 3), (1, 4), (0, 5), (2, 4), (1, 5), (0, 6),
)  # fmt: skip
TERMS = len(POWERS)
DEGREES = np.sum(POWERS, axis=1)
# No tilt can move a centroid to the aperture's edge. Tables list such values only for broken detectors.
CENTROID_LIMITS_DEG = np.array([0.2, 0.35])


@cache
def polynomial_tophats() -> np.ndarray:
    """(1 + TERMS, 39, 39): the aperture, then the aperture times each polynomial.

    The polynomials are orthonormal under the aperture. So all but the first array sum to 0, and only
    the first two polynomials move the centroid.
    """
    weight = aperture()
    t, s = np.meshgrid(OFFSETS_DEG, OFFSETS_DEG, indexing="ij")
    monomials = np.stack([(2 * s) ** i * (2 * t) ** j for i, j in ((0, 0), *POWERS)])
    lower = np.linalg.cholesky(np.einsum("ats,bts,ts->ab", monomials, monomials, weight))
    return np.tensordot(np.linalg.inv(lower), monomials, 1) * weight


def centroid_per_coefficient_deg() -> np.ndarray:
    """The (scan, track) centroid that a coefficient of 1 gives the first and the second polynomial."""
    shapes = polynomial_tophats()
    return np.array([centroids(shapes[0] + shapes[1 + axis])[axis] for axis in range(2)])


def tophat_changes(coefficients: np.ndarray) -> np.ndarray:
    """What coefficients (channel, TERMS) add to tophats: (channel, 39, 39), each summing to 0."""
    return np.tensordot(coefficients.astype(np.float32), polynomial_tophats()[1:].astype(np.float32), 1)


@cache
def polynomial_modes(rotation: int) -> np.ndarray:
    """`polynomial_tophats` in flight at each footprint: (90, 1 + TERMS, 1521).

    The first mode sums to 1 and the others to 0, so that any sum of them is a PSF.
    """
    if rotation < 0:
        return polynomial_modes(1)[::-1]

    def at_angle(angle: float) -> np.ndarray:
        modes = smear(polynomial_tophats(), angle)
        modes /= modes[0].sum()
        modes[1:] -= modes[1:].sum(axis=(1, 2), keepdims=True) * modes[0]
        return modes

    # The left half of the scan is the right half's mirror image, in which odd powers of track change sign.
    right = np.stack(map_threads(at_angle, scan_angles_deg()[FOOTPRINTS // 2 :].tolist()))
    signs = np.array([(-1) ** track for _, track in ((0, 0), *POWERS)], dtype=np.float32)
    left = right[::-1, :, ::-1] * signs[:, None, None]
    return np.concatenate([left, right]).reshape(FOOTPRINTS, -1, POINTS)


def tophats_from_centroids(centroid_deg: np.ndarray) -> np.ndarray:
    """Tophats (channel, 39, 39) with the given (scan, track) centroids; NaN where those are.

    Each is the aperture times exp(a s + b t): of all positive shapes with that centroid, the one
    nearest the aperture in relative entropy.
    """
    known = np.isfinite(centroid_deg).all(axis=1)
    target = np.clip(np.nan_to_num(centroid_deg), -CENTROID_LIMITS_DEG, CENTROID_LIMITS_DEG)
    weight, tilt = aperture(), np.zeros_like(target)
    for _ in range(12):  # Newton's method on each axis, since the two barely couple
        factors = np.exp(tilt[:, :, None] * OFFSETS_DEG)
        marginals = factors * np.stack([factors[:, 1] @ weight, factors[:, 0] @ weight.T], axis=1)
        marginals /= marginals.sum(axis=2, keepdims=True)
        mean = marginals @ OFFSETS_DEG
        tilt += (target - mean) / (marginals @ OFFSETS_DEG**2 - mean**2)
    factors = np.exp(tilt[:, :, None] * OFFSETS_DEG).astype(np.float32)
    tophats = normalised(weight.astype(np.float32) * factors[:, 0, None, :] * factors[:, 1, :, None])
    tophats[~known] = np.nan
    return tophats
