"""Figures 7-11: every band's differences, with a column or a symbol for each day."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from airsmodis.drawing import style
from airsmodis.drawing.remarks import shows
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import nearest_paper_day
from airsmodis.studies.uniform.figures.common import (
    AXIS_LABELS,
    CORRECTION_LABELS,
    DIFFERENCE_LABEL,
    INJECTED,
    PUBLISHED,
    Days,
    Drawn,
    band_axis,
    binned,
    day_title,
    draw_binned,
    draw_histogram,
    explained,
    histogram_limits,
    shared_legend,
)
from airsmodis.studies.uniform.findings import count_agreeing
from airsmodis.studies.uniform.tables import band_results

# Where each curve is set to zero; None for its mean over all scenes.
REFERENCES = {"scene_temperature": None, "scan_angle": 0.0, "solar_zenith": 90.0}
HISTOGRAM_HEIGHT = 0.85  # of the room between two bands


def histograms(days: Days) -> Drawn:
    """Figure 7."""
    figure, panels = _columns(days)
    counts = xr.concat(
        [day["difference_histogram"].sel(correction=["none", day.attrs["applied"]]) for day in days],
        pd.Index([day.attrs["day"] for day in days], name="day"),
    )
    low, high = histogram_limits(counts, "difference_bin", 2)
    for axes, day, day_counts in zip(panels, days, counts, strict=True):
        for row, band_counts in enumerate(day_counts):
            without, corrected = row + HISTOGRAM_HEIGHT * band_counts / max(int(band_counts.max()), 1)
            draw_histogram(
                axes, without, baseline=row, fill=True, color="#D0D0D0", label="without the correction"
            )
            draw_histogram(
                axes, corrected, baseline=None, color=style.BLUE, linewidth=0.8, label="with the correction"
            )
            if not band_counts.any():
                _say_empty_row(axes, row)
        means = _published(day)["difference_k"]
        axes.plot(means, np.arange(len(means)) + 0.12, label="published mean", **PUBLISHED)
        _band_rows(axes, day, 1)
        axes.axvline(0, color=style.GREY, linewidth=0.6)
        axes.set(
            xlim=(min(low, -1.1), max(high, 1.2)), ylim=(-0.2, day.sizes["band"]), xlabel=DIFFERENCE_LABEL
        )
    panels[0].set_ylabel("MODIS band")
    shared_legend(figure)
    deviation = band_results(days[0])["deviation_k"]
    shows(
        figure,
        "On {}, the bands' standard deviations run from {:.2f} to {:.2f} K.",
        days[0].attrs["day"],
        deviation.min(),
        deviation.max(),
    )
    return explained(figure, counts.to_dataset(name="footprints"), days)


def dependence(days: Days, by: str) -> Drawn:
    """Figures 8, 9 and 10. Beside the applied correction goes the other, which tells its artefacts apart."""
    figure, panels = _columns(days)
    applied = days[0].attrs["applied"]
    other = "constant" if applied == "scene" else "scene"
    tables = {}
    for day in days:
        for number in day["band"].values:
            band = day.sel(band=number)
            table = _relative(band, by, applied)
            table[f"difference_{other}_k"] = _relative(band, by, other)["difference_k"]
            if by == "scan_angle":
                table["injected_k"] = band["injected_scan_bias"].values
            tables[day.attrs["day"], int(number)] = table
    data = pd.concat(tables, names=["day", "band", None]).dropna(subset="difference_k")
    spacing = max(np.ceil(np.nan_to_num(data["difference_k"].abs().quantile(0.98))), 1)
    for axes, day in zip(panels, days, strict=True):
        for row, number in enumerate(day["band"].values):
            table, zero = tables[day.attrs["day"], number], row * spacing
            draw_binned(axes, table, zero, color=style.BLUE, linewidth=0.8, label=CORRECTION_LABELS[applied])
            second = zero + table[f"difference_{other}_k"]
            axes.plot(
                table[by],
                second,
                color=style.VERMILION,
                linewidth=0.7,
                zorder=2.5,
                label=CORRECTION_LABELS[other],
            )
            if by == "scan_angle":
                _known_scan_dependence(axes, table, number, zero)
            if table["difference_k"].isna().all():
                _say_empty_row(axes, zero, "too few uniform footprints")
        _band_rows(axes, day, spacing)
        axes.yaxis.set_minor_locator(MultipleLocator(1))
        axes.set_xlabel(AXIS_LABELS[by])
    low, high = panels[0].get_ylim()
    panels[0].set_ylim(min(low, -spacing), max(high, days[0].sizes["band"] * spacing))
    if data.empty:
        panels[0].set_xlim(days[0][by].values[[0, -1]])
    panels[0].set_ylabel(f"AIRS − MODIS, offset by band (grid lines are {spacing:g} K apart)")
    shared_legend(figure)
    _show_widest(figure, data)
    return explained(figure, data.reset_index(["day", "band"]).reset_index(drop=True), days)


def _show_widest(figure: Figure, data: pd.DataFrame) -> None:
    """Thin bins are noisy, so the span of a curve is that of its central 90% of bins."""
    curves = data["difference_k"].groupby("band")
    span = (curves.quantile(0.95) - curves.quantile(0.05)).sort_values()
    widest = (span.index[-1], span.iloc[-1], (span > 0.2).sum()) if len(span) else (None,)
    shows(
        figure,
        "Band {} varies most, by {:.2f} K over 90% of its bins, and the number of bands that vary by over "
        "0.2 K is {}.",
        *widest,
    )


def _known_scan_dependence(axes: Axes, table: pd.DataFrame, number: int, zero: float) -> None:
    if table["injected_k"].abs().max() > 0:
        axes.plot(table["scan_angle"], zero + table["injected_k"], label="injected", **INJECTED)
    for side in (-1, 1):
        if ends := published.SCAN_ENDS_K.get((number, side)):
            x, middle, half = side * published.SCAN_END_DEG, zero + np.mean(ends), np.ptp(ends) / 2
            axes.plot([x, x], [zero, middle], color=style.GREY, linewidth=0.5)
            axes.errorbar(x, middle, half, elinewidth=0.8, label="published", **PUBLISHED)


def mean_differences(days: Days) -> Drawn:
    """Figure 11."""
    figure, axes = style.new_figure(height=3.9)
    places = band_axis(axes, list(days[0]["band"].values))
    columns, tables = ["difference_k", "uncertainty_k"], {}
    looks: tuple[dict[str, Any], ...] = ({"marker": "s", "fillstyle": "none"}, {"marker": "o"})
    for index, day in enumerate(days):
        ours, paper = band_results(day)[columns], _published(day)[columns]
        x = places + 0.4 * (index - (len(days) - 1) / 2)
        for table, offset, colour, label in (
            (ours, -0.08, style.COLOURS[index], f"this run, {day_title(day)}"),
            (paper, 0.08, style.GREY, f"published, {nearest_paper_day(day.attrs['day'])}"),
        ):
            axes.errorbar(
                x + offset,
                *table.to_numpy().T,
                linestyle="none",
                markersize=4,
                color=colour,
                label=label,
                **looks[index],
            )
        tables[day.attrs["day"]] = ours.join(paper.add_prefix("published_"))
    axes.set(xlabel="MODIS band", ylabel=f"Mean {DIFFERENCE_LABEL}")
    shared_legend(figure, 2)
    first = band_results(days[0])
    shows(
        figure,
        "On {}, {} of the 14 bands agree to 0.1 K given their uncertainty, and the largest difference is "
        "{:.2f} K.",
        days[0].attrs["day"],
        count_agreeing(first["difference_k"], first["uncertainty_k"]),
        first["difference_k"].abs().max(),
    )
    return explained(figure, pd.concat(tables, names=["day"]).reset_index(), days)


def _published(day: xr.Dataset) -> pd.DataFrame:
    return published.TABLE[nearest_paper_day(day.attrs["day"])].loc[day["band"].values]


def _relative(band: xr.Dataset, by: str, correction: str) -> pd.DataFrame:
    """Binned differences less their value at the reference, or at the nearest bins that have one."""
    table, reference = binned(band, by, correction), REFERENCES[by]
    known = table.dropna()
    zero = float(band["mean"].sel(correction=correction))
    if reference is not None and len(known):
        zero = np.interp(reference, known[by], known["difference_k"])
    return table.assign(difference_k=table["difference_k"] - zero, subtracted_k=zero)


def _columns(days: Days) -> tuple:
    width = style.PAGE_WIDTH_IN if len(days) > 1 else 4.4
    figure, panels = style.new_figure(1, len(days), 7.6, width, sharex=True, sharey=True, squeeze=False)
    return figure, panels[0]


def _band_rows(axes: Axes, day: xr.Dataset, spacing: float) -> None:
    axes.set_yticks(spacing * np.arange(day.sizes["band"]), map(str, day["band"].values))
    axes.grid(axis="y", color="#BBBBBB")
    axes.set_axisbelow(True)
    axes.set_title(day_title(day))


def _say_empty_row(axes: Axes, height: float, text: str = "no uniform footprints") -> None:
    axes.text(0.03, height, text, transform=axes.get_yaxis_transform(), va="bottom", color=style.GREY, size=7)
