"""Figures that compare the methods of correction. `made_with` is the summary's note on the method."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from airsmodis.drawing import style
from airsmodis.drawing.remarks import note, shows
from airsmodis.instrument.airs import MODULES
from airsmodis.studies.comparison.tables import NOISE
from airsmodis.studies.comparison.variants import EQUATION_2, MISMEASURED, MULTIBAND, UNCORRECTED, label

COLOURS = (style.GREY, style.BLUE, style.SKY, style.VERMILION, style.ORANGE, style.GREEN)
MEASURES = {"reconstruction_residual": "Reconstruction residual", "error": "Error against the truth"}
LIMITS_K = {"reconstruction_residual": 0.03, "error": 0.001}  # the foot of each scale


def draw_errors(errors: xr.Dataset, made_with: str) -> Figure:
    """A row for each method, over L1B in grey; a column for each measure."""
    methods = errors.variant.values[1:]
    figure, panels = style.new_figure(
        len(methods), len(errors), height=0.9 + 1.0 * len(methods), sharex=True, sharey="col", squeeze=False
    )
    for column, (name, values) in zip(panels.T, errors.items(), strict=True):
        foot = LIMITS_K[str(name)]
        for index, axes in enumerate(column, 1):
            for module in MODULES[::2]:
                axes.axvspan(module.first - 0.5, module.last + 0.5, color="#F0F0F0", linewidth=0)
            for row, colour in ((0, "#B8B8B8"), (index, COLOURS[index])):
                axes.plot(
                    errors.channel, np.maximum(values[row], 1.1 * foot), ".", markersize=2, markeredgewidth=0,
                    color=colour, rasterized=True,
                )  # fmt: skip
            axes.text(0.01, 0.97, label(methods[index - 1]), transform=axes.transAxes, va="top", fontsize=7.5)
            axes.set(yscale="log", ylim=(foot, None), xlim=(1, MODULES[-1].last))
        top = float(values.quantile(0.999))
        column[0].set(title=f"{MEASURES[str(name)]} (K, RMS)", ylim=(foot, top * (top / foot) ** 0.25))
        column[0].yaxis.set(major_locator=LogLocator(numticks=9), major_formatter="{x:g}", minor_formatter="")
        column[-1].set_xlabel("Channel")
        names = column[0].secondary_xaxis("top")
        names.set_xticks([(each.first + each.last) / 2 for each in MODULES], [each.name for each in MODULES])
        names.tick_params(labelsize=6, labelrotation=90, length=0)
    overall = (values**2).mean("channel") ** 0.5
    shows(
        figure,
        f"The RMS {MEASURES[str(name)].lower()} is {{:.2f}} K in L1B; with the line of sight, it is "
        "{:.3f} K after equation 2 and {:.3f} K after multiband.",
        *overall.sel(variant=[UNCORRECTED, EQUATION_2, MULTIBAND]),
    )
    note(figure, made_with, "Values below a scale are drawn at its foot.")
    return figure


def draw_overlaps_and_edges(spreads: pd.DataFrame, made_with: str) -> Figure:
    """A labelled row for each place where two modules meet."""
    groups = list(spreads.groupby("measure", sort=False))
    counts = [frame.modules.nunique() for _, frame in groups]
    figure, panels = style.new_figure(
        len(groups), 1, height=1.5 + 0.22 * sum(counts), height_ratios=counts, sharex=True, squeeze=False
    )
    for axes, (measure, frame) in zip(panels[:, 0], groups, strict=True):
        for index, (method, rows) in enumerate(frame.groupby("method", sort=False)):
            place = np.arange(len(rows))
            if method == NOISE:
                axes.plot(rows.spread_k, place, "|", color=style.BLACK, markersize=11, label=NOISE)
            else:
                axes.plot(
                    rows.spread_k, place + 0.1 * (index - 2.5), style.MARKERS[index], color=COLOURS[index],
                    label=label(str(method)),
                )  # fmt: skip
        labels = [f"{row.modules}, {row.wavenumber:.0f} cm$^{{-1}}$" for row in rows.itertuples()]
        axes.set_yticks(place, labels, fontsize=7.5)
        axes.set(xscale="log", ylim=(len(place) - 0.4, -0.6), title=f"{str(measure).capitalize()}s")
        axes.grid(axis="y")
    axes.set_xlabel("Standard deviation of the difference (K)")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")
    style.legend_above(figure, panels[0, 0], columns=2)
    overlaps = spreads[spreads.measure == "overlapping pair"]
    overall = np.sqrt((overlaps.spread_k**2).groupby(overlaps.method).mean())
    shows(
        figure,
        "Overlapping channels differ by {:.2f} K in L1B; with the line of sight, they differ by {:.2f} K "
        "after equation 2 and {:.2f} K after multiband.",
        *map(overall.get, (UNCORRECTED, EQUATION_2, MULTIBAND)),
    )
    note(figure, made_with)
    return figure


def draw_centroids(centroids: pd.DataFrame, made_with: str) -> Figure:
    figure, panels = style.new_figure(1, 2, height=3.3)
    for axes, axis in zip(panels, ("scan", "track"), strict=True):
        frame = centroids[centroids.axis == axis]
        axes.errorbar(
            frame.tabulated_mdeg, frame.learned_mdeg, frame.uncertainty_mdeg, fmt="o", markersize=1.5,
            elinewidth=0.3, color=style.BLUE, rasterized=True,
        )  # fmt: skip
        axes.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6)
        difference = np.sqrt(((frame.learned_mdeg - frame.tabulated_mdeg) ** 2).mean())
        found = (
            f"{len(frame)} channels, RMS difference {difference:.1f} millidegrees"
            if len(frame)
            else "no channel learned"
        )
        axes.set(xlabel="Tabulated centroid (millidegrees)", ylabel="Learned centroid (millidegrees)")
        axes.set_title(f"Along {axis}\n{found}")
    differences = np.sqrt(
        ((centroids.learned_mdeg - centroids.tabulated_mdeg) ** 2).groupby(centroids.axis).mean()
    )
    shows(
        figure,
        "The learned centroids differ from the table's by {:.1f} millidegrees RMS along the scan, and "
        "{:.1f} along track.",
        *map(differences.get, ("scan", "track")),
    )
    note(figure, made_with)
    return figure


def draw_mismeasured(errors: xr.Dataset, made_with: str) -> Figure:
    """Each way of using the mismeasured PSFs, over the same method with the run's own."""
    figure, panels = style.new_figure(len(MISMEASURED), height=5.0, sharex=True, sharey=True)
    error, dots = errors["error"].clip(min=1.1 * LIMITS_K["error"]), {"markersize": 2.5, "markeredgewidth": 0}
    overall = (errors["error"] ** 2).mean("channel") ** 0.5
    for axes, (wrong, (method, _)) in zip(panels, MISMEASURED.items(), strict=True):
        for variant, colour, words in (
            (UNCORRECTED, "#C8C8C8", "L1B"),
            (EQUATION_2 if method == "paper" else MULTIBAND, style.BLUE, "With the run's PSFs"),
            (wrong, style.VERMILION, "With mismeasured PSFs"),
        ):
            axes.plot(
                error.channel,
                error.sel(variant=variant),
                ".",
                color=colour,
                label=words,
                rasterized=True,
                **dots,
            )
        axes.set_title(
            f"{label(wrong)[0].upper()}{label(wrong)[1:]}: {float(overall.sel(variant=wrong)):.3f} K RMS",
            loc="left",
        )
        axes.set(yscale="log", xlim=(1, MODULES[-1].last), ylabel="Error (K, RMS)")
    axes.set_xlabel("Channel")
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter="")
    style.legend_above(figure, axes, marker_scale=4)
    paper, as_given, refined = MISMEASURED
    shows(
        figure,
        "Mismeasured PSFs take the error of equation 2 from {:.3f} to {:.3f} K, and that of multiband "
        "from {:.3f} to {:.3f} K; by refining them with the granule, multiband recovers to {:.3f} K.",
        *overall.sel(variant=[EQUATION_2, paper, MULTIBAND, as_given, refined]),
    )
    note(figure, made_with)
    return figure
