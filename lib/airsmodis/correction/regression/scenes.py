"""Each channel's scene as a weighted sum of the MODIS bands, fitted with its PSF held fixed.

Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass, replace

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.modes import SHAPE, SHIFT
from airsmodis.correction.regression.inverses import invert
from airsmodis.correction.regression.sums import Sums
from airsmodis.instrument.modis import BANDS, WINDOW_BAND


@dataclass(frozen=True)
class SceneFit:
    beta: np.ndarray  # (channel, band)
    inverse: np.ndarray  # (channel, band, band): of the normal matrix. Times `variance`, it is β's covariance
    variance: np.ndarray  # (channel,), of the residual


def fit_scenes(sums: Sums, coefficients: np.ndarray, part: slice = slice(None)) -> SceneFit:
    """The ridge regression of equation 19, for the channels in `part`, given their PSFs' `coefficients`."""
    normal, total = by_bands(sums, coefficients), sums.total[part]
    right = np.einsum("cm,cmb->cb", coefficients, sums.moments[part])
    ridge = constants.NOISE_RIDGE * sums.noise_gain[0, 0] * sums.band_noise
    ridge += 1e-6 * np.linalg.inv(sums.to_bands @ sums.to_bands.T)
    inverse = invert(normal + sums.freedom * ridge)
    beta = np.einsum("cab,cb->ca", inverse, right)
    squares = total - 2 * np.vecdot(beta, right) + quadratic(beta, normal, beta)
    squares = np.maximum(squares, sums.min_squares[part])
    return SceneFit(beta, inverse, np.maximum(squares, 1e-9 * total + 1e-30) / (sums.freedom - beta.shape[1]))


def registered(sums: Sums, shift: np.ndarray) -> Sums:
    """The sums with the bands moved into register, by equation 17. `shift` is (2 x 16), in pixels."""
    shift = shift.reshape(2, 1, -1)[..., sums.bands]
    moves = (sums.to_bands * shift @ np.linalg.inv(sums.to_bands)).reshape(-1, len(sums.to_bands))

    def moved(array: np.ndarray) -> np.ndarray:
        rows = array.reshape(-1, *sums.gram.shape[:2]).copy()
        rows[:, 0] += rows[:, SHIFT].reshape(len(rows), -1) @ moves
        return rows.reshape(array.shape)

    return replace(
        sums,
        gram=moved(moved(sums.gram).transpose(2, 3, 0, 1)),
        moments=moved(sums.moments),
        sample=replace(sums.sample, design=moved(sums.sample.design)),
    )


def noise_share(sums: Sums, beta: np.ndarray) -> np.ndarray:
    """(channel,): equation 21, the share of the scene's variance inside footprints that is noise.

    It is the larger of two lower bounds. One is MODIS's measured noise. The other is the variance beyond what
    a scene as smooth as band 31's would have: the scene of an opaque channel is a small difference between
    bands, whose errors cancel over whole footprints but not inside them.
    """
    window = np.argmin(np.abs(np.array(BANDS)[sums.bands] - WINDOW_BAND))
    weights = np.vstack([beta, sums.to_bands[:, window]])
    inside = np.vecdot(weights @ sums.detail_gram, weights) + 1e-30
    smoothness = np.vecdot(weights @ sums.gram[0, :, 0], weights) / inside
    noise = np.trace(sums.noise_gain[SHAPE, SHAPE]) * sums.freedom * np.vecdot(beta @ sums.band_noise, beta)
    return np.clip(
        np.maximum(noise / inside[:-1], 1 - constants.MAX_ROUGHNESS * smoothness[:-1] / smoothness[-1]), 0, 1
    )


def sampled_residuals(sums: Sums, coefficients: np.ndarray, beta: np.ndarray, part: slice) -> np.ndarray:
    """(footprint, channel): the residuals of equation 18 in the sample; 0 where a value was not fitted."""
    fitted = sums.sample.design @ outer(coefficients, beta).T.astype(np.float32)
    return np.nan_to_num(sums.sample.radiance[:, part] - fitted, copy=False)


def by_modes(sums: Sums, beta: np.ndarray, modes: slice = slice(None)) -> np.ndarray:
    """(channel, mode, mode): the sums of products of each channel's scene under the modes."""
    return _contract(sums.gram[modes, :, modes].transpose(1, 3, 0, 2), beta)


def by_bands(sums: Sums, coefficients: np.ndarray) -> np.ndarray:
    """(channel, band, band): the sums of products of the bands under each channel's PSF."""
    return _contract(sums.gram.transpose(0, 2, 1, 3), coefficients)


def _contract(tensor: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """For each vector v, the sum over i and j of v[i] v[j] tensor[i, j], which is a symmetric matrix.

    Only the upper triangles of v's outer product and of the result are computed.
    """
    (i, j), (k, m) = np.triu_indices(tensor.shape[0]), np.triu_indices(tensor.shape[2])
    pairs = tensor[:, :, k, m]
    upper = (vectors[:, i] * vectors[:, j]) @ (pairs[i, j] + pairs[j, i] * (i != j)[:, None])
    place = np.empty(tensor.shape[2:], dtype=int)
    place[k, m] = place[m, k] = np.arange(len(k))
    return upper.take(place, axis=1)


def outer(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Each row's outer product, flattened."""
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


def quadratic(left: np.ndarray, matrices: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Each row's quadratic form."""
    return np.vecdot(left, (matrices @ right[..., None])[..., 0])
