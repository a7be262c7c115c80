"""The sums of products that the regression works on, from one pass over the radiances.

With G[n, m, b] band b under PSF mode m in footprint n, the model of channel c is the sum over m and b of
a[c, m] G[n, m, b] β[c, b]. Given the sums, any PSF `a` and any scene β can be tried without the radiances.
Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.regression.screening import plausible, screened_fit
from airsmodis.correction.regression.tiles import Tiles
from airsmodis.numerics.parallel import map_threads, slices

CHANNELS_AT_ONCE = 150
FINE = slice(6, SHAPE.stop)  # the polynomial modes of the third degree and above


@dataclass(frozen=True)
class ContrastSample:
    """The footprints over which equation 24 is summed. Values are departures from their tile's mean."""

    weight: np.ndarray  # (footprint,): the share of the group's contrast that each stands for
    design: np.ndarray  # G, (footprint, mode x band)
    radiance: np.ndarray  # (footprint, channel); NaN where a value was not fitted


@dataclass(frozen=True)
class Sums:
    """Of one group of footprints. For numerical accuracy, the bands are mixed so as to be uncorrelated."""

    members: np.ndarray  # (scan, footprint): where the fit is applied
    freedom: int  # degrees of freedom: the footprints fitted, minus their tiles
    bands: np.ndarray  # a mask of the MODIS bands that are used
    to_bands: np.ndarray  # features @ to_bands are the unmixed bands, each scaled to unit variance
    features: np.ndarray  # G at the members, (member, mode, band)
    gram: np.ndarray  # (mode, band, mode, band): the products of G with itself
    moments: np.ndarray  # (channel, mode, band): the products of G with the radiance
    total: np.ndarray  # (channel,): the radiance's sum of squares
    min_squares: np.ndarray  # (channel,): a floor under the residual sum of squares (equation 20)
    coverage: np.ndarray  # (channel,): the share of the footprints at which it is fitted
    # MODIS's noise in G[n, m, b] and G[n, l, d] has the covariance noise_gain[m, l] x band_noise[b, d].
    noise_gain: np.ndarray
    band_noise: np.ndarray
    sample: ContrastSample
    outliers: np.ndarray  # (n, 3): the scan, footprint and channel of each value that equation 12 excluded

    @cached_property
    def detail_gram(self) -> np.ndarray:
        """(band, band): the products of the bands, summed over the polynomial modes."""
        return np.einsum("kakb->ab", self.gram[SHAPE, :, SHAPE])


def sum_products(
    radiance: np.ndarray,
    best_scans: np.ndarray,
    projection: np.ndarray,
    noise_gain: np.ndarray,
    excluded: np.ndarray,
    members: np.ndarray,
) -> Sums | None:
    """The sums for `members` (scan, footprint); None if they are too few, or MODIS shows no contrast.

    `radiance` is (scan, footprint, channel), and `projection` is G. A channel is fitted in its `best_scans`
    (scan, channel). The `excluded` footprints are left out of the fit, but it is still applied to them.
    """
    if members.sum() < constants.MIN_FREEDOM:
        return None
    level = projection[:, :, 0]
    bands = np.isnan(level[members]).mean(axis=0) <= constants.MAX_BAND_GAPS
    tiles = Tiles.of(members & ~excluded & np.isfinite(level[:, :, bands]).all(axis=2))
    if tiles.freedom < constants.MIN_FREEDOM:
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

    scaled = _predict_gaps(projection[members].compress(bands, axis=2) / spread, correlation)
    fitted = tiles.take(np.cumsum(members).reshape(members.shape) - 1)
    contrast = _contrast(_detail_variance(scaled)[fitted])
    quiet = np.argsort(contrast)[: max(int(constants.QUIET_SHARE * len(fitted)), constants.MIN_FREEDOM)]
    band_noise = mixing.T * _band_noise(scaled[fitted[quiet]], noise_gain) @ mixing
    sampled, weight = _sample_by_contrast(contrast)

    features = (scaled.reshape(-1, len(spread)) @ mixing).reshape(scaled.shape)
    design = tiles.centre(features[fitted].reshape(len(fitted), -1))
    gram, design, features = design.T @ design, design.astype(np.float32), features.astype(np.float32)
    detail, under_aperture = (
        _detail_variance(features)[fitted],
        np.ascontiguousarray(design[:, : len(spread)]),
    )

    def sum_part(part: slice) -> tuple[np.ndarray, ...]:
        values = tiles.take(radiance[:, :, part])
        valid = plausible(values) & best_scans[:, part][tiles.scan]
        beta, residual, (row, column) = screened_fit(tiles, under_aperture, detail, values, valid)
        in_sample = np.where(valid[sampled], residual[sampled] + under_aperture[sampled] @ beta, np.nan)
        outliers = np.column_stack([tiles.scan[row], tiles.footprint[row], part.start + column])
        return *_sums(design, gram, beta, residual, valid.mean(axis=0)), in_sample.T, outliers

    parts = map_threads(sum_part, slices(radiance.shape[2], CHANNELS_AT_ONCE), "Fitting channels")
    moments, total, min_squares, coverage, in_sample, outliers = (
        np.concatenate(part) for part in zip(*parts, strict=True)
    )
    shape = features.shape[1:]
    return Sums(
        members, tiles.freedom, bands, to_bands, features, gram.reshape(shape + shape),
        moments.reshape(-1, *shape), total, min_squares, coverage, noise_gain, band_noise,
        ContrastSample(weight, design[sampled], in_sample.T), outliers,
    )  # fmt: skip


