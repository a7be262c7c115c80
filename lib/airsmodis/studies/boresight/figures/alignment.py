"""Tophats, centroids and co-registration."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.style import BLACK, BLUE, GREEN, SKY, VERMILION, limit_centroids, new_figure
from airsmodis.instrument.airs import MODULES
from airsmodis.instrument.psf import AXES, FIELD_STOP_DEG, centroids
from airsmodis.studies.boresight import published
from airsmodis.studies.boresight.alignment import centroid_spread_deg, preflight_source
from airsmodis.studies.boresight.tables import SOURCE_NAMES, centroid_table, specification_table, usable_pairs

DRAWN_SOURCES = ["channel_properties", "tophats"]
AXIS_LABELS = ("x: scan centroid (degrees)", "y: track centroid (degrees)")


def plot_tophat(alignment: xr.Dataset, name: str) -> tuple[Figure, xr.Dataset]:
    """`name` is "before_stop" or "after_stop"."""
    learned = preflight_source(alignment) != "tophats"
    measured = name == "before_stop" and alignment.attrs["before_stop_measured"]
    if name == "after_stop":
        title = "in flight, at nadir" if alignment.attrs["in_flight"] else "with the field stop"
        title += "\nLearned in flight, not measured" if learned else ""
    elif measured:
        title = "without the field stop"
    else:
        title = "without the field stop\nExtrapolated from Figure 4, not measured"
    response = alignment[name]
    figure, axes = new_figure(height=4.0, width=4.4)
    mesh = axes.pcolormesh(
        response.scan_offset, response.track_offset, response, vmin=0, vmax=1, rasterized=True
    )
    for side in (-1, 1) if name == "before_stop" else ():
        axes.axvline(side * FIELD_STOP_DEG / 2, color="white", linestyle="dashed", linewidth=0.7)
    scan, track = centroids(response.values)
    axes.plot(scan, track, "+", color=VERMILION, markersize=9)
    shows(
        figure,
        "The centroid, marked by the cross, lies at {:+.3f}° in scan and {:+.3f}° along track.",
        scan,
        track,
    )
    notes = []
    if learned and name == "after_stop":
        chosen = alignment.sel(channel=alignment.attrs["tophat_channel"], source="channel_properties")
        notes.append(
            "The centroid's uncertainty is ({:.4f}°, {:.4f}°).".format(*chosen.uncertainty_deg.values)
        )
        notes.append("The channel table gives ({:+.3f}°, {:+.3f}°).".format(*chosen.centroid_deg.values))
    axes.set(xlabel="Scan offset (degrees)", ylabel="Track offset (degrees)", aspect="equal")
    axes.set_title(f"Channel {alignment.attrs['tophat_channel']} {title}")
    figure.colorbar(mesh, label="Response, relative to its peak", shrink=0.85)
    note(figure, *notes, "" if measured else alignment.attrs.get("made_with", ""))
    return figure, response.to_dataset(name="response").assign_attrs(title=" ".join(title.split()))


def plot_centroids(alignment: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    table = centroid_table(alignment)
    figure, grid = new_figure(2, 2, height=4.8, sharex=True, sharey=True)
    printed = pd.DataFrame(published.CENTROID_DEG, index=list(AXES))
    for column, source in zip(grid.T, DRAWN_SOURCES, strict=True):
        rows, spreads = table[table.source == source], centroid_spread_deg(alignment, source)
        kept, far = rows[rows.outlier == "no"], rows[rows.outlier != "no"]
        for index, (axes, axis) in enumerate(zip(column, AXES, strict=True)):
            centre, error = rows[f"{axis}_deg"], rows.get(f"{axis}_uncertainty_deg")
            if error is not None and error.notna().any():
                axes.vlines(
                    rows.channel, centre - error, centre + error, color=SKY, linewidth=0.3, label="± 1σ"
                )
            axes.plot(kept.channel, centre[kept.index], ".", markersize=1.5, color=BLUE, label="Channel")
            axes.plot(
                far.channel,
                centre[far.index],
                "x",
                markersize=3,
                color=VERMILION,
                label="Outlier on either axis",
            )
            axes.plot(
                printed.loc[axis], "*", markersize=8, color=GREEN, markerfacecolor="none", label="Published"
            )
            spread = f"σ = {spreads[index]:.3f}° (published: {published.CENTROID_SPREAD_DEG[index]}°)"
            axes.set_title(spread if index else f"{SOURCE_NAMES[source]}\n{spread}")
            grid[index, 0].set_ylabel(AXIS_LABELS[index])
            axes.grid()
        column[1].set_xlabel("Channel")
    figure.legend(
        *grid[0, 1].get_legend_handles_labels(), loc="outside upper center", ncols=4, markerscale=1.6
    )
    beyond = limit_centroids(grid[0, 0], alignment.centroid_deg.sel(source=DRAWN_SOURCES))
    shows(
        figure,
        "Without outliers, the centroids' standard deviation is {:.3f}° in scan and {:.3f}° along track "
        "in the channel table, and {:.3f}° and {:.3f}° in this run's tophats.",
        *np.concatenate([centroid_spread_deg(alignment, source) for source in DRAWN_SOURCES]),
    )
    note(figure, beyond, alignment.attrs.get("made_with", ""))
    return figure, table


def plot_coregistration(alignment: xr.Dataset) -> tuple[Figure, xr.Dataset]:
    """The matrix, beside the share of usable pairs that reach each level."""
    cij, specified = alignment.cij, published.SPECIFIED_CIJ
    figure, (matrix, shares) = new_figure(1, 2, height=4.3, width_ratios=[2.1, 1])
    edges = (0.5, cij.sizes["channel"] + 0.5) * 2
    lowest = min(float(np.nanquantile(cij.values[::5, ::5], 0.01)), 0.98)
    image = matrix.imshow(
        cij, origin="lower", extent=edges, vmin=lowest, aspect="auto", vmax=1, interpolation_stage="data"
    )
    matrix.set(xlabel="Channel $j$", ylabel="Channel $i$")
    middles = [(module.first + module.last) / 2 for module in MODULES]
    matrix.secondary_yaxis("right").set_ticks(middles, [module.name for module in MODULES], fontsize=7)
    bar = figure.colorbar(image, label="Co-registration $C_{ij}$", extend="min", location="top", aspect=35)
    bar.ax.axvline(specified, color=GREEN, linewidth=2)

    levels = np.linspace(lowest, 1, 201)
    pairs = np.sort(usable_pairs(alignment))
    shares.plot(levels, 100 - 100 * np.searchsorted(pairs, levels) / max(len(pairs), 1), color=BLACK)
    shares.axvline(specified, color=GREEN, linestyle="dashed")
    met = specification_table(alignment).iloc[0]
    shares.set(
        xlabel="$C_{ij}$", ylabel="Recommended pairs that reach it (%)", xlim=(lowest, 1), ylim=(0, 100)
    )
    shares.set_title(f"Specified: {specified}\nMet by {met.meeting:,} pairs", color=GREEN)
    shares.grid()
    shows(
        figure, "Of {:,} pairs of recommended channels, {:,} reach the specified {}; the median pair "
                "reaches {:.3f}.",
        met.tested, met.meeting, specified, np.median(pairs) if len(pairs) else None,
    )  # fmt: skip
    note(figure, alignment.attrs.get("made_with", ""))
    return figure, cij.to_dataset()
