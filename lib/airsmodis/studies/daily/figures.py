"""The daily study's figures: one footprint's spectra, and the day's bias and RMS against L1B."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.remarks import note
from airsmodis.studies.nonuniform.figures.labels import LABELS, components_note, l1c_note
from airsmodis.studies.nonuniform.figures.spectra import WHOLE_RANGE, Limits, draw_versions, notes, title

LWIR_RANGE, MWIR_RANGE = (780.0, 1140.0), (1210.0, 1450.0)
COMPARED = ("l1b", "corrected", "nasa_l1c", "l1c_like", "pc20")
LINEAR_WITHIN_K = 0.1
STATISTICS = {"bias_k": "Bias", "rms_k": "RMS"}
DOTS: dict[str, Any] = {
    "linestyle": "",
    "marker": ".",
    "markersize": 2,
    "color": style.BLUE,
    "clip_on": False,
}
CROSSES = DOTS | {"marker": "x", "color": style.GREY, "markeredgewidth": 0.4}


def plot_example(example: xr.Dataset, limits: Limits) -> Figure:
    """A footprint's spectra, over each one's difference from L1B."""
    figure, (spectrum, change) = style.new_figure(2, height=5.0, sharex=True, height_ratios=[1.5, 1])
    draw_versions(spectrum, example, COMPARED, limits)
    draw_versions(change, example, COMPARED, limits, minus="l1b")
    spectrum.set(title=title(example), xlabel="")
    style.legend_above(figure, spectrum, columns=3, marker_scale=1.6)
    note(figure, *notes(example))
    return figure


def plot_statistic(
    table: pd.DataFrame, statistic: str, heading: str, coverage: list[str], attributes: Mapping[str, Any]
) -> Figure:
    """A panel for each method, on a scale that the usable channels set. `attributes` are the summary's."""
    methods = table.groupby("method", sort=False)
    figure, grid = style.new_figure(
        len(methods), height=1.2 + 1.3 * len(methods), sharex=True, sharey=True, squeeze=False
    )
    top = 1.3 * max(LINEAR_WITHIN_K, table[statistic][table["usable"]].abs().max())
    for axes, (method, rows) in zip(grid[:, 0], methods, strict=True):
        usable, others = rows[rows["usable"]], rows[~rows["usable"]]
        if statistic == "bias_k" and usable["bias_error_k"].notna().any():
            reach = 2 * usable["bias_error_k"]
            axes.vlines(
                usable["wavenumber"],
                -reach,
                reach,
                color="#D5D5D5",
                linewidth=0.5,
                label="Zero ± 2 standard errors",
            )
        axes.plot(
            others["wavenumber"], others[statistic].clip(-top, top), label="Unusable channels", **CROSSES
        )
        axes.plot(usable["wavenumber"], usable[statistic], label="Usable channels", **DOTS)
        if (kept := usable[f"kept_{statistic}"]).notna().any():
            axes.plot(
                usable["wavenumber"],
                kept,
                label="Values that L1C kept",
                **DOTS | {"color": style.ORANGE, "markersize": 1.2},
            )
        axes.set_title(LABELS[method], loc="left", fontsize=8.5)
        axes.set_ylabel(f"{STATISTICS[statistic]} (K)")
        axes.set_axisbelow(True)
        axes.grid()
    style.linear_near_zero(axes, LINEAR_WITHIN_K)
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
    left_out = table["not_positive"][table["method"] == "corrected"].sum()
    note(
        figure,
        *coverage,
        f"Radiances left out of the first panel as not positive: {left_out:,}." if left_out else "",
        f"The scale is logarithmic beyond {LINEAR_WITHIN_K} K, and crosses outside it are drawn at its edge.",
        attributes.get("made_with", ""),
        components_note(attributes),
        l1c_note(attributes, True) if "nasa_l1c" in methods.groups else "",
    )
    return figure
