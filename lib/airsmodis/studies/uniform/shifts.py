"""The shift of a MODIS response that best fits AIRS.

At each trial shift, AIRS minus MODIS is fitted by a constant and a polynomial in scan angle, and the best
shift leaves the least. It therefore rests mostly on how the differences vary from scene to scene, and
neither a plain calibration offset nor a scan-angle bias is mistaken for it.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import CubicSpline

from airsmodis.instrument.airs import FOOTPRINTS
from airsmodis.instrument.bands import Band
from airsmodis.instrument.planck import planck_slope
from airsmodis.numerics.robust import robust_sigma
from airsmodis.studies.uniform.footprints import Uniform
from airsmodis.studies.uniform.selection import MAX_SHIFT

TRIAL_SHIFTS = np.linspace(-MAX_SHIFT, MAX_SHIFT, 65)  # cm-1
NOMINAL = TRIAL_SHIFTS.size // 2
SCAN_TERMS = np.polynomial.legendre.legvander(np.linspace(-1, 1, FOOTPRINTS), 4)
MIN_FOOTPRINTS = 50
OUTLIER_K, OUTLIER_SIGMAS = 5.0, 3.0
SCENE_ERROR_K = 0.01  # RMS allowed for the method's own scene-dependent errors; closure tests show less
OFFSET_K = 0.1  # a likely calibration offset: the paper finds this or less in half of the bands
SIGNIFICANCE = 3.0


@dataclass(frozen=True)
class Shift:
    """In cm-1; NaN if there are too few footprints, or no minimum among the trial shifts."""

    value: float = np.nan
    uncertainty: float = np.nan
    statistical: float = np.nan
    sensitivity: float = np.nan  # K per cm-1: the RMS of what a shift changes and the other terms cannot
    without_offset: float = np.nan  # the shift of least RMS difference, with nothing else fitted
    footprints: int = 0

    @property
    def significant(self) -> bool:
        return bool(abs(self.value) > SIGNIFICANCE * self.uncertainty)


@dataclass
class ShiftFit:
    """Gathers one small matrix of sums for each granule."""

    band: Band
    weights: np.ndarray  # (trial, 2378), from `scene_weights`
    gains: np.ndarray = field(init=False)
    sums: list[np.ndarray] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.gains = np.array([self.band.shift_gain(shift) for shift in TRIAL_SHIFTS])

    def add(self, uniform: Uniform) -> None:
        slope = planck_slope(self.band.centre, self.band.temperature(uniform.modis_radiance))
        modis = np.outer(uniform.modis_radiance, self.gains)
        difference = (uniform.airs.convolve(self.weights) - modis) / (slope[:, None] * self.gains)
        good = np.isfinite(difference).all(axis=1) & (np.abs(difference[:, NOMINAL]) < OUTLIER_K)
        if good.any():
            difference, terms = difference[good], SCAN_TERMS[uniform.position[good]]
            columns = np.hstack([difference, terms])[_inliers(difference, terms)]
            self.sums.append(columns.T @ columns)

    def result(self) -> Shift:
        """The uncertainty joins the statistical one to the shift that SCENE_ERROR_K could imitate.

        The statistical one is the larger of the fit's own and a jackknife over granules.
        """
        total = np.sum(self.sums, axis=0)
        count = round(total[TRIAL_SHIFTS.size, TRIAL_SHIFTS.size]) if self.sums else 0
        if count < MIN_FOOTPRINTS:
            return Shift(footprints=count)
        without_offset = _minimum(np.diag(total)[: TRIAL_SHIFTS.size])[0]
        value, least, curvature = _minimum(_residual_squares(total))
        if np.isnan(value):
            return Shift(without_offset=without_offset, footprints=count)
        sensitivity = np.sqrt(curvature / 2 / count)  # RMS, in K per cm-1
        statistical = np.sqrt(max(least, 0) / count**2) / sensitivity
        if len(self.sums) > 2:
            others = [_minimum(_residual_squares(total - part), bounded=True)[0] for part in self.sums]
            statistical = max(statistical, np.std(others) * np.sqrt(len(others) - 1))
        uncertainty = np.hypot(statistical, SCENE_ERROR_K / sensitivity)
        return Shift(value, float(uncertainty), float(statistical), sensitivity, without_offset, count)


def _inliers(difference: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """Footprints that a granule's own linear fit explains.

    The rest are mostly those where AIRS sees a cloud just outside the circle, which errs to one side.
    """
    design = np.column_stack([terms, difference[:, NOMINAL + 1] - difference[:, NOMINAL - 1]])
    return explained_by(design, difference[:, NOMINAL])


def explained_by(design: np.ndarray, difference_k: np.ndarray) -> np.ndarray:
    """Whether each difference lies within OUTLIER_SIGMAS robust deviations of a linear fit to the others."""
    kept = np.ones(len(design), dtype=bool)
    for _ in range(3):
        error = np.abs(difference_k - design @ np.linalg.lstsq(design[kept], difference_k[kept])[0])
        kept = error < OUTLIER_SIGMAS * np.maximum(robust_sigma(error), SCENE_ERROR_K)
    return kept


def _residual_squares(sums: np.ndarray) -> np.ndarray:
    """(trial,) the sum of squares that is left after fitting the scan terms."""
    trials = TRIAL_SHIFTS.size
    cross = sums[trials:, :trials]
    normal = sums[trials:, trials:].copy()
    normal[0, 0] *= 1 + (SCENE_ERROR_K / OFFSET_K) ** 2  # the offset is not quite free
    coefficients = np.linalg.lstsq(normal, cross, rcond=1e-10)[0]
    return np.diag(sums)[:trials] - (cross * coefficients).sum(axis=0)


def _minimum(squares: np.ndarray, bounded: bool = False) -> tuple[float, float, float]:
    """Place, value and second derivative of the least of `squares`; NaN at an end, unless `bounded`."""
    best = int(squares.argmin())
    if best in (0, squares.size - 1):
        return (TRIAL_SHIFTS[best] if bounded else np.nan), np.nan, np.nan
    spline = CubicSpline(TRIAL_SHIFTS, squares)
    fine = np.linspace(TRIAL_SHIFTS[best - 1], TRIAL_SHIFTS[best + 1], 501)
    place = float(fine[spline(fine).argmin()])
    curvature = np.diff(squares[best - 1 : best + 2], 2)[0] / (TRIAL_SHIFTS[1] - TRIAL_SHIFTS[0]) ** 2
    return place, float(spline(place)), float(curvature)


def at_shift(values: np.ndarray, shift: float) -> np.ndarray:
    """Values (trial, ...) interpolated to one shift."""
    place = np.interp(shift, TRIAL_SHIFTS, np.arange(TRIAL_SHIFTS.size))
    low = min(int(place), TRIAL_SHIFTS.size - 2)
    return values[low] + (place - low) * (values[low + 1] - values[low])
