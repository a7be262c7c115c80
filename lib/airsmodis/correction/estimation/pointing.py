"""Where AIRS looks, minus where its geolocation says, fitted by matching MODIS band 31.

An asymmetric tophat also moves the PSF, but it turns with the mirror and changes the PSF's shape. The fit
therefore leaves the tophat's shape free, and needs no PSF file. Equations are those of docs/algorithm.md.
"""

import logging
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.correction import constants
from airsmodis.correction.estimation.sample import Sample
from airsmodis.correction.modes import sharpened
from airsmodis.correction.regression.tiles import Tiles
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.psf import AXES, slope_weights
from airsmodis.instrument.psf_model import DEGREES, polynomial_modes
from airsmodis.numerics.robust import cauchy_regression

log = logging.getLogger(__name__)

PARAMETERS = 5
ALONG_SCAN = slice(2, PARAMETERS)  # the parameters whose effect varies along the scan
# A shift of the tophat along one of its own axes turns with the mirror, to (cos θ, sin θ) or (-sin θ, cos θ).
# These parameters give nearly the same offsets, so only the shape of the PSF tells the two apart.
TOPHAT_SHIFTS = np.array([[1, 0, 0, 0, 1], [0, 1, -1, 1, 0]])


def pointing_terms(scan_angle_deg: ArrayLike) -> np.ndarray:
    """(..., axis, parameter): the offset that each parameter gives, by equation 6.

    The parameters are the roll, the offset along track at nadir, the scan-angle scale error times one
    radian, the pitch and the yaw.
    """
    angle = np.radians(scan_angle_deg)
    one, zero = np.ones_like(angle), np.zeros_like(angle)
    terms = [[one, zero, angle, zero, zero], [zero, one, zero, np.cos(angle) - 1, np.sin(angle)]]
    return np.moveaxis(np.array(terms), (0, 1), (-2, -1))


