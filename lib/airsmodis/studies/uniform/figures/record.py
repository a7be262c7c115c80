"""The figures of many days: Figure 13, the mission record, and MODIS's detectors and mirror sides."""

from typing import Any

import matplotlib.dates as dates
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import note, shows
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import PAPER_DAYS
from airsmodis.studies.uniform.figures.common import (
    DIFFERENCE_LABEL,
    INJECTED,
    PUBLISHED,
    SHIFT_LABEL,
    Days,
    Drawn,
    band_axis,
    explained,
    shared_legend,
)
from airsmodis.studies.uniform.record import tables
from airsmodis.studies.uniform.record.drift import EVENTS, TOO_FEW
from airsmodis.studies.uniform.selection import FIRE_BAND, MAX_SHIFT
from airsmodis.studies.uniform.tables import band_results, shift_results

SHIFT_COLUMNS = ["shift_per_cm", "uncertainty_per_cm", "significant", "injected_shift_per_cm"]
MOST_IN_LEGEND = 5  # days
POINTS: dict[str, Any] = {"marker": "o", "linestyle": "none", "elinewidth": 0.7}
INJECTED_MARK: dict[str, Any] = INJECTED | {
    "linestyle": "none",
    "marker": "_",
    "markersize": 16,
    "markeredgewidth": 1.3,
}
EVENT_STYLES = ((style.GREY, ":"), (style.PURPLE, "--"), (style.ORANGE, "-"), (style.SKY, "-."))


def _days_by_band(axes: Axes, table: pd.DataFrame, value: str, error: str) -> np.ndarray:
    """Each band's days side by side, in order of date. Returns the bands' places."""
    places, days = band_axis(axes, table["band"].unique().tolist()), table.groupby("day")
    named = np.linspace(0, days.ngroups - 1, MOST_IN_LEGEND).round()
    for index, (day, rows) in enumerate(days):
        part = index / max(days.ngroups - 1, 1)
        axes.errorbar(
            places + (part - 0.5) * min(0.2 * (days.ngroups - 1), 0.7),
            rows[value],
            rows[error],
            color=colormaps["plasma"](0.8 * part),
            markersize=4 if days.ngroups <= MOST_IN_LEGEND else 2,
            label=day if index in named else None,
            **POINTS,
        )
    if table[value].isna().all():
        say_empty(axes, "no data")
    return places


def bias_and_shift(days: Days) -> Drawn:
    """Figure 13."""
    results = {
        day.attrs["day"]: band_results(day)[["difference_k", "uncertainty_k"]].join(
            shift_results(day)[SHIFT_COLUMNS]
        )
        for day in days
    }
    data, bands = pd.concat(results, names=["day"]).reset_index(), days[0]["band"].values
    figure, (bias, shift) = style.new_figure(2, 1, height=4.6, sharex=True)
    places = _days_by_band(bias, data, "difference_k", "uncertainty_k")
    _days_by_band(shift, data, "shift_per_cm", "uncertainty_per_cm")
    if days[0]["injected_shift"].notnull().any():
        shift.plot(places, days[0]["injected_shift"], label="injected", **INJECTED_MARK)
    for date in PAPER_DAYS:
        if date in results and not days[0].attrs["simulated"]:
            look = PUBLISHED | {"label": f"published for {date}", "marker": "x+"[PAPER_DAYS.index(date)]}
            bias.plot(places, published.TABLE[date].loc[bands, "difference_k"], **look)
            if date == PAPER_DAYS[0]:
                shift.plot(places, [published.SHIFTS.get(band, np.nan) for band in bands], **look)
    bias.set_ylabel(DIFFERENCE_LABEL)
    shift.set(xlabel="MODIS band", ylabel=SHIFT_LABEL, ylim=np.clip(shift.get_ylim(), -MAX_SHIFT, MAX_SHIFT))
    shared_legend(figure)
    means = data.groupby("band")["difference_k"]
    if len(days) > 1:
        ranges = (means.max() - means.min())[means.count() > 1].sort_values()
        said = "Between the days, the mean difference changes by up to {:.2f} K, in band {}."
    else:
        ranges = means.max().abs().dropna().sort_values()
        said = "On this one day, the mean difference is up to {:.2f} K in size, in band {}."
    shows(figure, said, *((ranges.iloc[-1], ranges.index[-1]) if len(ranges) else (None,)))
    return explained(figure, data, days)


