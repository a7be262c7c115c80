"""Statistics over a granule: Figures 12 to 15."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.labels import GEOMETRY_NAMES
from airsmodis.drawing.remarks import note, shows
from airsmodis.studies.nonuniform import published
from airsmodis.studies.nonuniform.figures.labels import LINES, PUBLISHED_LINE, components_note, l1c_note
from airsmodis.studies.nonuniform.granule import OTHER

# Label, colour and marker, numbered as in section 4.2.
COMPARISONS = {
    "l1b_disc": ("1. L1B, MODIS over a 1.1° disc", style.VERMILION, "v"),
    "l1b": ("2. L1B", style.GREY, "s"),
    "corrected": ("3. MODIS-corrected", LINES["corrected"]["color"], "o"),
    "nasa_l1c": ("4. L1C product", LINES["nasa_l1c"]["color"], "D"),
    "l1c_like": ("4. L1C-like", LINES["l1c_like"]["color"], "^"),
    "reconstruction": ("5. PC reconstruction", LINES["reconstruction"]["color"], "x"),
}
SIGNS = {
    0: ("Not significant", style.GREY, "."),
    1: ("Significantly above 0", style.BLUE, "^"),
    -1: ("Significantly below 0", style.VERMILION, "v"),
}
INJECTED: dict[str, Any] = {
    "color": style.BLACK,
    "marker": ".",
    "markersize": 1.6,
    "markeredgewidth": 0,
    "linestyle": "",
}
LINEAR_WITHIN_K = 0.1
AXIS_LABELS = {
    "contrast_k": "Contrast in MODIS band 31 (K)",
    "footprint": "Footprint",
}


def plot_comparisons(table: pd.DataFrame, against: str, attributes: Mapping[str, Any]) -> Figure:
    """Figures 12 and 13, with a panel for each geometry.

    `against` names the horizontal axis's column; `attributes` are the summary's.
    """
    columns = {attributes.get("geometry", ""): {name: name for name in COMPARISONS if name in table}}
    if OTHER in table:
        columns[attributes[OTHER]] = {
            "l1b_disc": f"{OTHER}_l1b_disc",
            "l1b": f"{OTHER}_l1b",
            "corrected": OTHER,
        }
    figure, (panels,) = style.new_figure(1, len(columns), height=4.2, sharey=True, squeeze=False)
    by_contrast, words, values = against == "contrast_k", [], []
    for axes, (geometry, curves) in zip(panels, columns.items(), strict=True):
        for name, column in curves.items():
            label, colour, marker = COMPARISONS[name]
            axes.plot(
                table[against], table[column], label=label, color=colour, marker=marker,
                markersize=4 if by_contrast else 2, linewidth=0.8,
            )  # fmt: skip
        if "ideal" in table:
            axes.plot(
                table[against], table["ideal"], ":", color=style.BLUE, label="Ideal correction (injected)"
            )
        spreads = table[[curves["l1b_disc"], curves["corrected"]]]
        before, after = spreads.iloc[-1] if by_contrast else np.sqrt((spreads**2).mean())
        if by_contrast:
            label = f"Published: under 1/{published.GAIN:g} of curve 1"
            axes.plot(
                table[against].iloc[-1],
                before / published.GAIN,
                "*",
                color=style.GREEN,
                markersize=10,
                label=label,
            )
        name = GEOMETRY_NAMES.get(geometry, "this run's geometry")
        axes.set(xlabel=AXIS_LABELS[against], title=f"With {name}")
        axes.set_xlim(left=0)
        axes.grid()
        words.append("from {:.2f} to {:.2f} K with " + name)
        values += [before, after]
    panels[0].set_ylim(bottom=0)
    panels[0].set_ylabel(f"Standard deviation of channel {attributes['studied_channel']} − MODIS (K)")
    style.legend_above(figure, panels[0], columns=3)
    where = "In the bin of highest contrast" if by_contrast else "Over the whole scan"
    shows(figure, f"{where}, the scatter goes (from curve 1 to curve 3) {', and '.join(words)}.", *values)
    note(
        figure,
        f"Granule {attributes['granule']}.",
        attributes.get("made_with", ""),
        "The right panel differs only in its geometry." if OTHER in table else "",
        components_note(attributes),
        l1c_note(attributes, "nasa_l1c" in table),
    )
    return figure


def _draw_other_geometry(
    axes: Axes, channels: pd.DataFrame, name: str, geometry: str, scale: float = 1
) -> None:
    if geometry:
        axes.plot(
            channels["wavenumber"], scale * channels[f"{OTHER}_{name}"], "+", markersize=2.2,
            markeredgewidth=0.35, color=style.ORANGE, zorder=1.5, label=f"With {GEOMETRY_NAMES[geometry]}",
        )  # fmt: skip


def plot_bias_and_spread(channels: pd.DataFrame, made_with: str, other_geometry: str = "") -> Figure:
    """Figure 14, from the usable rows of the channel table."""
    figure, (bias, spread) = style.new_figure(1, 2, height=3.4)
    for axes, name, scale in ((bias, "bias_k", 1000), (spread, "spread_k", 1)):
        axes.plot(
            channels["wavenumber"],
            scale * channels[name],
            ".",
            markersize=2.5,
            color=style.SKY,
            label="This run",
        )
        if (ideal := channels[f"ideal_{name}"]).notna().any():
            axes.plot(channels["wavenumber"], scale * ideal, label="Ideal correction (injected)", **INJECTED)
    _draw_other_geometry(bias, channels, "bias_k", other_geometry, 1000)
    bias.axhline(published.LARGEST_BIAS_MK, label="Published bound", **PUBLISHED_LINE)
    bias.axhline(-published.LARGEST_BIAS_MK, **PUBLISHED_LINE)
    bias.set(xlabel=style.WAVENUMBER_LABEL, ylabel="Corrected − L1B (mK)", title="Mean")
    spread.set(xlabel=style.WAVENUMBER_LABEL, ylabel="Corrected − L1B (K)", title="Standard deviation")
    spread.set_ylim(bottom=0)
    style.legend_above(figure, bias, marker_scale=3)
    shows(
        figure,
        "The largest mean change in any channel is {:.0f} mK, while the standard deviation reaches {:.1f} K.",
        1000 * channels["bias_k"].abs().max(),
        channels["spread_k"].max(),
    )
    note(figure, _left_out(channels), made_with)
    return figure


def plot_improvement(channels: pd.DataFrame, made_with: str, other_geometry: str = "") -> Figure:
    """Figure 15, from the usable rows of the channel table, over two measures of what ΔT can miss."""
    true_gain = channels["true_error_before_k"] - channels["true_error_after_k"]
    rows = 2 + true_gain.notna().any()
    figure, panels = style.new_figure(
        rows, height=1.4 + 1.6 * rows, sharex=True, height_ratios=[1.4, 1, 1][:rows]
    )
    wavenumber, marks = channels["wavenumber"], {"markersize": 2.8, "markeredgewidth": 0}
    panels[0].vlines(
        wavenumber,
        channels["low_k"],
        channels["high_k"],
        color="#D5D5D5",
        linewidth=0.5,
        label="95% interval",
    )
    _draw_other_geometry(panels[0], channels, "delta_t_k", other_geometry)
    panels[0].axhline(published.DELTA_T_RANGE_K[0], label="Published range", **PUBLISHED_LINE)
    panels[0].axhline(published.DELTA_T_RANGE_K[1], **PUBLISHED_LINE)
    for axes, name, signs, title in (
        (panels[0], "delta_t_k", channels["delta_t_sign"], "ΔT: closer to band 31"),
        (panels[1], "residual_gain_k", channels["residual_sign"], "Closer to the reconstruction"),
    ):
        for sign, (label, colour, marker) in SIGNS.items():
            axes.plot(
                wavenumber[signs == sign],
                channels[name][signs == sign],
                marker,
                color=colour,
                label=label,
                **marks,
            )
        axes.set_title(f"{title} in {(signs > 0).sum()} channels, further in {(signs < 0).sum()}", loc="left")
        if signs.isna().all():
            axes.set_title(f"{title}: not tested", loc="left")
    for axes in panels[2:]:
        axes.plot(wavenumber, true_gain, **INJECTED | {"markersize": 2.5})
        counts = f"{(true_gain > 0).sum()} channels, further in {(true_gain < 0).sum()}"
        axes.set_title(f"Closer to the simulator's truth in {counts}", loc="left")
    for axes, label in zip(panels, ("ΔT (K)", "Improvement (K)", "Improvement (K)"), strict=False):
        axes.axhline(0, color=style.BLACK, linewidth=0.4)
        style.linear_near_zero(axes, LINEAR_WITHIN_K)
        axes.set_ylabel(label)
    panels[-1].set_xlabel(style.WAVENUMBER_LABEL)
    style.legend_above(figure, panels[0], columns=3, marker_scale=2.2)
    scale = f"The scales are linear within {LINEAR_WITHIN_K} K of zero, and logarithmic beyond."
    shows(
        figure,
        "ΔT runs from {:.2f} to {:.2f} K; it is significantly positive in {} channels and negative in {}.",
        *channels["delta_t_k"].agg(["min", "max"]),
        *((channels["delta_t_sign"] == sign).sum() for sign in (1, -1)),
    )
    note(figure, scale, _left_out(channels), made_with)
    return figure


def _left_out(channels: pd.DataFrame) -> str:
    count = channels["not_positive"].sum()
    return f"{len(channels)} usable channels." + (
        f" Radiances left out as not positive: {count:,}." if count else ""
    )
