"""What granules say of the PSFs and of the MODIS bands' registration. Evidence adds.

For changes x[c] to the prior's polynomial coefficients, and band shifts g, the log likelihood is

    Σc (score[c]·x[c] - x[c]·information[c]·x[c] / 2 - x[c]·coupling[c]·g)
        + shift_score·g - g·shift_information·g / 2

with each channel's scene left free to follow.
"""

from dataclasses import dataclass, fields

import numpy as np

from airsmodis.correction.modes import SHAPE, SHIFT
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.sums import Sums
from airsmodis.instrument.airs import CHANNELS, MODULES
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf_model import TERMS, USUAL_SPREAD
from airsmodis.numerics.parallel import map_threads

SHIFTS = 2 * len(BANDS)  # along columns for every band, then along rows
MODULE_SLICES = tuple(slice(module.first - 1, module.last) for module in MODULES)
LONGEST_MODULE = max(part.stop - part.start for part in MODULE_SLICES)
# A wrong scene biases the PSF, towards a wide one that averages the fault away, however many footprints
# there are. So evidence is halved where this share of the scene is wrong, and falls as its square beyond.
WRONG_SHARE = 0.02
BIAS_FOOTPRINTS = 6000  # beyond about this many, the error that channels share no longer averages out
MAX_WRONG_SHARE = 0.25  # beyond this there is none, lest many granules add the bias up


@dataclass(frozen=True)
class Evidence:
    information: np.ndarray  # (channel, term, term)
    score: np.ndarray  # (channel, term)
    coupling: np.ndarray  # (channel, term, shift)
    shift_information: np.ndarray  # (shift, shift)
    shift_score: np.ndarray  # (shift,)
    # (channel, place in its module): the covariance of two channels' scores, summed over the terms.
    # What MODIS cannot see of a scene, many channels see alike, so their errors do not average out.
    shared: np.ndarray

    @classmethod
    def none(cls) -> "Evidence":
        shapes = [(CHANNELS, TERMS, TERMS), (CHANNELS, TERMS), (CHANNELS, TERMS, SHIFTS), (SHIFTS, SHIFTS)]
        return cls(*map(np.zeros, [*shapes, (SHIFTS,), (CHANNELS, LONGEST_MODULE)]))

    def arrays(self) -> dict[str, np.ndarray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def add(self, other: "Evidence") -> None:
        for name, array in self.arrays().items():
            array += getattr(other, name)

    def forget(self, channels: np.ndarray) -> None:
        """Drop what is known of these channels' PSFs (a mask), and keep what they said of the shifts."""
        coupling = self.coupling[channels]
        solved = np.linalg.solve(self.information[channels] + np.diag(USUAL_SPREAD**-2), coupling)
        self.shift_information[...] -= np.einsum("ckp,ckq->pq", coupling, solved)
        self.shift_score[...] -= np.einsum("ck,ckp->p", self.score[channels], solved)
        for array in (self.information, self.score, self.coupling, self.shared):
            array[channels] = 0
        for part in MODULE_SLICES:
            self.shared[part, np.flatnonzero(channels[part])] = 0


def gather(
    total: Evidence,
    sums: Sums,
    prior: np.ndarray,
    change: np.ndarray,
    shift: np.ndarray,
    nen: np.ndarray | None,
    heard: np.ndarray,
) -> None:
    """Add one group's evidence to `total`, linearised at the `prior` coefficients plus `change`, and `shift`.

    The bands of `sums` have been moved by that shift. Only the channels in the mask `heard` give evidence.
    `nen` (channel,) is AIRS's noise; or None for a first step, whose residuals are mostly the PSFs' own
    error, and so say nothing of the scenes'.
    """
    coefficients = prior.copy()
    coefficients[:, SHAPE] += change
    modes, bands = sums.gram.shape[:2]
    used = np.flatnonzero(np.tile(sums.bands, 2))
    with_shape = sums.gram[:, :, SHAPE].transpose(0, 3, 1, 2).reshape(modes * bands, -1)
    with_shift = (sums.gram[:, :, SHIFT] @ sums.to_bands).reshape(modes, bands, -1)
    shift_gram = (sums.to_bands.T @ with_shift[SHIFT]).reshape(len(used), -1)
    within = np.einsum("kakb->ab", sums.gram[SHAPE, :, SHAPE])
    shift = shift.ravel()[used]
    margin = 1 + sums.freedom / BIAS_FOOTPRINTS

    def of_module(part: slice) -> tuple[np.ndarray, np.ndarray]:
        own, psf = scenes.of_channels(sums, part), coefficients[part]
        fit = scenes.fit_scenes(own, psf)
        beta, count = fit.beta, len(psf)
        weights = scenes.outer(psf, beta)
        rest = own.moments - (weights @ sums.gram.reshape(modes * bands, -1)).reshape(own.moments.shape)
        real = np.tile(beta @ np.linalg.inv(sums.to_bands).T, 2)  # β of the real bands, for each shift

        wrong = np.maximum(scenes.noise_share(own, beta), scenes.rough_share(own, beta))
        covariance = np.zeros((count, count), np.float32)
        if nen is not None:
            residual = scenes.probe_residuals(own, psf, beta)
            covariance = (residual.T * sums.probes.weight.astype(np.float32)) @ residual
            wrong += scenes.unmodelled_share(own, fit, nen[part])
        weight = heard[part] * own.coverage * (wrong < MAX_WRONG_SHARE) / (1 + (wrong / WRONG_SHARE) ** 2)
        variance = np.maximum(fit.variance, np.diag(covariance))
        weight /= variance

        # The normal equations of the shape and the shifts, less what β would take up.
        shape_beta = (weights @ with_shape).reshape(count, bands, TERMS)
        shift_beta = (psf @ with_shift.reshape(modes, -1)).reshape(count, bands, -1) * real[:, None]
        follows = fit.inverse @ shift_beta
        information = scenes.by_modes(own, beta, SHAPE) - shape_beta.swapaxes(1, 2) @ fit.inverse @ shape_beta
        coupling = np.tensordot(beta, with_shift[SHAPE], (1, 1)) * real[:, None]
        coupling -= shape_beta.swapaxes(1, 2) @ follows
        information *= weight[:, None, None]
        coupling *= weight[:, None, None]
        shift_information = shift_gram * ((real.T * weight) @ real)
        shift_information -= np.tensordot(shift_beta * weight[:, None, None], follows, ((0, 1), (0, 1)))

        score = np.einsum("ckb,cb->ck", rest[:, SHAPE], beta) * weight[:, None]
        score += np.einsum("ckl,cl->ck", information, change[part]) + coupling @ shift
        shift_score = weight @ ((rest[:, SHIFT] @ sums.to_bands).reshape(count, -1) * real)
        shift_score += np.tensordot(change[part], coupling) + shift_information @ shift

        alike = beta @ within @ beta.T
        scale = np.sqrt(np.einsum("ckk->c", information).clip(0) / (variance * np.diag(alike) + 1e-300))
        total.information[part] += information
        total.score[part] += score
        total.coupling[part, :, used] += coupling
        total.shared[part, :count] += margin * covariance * alike * scale * scale[:, None]
        return shift_information, shift_score

    for information, score in map_threads(of_module, MODULE_SLICES):
        total.shift_information[np.ix_(used, used)] += information
        total.shift_score[used] += score