@dataclass(frozen=True)
class Pointing:
    """The parameters of `pointing_terms`, in degrees. The covariance is NaN unless they were fitted."""

    parameters_deg: np.ndarray
    covariance: np.ndarray

    @property
    def fitted(self) -> bool:
        return bool(np.isfinite(self.covariance).all())

    def at(self, scan_angle_deg: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The offset (..., axis) and its standard uncertainty, in degrees."""
        terms = pointing_terms(scan_angle_deg)
        return terms @ self.parameters_deg, np.sqrt(np.vecdot(terms @ self.covariance, terms))

    def variables(self) -> dict[str, xr.Variable]:
        """The offset at each footprint and its uncertainty, as a granule stores them."""
        variables = {}
        for axis, *columns in zip(AXES, *(part.T for part in self.at(scan_angles_deg())), strict=True):
            text = f"where AIRS looks minus where its geolocation says, along {axis}"
            names = {f"pointing_{axis}": text, f"pointing_{axis}_uncertainty": f"uncertainty of {text}"}
            for (name, long_name), values in zip(names.items(), columns, strict=True):
                variables[name] = xr.Variable(
                    "footprint", values, {"long_name": long_name, "units": "degree"}
                )
        return variables

    def attributes(self) -> dict[str, float]:
        """The offset at nadir and its uncertainty."""
        return {
            f"pointing_{axis}{suffix}_deg": float(value)
            for suffix, values in zip(("", "_uncertainty"), self.at(0.0), strict=True)
            for axis, value in zip(AXES, values, strict=True)
        }


NOMINAL = Pointing(np.zeros(PARAMETERS), np.full((PARAMETERS, PARAMETERS), np.nan))


def fit_pointing(sample: Sample, rotation: int) -> Pointing:
    """Equations 6 to 9. The result is NOMINAL, with a warning, if the granule cannot determine it."""
    if np.isnan(sample.window).all():
        log.warning("Pointing: too few sound channels of the 11 um window are in this granule to fit it, "
                    "so it stays nominal")  # fmt: skip
        return NOMINAL
    free = _gauss_newton(sample, rotation)
    if free.fitted:
        pointing = _shrink(free)
        offset_deg, uncertainty_deg = pointing.at(0.0)
        precise = (uncertainty_deg < constants.MAX_POINTING_UNCERTAINTY_DEG).all()
        if precise and (np.abs(offset_deg) < constants.MAX_POINTING_DEG).all():
            log.info("Pointing at nadir: %+.4f +- %.4f degrees in scan, %+.4f +- %.4f in track",
                     *np.transpose(pointing.at(0.0)).ravel())  # fmt: skip
            return pointing
    log.warning("Pointing: this granule has too little contrast to fit it, so it stays nominal")
    return NOMINAL


def _gauss_newton(sample: Sample, rotation: int) -> Pointing:
    """Solve equation 7, and resample MODIS at the result, until a step is small beside its uncertainty."""
    modes = sharpened(polynomial_modes(rotation)[:, : 1 + (DEGREES <= constants.POINTING_SHAPE_DEGREE).sum()])
    modes = np.concatenate([modes, slope_weights(modes[:, 0])], axis=1)
    terms, parameters = pointing_terms(scan_angles_deg()), np.zeros(PARAMETERS)
    for _ in range(constants.MAX_ITERATIONS):
        fit = _linearised_fit(*sample.project(modes, terms @ parameters), sample.window, parameters)
        if not fit.fitted:
            return NOMINAL
        step = fit.parameters_deg - parameters
        if (np.abs(step) < constants.POINTING_TOLERANCE * np.sqrt(np.diag(fit.covariance))).all():
            return fit
        parameters = parameters + np.clip(
            step, -constants.MAX_POINTING_DEG / 2, constants.MAX_POINTING_DEG / 2
        )
    return Pointing(fit.parameters_deg, fit.covariance + np.outer(step, step))


def _linearised_fit(
    tiles: Tiles, projection: np.ndarray, window: np.ndarray, current: np.ndarray
) -> Pointing:
    """Equation 7, from band 31 under the modes (footprint, mode) at the `current` parameters.

    The last two modes give the scene's slopes along scan and track.
    """
    if tiles.freedom < constants.MIN_FREEDOM:
        return NOMINAL
    level, observed = projection[:, 0] - projection[:, 0].mean(), tiles.take(window).astype(np.float64)
    modis_spread, airs_spread = tiles.centre(np.column_stack([level, observed])).std(axis=0)
    if min(modis_spread, airs_spread) < 1e-4:
        return NOMINAL
    shapes = projection[:, 1:-2]
    slopes = np.einsum("na,nap->np", projection[:, -2:], pointing_terms(scan_angles_deg())[tiles.footprint])
    prior_spread = np.r_[
        np.inf, np.inf, constants.shape_spread()[: shapes.shape[1]], [constants.MAX_POINTING_DEG] * PARAMETERS
    ]
    solution, covariance = cauchy_regression(
        np.column_stack([level, level**2, shapes, slopes]),
        observed * modis_spread / airs_spread + slopes @ current,
        prior_spread,
        tiles.starts,
    )
    gain = solution[0]
    if gain < constants.MIN_POINTING_GAIN:
        return NOMINAL
    parameters = current + (solution[-PARAMETERS:] - current) / gain
    return Pointing(parameters, covariance[-PARAMETERS:, -PARAMETERS:] / gain**2)


def _shrink(free: Pointing) -> Pointing:
    """Equations 8 and 9: the posterior under a prior of zero variance for a term that is not significant."""
    systematic = constants.TOPHAT_SHIFT_DEG**2 * TOPHAT_SHIFTS.T @ TOPHAT_SHIFTS
    full = free.covariance + systematic + constants.POINTING_FLOOR_DEG**2 * np.eye(PARAMETERS)
    values, covariance = free.parameters_deg[ALONG_SCAN], full[ALONG_SCAN, ALONG_SCAN]
    prior = np.maximum(values**2 - constants.POINTING_SIGMAS**2 * np.diag(covariance), 0)
    gain = full[:, ALONG_SCAN] @ np.linalg.inv(covariance + np.diag(prior))
    return Pointing(free.parameters_deg - gain @ values, full - gain @ full[ALONG_SCAN])
