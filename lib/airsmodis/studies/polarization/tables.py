"""The polarization study's tables. The CSV files name and order the modules as the slides do."""

import re

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.instrument.airs import MODULES, module_of_channel
from airsmodis.numerics.moments import moments, rms
from airsmodis.studies.polarization import published
from airsmodis.studies.polarization.budget import COLD_SCENE_K, SCENE_TEMPERATURES_K, scale_error
from airsmodis.studies.polarization.trend import MIN_MONTHS, MIN_SPAN_YEARS, coefficients

MODULE_NAMES = tuple(published.MODULE_LIMITS)
# The name that is shown, as in the other studies, by the slides' name: "M4a" is shown as "M-04a".
SHOWN_NAMES = {re.sub("-0?", "", module.name): module.name for module in MODULES}
CALIBRATION_NAMES = {
    "ignored": "Polarization ignored",
    "l1b": "L1B as delivered",
    "fixed": "Fixed coefficients",
    "time_dependent": "Time-dependent coefficients",
}
SERIES_NAMES = {"all": "all data", "one_day": "one day a month", "thirty_days": "30-day means"}
QUANTITY_NAMES = {"amplitude": "Amplitude", "phase_deg": "Phase", "amplitude_trend": "Amplitude trend"}
QUANTITY_UNITS = {"amplitude": "none", "phase_deg": "degree", "amplitude_trend": "per year"}


def by_channel(dataset: xr.Dataset) -> pd.DataFrame:
    """A frame with the columns channel, wavenumber and module first. "M-04a" becomes "M4a"."""
    frame = dataset.to_dataframe().reset_index()
    names = pd.Series(module_of_channel(frame.channel.to_numpy(int))).map(
        {shown: name for name, shown in SHOWN_NAMES.items()}
    )
    frame["module"] = pd.Categorical(names, MODULE_NAMES, ordered=True)
    first = ["channel", "wavenumber", "module"]
    return frame[[*first, *frame.columns.difference(first, sort=False)]]


def module_table(wavenumber: xr.DataArray) -> pd.DataFrame:
    """Each module's limits, from the channels' wavenumbers, beside the published limits."""
    grouped = by_channel(wavenumber.coords.to_dataset()).groupby("module", observed=False)
    low, high = grouped.wavenumber.min(), grouped.wavenumber.max()
    limits = {"short_um": 1e4 / high, "long_um": 1e4 / low, "low_wavenumber": low, "high_wavenumber": high}
    table = pd.DataFrame({"channels": grouped.size(), **limits})
    table[[f"published_{name}" for name in limits]] = np.array(list(published.MODULE_LIMITS.values()))
    return table.reset_index()


def coefficient_table(fit: xr.Dataset, truth: xr.Dataset | None = None) -> pd.DataFrame:
    """`coefficients`, with the trend in percent; and beside them what a simulation injected, if one did."""
    frame = by_channel(coefficients(fit))
    frame["trend_percent"] = 100 * frame.amplitude_trend / frame.amplitude
    if truth is None:
        return frame
    injected = truth.to_dataframe().drop(columns="wavenumber").assign(phase_deg_trend=0.0)
    injected["trend_percent"] = 100 * injected.amplitude_trend / injected.amplitude
    return frame.join(injected.add_prefix("injected_"), on="channel")


def trend_table(fits: xr.Dataset, truth: xr.Dataset | None = None) -> pd.DataFrame:
    """Medians over each module's channels, for each series."""
    frames = {}
    for series in (name for name in SERIES_NAMES if name in fits.series):
        frame = coefficient_table(fits.sel(series=series, drop=True), truth)
        grouped = frame.groupby("module", observed=True)
        names = [
            f"{name}{end}" for name in ("amplitude", "phase_deg", "amplitude_trend") for end in ("", "_sigma")
        ]
        table = grouped[["months", *names, *frame.filter(like="trend_percent")]].median()
        table.insert(0, "channels", grouped.amplitude_trend.count())
        frames[series] = table
    return pd.concat(frames, names=["series"]).reset_index()