def _detail_variance(features: np.ndarray) -> np.ndarray:
    """(footprint, band): the sum of squares of G over the polynomial modes."""
    return np.einsum("nkb,nkb->nb", features[:, SHAPE], features[:, SHAPE])


def _contrast(detail: np.ndarray) -> np.ndarray:
    """(footprint,): equation 15, which has a mean of 1."""
    return (detail / (detail.mean(axis=0) + 1e-30)).mean(axis=1) + 1e-9


def _band_noise(quiet: np.ndarray, noise_gain: np.ndarray) -> np.ndarray:
    """(band,): equation 16, the variance of a band's fine detail that the others cannot predict."""
    detail = (quiet[:, FINE] / np.sqrt(np.diag(noise_gain)[FINE])[:, None]).reshape(-1, quiet.shape[2])
    covariance = detail.T @ detail / len(detail)
    return 1 / np.diag(np.linalg.inv(covariance + np.diag(1e-9 * np.diag(covariance) + 1e-30)))


def _sample_by_contrast(contrast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Footprints at even steps of cumulative contrast, or all if they are few, and their weights."""
    count = constants.SAMPLE_FOOTPRINTS
    if len(contrast) <= count:
        return np.arange(len(contrast)), contrast / contrast.sum()
    steps = (np.arange(count) + 0.5) * contrast.sum() / count
    chosen, repeats = np.unique(np.searchsorted(np.cumsum(contrast), steps), return_counts=True)
    return chosen, repeats / count


def _predict_gaps(scaled: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """Equation 14: where a band fails, as in sun glint, predict it from the others."""
    gaps = np.isnan(scaled[:, 0])
    gapped = np.flatnonzero(gaps.any(axis=1))
    patterns, which = np.unique(gaps[gapped], axis=0, return_inverse=True)
    for index, lost in enumerate(patterns):
        rows = gapped[which.ravel() == index]
        weights = np.linalg.solve(correlation[~lost][:, ~lost], correlation[~lost])
        scaled[rows] = scaled[rows][:, :, ~lost] @ weights
    return scaled


def _sums(
    design: np.ndarray, gram: np.ndarray, beta: np.ndarray, residual: np.ndarray, coverage: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The four fields of `Sums` from `moments` on, for some channels, from their fit under the aperture.

    Products of the residual are accurate in float32. Where a channel has gaps, they are divided by its
    coverage (equation 20), so that all channels share one Gram matrix.
    """
    share, beta = np.where(coverage > 0, coverage, 1), beta.T.astype(np.float64)
    products = (residual.T @ design).astype(np.float64) / share[:, None]
    squares = np.einsum("nc,nc->c", residual, residual).astype(np.float64) / share
    bands = beta.shape[1]
    moments = products + beta @ gram[:bands]
    total = squares + np.vecdot(beta, moments[:, :bands] + products[:, :bands])
    return moments, total, (1 - coverage) * squares, coverage
