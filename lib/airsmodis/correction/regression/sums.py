"""The sums of products that the regression works on: one pass over the radiances.

With G[n, m, b] band b under PSF mode m, the model of channel c is the sum over m and b of
a[c, m] G[n, m, b] β[c, b]: its PSF is `a` and its scene is `β`. Given the sums, any a and β can be tried
without touching the radiances again.
"""

from dataclasses import dataclass

import numpy as np

from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression.screening import gross_outliers, plausible
from airsmodis.correction.regression.tiles import MIN_FREEDOM, Tiles
from airsmodis.numerics.parallel import map_threads, slices

CHANNELS_AT_ONCE = 150
MAX_BAND_GAPS = 0.1  # a band that fails in a larger share of footprints is left out
GAP_PASSES, OUTLIER_PASSES = 12, 5
MIN_VALID = 0.25  # a channel valid in a smaller share is not fitted
QUIET_SHARE, MIN_QUIET = 0.1, 30  # MODIS's noise is measured on the most uniform footprints
FINE = slice(6, SHAPE.stop)  # and under the modes of third degree and above, which see least of a scene
PROBES = 800


@dataclass(frozen=True)
class Probes:
    """A sample of footprints, weighted by their contrast, as their say in a PSF's shape is."""

    weight: np.ndarray  # (probe,), summing to 1
    design: np.ndarray  # G less its tile's mean, (probe, mode x band)
    first: np.ndarray  # (channel, band): β under the aperture alone
    residual: np.ndarray  # (probe, channel), of that fit; 0 where a value was not fitted


@dataclass(frozen=True)
class Sums:
    """Of one group of footprints. The bands are mixed so as to be uncorrelated, with unit variance."""

    members: np.ndarray  # (scan, footprint): where the fit is applied
    freedom: int  # the footprints fitted, less one for each tile
    bands: np.ndarray  # which of MODIS's are used
    to_bands: np.ndarray  # features @ to_bands are those again, each scaled to unit variance
    features: np.ndarray  # G at the members, (member, mode, band)
    contrast: np.ndarray  # (member,): the bands' variance inside each footprint, with a mean of 1
    gram: np.ndarray  # (mode, band, mode, band)
    moments: np.ndarray  # (channel, mode, band): G times the radiance
    total: np.ndarray  # (channel,): the radiance's sum of squares
    coverage: np.ndarray  # (channel,): the share of footprints at which it is valid; 0 if too few
    # MODIS's noise in G[n, m, b] and G[n, l, d] has the covariance noise_gain[m, l] x band_noise[b, d].
    noise_gain: np.ndarray
    band_noise: np.ndarray
    probes: Probes


def sum_products(
    radiance: np.ndarray,
    trusted: np.ndarray,
    projection: np.ndarray,
    noise_gain: np.ndarray,
    members: np.ndarray,
    suspect: np.ndarray,
) -> Sums | None:
    """The sums for `members` (scan, footprint); None if they are too few, or MODIS shows nothing.

    `radiance` is (scan, footprint, channel), `trusted` (scan, channel) and `projection` G. The
    `suspect` footprints get the fit, but no say in it.
    """
    if members.sum() < MIN_FREEDOM:
        return None
    level = projection[:, :, 0]
    bands = np.isnan(level[members]).mean(axis=0) <= MAX_BAND_GAPS
    tiles = Tiles.of(members & ~suspect & np.isfinite(level[:, :, bands]).all(axis=2))
    if tiles.freedom < MIN_FREEDOM:
        return None
    centred = tiles.centre(tiles.take(level)[:, bands].astype(np.float64))
    varies = centred.std(axis=0) > 1e-6 * np.abs(tiles.take(level)[:, bands]).mean(axis=0)
    if not varies.any():
        return None
    bands[bands], centred = varies, centred[:, varies]
    spread = centred.std(axis=0)
    correlation = (centred / spread).T @ (centred / spread) / len(centred) + 1e-9 * np.eye(len(spread))
    to_bands = np.linalg.cholesky(correlation).T
    mixing = np.linalg.inv(to_bands)

    scaled = _stand_in_for_gaps(projection[members].compress(bands, axis=2) / spread, correlation)
    fitted = tiles.take(np.cumsum(members).reshape(members.shape) - 1)
    contrast = np.einsum("nkb,nkb->nb", scaled[:, SHAPE], scaled[:, SHAPE])
    contrast = (contrast / (contrast.mean(axis=0) + 1e-30)).mean(axis=1) + 1e-9
    quiet = fitted[np.argsort(contrast[fitted])[: max(int(QUIET_SHARE * len(fitted)), MIN_QUIET)]]
    band_noise = mixing.T * _band_noise(scaled[quiet], noise_gain) @ mixing

    features = (scaled.reshape(-1, len(spread)) @ mixing).reshape(scaled.shape)
    design = tiles.centre(features[fitted].reshape(len(fitted), -1))
    gram, design, features = design.T @ design, design.astype(np.float32), features.astype(np.float32)
    within = np.einsum("nkb,nkb->nb", features[:, SHAPE], features[:, SHAPE])[fitted]
    under_aperture = np.ascontiguousarray(design[:, : len(spread)])
    probed, weight = _choose_probes(contrast[fitted])

    def sum_part(part: slice) -> tuple[np.ndarray, ...]:
        values = tiles.take(radiance[:, :, part])
        valid = plausible(values) & trusted[:, part][tiles.scan]
        first, residual = _screened_fit(tiles, under_aperture, within, values, valid)
        return *_sums(design, gram, first, residual, valid.mean(axis=0)), first.T, residual[probed].T

    parts = map_threads(sum_part, slices(radiance.shape[2], CHANNELS_AT_ONCE), "Fitting channels")
    moments, total, coverage, first, residual = (np.concatenate(part) for part in zip(*parts, strict=True))
    shape = features.shape[1:]
    return Sums(
        members, tiles.freedom, bands, to_bands, features, contrast,
        gram.reshape(shape + shape), moments.reshape(-1, *shape), total, coverage,
        noise_gain, band_noise, Probes(weight, design[probed], first, residual.T),
    )  # fmt: skip


