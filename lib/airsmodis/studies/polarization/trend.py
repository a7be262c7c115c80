"""Straight lines in time through C = p cos 2δ and S = p sin 2δ, and the amplitude and phase that follow."""

import numpy as np
import xarray as xr

from airsmodis.instrument.radiometry import from_components, to_components
from airsmodis.numerics.robust import robust_sigma
from airsmodis.studies.polarization.views import solve, unit_covariance

MIN_MONTHS, MIN_SPAN_YEARS = 4, 1.0  # a channel with less gets no trend
OUTLIER_SIGMAS = 6.0
RESOLVED_SIGMAS = 3.0


def fit_trend(series: xr.Dataset, equation: str = "exact") -> xr.Dataset:
    """Weighted least squares for every channel, from one of the monthly series.

    `mean` is (C, S) at `centre_years`, where it is uncorrelated with `slope`. Their covariances are
    `mean_variance` and `slope_variance` times `views.unit_covariance`, enlarged where the months scatter
    about the line by more than their noise. Outlying months are dropped first. `slope` is NaN for a
    channel with too few months, and everything is NaN for a dead one.
    """
    weight = series.weight.values
    values = np.nan_to_num(solve(series.signal.values.astype(float), equation))
    years = np.nan_to_num(series.years.values)
    unit_sigma = np.sqrt(np.diag(unit_covariance(equation)))

    *_, residual = _line(values, weight, years)
    size = np.where(weight[..., None] > 0, np.abs(residual / unit_sigma), np.nan)
    outlier = (size > OUTLIER_SIGMAS * np.fmax(robust_sigma(size), 1)).any(axis=-1)
    weight = np.where(outlier, 0, weight)

    mean, slope, centre, moment, residual = _line(values, weight, years)
    months, total = (weight > 0).sum(axis=0), weight.sum(axis=0)
    freedom = months - np.where(np.isnan(moment), 1, 2)
    scatter = ((residual / unit_sigma) ** 2).sum(axis=0).max(axis=-1) / np.maximum(freedom, 1)
    scale = np.maximum(scatter, 1)
    return xr.Dataset(
        {
            "mean": (("channel", "component"), mean),
            "slope": (("channel", "component"), slope),
            "centre_years": ("channel", centre),
            "last_years": ("channel", np.where(months > 0, np.where(weight > 0, years, 0).max(0), np.nan)),
            "mean_variance": ("channel", scale / np.where(total > 0, total, np.nan)),
            "slope_variance": ("channel", scale / moment),
            "months": ("channel", months),
            "outliers": ("channel", outlier.sum(axis=0)),
        },
        coords={"channel": series.channel, "wavenumber": series.wavenumber, "component": ["cos", "sin"]},
        attrs={"equation": equation},
    )


def _line(values: np.ndarray, weight: np.ndarray, years: np.ndarray) -> tuple[np.ndarray, ...]:
    """Mean, slope, centre, second moment of time, and residuals times the root of their weight."""
    used = weight > 0
    total = np.where(used.any(axis=0), weight.sum(axis=0), np.nan)
    centre = (weight * years).sum(axis=0) / total
    mean = np.einsum("mc,mck->ck", weight, values) / total[:, None]
    span = np.where(used, years, -np.inf).max(axis=0) - np.where(used, years, np.inf).min(axis=0)
    enough = (used.sum(axis=0) >= MIN_MONTHS) & (span >= MIN_SPAN_YEARS)
    time = years - centre
    moment = np.where(enough, (weight * time**2).sum(axis=0), np.nan)
    slope = np.einsum("mc,mck->ck", weight * time, values - mean) / moment[:, None]
    residual = (values - mean - time[..., None] * np.nan_to_num(slope)) * np.sqrt(weight)[..., None]
    return mean, slope, centre, moment, np.nan_to_num(residual)


def components_at(fit: xr.Dataset, years: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(C, S) on the line (channel, 2), and their covariance (channel, 2, 2). NaN without a trend."""
    time = years - fit.centre_years.values
    variance = fit.mean_variance.values + time**2 * fit.slope_variance.values
    return fit["mean"].values + time[:, None] * fit.slope.values, _covariance(fit, variance)


def fixed_components(fit: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """The same for the best constant: the mission's mean."""
    return fit["mean"].values, _covariance(fit, fit.mean_variance.values)


def _covariance(fit: xr.Dataset, variance: np.ndarray) -> np.ndarray:
    return variance[:, None, None] * unit_covariance(fit.attrs["equation"])


def directions(components: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors in the (C, S) plane along which the amplitude grows, and along which the phase does."""
    _, phase = from_components(components)
    return to_components(1.0, phase), to_components(1.0, phase + 45)


def sigma_along(direction: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...i,...ij,...j->...", direction, covariance, direction))


def amplitude_and_phase(components: np.ndarray, covariance: np.ndarray) -> dict[str, np.ndarray]:
    """With first-order standard uncertainties, which hold where the amplitude is well above its own."""
    amplitude, phase = from_components(components)
    along, across = directions(components)
    with np.errstate(divide="ignore"):
        phase_sigma = np.degrees(sigma_along(across, covariance) / np.abs(2 * amplitude))
    return {
        "amplitude": amplitude,
        "amplitude_sigma": sigma_along(along, covariance),
        "phase_deg": phase,
        "phase_deg_sigma": phase_sigma,
    }


def coefficients(fit: xr.Dataset) -> xr.Dataset:
    """By channel: amplitude and phase on 1 August 2002, their trends a year, and the mission's means."""
    start, covariance = components_at(fit, 0.0)
    values = amplitude_and_phase(start, covariance)
    mean = amplitude_and_phase(*fixed_components(fit))
    along, across = directions(fit["mean"].values)
    # Near a phase of 45 degrees the signed amplitudes of the start and the mean may differ in sign.
    sign = np.sign((along * directions(start)[0]).sum(axis=-1))
    slope, slope_covariance = fit.slope.values, _covariance(fit, fit.slope_variance.values)
    with np.errstate(divide="ignore", invalid="ignore"):
        to_degrees = np.degrees(1 / (2 * mean["amplitude"]))
        values |= {
            "amplitude_trend": sign * (along * slope).sum(axis=-1),
            "amplitude_trend_sigma": sigma_along(along, slope_covariance),
            "phase_deg_trend": (across * slope).sum(axis=-1) * to_degrees,
            "phase_deg_trend_sigma": sigma_along(across, slope_covariance) * np.abs(to_degrees),
        }
    values |= {f"mean_{name}": value for name, value in mean.items()}
    values["resolved"] = np.abs(values["amplitude"]) > RESOLVED_SIGMAS * values["amplitude_sigma"]
    values["months"] = fit.months.values
    return xr.Dataset(
        {name: ("channel", value) for name, value in values.items()},
        coords={"channel": fit.channel, "wavenumber": fit.wavenumber},
    )
