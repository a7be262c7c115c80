"""The daily study's figures: one footprint's spectra, and the day's bias and RMS against L1B."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import listed, note, shows
from airsmodis.studies.daily.latitudes import ZONES, by_zone
from airsmodis.studies.daily.tables import NAMES
from airsmodis.studies.nonuniform.figures.labels import LABELS, components_note, extreme_note, l1c_note
from airsmodis.studies.nonuniform.figures.spectra import (
    WHOLE_RANGE,
    Limits,
    distance_k,
    draw_versions,
    notes,
    title,
)

LWIR_RANGE, MWIR_RANGE = (780.0, 1140.0), (1210.0, 1450.0)
COMPARED = ("l1b", "corrected", "nasa_l1c", "l1c_like", "pc20")
LEAST_SCALE_K, LEAST_RESIDUAL_K = 0.1, 0.02
KEPT = "L1C product, in the values that it did not replace (frequency resampling alone)"
STATISTICS = {"bias_k": "Bias", "rms_k": "RMS"}
DOTS: dict[str, Any] = {
    "linestyle": "",
    "marker": ".",
    "markersize": 2,
    "color": style.BLUE,
    "clip_on": False,
    "in_layout": False,
}
CROSSES = DOTS | {"marker": "x", "color": style.GREY, "markeredgewidth": 0.4}


def plot_example(example: xr.Dataset, limits: Limits) -> Figure:
    """A footprint's spectra, over each one's difference from L1B."""
    figure, (spectrum, change) = style.new_figure(2, height=5.0, sharex=True, height_ratios=[1.5, 1])
    draw_versions(spectrum, example, COMPARED, limits)
    draw_versions(change, example, COMPARED, limits, minus="l1b")
    spectrum.set(title=title(example), xlabel="")
    style.legend_above(figure, spectrum, columns=3, marker_scale=1.6)
    shows(
        figure,
        "In this range the correction changes the spectrum by up to {:.1f} K, and the 20-component "
        "reconstruction by up to {:.1f} K.",
        *(distance_k(example, name, "l1b", limits).max() for name in ("corrected", "pc20")),
    )
    note(figure, extreme_note(example, distance_k(example, "corrected", "l1b", limits)), *notes(example))
    return figure


def plot_statistic(
    table: pd.DataFrame, statistic: str, heading: str, coverage: list[str], attributes: Mapping[str, Any]
) -> Figure:
    """A panel for each method, on a scale that the usable channels set. `attributes` are the summary's."""
    panels = {}
    for method, rows in table.groupby("method", sort=False):
        panels[LABELS[method]] = rows
        if (kept := rows[f"kept_{statistic}"]).notna().any():
            panels[KEPT] = rows.assign(**{statistic: kept, "bias_error_k": np.nan})
    figure, grid = style.new_figure(
        len(panels), height=1.0 + 1.2 * len(panels), sharex=True, sharey=True, squeeze=False
    )
    top = 1.15 * max(LEAST_SCALE_K, table[statistic][table["usable"]].abs().max())
    for axes, (name, rows) in zip(grid[:, 0], panels.items(), strict=True):
        usable, others = rows[rows["usable"]], rows[~rows["usable"]]
        if statistic == "bias_k" and usable["bias_error_k"].notna().any():
            reach, label = 2 * usable["bias_error_k"], "Zero ± 2 standard errors"
            axes.vlines(
                usable["wavenumber"],
                -reach,
                reach,
                color="#D5D5D5",
                linewidth=0.5,
                label=label,
                rasterized=True,
            )
        axes.plot(
            others["wavenumber"], others[statistic].clip(-top, top), label="Unusable channels", **CROSSES
        )
        axes.plot(usable["wavenumber"], usable[statistic], label="Usable channels", **DOTS)
        axes.set_title(name, loc="left", fontsize=8.5, y=1)
        axes.set_ylabel(f"{STATISTICS[statistic]} (K)")
        axes.set_axisbelow(True)
        axes.grid()
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5], min_n_ticks=5))
    axes.set(
        xlim=WHOLE_RANGE, ylim=(-top if statistic == "bias_k" else 0, top), xlabel=style.WAVENUMBER_LABEL
    )
    entries = {
        label: handle
        for each in grid[:, 0]
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True)
    }
    legend = figure.legend(
        entries.values(), entries, loc="outside upper center", ncols=4, markerscale=3, title=heading
    )
    legend.get_title().set_fontsize(9.5)
    largest = table[statistic][table["usable"]].abs().groupby(table["method"], sort=False).max()
    words = listed(f"{{:.3f}} K for {NAMES[method]}" for method in largest.index)
    quantity = "absolute bias" if statistic == "bias_k" else "RMS deviation"
    shows(figure, f"The largest {quantity} of any usable channel is {words}.", *largest)
    left_out = table["not_positive"][table["method"] == "corrected"].sum()
    note(
        figure,
        *coverage,
        f"Radiances left out of the first panel as not positive: {left_out:,}." if left_out else "",
        "Crosses beyond the scale are drawn at its edge.",
        attributes.get("made_with", ""),
        components_note(attributes),
        l1c_note(attributes, True) if "nasa_l1c" in largest else "",
    )
    return figure


def plot_zones(channels: pd.DataFrame, *notes: str) -> Figure:
    """A row for each zone of latitude, from `by_zone_and_channel`."""
    figure, grid = style.new_figure(len(ZONES), 2, height=5.2, sharex=True, sharey="col")
    zones = by_zone(channels).set_index("zone")
    for (bias, residual), zone in zip(grid, ZONES, strict=True):
        rows = channels[channels["zone"] == zone]
        bias.plot(rows["wavenumber"], rows["bias_k"], **DOTS)
        for name, label, colour in (("before", "L1B", "#B0B0B0"), ("after", LABELS["corrected"], style.BLUE)):
            residual.plot(
                rows["wavenumber"],
                rows[f"residual_{name}_k"],
                label=label,
                **DOTS | {"color": colour, "clip_on": True},
            )
        bias.set_title(f"{zone}: {zones['footprints'][zone]:,.0f} footprints", loc="left", y=1)
        bias.set_ylabel("Bias against L1B (K)")
        residual.set_ylabel("RMS difference from\nthe reconstruction (K)")
        for axes in (bias, residual):
            axes.set(xlim=WHOLE_RANGE, axisbelow=True)
            axes.grid()
            if rows.empty:
                say_empty(axes, "No footprint")
    residual.set(yscale="log", ylim=(LEAST_RESIDUAL_K, None))
    residual.yaxis.set(major_formatter="{x:g}", minor_formatter="")
    for axes in grid[-1]:
        axes.set_xlabel(style.WAVENUMBER_LABEL)
    style.legend_above(figure, residual, marker_scale=4)
    found = zones[["residual_before_k", "residual_after_k"]].dropna()
    words = listed(f"from {{:.2f}} to {{:.2f}} K {zone[0].lower()}{zone[1:]}" for zone in found.index)
    if words:
        shows(
            figure,
            f"The correction changes the RMS difference from the reconstruction {words}.",
            *found.to_numpy().ravel(),
        )
    else:
        shows(figure, "This run has too few footprints for a reconstruction.")
    note(figure, *notes)
    return figure
