"""The mission record's tables, from `fit_record`'s result. Each function gives a table and its notes."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.drawing.remarks import sentence
from airsmodis.studies.uniform.record.drift import EVENTS, TOO_FEW

Table = tuple[pd.DataFrame, list[str]]
DECIMALS = 5
MOST_NAMED = 12  # days, in a note
ALLOWANCES = {
    "channels": "AIRS's failing channels and channel tables",
    "frequency_shift": "AIRS's frequency shift of 2021",
    "scene": "scene temperature, scan angle and latitude",
    "sunlight": "sunlight, as the local time drifts",
}
EITHER_INSTRUMENT = "A difference cannot tell which instrument moved."
CORRECTION = (
    "AIRS has one set of channels on all days, and the convolution correction is made for each scene."
)


def allowances(record: xr.Dataset) -> str:
    """What was allowed for, and what was not. The frequency shift concerns only a drift."""
    has_drift, allowed, sentences = record["drift"].notnull().any(), record.attrs["allow_for"].split(), []
    names = [name for name in ALLOWANCES if has_drift or name != "frequency_shift"]
    for lead, wanted in (("Allowed for", True), ("NOT allowed for", False)):
        if words := [ALLOWANCES[name] for name in names if (name in allowed) == wanted]:
            sentences.append(f"{lead}: {'; '.join(words)}.")
    return " ".join(sentences)


def _listed(values: Iterable[object]) -> str:
    names = list(map(str, values))
    rest = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")


def _skipped(record: xr.Dataset) -> list[str]:
    days = record["day"].values[record["usable_footprints"].values == 0]
    return [f"Skipped for want of data: {_listed(days)}."] if days.size else []


def _method(record: xr.Dataset) -> list[str]:
    return [*([CORRECTION] if "channels" in record.attrs["allow_for"] else []), record.attrs["origin"]]


def _frame(**columns: xr.DataArray) -> pd.DataFrame:
    """A row for each combination of the first column's dimensions."""
    order = next(iter(columns.values())).dims
    return xr.Dataset(columns).to_dataframe(order).round(DECIMALS).reset_index()


def drift(record: xr.Dataset) -> Table:
    table = _frame(
        drift_k_per_decade=record["drift"],
        uncertainty_k_per_decade=record["drift_uncertainty"],
        injected_k_per_decade=record["injected_drift"],
        scene_temperature_k=record["fixed_scene_temperature"],
        days=record["difference"].count("day"),
        channels=record["channels"].max("day"),
        steps=record["step"].count("day"),
    )
    table["note"] = np.where(record["drift"].isnull(), TOO_FEW, "")
    if record["drift"].isnull().all():
        return table, _skipped(record)
    return table, [allowances(record), EITHER_INSTRUMENT, *_skipped(record), *_method(record)]


def steps(record: xr.Dataset) -> Table:
    rows = []
    for number in record["band"].values:
        band = record.sel(band=number).dropna("day", subset=["difference"])
        days, injected = band["day"].values.tolist(), band["injected_step"]
        for name in ("step", "known_step"):
            for index in np.flatnonzero(band[name].notnull().values):
                before, after = days[index - 1 : index + 1]
                size = float(band[name][index]), float(band[f"{name}_uncertainty"][index])
                put_in = (
                    float(injected) * (before < injected.attrs["date"] <= after) if name == "step" else np.nan
                )
                events = "; ".join(event for date, event in EVENTS.items() if before < date <= after)
                rows.append((number, before, after, *size, put_in, name == "step", events))
    columns = ["band", "last_day_before", "first_day_after", "step_k", "uncertainty_k", "injected_k"]
    table = pd.DataFrame(rows, columns=[*columns, "detected", "events"]).round(DECIMALS)
    if record["injected_step"].isnull().all():  # or a flight report would head an empty table with it
        del table["injected_k"]
    found = "No step was detected." if record["drift"].notnull().any() else f"The record has {TOO_FEW}."
    return table, [EITHER_INSTRUMENT if table["detected"].any() else found]


