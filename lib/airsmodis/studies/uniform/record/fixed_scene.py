"""Each day's mean difference at the same scene temperature, scan angle, latitude and sunlight.

The differences of all footprints are fitted by a level for each day, plus functions of those four that all
days share (an analysis of covariance). The functions are thus found within days, and cannot take up a drift.
"""

import numpy as np

from airsmodis.instrument.planck import planck_slope
from airsmodis.studies.uniform.shifts import SCAN_TERMS, SCENE_ERROR_K

TEMPERATURE_KNOTS_K = np.arange(190.0, 331.0, 10.0)
LATITUDE_KNOTS_DEG = np.arange(-80.0, 81.0, 20.0)
# Sunlight is fitted only in the bands that see it. In the others the Sun's height would stand in for latitude
# and season, and the drift in local time would then move the fit where nothing had changed.
SUNLIT_ABOVE_PER_CM = 2000.0
UNIT_K, TYPICAL_K = 50.0, 280.0  # of scene temperature, so that every term is of order one
PRIORS_K = np.geomspace(0.01, 1.0, 9)  # trial standard deviations of the coefficients
SLOPES = 2  # the first terms, linear in scene temperature and scan angle; their coefficients may drift
SCENE_TERMS = SLOPES + SCAN_TERMS[0, 2:].size + TEMPERATURE_KNOTS_K.size + LATITUDE_KNOTS_DEG.size
TERMS = SCENE_TERMS + 2
ALLOWANCES = {"scene": range(SCENE_TERMS), "sunlight": range(SCENE_TERMS, TERMS)}


def _piecewise_linear(values: np.ndarray, knots: np.ndarray) -> list[np.ndarray]:
    return [np.interp(values, knots, peak) for peak in np.eye(knots.size)]


def products(
    difference_k: np.ndarray,
    scene_k: np.ndarray,
    position: np.ndarray,
    latitude_deg: np.ndarray,
    solar_zenith_deg: np.ndarray,
    wavenumber: float,
) -> np.ndarray:
    """Sums over footprints of the products of (the terms, the difference, 1). Those of two granules add.

    `position` counts from 0 to 89 along the scan. Sunlight may add to the temperature or to the radiance.
    """
    sunlight = np.fmax(np.cos(np.radians(solar_zenith_deg)), 0) * (wavenumber > SUNLIT_ABOVE_PER_CM)
    columns = np.column_stack(
        [
            scene_k / UNIT_K,
            SCAN_TERMS[position, 1:],
            *_piecewise_linear(scene_k, TEMPERATURE_KNOTS_K),
            *_piecewise_linear(latitude_deg, LATITUDE_KNOTS_DEG),
            sunlight,
            sunlight * planck_slope(wavenumber, TYPICAL_K) / planck_slope(wavenumber, scene_k),
            difference_k,
            np.ones(scene_k.size),
        ]
    )
    return columns.T @ columns


def at_fixed_scene(
    sums: np.ndarray, decades: np.ndarray, allow_for: list[str]
) -> tuple[np.ndarray, np.ndarray, float]:
    """Each day's difference and its standard error, and the scene temperature that they are for, in K.

    `sums` (day, ...) are from `products`. The fixed scene is the mean of the terms over the whole record.
    """
    difference, error, count = np.full(len(sums), np.nan), np.full(len(sums), np.nan), sums[:, -1, -1]
    if not (used := count > 0).any():
        return difference, error, np.nan
    count, time = count[used], decades[used] - decades[used].mean()
    mean = sums[used, -1, :-1] / count[:, None]
    scatter = sums[used, :-1, :-1] - count[:, None, None] * mean[:, :, None] * mean[:, None, :]
    fixed = np.average(mean, axis=0, weights=count)

    # For each day, the matrix that picks the allowed terms, and repeats the slopes multiplied by time.
    pick = np.eye(TERMS + 1)
    terms = pick[[term for name, some in ALLOWANCES.items() if name in allow_for for term in some]]
    slopes = pick[: SLOPES if "scene" in allow_for else 0]
    expand = np.array([np.vstack([terms, each * slopes]) for each in time])
    normal = (expand @ scatter @ expand.swapaxes(1, 2)).sum(axis=0)
    cross, squares = (expand @ scatter[..., -1:]).sum(axis=0)[:, 0], scatter[:, -1, -1].sum()

    coefficients, covariance, variance = _ridge(normal, cross, squares, count.sum() - count.size)
    away = (expand @ (mean - fixed)[..., None])[..., 0]
    difference[used] = mean[:, -1] - away @ coefficients
    error[used] = np.sqrt(variance / count + np.vecdot(away @ covariance, away))
    return difference, error, UNIT_K * fixed[0]


def _ridge(
    normal: np.ndarray, cross: np.ndarray, squares: float, freedom: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Coefficients, their covariance, and the variance of one footprint.

    The prior is the one of greatest marginal likelihood. It matters only where footprints are few.
    """
    plain, _, rank, _ = np.linalg.lstsq(normal, cross, rcond=1e-10)
    variance = max((squares - plain @ cross) / max(freedom - rank, 1), SCENE_ERROR_K**2)
    covariance = np.linalg.inv(normal / variance + np.eye(len(normal)) / PRIORS_K[:, None, None] ** 2)
    coefficients = covariance @ cross / variance
    evidence = (
        coefficients @ cross / variance + np.linalg.slogdet(covariance / PRIORS_K[:, None, None] ** 2)[1]
    )
    return coefficients[evidence.argmax()], covariance[evidence.argmax()], variance
