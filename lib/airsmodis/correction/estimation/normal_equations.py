"""Normal equations for the PSF coefficients and the bands' shifts. They are summed over groups and granules.

With x[c] the change to the prior's coefficients of channel c, and g the shifts, the log likelihood is

    Σc (score[c]·x[c] - x[c]·information[c]·x[c] / 2 - x[c]·coupling[c]·g)
        + shift_score·g - g·shift_information·g / 2

Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from airsmodis.correction import constants
from airsmodis.correction.modes import SHAPE, SHIFT
from airsmodis.correction.regression import scenes
from airsmodis.correction.regression.sums import Sums
from airsmodis.instrument.airs import CHANNELS, MODULES
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf_model import TERMS
from airsmodis.numerics.parallel import map_threads

SHIFTS = 2 * len(BANDS)  # along columns for every band, then along rows
MODULE_SLICES = tuple(slice(module.first - 1, module.last) for module in MODULES)
LONGEST_MODULE = max(part.stop - part.start for part in MODULE_SLICES)


@dataclass(frozen=True)
class NormalEquations:
    information: np.ndarray  # (channel, term, term)
    score: np.ndarray  # (channel, term)
    coupling: np.ndarray  # (channel, term, shift)
    shift_information: np.ndarray  # (shift, shift)
    shift_score: np.ndarray  # (shift,)
    # The covariance of the scores of two channels of a module, summed over the terms (equation 24).
    score_covariance: np.ndarray  # (channel, position in its module)
    freedom: np.ndarray  # (): the degrees of freedom of the fits

    @classmethod
    def zeros(cls) -> "NormalEquations":
        shapes = [(CHANNELS, TERMS, TERMS), (CHANNELS, TERMS), (CHANNELS, TERMS, SHIFTS), (SHIFTS, SHIFTS)]
        return cls(*map(np.zeros, [*shapes, (SHIFTS,), (CHANNELS, LONGEST_MODULE), ()]))

    def arrays(self) -> dict[str, np.ndarray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def add(self, other: "NormalEquations") -> None:
        for name, array in self.arrays().items():
            array += getattr(other, name)

    def eliminate(self, channels: np.ndarray) -> None:
        """Marginalise over the PSFs of these channels (a mask), so that they inform only the shifts."""
        coupling = self.coupling[channels]
        solved = np.linalg.solve(
            self.information[channels] + np.diag(constants.shape_spread() ** -2), coupling
        )
        self.shift_information[...] -= np.einsum("ckp,ckq->pq", coupling, solved)
        self.shift_score[...] -= np.einsum("ck,ckp->p", self.score[channels], solved)
        for array in (self.information, self.score, self.coupling, self.score_covariance):
            array[channels] = 0
        for part in MODULE_SLICES:
            self.score_covariance[part, np.flatnonzero(channels[part])] = 0


class ModuleFit(NamedTuple):
    """One module's channels in one group, as they were fitted at the point of linearisation."""

    sums: Sums
    part: slice
    coefficients: np.ndarray  # (channel, mode)
    scene: scenes.SceneFit
    trace: np.ndarray  # (channel,): of the information


def add_group(
    total: NormalEquations, sums: Sums, prior: np.ndarray, change: np.ndarray, shift: np.ndarray
) -> list[ModuleFit]:
    """Add one group's terms of equation 23 to `total`.

    They are linearised at the `prior` coefficients plus `change`, and at `shift`.
    """
    sums, coefficients = scenes.registered(sums, shift), prior.copy()
    coefficients[:, SHAPE] += change
    modes, bands = sums.gram.shape[:2]
    used = np.flatnonzero(np.tile(sums.bands, 2))
    shift = shift[used]
    gram = sums.gram.reshape(modes * bands, -1)
    with_shape = sums.gram[:, :, SHAPE].transpose(0, 3, 1, 2).reshape(modes * bands, -1)
    with_shift = (sums.gram[:, :, SHIFT] @ sums.to_bands).reshape(modes, bands, -1)
    shift_gram = (sums.to_bands.T @ with_shift[SHIFT]).reshape(len(used), -1)

    def add_module(part: slice) -> tuple[np.ndarray, np.ndarray, ModuleFit]:
        psf = coefficients[part]
        fit = scenes.fit_scenes(sums, psf, part)
        beta, count = fit.beta, len(psf)
        # Equation 22: noise in the regressors biases a PSF, however many footprints there are.
        noise = scenes.noise_share(sums, beta) / constants.HALF_WEIGHT_NOISE_SHARE
        weight = sums.coverage[part] / (fit.variance * (1 + noise**2))

        # In the document's symbols: the products of G with the residual, of U with Z, and of Z with V.
        model = scenes.outer(psf, beta)
        g_residual = sums.moments[part] - (model @ gram).reshape(count, modes, bands)
        band_beta = np.tile(beta @ np.linalg.inv(sums.to_bands).T, 2)  # of the unmixed band of each shift
        u_z = (model @ with_shape).reshape(count, bands, TERMS).swapaxes(1, 2)
        z_v = (psf @ with_shift.reshape(modes, -1)).reshape(count, bands, -1) * band_beta[:, None]

        # β is eliminated, by subtracting from each block the part that Z explains.
        beta_per_shift = fit.inverse @ z_v
        information = scenes.by_modes(sums, beta, SHAPE) - u_z @ fit.inverse @ u_z.swapaxes(1, 2)
        coupling = np.tensordot(beta, with_shift[SHAPE], (1, 1)) * band_beta[:, None] - u_z @ beta_per_shift
        information *= weight[:, None, None]
        coupling *= weight[:, None, None]
        shift_information = shift_gram * ((band_beta.T * weight) @ band_beta)
        shift_information -= np.tensordot(z_v * weight[:, None, None], beta_per_shift, ((0, 1), (0, 1)))

        score = np.einsum("ckb,cb->ck", g_residual[:, SHAPE], beta) * weight[:, None]
        score += np.einsum("ckl,cl->ck", information, change[part]) + coupling @ shift
        shift_score = weight @ ((g_residual[:, SHIFT] @ sums.to_bands).reshape(count, -1) * band_beta)
        shift_score += np.tensordot(change[part], coupling) + shift_information @ shift

        total.information[part] += information
        total.score[part] += score
        total.coupling[part, :, used] += coupling
        return (
            shift_information,
            shift_score,
            ModuleFit(sums, part, psf, fit, np.einsum("ckk->c", information)),
        )

    shift_information, shift_score, fits = zip(*map_threads(add_module, MODULE_SLICES), strict=True)
    total.shift_information[np.ix_(used, used)] += sum(shift_information)
    total.shift_score[used] += sum(shift_score)
    total.freedom[...] += sums.freedom
    return list(fits)


def add_score_covariance(total: NormalEquations, fits: list[ModuleFit]) -> None:
    """Add the terms of equation 24 to `total`."""

    def of_module(fit: ModuleFit) -> np.ndarray:
        beta = fit.scene.beta
        residual = scenes.sampled_residuals(fit.sums, fit.coefficients, beta, fit.part)
        covariance = (residual.T * fit.sums.sample.weight.astype(np.float32)) @ residual
        similarity = beta @ fit.sums.detail_gram @ beta.T
        scale = np.sqrt(fit.trace.clip(0) / (fit.scene.variance * np.diag(similarity) + 1e-300))
        return covariance * similarity * scale * scale[:, None]

    for fit, covariance in zip(fits, map_threads(of_module, fits), strict=True):
        total.score_covariance[fit.part, : len(covariance)] += covariance
