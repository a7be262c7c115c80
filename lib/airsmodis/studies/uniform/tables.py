"""The study's tables, from the days' statistics. Each function gives a table and its notes."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.formats.products.netcdf import open_product
from airsmodis.instrument.airs import FOOTPRINTS
from airsmodis.studies.uniform import published, survey_slices
from airsmodis.studies.uniform.dates import PAPER_DAYS, nearest_paper_day, shown_days
from airsmodis.studies.uniform.notes import table_notes
from airsmodis.studies.uniform.selection import MAX_SHIFT

Days = Sequence[xr.Dataset]
Table = tuple[pd.DataFrame, list[str]]
DECIMALS = 3
# In the order in which they are set beside the published values.
QUANTITIES = {
    "difference_k": "Mean difference (K)",
    "change_k": "Change (K)",
    "deviation_k": "Standard deviation (K)",
    "correction_k": "Correction (K)",
    "correction_range_k": "Correction's range (K)",
    "uncertainty_k": "Uncertainty (K)",
    "change_uncertainty_k": "Change's uncertainty (K)",
    "airs_bt_k": "Mean AIRS temperature (K)",
    "footprints": "Uniform footprints",
}
# Columns of text in Table 1's CSV file, each of which holds both days.
CELLS = {
    "airs_bt": "{airs_bt_k:.1f}",
    "correction": "{correction_k:z.2f}\u00a0({correction_range_k:.2f})",
    "difference": "{difference_k:z.2f}\u00a0({uncertainty_k:.2f})",
    "deviation": "{deviation_k:.2f}",
    "footprints": "{footprints:,.0f}",
}


def read_days(paths: Sequence[str | Path], maps: bool = False) -> list[xr.Dataset]:
    """In order of date. The maps take 60 MB a day, so they are read only if asked for."""
    days = []
    for path in paths:
        with open_product(path) as day:
            days.append((day if maps else day.drop_vars(["map_count", "map_mean"])).load())
    return sorted(days, key=lambda day: day.attrs["day"])


def shown(days: Days) -> list[xr.Dataset]:
    dates = shown_days([day.attrs["day"] for day in days])
    return [day for day in days if day.attrs["day"] in dates]


def band_results(day: xr.Dataset) -> pd.DataFrame:
    """Table 1's columns for one day, by band. The uncertainty is half the correction's range."""
    applied = day.sel(correction=day.attrs["applied"], drop=True)
    correction = day["constant"]
    if day.attrs["applied"] == "scene":
        correction = applied["mean"] - day["mean"].sel(correction="none", drop=True)
    columns = (
        applied["airs_temperature"],
        correction,
        day["constant_range"],
        applied["mean"],
        day["constant_range"].where(applied["count"] > 0) / 2,
        applied["deviation"],
        applied["count"],
    )
    return _by_band(day, **dict(zip(published.COLUMNS, columns, strict=True)))


def table1(days: Days) -> Table:
    days = shown(days)
    first = days[0]
    table = _by_band(
        first,
        centre_um=1e4 / first["centre"],
        low_um=1e4 / first["half_high"],
        high_um=1e4 / first["half_low"],
    )
    results = [band_results(day) for day in days]
    for day, result in zip(days, results, strict=True):
        table = table.join(result.add_suffix(f"_{day.attrs['day']}"))
    if len(days) == 2:
        table = table.join(change(*results))
        table["change_text"] = _cells(table, "{change_k:z.2f}\u00a0({change_uncertainty_k:.2f})")
    for name, pattern in CELLS.items():
        both = zip(*(_cells(result, pattern) for result in results), strict=True)
        table[f"{name}_text"] = ["\u00a0/ ".join(cells) for cells in both]
    return table.reset_index(), table_notes(days)


def _cells(table: pd.DataFrame, pattern: str) -> list[str]:
    texts = (pattern.format(**row) for _, row in table.iterrows())
    return ["none" if "nan" in text else text.replace("-", "−") for text in texts]


def table1_published(days: Days) -> Table:
    """Each published value beside this run's. Two days pair off in order; one takes the nearer."""
    days = shown(days)
    dates = PAPER_DAYS if len(days) == 2 else (nearest_paper_day(days[0].attrs["day"]),)
    results = [band_results(day) for day in days]
    parts = []
    for day, date, result in zip(days, dates, results, strict=True):
        paper = published.TABLE[date].copy()
        paper["correction_k"] = published.corrections(date)["correction_k"]
        parts.append(_beside(result, paper).assign(day=day.attrs["day"], published_day=date))
    if len(days) == 2:
        parts.append(_beside(change(*results), published.CHANGE).assign(day="change", published_day="change"))
    table = pd.concat(parts)[["quantity", "band", "day", "this_run", "published_day", "published"]]
    table["difference"] = (table["this_run"] - table["published"]).astype(float).round(DECIMALS)
    table["quantity_name"] = table["quantity"].map(QUANTITIES)
    table = table.sort_values("quantity", key=lambda names: names.map(list(QUANTITIES).index), kind="stable")
    return table.reset_index(drop=True), [
        "The published corrections are negated here, to the sign of the paper's own equation 1.",
        "Band 21's published change is printed as 0.42 K; its two means give -0.42 K.",
        *table_notes(days),
    ]


