"""Figures 13 and 14, from the paper's future work: the mission's record, and a correction for each scene."""

import matplotlib.dates as dates
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import PAPER_DAYS
from airsmodis.studies.uniform.figures.common import (
    AXIS_LABELS,
    DIFFERENCE_LABEL,
    INJECTED,
    MIN_BIN_COUNT,
    PUBLISHED,
    SHIFT_LABEL,
    Days,
    Drawn,
    explained,
    shared_legend,
)
from airsmodis.studies.uniform.selection import MAX_SHIFT
from airsmodis.studies.uniform.tables import band_results, shift_results

SHIFT_COLUMNS = ["shift_per_cm", "uncertainty_per_cm", "significant", "injected_shift_per_cm"]


def mission(days: Days) -> Drawn:
    """Figure 13."""
    data = pd.concat(
        {
            day.attrs["day"]: band_results(day)[["difference_k", "uncertainty_k"]].join(
                shift_results(day)[SHIFT_COLUMNS]
            )
            for day in days
        },
        names=["day"],
    ).reset_index()
    figure, panels = style.new_figure(7, 4, height=7.4, sharex=True)
    when = pd.to_datetime([day.attrs["day"] for day in days])
    margin = max((when[-1] - when[0]) * 0.15, pd.Timedelta(days=3))
    look = {"marker": "o", "markersize": 3, "linestyle": "none", "elinewidth": 0.7}
    pairs = np.vstack([panels[:, :2], panels[:, 2:]])
    for (bias, shift), (band, rows) in zip(pairs, data.groupby("band"), strict=True):
        bias.errorbar(
            when, rows["difference_k"], rows["uncertainty_k"], color=style.BLUE, label="this run", **look
        )
        for significant, fill in ((True, "full"), (False, "none")):
            value = rows["shift_per_cm"].where(rows["significant"] == significant)
            shift.errorbar(
                when, value, rows["uncertainty_per_cm"], color=style.VERMILION, fillstyle=fill, **look
            )
        if rows["injected_shift_per_cm"].notna().any():
            shift.axhline(rows["injected_shift_per_cm"].iloc[0], label="injected", **INJECTED)
        for date, table in published.TABLE.items():
            if when[0] - margin <= (then := pd.Timestamp(date)) <= when[-1] + margin:
                bias.plot(then, table.loc[band, "difference_k"], label="published", **PUBLISHED)
                if date == PAPER_DAYS[0] and band in published.SHIFTS:
                    shift.plot(then, published.SHIFTS[band], **PUBLISHED)
        bias.set_ylabel(f"Band {band}")
        for axes, column, least in ((bias, "difference_k", 0.1), (shift, "shift_per_cm", 0.2)):
            axes.axhline(0, color=style.GREY, linewidth=0.6)
            axes.tick_params(labelsize=7)
            axes.margins(y=0.12)
            axes.yaxis.set_major_locator(MaxNLocator(4))
            low, high = np.clip(axes.get_ylim(), -MAX_SHIFT, MAX_SHIFT)
            axes.set_ylim(min(low, -least), max(high, least))
            if rows[column].isna().all():
                say_empty(axes, "none")
    for axes, title in zip(panels[0], 2 * (DIFFERENCE_LABEL, SHIFT_LABEL), strict=True):
        axes.set_title(title)
    locator = dates.AutoDateLocator(minticks=2, maxticks=6)
    panels[0, 0].xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    panels[0, 0].set_xlim(when[0] - margin, when[-1] + margin)
    figure.align_ylabels()
    shared_legend(figure)
    return explained(figure, data, days)


def scene_corrections(day: xr.Dataset) -> Drawn:
    """Figure 14."""
    figure, panels = style.new_figure(4, 4, height=5.4, sharex=True)
    names = {f"scene_correction_{name}": name for name in ("count", "mean", "deviation")}
    data = day[[*names, "constant"]].rename(names)
    data = data.where(data["count"] >= MIN_BIN_COUNT)
    temperature = day["scene_temperature"].values
    for axes, number in zip(panels.flat, day["band"].values, strict=False):
        band = data.sel(band=number)
        axes.axhline(np.nan_to_num(day["constant"].sel(band=number)), color=style.BLACK, label="constant")
        axes.errorbar(
            temperature, band["mean"], band["deviation"], marker=".", elinewidth=0.6, label="for each scene"
        )
        axes.set_title(f"Band {number}")
        axes.tick_params(labelsize=7, labelbottom=True)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        if band["mean"].isnull().all():
            say_empty(axes, "too few scenes")
    for axes in panels.flat[day.sizes["band"] :]:
        axes.set_axis_off()
    panels[-1, -1].legend(*panels[0, 0].get_legend_handles_labels(), loc="center", title=day.attrs["day"])
    figure.supxlabel(AXIS_LABELS["scene_temperature"], fontsize=8.5)
    figure.supylabel("Convolution correction (K)", fontsize=8.5)
    table = data.to_dataframe().dropna(subset="mean").reset_index()
    columns = {"count": "footprints", "mean": "mean_k", "deviation": "deviation_k", "constant": "constant_k"}
    return explained(figure, table.rename(columns=columns), [day])
