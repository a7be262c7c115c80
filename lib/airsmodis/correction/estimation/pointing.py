"""The offset of AIRS's line of sight from where its geolocation says, found by matching MODIS.

A lopsided tophat also moves the PSF, but it turns with the mirror and an offset does not. So the fit
leaves the tophat's shape free, and needs no PSF file.
"""

import logging
from dataclasses import dataclass

import numpy as np

from airsmodis.correction.estimation.sample import Sample
from airsmodis.correction.regression.tiles import MIN_FREEDOM
from airsmodis.instrument.psf import slope_weights
from airsmodis.instrument.psf_model import DEGREES, USUAL_SPREAD, polynomial_modes

log = logging.getLogger(__name__)

SHAPE_TERMS = int((DEGREES <= 3).sum())  # finer detail cannot pass for an offset
MAX_STEPS = 10
CONVERGED_DEG = 1e-4
MAX_OFFSET_DEG = 0.4
SYSTEMATIC_DEG = 0.0005  # from the spectrum's change with the scene, which no scatter between tiles shows
MAX_UNCERTAINTY_DEG = 0.02  # a looser fit is likelier to do harm than good


@dataclass(frozen=True)
class Pointing:
    offset_deg: np.ndarray  # scan, track
    uncertainty_deg: np.ndarray  # one standard deviation; NaN if the scene cannot tell


UNDETERMINED = Pointing(np.zeros(2), np.full(2, np.nan))


def fit_pointing(sample: Sample, rotation: int) -> Pointing:
    """Gauss-Newton steps on AIRS's band-31 channels minus MODIS band 31 under their PSF."""
    if np.isnan(sample.window).all():
        log.warning("Pointing: too few sound channels of the 11 um window are in this granule to fit it, "
                    "so it stays nominal")  # fmt: skip
        return UNDETERMINED
    modes = polynomial_modes(rotation)[:, : 1 + SHAPE_TERMS]
    modes = np.concatenate([modes, slope_weights(modes[:, 0])], axis=1)
    offset, uncertainty = np.zeros(2), np.full(2, np.inf)
    for _ in range(MAX_STEPS):
        step, uncertainty = _step(sample, modes, offset)
        offset += np.clip(step, -MAX_OFFSET_DEG / 2, MAX_OFFSET_DEG / 2)
        if (np.abs(step) < np.maximum(CONVERGED_DEG, uncertainty / 10)).all():
            break
    else:
        uncertainty = np.hypot(uncertainty, step)
    if (uncertainty < MAX_UNCERTAINTY_DEG).all() and (np.abs(offset) < MAX_OFFSET_DEG).all():
        uncertainty = np.hypot(uncertainty, SYSTEMATIC_DEG)
        log.info("Pointing: %+.4f +- %.4f degrees in scan, %+.4f +- %.4f in track",
                 offset[0], uncertainty[0], offset[1], uncertainty[1])  # fmt: skip
        return Pointing(offset, uncertainty)
    log.warning("Pointing: this granule has too little contrast to fit it, so it stays nominal")
    return UNDETERMINED


def _step(sample: Sample, modes: np.ndarray, offset: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    tiles, projection = sample.project(modes, offset)
    undetermined = np.zeros(2), np.full(2, np.inf)
    if tiles.freedom < MIN_FREEDOM:
        return undetermined
    level = projection[:, 0] - projection[:, 0].mean()
    design = tiles.centre(np.column_stack([level, level**2, projection[:, 1:]]))
    observed = tiles.centre(tiles.take(sample.window).astype(np.float64))
    if min(design[:, 0].std(), observed.std()) < 1e-4:
        return undetermined
    observed *= design[:, 0].std() / observed.std()  # so the gain is near 1, and coefficients are the PSF's

    misfit = observed - design @ np.linalg.lstsq(design, observed)[0]
    prior = np.concatenate([[1e3, 1e3], USUAL_SPREAD[:SHAPE_TERMS], [MAX_OFFSET_DEG] * 2]) ** -2.0
    normal = design.T @ design + misfit.var() * np.diag(prior)
    inverse = np.linalg.pinv(normal, hermitian=True)
    solution = inverse @ (design.T @ observed)
    if solution[0] < 0.5:  # AIRS does not follow MODIS: both are noise
        return undetermined
    # Errors grow with contrast and are shared by neighbours, so take the scatter of leaving out each tile.
    without = np.linalg.pinv(normal - tiles.sums(design[:, :, None] * design[:, None, :]), hermitian=True)
    influence = np.einsum(
        "tij,tj->ti", without[:, -2:], tiles.sums(design * (observed - design @ solution)[:, None])
    )
    variance = np.maximum((influence**2).sum(axis=0), misfit.var() * np.diag(inverse)[-2:])
    return solution[-2:] / solution[0], np.sqrt(variance) / solution[0]
