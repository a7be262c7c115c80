"""One granule's estimate of every channel's PSF and scene: two Gauss-Newton steps from the prior."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.evidence import Evidence, gather
from airsmodis.correction.estimation.posterior import Posterior, first_step, posterior
from airsmodis.correction.estimation.prior import Setup
from airsmodis.correction.modes import SHAPE, move_bands, noise_gain, shift_operators
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.illumination import SUNLIT_CM, light_groups, sun_glint
from airsmodis.correction.regression.screening import disagrees, sound_channels, window_radiance
from airsmodis.correction.regression.sums import Sums, sum_products
from airsmodis.correction.regression.tiles import MIN_FREEDOM, Tiles
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_set import ModalPsfs

MAX_GLINT_SHARE = 0.2
FIRST_FOOTPRINTS = 1500


@dataclass(frozen=True)
class Estimate:
    groups: list[Sums]  # night, day and sun glint, with the bands in register
    evidence: Evidence
    posterior: Posterior
    prior: ModalPsfs
    psfs: ModalPsfs  # the prior's, with the posterior's change


def estimate(airs: xr.Dataset, projection: np.ndarray, good: np.ndarray, setup: Setup) -> Estimate | None:
    """From the `good` footprints, with `projection` the bands under the prior's modes. None if too few."""
    if good.sum() < MIN_FREEDOM:
        return None
    radiance, quality, prior = airs.radiance.values, airs.channel_quality.values, setup.modal
    trusted = quality == quality.min(axis=0)  # a doubtful channel is fitted, but not on its worse scans
    window = window_radiance(airs, sound_channels(airs, prior.usable, good), good)
    suspect = disagrees(window, projection[:, :, 0, BANDS.index(WINDOW_BAND)])
    gain, belief, glint = noise_gain(prior.modes), setup.belief(), sun_glint(airs)

    def heard(members: np.ndarray) -> np.ndarray:
        """Glint brightens with the direction of view, and so tilts the PSF of a channel that sees it."""
        return (airs.wavenumber.values < SUNLIT_CM) | (glint[members].mean() <= MAX_GLINT_SHARE)

    # The first step, on the cloudiest tiles of one group, finds the shifts well enough to move the bands.
    lights = light_groups(airs, good)
    change, shift = np.zeros((radiance.shape[2], TERMS)), belief.shift
    members = _cloudiest(
        max(lights, key=lambda group: group.sum() * (1 + 2 * heard(group).all())), projection
    )
    if sums := sum_products(radiance, trusted, projection, gain, members, suspect):
        first = Evidence.none()
        gather(first, scenes.registered(sums, shift), prior.coefficients, change, shift, None, heard(members))
        change, shift = first_step(first, belief)
    projection = move_bands(projection, shift_operators(prior.modes), shift)

    candidates = (sum_products(radiance, trusted, projection, gain, members, suspect) for members in lights)
    if not (groups := [sums for sums in candidates if sums is not None]):
        return None
    evidence = Evidence.none()
    for sums in groups:
        gather(evidence, sums, prior.coefficients, change, shift, airs.nen.values, heard(sums.members))
    result = posterior(evidence, belief, prior.usable)
    groups = [scenes.registered(sums, result.shift - shift) for sums in groups]
    coefficients = prior.coefficients.copy()
    coefficients[:, SHAPE] += result.change
    return Estimate(groups, evidence, result, prior, ModalPsfs(coefficients, prior.modes, prior.usable))


def _cloudiest(members: np.ndarray, projection: np.ndarray) -> np.ndarray:
    """The part of `members` (scan, footprint) in the tiles where band 31 has most contrast."""
    tiles = Tiles.of(members)
    contrast = tiles.sums(
        np.square(tiles.take(projection[:, :, SHAPE, BANDS.index(WINDOW_BAND)])).sum(axis=1)
    )
    order = np.argsort(-contrast)
    kept = np.empty(len(order), dtype=bool)
    kept[order] = np.cumsum(tiles.sizes[order]) <= FIRST_FOOTPRINTS
    chosen = np.zeros_like(members)
    chosen[tiles.scan, tiles.footprint] = np.repeat(kept, tiles.sizes)
    return chosen
