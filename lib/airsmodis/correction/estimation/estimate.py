"""One granule's estimate of every channel's PSF and scene: two Gauss-Newton steps from the prior."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.evidence import Evidence, gather
from airsmodis.correction.estimation.posterior import Posterior, first_step, posterior
from airsmodis.correction.estimation.prior import Setup
from airsmodis.correction.modes import SHAPE, noise_gain
from airsmodis.correction.regression.illumination import SUNLIT_CM, light_groups, sun_glint
from airsmodis.correction.regression.screening import disagrees, sound_channels, window_radiance
from airsmodis.correction.regression.sums import Sums, sum_products
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_set import ModalPsfs

MAX_GLINT_SHARE = 0.2


@dataclass(frozen=True)
class Estimate:
    groups: list[Sums]  # night, day and sun glint
    evidence: Evidence
    posterior: Posterior
    prior: ModalPsfs
    psfs: ModalPsfs  # the prior's, with the posterior's change


def estimate(airs: xr.Dataset, projection: np.ndarray, good: np.ndarray, setup: Setup) -> Estimate | None:
    """From the `good` footprints, with `projection` the bands under the prior's modes. None if too few."""
    radiance, quality, prior = airs.radiance.values, airs.channel_quality.values, setup.modal
    trusted = quality == quality.min(axis=0)  # a doubtful channel is fitted, but not on its worse scans
    window = window_radiance(airs, sound_channels(airs, prior.usable, good), good)
    suspect = disagrees(window, projection[:, :, 0, BANDS.index(WINDOW_BAND)])
    gain = noise_gain(prior.modes)
    candidates = (
        sum_products(radiance, trusted, projection, gain, members, suspect)
        for members in light_groups(airs, good)
    )
    if not (groups := [sums for sums in candidates if sums is not None]):
        return None

    # Glint brightens with the direction of view, and so tilts the PSF of a channel that sees it.
    glint, sunlit = sun_glint(airs), airs.wavenumber.values > SUNLIT_CM
    heard = [~(sunlit & (glint[sums.members].mean() > MAX_GLINT_SHARE)) for sums in groups]
    belief = setup.belief()

    first, evidence = Evidence.none(), Evidence.none()
    unchanged = np.zeros((len(sunlit), TERMS))
    main = max(range(len(groups)), key=lambda index: (heard[index].all(), groups[index].freedom))
    gather(first, groups[main], prior.coefficients, unchanged, belief.shift, None, heard[main])
    change, shift = first_step(first, belief)
    for sums, channels in zip(groups, heard, strict=True):
        gather(evidence, sums, prior.coefficients, change, shift, airs.nen.values, channels)
    result = posterior(evidence, belief, prior.usable)
    coefficients = prior.coefficients.copy()
    coefficients[:, SHAPE] += result.change
    return Estimate(groups, evidence, result, prior, ModalPsfs(coefficients, prior.modes, prior.usable))