def record_days(record: xr.Dataset) -> Table:
    table = _frame(
        status=xr.where(record["usable_footprints"] > 0, "used", "skipped: no data"),
        granules=record["granules"],
        usable_footprints=record["usable_footprints"],
        bands=record["difference"].count("band"),
        missing=record["missing"],
    )
    outliers = record["outlier"].transpose("day", "band").values
    table["outlier_in_bands"] = [" ".join(map(str, record["band"].values[row])) for row in outliers]
    return table, _skipped(record)


def lacking_detail(record: xr.Dataset, name: str) -> list[str]:
    """Why days that have data lack the differences by `name`: "detector" or "mirror_side"."""
    days, old = record["day"].values, ~record["by_detector"].values
    compared, counted = (record[each].notnull() for each in ("whole_band", f"{name}_mean"))
    lacking = (compared.any("band") & ~counted.any(["band", name])).values & ~old
    notes = []
    if lacking.any():
        notes.append(f"MYD03 gives no mirror side on {_listed(days[lacking])}, so there are detectors only.")
    if old.any():
        notes.append(
            f"Summaries of {_listed(days[old])} are from an earlier release, and hold no detectors or mirror "
            "sides. Delete them to have them made again."
        )
    return notes


def by_part(name: str, record: xr.Dataset) -> Table:
    """By "detector" or "mirror_side". The summaries hold each less the whole band, so the sign turns."""
    departure, count = (record[f"{name}_{each}"].transpose("day", "band", name) for each in ("mean", "count"))
    table = _frame(
        difference_k=-departure + record["whole_band"],
        departure_k=-departure,
        uncertainty_k=record[f"{name}_error"],
        footprints=count,
    )
    table = table[table["day"].isin(record["day"].values[record["usable_footprints"].values > 0])]
    return table, [*lacking_detail(record, name), *_skipped(record), *_method(record)]


def differences(record: xr.Dataset) -> Table:
    count = record["cell_count"]
    table = _frame(
        difference_k=record["cell_mean"],
        uncertainty_k=record["cell_deviation"] / np.sqrt(count.where(count > 0)),
        footprints=count,
    ).rename(columns={"scene_temperature": "scene_temperature_k", "scan_angle": "scan_angle_deg"})
    return table[table["footprints"] > 0], [EITHER_INSTRUMENT, *_method(record)]


def largest_drift(record: xr.Dataset) -> str:
    """A sentence of what the record shows."""
    if record["drift"].isnull().all():
        return f"The record has {TOO_FEW}."
    sigmas = abs(record["drift"]) / record["drift_uncertainty"]
    band = record.isel(band=int(np.nanargmax(abs(record["drift"].values))))
    said = sentence(
        "AIRS minus MODIS drifts by over three standard deviations in {} of {} bands, and most in band {}, "
        "by {:.3f} ± {:.3f} K a decade",
        (sigmas > 3).sum(), sigmas.count(), band["band"], band["drift"], band["drift_uncertainty"],
    )  # fmt: skip
    if record["injected_drift"].notnull().any():
        near = abs(record["drift"] - record["injected_drift"]) <= 2 * record["drift_uncertainty"]
        said += f"; {int(near.sum())} bands are within two standard deviations of the injected drift"
    return f"{said}."


def series(record: xr.Dataset) -> pd.DataFrame:
    """What the figure of the record shows."""
    return _frame(
        difference_k=record["difference"],
        standard_error_k=record["standard_error"],
        footprints=record["footprints"],
        fitted_k=record["fitted"],
        seasonal_k=record["seasonal"],
        outlier=record["outlier"],
    )


TABLES: dict[str, Callable[[xr.Dataset], Table]] = {
    "drift": drift,
    "steps": steps,
    "record_days": record_days,
    "detectors": partial(by_part, "detector"),
    "mirror_sides": partial(by_part, "mirror_side"),
    "differences": differences,
}
