"""Statistics over a granule: Figures 12 to 15."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.remarks import note
from airsmodis.studies.nonuniform import published
from airsmodis.studies.nonuniform.figures.labels import LINES, PUBLISHED_LINE, components_note, l1c_note

# Label, colour and marker, numbered as in section 4.2.
COMPARISONS = {
    "l1b_disc": ("1. L1B; MODIS over a 1.1° disc", style.VERMILION, "v"),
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
    "contrast_k": "Standard deviation of MODIS band 31 within the footprint (K)",
    "footprint": "Footprint",
}


def plot_comparisons(table: pd.DataFrame, against: str, attributes: Mapping[str, Any]) -> Figure:
    """Figures 12 and 13. `against` names the horizontal axis's column; `attributes` are the summary's."""
    figure, axes = style.new_figure(height=4.2)
    size = 4.5 if against == "contrast_k" else 2.8
    for name, (label, colour, marker) in COMPARISONS.items():
        if name in table:
            axes.plot(
                table[against],
                table[name],
                label=label,
                color=colour,
                marker=marker,
                markersize=size,
                linewidth=0.8,
            )
    if "ideal" in table:
        axes.plot(table[against], table["ideal"], ":", color=style.BLUE, label="Ideal correction (injected)")
    if against == "contrast_k":
        last = table.iloc[-1]
        label = f"Published: under 1/{published.GAIN:g} of curve 1"
        axes.plot(
            last[against],
            last["l1b_disc"] / published.GAIN,
            "*",
            color=style.GREEN,
            markersize=10,
            label=label,
        )
    title = f"Channel {attributes['studied_channel']}, granule {attributes['granule']}"
    axes.set(xlabel=AXIS_LABELS[against], ylabel="Standard deviation of AIRS − MODIS (K)", title=title)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    axes.grid()
    style.legend_above(figure, axes, columns=3)
    note(
        figure,
        "In 2 to 5, MODIS is weighted by the mean PSF.",
        attributes.get("made_with", ""),
        components_note(attributes),
        l1c_note(attributes, "nasa_l1c" in table),
    )
    return figure


def plot_bias_and_spread(channels: pd.DataFrame, made_with: str) -> Figure:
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
    bias.axhline(published.LARGEST_BIAS_MK, label="Published bound", **PUBLISHED_LINE)
    bias.axhline(-published.LARGEST_BIAS_MK, **PUBLISHED_LINE)
    bias.set(xlabel=style.WAVENUMBER_LABEL, ylabel="Corrected − L1B (mK)", title="Mean")
    spread.set(xlabel=style.WAVENUMBER_LABEL, ylabel="Corrected − L1B (K)", title="Standard deviation")
    spread.set_ylim(bottom=0)
    style.legend_above(figure, bias, marker_scale=3)
    note(figure, _left_out(channels), made_with)
    return figure


def plot_improvement(channels: pd.DataFrame, made_with: str) -> Figure:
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
    for axes, label in zip(panels, ("ΔT (K)", "Gain (K)", "Gain (K)"), strict=False):
        axes.axhline(0, color=style.BLACK, linewidth=0.4)
        style.linear_near_zero(axes, LINEAR_WITHIN_K)
        axes.set_ylabel(label)
    panels[-1].set_xlabel(style.WAVENUMBER_LABEL)
    style.legend_above(figure, panels[0], marker_scale=2.2)
    scale = f"The scales are linear within {LINEAR_WITHIN_K} K of zero, and logarithmic beyond."
    note(figure, scale, _left_out(channels), made_with)
    return figure


def _left_out(channels: pd.DataFrame) -> str:
    count = channels["not_positive"].sum()
    return f"{len(channels)} usable channels." + (
        f" Radiances left out as not positive: {count:,}." if count else ""
    )