def _band_noise(quiet: np.ndarray, noise_gain: np.ndarray) -> np.ndarray:
    """(band,): noise and striping, taken as what the other bands cannot predict of a band's fine detail."""
    detail = (quiet[:, FINE] / np.sqrt(np.diag(noise_gain)[FINE])[:, None]).reshape(-1, quiet.shape[2])
    covariance = detail.T @ detail / len(detail)
    return 1 / np.diag(np.linalg.inv(covariance + np.diag(1e-9 * np.diag(covariance) + 1e-30)))


def by_contrast(contrast: np.ndarray, count: int) -> np.ndarray:
    """The indices of footprints at even steps of cumulative contrast. Some may repeat."""
    return np.searchsorted(np.cumsum(contrast), (np.arange(count) + 0.5) * contrast.sum() / count)


def _choose_probes(contrast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Footprints, and the share of all contrast that each stands for."""
    if len(contrast) <= PROBES:
        return np.arange(len(contrast)), contrast / contrast.sum()
    chosen, counts = np.unique(by_contrast(contrast, PROBES), return_counts=True)
    return chosen, counts / PROBES


def _stand_in_for_gaps(scaled: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """Where a band fails, as in sun glint, predict it from the rest: the same as a fit without it."""
    gaps = np.isnan(scaled[:, 0])
    gapped = np.flatnonzero(gaps.any(axis=1))
    patterns, which = np.unique(gaps[gapped], axis=0, return_inverse=True)
    for index, lost in enumerate(patterns):
        rows = gapped[which.ravel() == index]
        weights = np.linalg.solve(correlation[~lost][:, ~lost], correlation[~lost])
        scaled[rows] = scaled[rows][:, :, ~lost] @ weights
    return scaled


def _first_fit(
    tiles: Tiles, level: np.ndarray, values: np.ndarray, valid: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients (band, channel) and residuals under the aperture alone. `level` is nearly orthonormal."""
    coverage = valid.mean(axis=0)
    valid &= (coverage >= MIN_VALID) & (coverage * tiles.freedom >= MIN_FREEDOM)
    inverse = np.linalg.inv(level.T @ level + np.eye(level.shape[1], dtype=np.float32))
    centred = tiles.centre(values.copy(), valid)
    first = inverse @ (level.T @ centred)
    residual = tiles.centre(centred - level @ first, valid)
    gapped = np.flatnonzero((coverage < 1) & valid.any(axis=0))
    if gapped.size:  # in effect, fill the gaps with the fit itself, and repeat until it settles
        own, ok, rest = (np.ascontiguousarray(array[:, gapped]) for array in (centred, valid, residual))
        for _ in range(GAP_PASSES if coverage[gapped].min() < 0.9 else 3):
            first[:, gapped] += inverse @ (level.T @ rest)
            rest = tiles.centre(own - level @ first[:, gapped], ok)
        residual[:, gapped] = rest
    return first, residual


def _screened_fit(
    tiles: Tiles, level: np.ndarray, within: np.ndarray, values: np.ndarray, valid: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`_first_fit`, with gross outliers struck from `valid`. `within`: the bands' variance in a footprint."""
    first, residual = _first_fit(tiles, level, values, valid)
    channels = np.arange(values.shape[1])
    outliers = gross_outliers(residual, np.sqrt(within @ first**2))
    for _ in range(OUTLIER_PASSES):
        hit = outliers.any(axis=0)
        if not hit.any():
            break
        channels = channels[hit]
        ok = np.ascontiguousarray(valid[:, channels] & ~outliers[:, hit])
        again, rest = _first_fit(tiles, level, np.ascontiguousarray(values[:, channels]), ok)
        first[:, channels], residual[:, channels], valid[:, channels] = again, rest, ok
        outliers = gross_outliers(rest, np.sqrt(within @ again**2))
    return first, residual


def _sums(
    design: np.ndarray, gram: np.ndarray, first: np.ndarray, residual: np.ndarray, coverage: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sums of products for some channels. They are taken of a first fit's residual, which suits float32."""
    bands = len(first)
    products = (residual.T @ design).astype(np.float64)
    squares = np.einsum("nc,nc->c", residual, residual).astype(np.float64)
    # With gaps, scale the residual's sums up to what all footprints would have given.
    share = np.where(coverage > 0, coverage, 1)
    products, squares, beta = products / share[:, None], squares / share, first.T.astype(np.float64)
    moments = products + beta @ gram[:bands]
    return moments, squares + np.vecdot(beta, moments[:, :bands] + products[:, :bands]), coverage
