"""Test a PSF file's or a centroid table's layout against the data. A wrong sign doubles the error.

A channel whose centroid is off by μ reads high by μ · (the scene's gradient). Each layout predicts that
pattern over footprints and channels, and is scored by how much of AIRS minus MODIS it explains.
"""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.estimation.prior import Prior
from airsmodis.correction.estimation.sample import Sample
from airsmodis.correction.options import AUTO
from airsmodis.correction.regression.screening import plausible
from airsmodis.correction.regression.tiles import Tiles
from airsmodis.errors import InputError
from airsmodis.instrument.psf import OFFSETS_DEG, SIZE
from airsmodis.instrument.psf_model import polynomial_modes
from airsmodis.instrument.psf_orientation import ORIENTATIONS, Orientation, mirror_rotations
from airsmodis.numerics.parallel import map_threads

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pattern:
    tiles: Tiles
    gradient: np.ndarray  # (n, 2), band 31 per degree
    excess: np.ndarray  # (n, channel), in band-31 units, less the mean over channels
    weight: np.ndarray  # (channel,), inverse variances
    channels: np.ndarray

    def explained(self, flight_centroid_deg: np.ndarray) -> np.ndarray:
        """Each footprint's fall in chi-square if the channels have these centroids (90, channel, 2)."""
        centroid = flight_centroid_deg - (self.weight @ flight_centroid_deg)[:, None] / self.weight.sum()
        weighted = centroid * self.weight[:, None]
        squares = (weighted.swapaxes(1, 2) @ centroid)[self.tiles.footprint]
        fall = -np.einsum("ni,nij,nj->n", self.gradient, squares, self.gradient)
        for footprint, (rows, excess) in self._by_footprint.items():
            fall[rows] += 2 * np.vecdot(excess @ weighted[footprint], self.gradient[rows])
        return fall

    @cached_property
    def _by_footprint(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        rows = {f: np.flatnonzero(self.tiles.footprint == f) for f in np.unique(self.tiles.footprint)}
        return {footprint: (own, self.excess[own]) for footprint, own in rows.items()}

    def explained_freely(self, rotation: int) -> np.ndarray:
        """The same for the best-fitting tophat centroids, less what fitting noise would give."""
        turned = np.einsum("nij,ni->nj", mirror_rotations(rotation)[self.tiles.footprint], self.gradient)
        fitted = np.linalg.lstsq(turned, self.excess)[0].T
        fall = self.explained(Orientation(reverse_rotation=rotation < 0).flight_centroids(fitted))
        return fall - fitted.size / fall.size


def settle_orientation(sample: Sample, prior: Prior, setting: str) -> tuple[Orientation, str]:
    """The orientation to use, and the verdict: "confirmed", "chosen", "undetermined" or "contradicted".

    Raises InputError if another is clearly better than a stated one. Learned tophats have no layout
    to get wrong, so for them only the sense of rotation is at stake, and the data choose it.
    """
    given = Orientation() if setting == AUTO else Orientation.parse(setting)
    pattern = _gather(sample, prior)
    if pattern is None:
        return given, _undetermined(prior)
    free = {Orientation(reverse_rotation=turn < 0): pattern.explained_freely(turn) for turn in (1, -1)}
    margin = constants.ORIENTATION_ADVANTAGE * max(0.0, *(fall.sum() for fall in free.values()))
    if prior.centroid_deg is None:
        scores, given = free, Orientation(reverse_rotation=given.reverse_rotation)
    else:
        stored = prior.centroid_deg[..., pattern.channels, :]
        falls = map_threads(
            lambda layout: pattern.explained(prior.in_effect(layout).flight_centroids(stored)), ORIENTATIONS
        )
        scores = dict(zip(ORIENTATIONS, falls, strict=True))

    def significant(advantage: np.ndarray) -> bool:
        samples = (
            (advantage, constants.ORIENTATION_SIGMAS),
            (pattern.tiles.sums(advantage), constants.ORIENTATION_SIGMAS / 2),
        )
        return all(advantage.sum() > max(margin, limit * x.std() * x.size**0.5) for x, limit in samples)

    best = max(scores, key=lambda layout: scores[layout].sum())
    if scores[best].sum() > margin and significant(scores[best] - scores[given]):
        if setting == AUTO or prior.centroid_deg is None:
            log.info("PSF orientation: the data chose %s", best)
            return best, "chosen"
        raise InputError(
            f"psf {prior.name}: its orientation disagrees with this granule. Taken as '{given}' it would "
            f"leave or add errors that '{best}' removes. Use --orientation {best} (in a config file, "
            f"correction.orientation: {best}), or 'auto' to let each granule choose."
        )
    if all(significant(scores[given] - fall) for layout, fall in scores.items() if layout != given):
        return given, "confirmed"
    if prior.centroid_deg is not None and significant(-scores[given]):
        log.warning("psf %s: in no orientation do these PSFs fit this granule; expect harm", prior.name)
        return given, "contradicted"
    return given, _undetermined(prior)


def _undetermined(prior: Prior) -> str:
    if prior.centroid_deg is not None:
        level = logging.INFO if prior.simulated else logging.WARNING
        log.log(level, "psf %s: this granule cannot confirm its orientation; try a cloudier one", prior.name)
    return "undetermined"


def _gradient_modes() -> np.ndarray:
    """(90, 3, 1521): a PSF, and the weights of a plane's slopes under it. They favour neither rotation."""
    psf = polynomial_modes(1)[:, 0]
    psf = (psf + psf[::-1]) / 2
    offsets = np.stack([np.tile(OFFSETS_DEG, SIZE), np.repeat(OFFSETS_DEG, SIZE)])
    moments = psf[:, None] * offsets
    return np.concatenate([psf[:, None], moments / np.vecdot(moments, offsets)[..., None]], axis=1).astype(
        "f4"
    )


def _gather(sample: Sample, prior: Prior) -> Pattern | None:
    tiles, projection = sample.project(_gradient_modes())
    if tiles.freedom < constants.MIN_FREEDOM:
        return None
    radiance = tiles.take(sample.radiance).astype(np.float64)
    valid = plausible(radiance)
    radiance = tiles.centre(radiance, valid)
    # AIRS's own window is the reference, not MODIS, so that an error of pointing cancels.
    level = tiles.take(sample.window).astype(np.float64)
    level -= level.mean()
    design = tiles.centre(np.column_stack([level, level**2]))
    modis_level = tiles.centre(projection[:, 0].copy())
    if min(modis_level.std(), design[:, 0].std()) < 1e-4:
        return None
    coefficients = np.linalg.lstsq(design, radiance)[0]
    misfit = (radiance - design @ coefficients) * valid
    kept = (misfit.var(axis=0) < constants.ORIENTATION_UNEXPLAINED * radiance.var(axis=0)) & (
        coefficients[0] > 0
    )
    if prior.centroid_deg is not None:
        stored = prior.centroid_deg[..., sample.channels, :]
        kept &= np.isfinite(stored).all(axis=-1).reshape(-1, kept.size).all(axis=0)
    if kept.sum() < constants.ORIENTATION_CHANNELS:
        return None
    excess = misfit[:, kept] / coefficients[0, kept] * (modis_level.std() / design[:, 0].std())
    # The few sharpest edges get less weight. If they dominated, no result would be significant.
    gradient = tiles.centre(projection[:, 1:].copy())
    steepness = (gradient**2).sum(axis=1, keepdims=True)
    if steepness.mean() < constants.ORIENTATION_GRADIENT**2:
        return None
    edge_weight = (1 + steepness / steepness.mean()) ** -0.5
    excess, gradient = excess * edge_weight, gradient * edge_weight
    variance = excess.var(axis=0)
    weight = 1 / (variance + np.median(variance) + 1e-12)
    excess -= np.average(excess, axis=1, weights=weight)[:, None]
    return Pattern(tiles, gradient, excess, weight, sample.channels[kept])