def all_days(days: Days) -> Table:
    return _stack(days, band_results), table_notes(days)


def doubled_threshold(days: Days) -> Table:
    def rows(day: xr.Dataset) -> pd.DataFrame:
        applied = day.sel(correction=day.attrs["applied"])
        return _by_band(
            day,
            threshold_k=day["threshold"],
            footprints=applied["count"],
            footprints_doubled=applied["doubled_count"],
            difference_k=applied["mean"],
            difference_doubled_k=applied["doubled_mean"],
            change_k=applied["doubled_mean"] - applied["mean"],
            deviation_k=applied["deviation"],
            deviation_doubled_k=applied["doubled_deviation"],
        )

    return _stack(days, rows), table_notes(days)


def shift_results(day: xr.Dataset) -> pd.DataFrame:
    applied = day.attrs["applied"]
    nominal, shifted = day.sel(correction=applied), day.sel(correction=f"{applied}_shifted")
    return _by_band(
        day,
        shift_per_cm=day["shift_value"],
        uncertainty_per_cm=day["shift_uncertainty"],
        statistical_per_cm=day["shift_statistical"],
        sensitivity_k_cm=day["shift_sensitivity"],
        significant=day["shift_significant"],
        shift_nm=-1e7 * day["shift_value"] / day["centre"] ** 2,
        least_rms_shift_per_cm=day["shift_without_offset"],
        published_shift_per_cm=[published.SHIFTS.get(band, np.nan) for band in day["band"].values],
        correction_shifted_k=day["constant_shifted"],
        difference_k=nominal["mean"],
        difference_shifted_k=shifted["mean"],
        deviation_k=nominal["deviation"],
        deviation_shifted_k=shifted["deviation"],
        injected_shift_per_cm=day["injected_shift"],
    )


def shifts(days: Days) -> Table:
    note = f"An empty shift means too few footprints, or no best fit within ±{MAX_SHIFT:g} cm-1."
    return _stack(days, shift_results), [note, *table_notes(days)]


def scene_correction(days: Days) -> Table:
    def rows(day: xr.Dataset) -> pd.DataFrame:
        columns = {"constant_correction_k": day["constant"]}
        for name in ("constant", "scene", "scene_shifted"):
            columns[f"difference_{name}_k"] = day["mean"].sel(correction=name)
            columns[f"deviation_{name}_k"] = day["deviation"].sel(correction=name)
        return _by_band(day, **columns)

    return _stack(days, rows), table_notes(days)


def coverage(days: Days) -> Table:
    rows, notes = [], []
    for day in days:
        missing = day["granule_missing"].values != ""
        surveyed = np.char.find(day["granule"].values.astype(str), survey_slices.MARK) >= 0
        dropped = day["channel"].values[day["recommended"].values & ~day["retained"].values]
        rows.append(
            {
                "day": day.attrs["day"],
                "granules": int((~missing & ~surveyed).sum()),
                "missing_granules": " ".join(day["granule"].values[missing]),
                "usable_footprints": int(day["granule_footprints"].sum()),
                "properties_epoch": day.attrs["epoch"],
                "recommended_channels": int(day["recommended"].sum()),
                "retained_channels": int(day["retained"].sum()),
                "channels_often_lacking": " ".join(map(str, dropped)),
                "surveyed_scans": int(day["granule_footprints"][surveyed].sum()) // FOOTPRINTS or None,
            }
        )
        reasons = zip(day["granule"].values[missing], day["granule_missing"].values[missing], strict=True)
        notes += [f"{granule}: {reason}" for granule, reason in reasons]
    return pd.DataFrame(rows), notes + table_notes(days)


TABLES: dict[str, Callable[[Days], Table]] = {
    "table1": table1,
    "table1_published": table1_published,
    "all_days": all_days,
    "doubled_threshold": doubled_threshold,
    "shifts": shifts,
    "scene_correction": scene_correction,
    "coverage": coverage,
}


def _by_band(day: xr.Dataset, **columns: xr.DataArray | list[float]) -> pd.DataFrame:
    index = pd.Index(day["band"].values, name="band")
    return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()}, index).round(DECIMALS)


def _stack(days: Days, rows: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
    return pd.concat({day.attrs["day"]: rows(day) for day in days}, names=["day"]).reset_index()


def change(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Both days share the correction's error, so the change's uncertainty is the mean of theirs."""
    return pd.DataFrame(
        {
            "change_k": second["difference_k"] - first["difference_k"],
            "change_uncertainty_k": (first["uncertainty_k"] + second["uncertainty_k"]) / 2,
        }
    ).round(DECIMALS)


def _beside(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    columns = {"this_run": ours.astype(object).unstack(), "published": paper.astype(object).unstack()}
    return pd.DataFrame(columns).rename_axis(["quantity", "band"]).reset_index()
