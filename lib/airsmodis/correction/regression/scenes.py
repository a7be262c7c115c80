"""Each channel's scene, L = Σ β[b] L[b], fitted with its PSF held fixed."""

from dataclasses import dataclass, replace

import numpy as np

from airsmodis.correction.modes import SHAPE, SHIFT
from airsmodis.correction.regression.inverses import invert
from airsmodis.correction.regression.sums import Sums
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS

# β is fitted on whole footprints but applied to detail inside them, where MODIS's noise counts for more.
# So the fit is made as if its variance were greater, by this many times itself.
NOISE_RIDGE = 4.0
MAX_ROUGHNESS = 1.6  # variance inside footprints over that between them, as a multiple of band 31's
RIDGE = 1e-6  # as a share of a band's variance, for bands with no noise to measure


@dataclass(frozen=True)
class SceneFit:
    beta: np.ndarray  # (channel, band)
    inverse: np.ndarray  # (channel, band, band); times `variance`, the covariance of beta
    variance: np.ndarray  # (channel,), of the residual


def by_modes(sums: Sums, beta: np.ndarray, modes: slice = slice(None)) -> np.ndarray:
    """(channel, mode, mode): the sums of products of each channel's scene under the modes."""
    return _contract(sums.gram[modes, :, modes].transpose(1, 3, 0, 2), beta)


def by_bands(sums: Sums, coefficients: np.ndarray) -> np.ndarray:
    """(channel, band, band): the sums of products of the bands under each channel's PSF."""
    return _contract(sums.gram.transpose(0, 2, 1, 3), coefficients)


def _contract(tensor: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    size, _, other, _ = tensor.shape
    return (outer(vectors, vectors) @ tensor.reshape(size * size, -1)).reshape(-1, other, other)


def outer(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Each row's outer product, flattened. Of a PSF's coefficients and β, it is the weights of G."""
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


def quadratic(left: np.ndarray, matrices: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.vecdot(left, (matrices @ right[..., None])[..., 0])


def registered(sums: Sums, shift: np.ndarray) -> Sums:
    """The sums with the bands moved into register, to first order. `shift` is (2, 16), in pixels.

    Only G under the aperture changes, which is where a small shift matters.
    """
    moves = np.linalg.solve(sums.to_bands.T, (sums.to_bands * shift[:, None, sums.bands]).swapaxes(1, 2))
    moves = moves.swapaxes(1, 2).reshape(-1, len(sums.to_bands))

    def moved(array: np.ndarray) -> np.ndarray:
        rows = array.reshape(-1, *sums.gram.shape[:2]).copy()
        rows[:, 0] += rows[:, SHIFT].reshape(len(rows), -1) @ moves
        return rows.reshape(array.shape)

    probes = sums.probes
    design = moved(probes.design)
    change = (design - probes.design)[:, : len(moves.T)] @ probes.first.T
    return replace(
        sums,
        gram=moved(moved(sums.gram).transpose(2, 3, 0, 1)),
        moments=moved(sums.moments),
        probes=replace(probes, design=design, residual=probes.residual - change * (probes.residual != 0)),
    )


def of_channels(sums: Sums, part: slice) -> Sums:
    probes = replace(sums.probes, first=sums.probes.first[part], residual=sums.probes.residual[:, part])
    return replace(
        sums, moments=sums.moments[part], total=sums.total[part], coverage=sums.coverage[part], probes=probes
    )


def fit_scenes(sums: Sums, coefficients: np.ndarray) -> SceneFit:
    """Ridge regression, for PSFs with these `coefficients` (channel, mode)."""
    normal = by_bands(sums, coefficients)
    right = np.einsum("cm,cmb->cb", coefficients, sums.moments)
    ridge = NOISE_RIDGE * sums.noise_gain[0, 0] * sums.band_noise
    ridge += RIDGE * np.linalg.inv(sums.to_bands @ sums.to_bands.T)
    inverse = invert(normal + sums.freedom * ridge)
    beta = np.einsum("cab,cb->ca", inverse, right)
    squares = sums.total - 2 * np.vecdot(beta, right) + quadratic(beta, normal, beta)
    freedom = max(sums.freedom - beta.shape[1] - TERMS / 2, sums.freedom / 4)
    return SceneFit(beta, inverse, np.maximum(squares, 1e-9 * sums.total + 1e-30) / freedom)


def probe_residuals(sums: Sums, coefficients: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """(probe, channel): what the fit leaves, at the footprints that stand for the granule's contrast."""
    weights = outer(coefficients, beta)
    weights[:, : beta.shape[1]] -= sums.probes.first
    residual = sums.probes.residual - sums.probes.design @ weights.T.astype(np.float32)
    return residual * (sums.probes.residual != 0)


def unmodelled_share(sums: Sums, fit: SceneFit, nen: np.ndarray) -> np.ndarray:
    """(channel,): the share of a channel's signal within tiles that the bands do not explain.

    AIRS's noise `nen` is no signal. It is allowed to be a tenth greater than stated.
    """
    unexplained = np.maximum(fit.variance - np.nan_to_num(1.1 * nen) ** 2, 0)
    explained = np.maximum(sums.total / sums.freedom - fit.variance, 0)
    return (unexplained + 1e-30) / (unexplained + explained + 1e-30)


def noise_share(sums: Sums, beta: np.ndarray) -> np.ndarray:
    """(channel,): the share of the fitted scene's variance inside footprints that is MODIS's noise."""
    noise = np.trace(sums.noise_gain[SHAPE, SHAPE]) * sums.freedom * np.vecdot(beta @ sums.band_noise, beta)
    return np.minimum(noise / _within(sums, beta), 1)


def rough_share(sums: Sums, beta: np.ndarray) -> np.ndarray:
    """(channel,): the share of that variance by which the scene is too rough, beside band 31's, to be real.

    An opaque channel's scene is a small difference of bands, whose noise and cloud cancel over whole
    footprints but not inside them.
    """
    window = np.argmin(np.abs(np.array(BANDS)[sums.bands] - WINDOW_BAND))
    scenes = np.vstack([beta, sums.to_bands[:, window]])
    smoothness = np.vecdot(scenes @ sums.gram[0, :, 0], scenes) / _within(sums, scenes)
    return np.maximum(1 - MAX_ROUGHNESS * smoothness[:-1] / smoothness[-1], 0)


def _within(sums: Sums, beta: np.ndarray) -> np.ndarray:
    return np.vecdot(beta @ np.einsum("kakb->ab", sums.gram[SHAPE, :, SHAPE]), beta) + 1e-30