def roll_table(errors: xr.Dataset) -> pd.DataFrame:
    """Mean, median size and RMS of the error over channels and rolls: of all modules, then of each."""
    frame = by_channel(errors[["error_k"]]).dropna(subset="error_k").sort_values("module", kind="stable")
    frame["module"] = frame.module.astype(str)
    grouped = (
        pd.concat([frame.assign(module="all"), frame]).groupby(["module", "calibration"], sort=False).error_k
    )
    table = grouped.agg(
        values="count",
        mean_k="mean",
        median_size_k=lambda error: error.abs().median(),
        rms_k=lambda error: float(rms(moments(error.to_numpy()))),
    ).reset_index()
    return table.assign(calibration_name=table.calibration.map(CALIBRATION_NAMES))


def contribution_table(budget: xr.Dataset) -> pd.DataFrame:
    """Medians over each module's channels of the contributions at 220 K, and the published total."""
    frame = by_channel(budget.sel(scene_k=COLD_SCENE_K, drop=True))
    table = frame.groupby("module", observed=False)[list(budget.data_vars)].median()
    table["published_total"] = published_220_k()
    return table.assign(difference=table.total - table.published_total).reset_index()


def published_220_k() -> np.ndarray:
    return np.array(
        [row[SCENE_TEMPERATURES_K.index(int(COLD_SCENE_K))] for row in published.ERROR_K.values()]
    )


def scaled_error_table(error_220_k: np.ndarray) -> pd.DataFrame:
    """The slides' last table, from each module's error at 220 K."""
    wavelength = np.array([limits[0] for limits in published.MODULE_LIMITS.values()])
    errors = scale_error(error_220_k[:, None], wavelength[:, None], SCENE_TEMPERATURES_K)
    columns = {f"error_{kelvin}_k": errors[:, index] for index, kelvin in enumerate(SCENE_TEMPERATURES_K)}
    return pd.DataFrame({"module": MODULE_NAMES, "short_um": wavelength, **columns})


def full_error_table(budget: xr.Dataset) -> pd.DataFrame:
    """Each module's median total, with the budget worked at each scene temperature."""
    totals = by_channel(budget[["total"]]).groupby(["module", "scene_k"], observed=False).total.median()
    return totals.unstack().rename(columns="error_{}_k".format).rename_axis(columns=None).reset_index()


def published_error_table() -> pd.DataFrame:
    """The same from the published 220 K column, beside the published table."""
    table = scaled_error_table(published_220_k())
    printed = np.array(list(published.ERROR_K.values()))
    largest = np.abs(table.filter(like="error_").to_numpy() - printed).max(axis=1)
    table[[f"published_{kelvin}_k" for kelvin in SCENE_TEMPERATURES_K]] = printed
    return table.assign(largest_difference_k=largest)


def left_out_channels(fit: xr.Dataset) -> pd.DataFrame:
    """(item, reason) for channels without a fit or without a trend, and for outlying months."""
    dead = fit.months.values == 0
    too_few = f"too few dates for a trend, which needs {MIN_MONTHS} months over {MIN_SPAN_YEARS:g} year"
    reasons = {
        "dead, or faulty in every granule": dead,
        too_few: ~dead & np.isnan(fit.slope_variance.values),
        "months far from the line were dropped": fit.outliers.values > 0,
    }
    rows = [
        (f"channels {_runs(fit.channel.values[found])}", reason)
        for reason, found in reasons.items()
        if found.any()
    ]
    return pd.DataFrame(rows, columns=["item", "reason"])


def _runs(numbers: np.ndarray) -> str:
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def closure_table(fits: xr.Dataset, truth: xr.Dataset) -> pd.DataFrame:
    """How far the fitted values lie from the injected ones, in their own stated uncertainties."""
    rows = []
    for series in fits.series.values:
        found = coefficients(fits.sel(series=series, drop=True))
        for name in truth.data_vars:
            sigma = found[f"{name}_sigma"].to_series()
            score = ((found[name].to_series() - truth[name].to_series()) / sigma).dropna()
            rows.append(
                {
                    "series": series,
                    "quantity": name,
                    "channels": len(score),
                    "median_sigma": sigma.dropna().median(),
                    "mean_score": score.mean(),
                    "rms_score": float(rms(moments(score.to_numpy()))),
                    "within_1_sigma": (score.abs() < 1).mean(),
                    "within_2_sigma": (score.abs() < 2).mean(),
                    "name": f"{QUANTITY_NAMES[str(name)]}, {SERIES_NAMES[series]}",
                    "sigma_unit": QUANTITY_UNITS[str(name)],
                }
            )
    return pd.DataFrame(rows)