def _time_axis(axes: Axes, when: np.ndarray) -> None:
    """Dates along x, with the known events among them."""
    locator = dates.AutoDateLocator(minticks=2, maxticks=7)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    axes.yaxis.set_major_locator(MaxNLocator(4))
    for (date, event), (colour, line) in zip(EVENTS.items(), EVENT_STYLES, strict=True):
        if when[0] < (then := np.datetime64(date)) <= when[-1]:
            axes.axvline(
                dates.date2num(then), color=colour, linestyle=line, linewidth=0.8, zorder=0, label=event
            )


def _band_record(axes: Axes, band: xr.Dataset, when: np.ndarray) -> None:
    seasonal, outlier = band["seasonal"].fillna(0).values, band["outlier"].values
    value, fitted = band["difference"].values - seasonal, band["fitted"].values - seasonal
    look: dict[str, Any] = POINTS | {"markersize": 2.5 if when.size < 100 else 1.3, "elinewidth": 0.4}
    axes.errorbar(when[~outlier], value[~outlier], band["standard_error"][~outlier], label="one day", **look)
    if (known := np.isfinite(fitted)).any():
        axes.plot(when[known], fitted[known], color=style.BLACK, zorder=3, label="fit")
    if outlier.any():  # at the panel's edge if they lie beyond it, so that they do not set the scale
        held = np.clip(value[outlier], *axes.get_ylim())
        axes.plot(
            when[outlier], held, "x", color=style.VERMILION, scaley=False, clip_on=False, label="outlier"
        )
    if (steps := band["step"].notnull().values).any():
        top: dict[str, Any] = {
            "transform": axes.get_xaxis_transform(),
            "clip_on": False,
            "color": style.VERMILION,
        }
        axes.plot(when[steps], np.ones(steps.sum()), "v", markersize=5, label="detected step", **top)
    if np.isnan(value).all():
        say_empty(axes, "no uniform footprints")
    axes.set_title(f"Band {band['band'].item()}", loc="left", fontsize=8, pad=2)
    axes.tick_params(labelsize=7)
    _time_axis(axes, when)


def _finished(figure: Figure, record: xr.Dataset) -> Figure:
    """The allowances and the caution stand in the image itself, which must not be shown without them."""
    shows(figure, "{}", tables.largest_drift(record))
    style.footnote(figure, tables.allowances(record), tables.EITHER_INSTRUMENT)
    return figure


