"""The trend of every band in the record, beside the mission's known events."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.archive.ancillary import PROPERTIES_EPOCH
from airsmodis.studies.uniform.record.trend import MIN_DAYS, MIN_YEARS, fit_trend, in_decades, is_enough

FREQUENCY_SHIFT = "2021-09-23"
EVENTS = {
    PROPERTIES_EPOCH: "AIRS restarts after a solar storm",
    FREQUENCY_SHIFT: "AIRS's frequencies shift",
    "2022-03-31": "Aqua's safe mode",
    "2022-07-27": "Collection 6.1 corrects the new crosstalk",
}
TOO_FEW = f"too few days for a drift, which needs {MIN_DAYS} over {MIN_YEARS:g} years or more"
BY_DAY = ("fitted", "seasonal", "outlier", "step", "step_uncertainty", "known_step", "known_step_uncertainty")


def fit_record(record: xr.Dataset, injected: Mapping[str, Any] | None = None) -> xr.Dataset:
    """The record with each band's trend. A step stands on the first day that has it; all else is NaN.

    `injected` is a simulated run's `simulation.ageing`. Nothing is fitted with it: it is kept to be shown.
    """
    shift = in_decades([FREQUENCY_SHIFT])[0] if "frequency_shift" in record.attrs["allow_for"] else np.inf
    trends = [_fit_band(record.sel(band=band), shift) for band in record["band"].values]
    return record.assign(xr.concat(trends, "band")).assign(_injected(record, injected))


def _fit_band(band: xr.Dataset, shift: float) -> xr.Dataset:
    used = np.flatnonzero(np.isfinite(band["difference"].values))
    decades, drift = in_decades(band["day"].values[used].tolist()), (np.nan, np.nan)
    found = {name: np.full(band.sizes["day"], np.nan) for name in BY_DAY}
    if is_enough(decades):
        trend = fit_trend(
            decades, band["difference"].values[used], band["standard_error"].values[used], shift
        )
        drift, found["fitted"][used], found["seasonal"][used] = trend.drift, trend.fitted, trend.seasonal
        found["outlier"][used[trend.outliers]] = 1
        for index, size in trend.steps.items():
            found["step"][used[index]], found["step_uncertainty"][used[index]] = size
        if trend.known_step:
            first = used[np.searchsorted(decades, shift)]
            found["known_step"][first], found["known_step_uncertainty"][first] = trend.known_step
    by_day = xr.Dataset({name: ("day", values) for name, values in found.items()})
    return by_day.assign(outlier=by_day["outlier"] == 1, drift=drift[0], drift_uncertainty=drift[1])


def _injected(record: xr.Dataset, ageing: Mapping[str, Any] | None) -> dict[str, Any]:
    """What MODIS's injected errors do to AIRS minus MODIS. NaN without `ageing`."""

    def by_band(name: str, *dims: str) -> xr.DataArray:
        none = np.full([record.sizes[dim] for dim in dims], np.nan if ageing is None else 0.0)
        given = {int(band): size for band, size in (ageing or {}).get(name, {}).items()}
        return 0 - xr.DataArray(
            [given.get(band, none) for band in record["band"].values], dims=("band", *dims)
        )

    return {
        "injected_drift": by_band("modis_drift"),
        "injected_step": by_band("modis_step").assign_attrs(date=(ageing or {}).get("step_date", "")),
        "injected_detector": by_band("detector_offsets", "detector"),
    }