def drift(record: xr.Dataset) -> Drawn:
    """The record of each band and their drifts; or the days side by side, if they are too few for that."""
    data, bands = tables.series(record), record["band"].values.tolist()
    if record["drift"].isnull().all():
        figure, axes = style.new_figure(height=3.2)
        present = data.groupby("day")["difference_k"].transform("count") > 0
        _days_by_band(axes, data[present] if present.any() else data, "difference_k", "standard_error_k")
        axes.set(xlabel="MODIS band", ylabel=DIFFERENCE_LABEL, title=f"The record has {TOO_FEW}.")
        shared_legend(figure, MOST_IN_LEGEND)
        return _finished(figure, record), data

    rows, when = -(-len(bands) // 2), record["day"].values.astype("datetime64[D]")
    figure, _ = style.new_figure(height=2.4 + 0.9 * rows)
    figure.clear()
    grid = figure.add_gridspec(rows + 1, 2, height_ratios=[1] * rows + [1.9])
    for index, number in enumerate(bands):
        axes = figure.add_subplot(grid[index % rows, index // rows], sharex=next(iter(figure.axes), None))
        _band_record(axes, record.sel(band=number), when)
        axes.tick_params(labelbottom=index % rows == rows - 1)
        axes.set_ylabel(DIFFERENCE_LABEL if index == rows // 2 else "")
    axes = figure.add_subplot(grid[-1, :])
    places = band_axis(axes, bands)
    axes.errorbar(
        places, record["drift"], 2 * record["drift_uncertainty"], color=style.BLACK, zorder=4, **POINTS
    )
    if record["injected_drift"].notnull().any():
        axes.plot(places, record["injected_drift"], label="injected drift", **INJECTED_MARK)
    axes.set(xlabel="MODIS band", ylabel="Drift (K a decade)")
    shared_legend(figure, 3)
    return _finished(figure, record), data


def _departure_grid(axes: Axes, departure: xr.DataArray, limit: float) -> None:
    """Bands along x and detectors or sides along y, each cell with its value."""
    values, part = departure.values.T, departure.dims[1]
    image = axes.imshow(values, cmap=style.DIVERGING, vmin=-limit, vmax=limit, aspect="auto")
    for (row, column), value in np.ndenumerate(values):
        text = "" if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
        colour = "white" if abs(value) > 0.6 * limit else style.BLACK
        axes.text(column, row, text, ha="center", va="center", fontsize=6.5, color=colour)
    axes.set_xticks(range(values.shape[1]), departure["band"].values)
    axes.set_yticks(range(len(values)), departure[part].values)
    axes.set(ylabel=str(part).replace("_", " ").capitalize(), facecolor="#BBBBBB")
    if part == "detector":
        axes.figure.colorbar(image, ax=axes, label="Departure (K); grey has no data", pad=0.02, extend="both")


def _largest(departure: xr.DataArray) -> xr.DataArray:
    """(band,) the size of the largest mean departure; zero without data, and in the noisy fire band."""
    size = abs(departure.mean("day")).fillna(0).max([departure.dims[-1]])
    return size.where(size["band"] != FIRE_BAND, 0)


def _departure_series(axes: Axes, departure: xr.DataArray) -> None:
    """The band that departs most, day by day."""
    part, when = departure.dims[-1], departure["day"].values.astype("datetime64[D]")
    band = departure.isel(band=int(_largest(departure).values.argmax()))
    for number, colour in zip(band[part].values, colormaps["tab10"](range(10)), strict=False):
        axes.plot(
            when, band.sel({part: number}), ".-", color=colour, linewidth=0.6, markersize=2, label=number
        )
    axes.legend(ncols=5, fontsize=7, loc="upper center", bbox_to_anchor=(0.5, -0.16), columnspacing=0.8)
    axes.set(title=f"Band {band['band'].item()}, by {str(part).replace('_', ' ')}", ylabel="Departure (K)")
    locator = dates.AutoDateLocator(minticks=2, maxticks=7)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))


def detectors(record: xr.Dataset) -> Drawn:
    """Each detector's and mirror side's departure from its band."""
    departures = {name: -record[f"{name}_mean"] for name in ("detector", "mirror_side")}
    in_time = [name for name, each in departures.items() if each.notnull().any(["band", name]).sum() > 1]
    layout: list[Any] = [["detector"] * 2, ["mirror_side"] * 2]
    layout += [[f"{name} in time" for name in (in_time[0], in_time[-1])]] if in_time else []
    figure, _ = style.new_figure(height=6.2 if in_time else 3.9)
    figure.clear()
    panels = figure.subplot_mosaic(layout, height_ratios=[10, 2.4, 6][: len(layout)])
    means = {name: each.mean("day") for name, each in departures.items()}
    limit = max(0.05, *(float(_largest(each).max()) for each in departures.values()))
    for name, mean in means.items():
        _departure_grid(panels[name], mean, limit)
        if mean.isnull().all():
            lacks_side = name == "mirror_side" and means["detector"].notnull().any()
            say_empty(panels[name], "MYD03 gives no mirror side" if lacks_side else "no data")
    for column, row in np.argwhere(record["injected_detector"].fillna(0).values):
        outline: dict[str, Any] = {
            "fill": False,
            "edgecolor": style.GREEN,
            "linewidth": 1.8,
            "label": "offset injected",
        }
        panels["detector"].add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, **outline))
    if panels["detector"].patches:
        figure.legend(handles=panels["detector"].patches[:1], loc="outside upper center")
    panels["mirror_side"].set_xlabel("MODIS band")
    for name in in_time:
        _departure_series(panels[f"{name} in time"], departures[name])
    largest = _largest(departures["detector"])
    shows(
        figure,
        "Apart from the fire band, a detector departs from its band by up to {:.2f} K, in band {}.",
        largest.max() or None,
        int(largest.idxmax()),
    )
    note(figure, *tables.lacking_detail(record, "mirror_side"))
    parts = (tables.by_part(name, record)[0].rename(columns={name: "number"}) for name in departures)
    return figure, pd.concat(parts, keys=departures, names=["part", None]).reset_index("part").reset_index(
        drop=True
    )
