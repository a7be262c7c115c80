"""The instrument and the granule: Figures 1 and 3 to 7. Each function returns its figure and its numbers."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from airsmodis.drawing import style
from airsmodis.drawing.labels import GEOMETRY_NAMES
from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.spectrum_inset import HALF_WIDTH_DEG
from airsmodis.instrument.airs import MODULES
from airsmodis.studies.nonuniform.figures.labels import PUBLISHED_LINE
from airsmodis.studies.nonuniform.published import LARGEST_CENTROID_DEG

Drawn = tuple[Figure, xr.Dataset]
SHOWN_FOOTPRINTS = [1, 12, 23, 34, 45, 57, 68, 79, 90]
SCAN_LINES = ((style.BLUE, "solid"), (style.VERMILION, "dashed"), (style.BLACK, "dotted"))
EAST, NORTH = "East (km)", "North (km)"


def plot_scan_pattern(layout: xr.Dataset) -> Drawn:
    """Figure 1."""
    figure, grid = style.new_figure(2, 3, height=4.0, height_ratios=[1, 1.6])
    for axes in grid[0]:
        axes.remove()
    swath = figure.add_subplot(grid[0, 0].get_gridspec()[0, :])
    outline = layout["outline"]
    panels = [(swath, 1, 90), (grid[1, 0], 1, 3), (grid[1, 1], 44, 46), (grid[1, 2], 88, 90)]
    for axes, first, last in panels:
        for scan, (colour, dashes) in zip(outline["pattern_scan"].values, SCAN_LINES, strict=False):
            curves = outline.sel(pattern_scan=scan, footprint=slice(first, last)).values
            width = 0.5 if axes is swath else 1.0
            lines = LineCollection(list(curves), colors=colour, linestyles=dashes, linewidths=width)
            axes.add_collection(lines).set_label(f"Scan {scan}")
        axes.autoscale()
        axes.set(xlabel="Along scan (km)", ylabel="Along track (km)", title=f"Footprints {first} to {last}")
        if axes is not swath:
            axes.set_aspect("equal", adjustable="datalim")
    style.legend_above(figure, grid[1, 0])
    track = outline.sel(angle="track")
    length = (track.max("point") - track.min("point")).mean("pattern_scan").sel(footprint=[45, 90])
    shows(
        figure,
        "A footprint spans {:.0f} km along track at nadir, and {:.0f} km at the end of the scan.",
        *length,
    )
    note(figure, _geometry(layout), layout.attrs.get("made_with", ""))
    return figure, layout[["outline"]]


def plot_grids(layout: xr.Dataset) -> Drawn:
    """Figure 3."""
    scan, footprint = layout.attrs["origin_scan"], layout.attrs["origin_footprint"]
    near = {"scan": slice(scan - 1, scan + 1), "footprint": slice(footprint - 1, footprint + 1)}
    data = layout[["airs_position", "modis_position", "grid_position"]].sel(near)
    figure, axes = style.new_figure(height=5.0)
    layers = (
        ("modis_position", "MODIS pixels", {"marker": "x", "color": style.GREY, "markersize": 2.5}),
        ("grid_position", "PSF grid", {"marker": "o", "color": style.BLUE, "markersize": 1.6}),
        ("airs_position", "AIRS footprints", {"marker": "*", "color": style.ORANGE, "markersize": 11}),
    )
    for name, label, marks in layers:
        axes.plot(
            *data[name].values.reshape(-1, 2).T, linestyle="", markeredgewidth=0.5, label=label, **marks
        )
    for row, word, colour, marker in ((0, "First", style.BLACK, "s"), (-1, "Last", style.VERMILION, "D")):
        corners = np.array([data[name].values[row, 0] for name, _, _ in layers])
        label = f"{word} row of the first column"
        axes.plot(*corners.T, marker, color=colour, markerfacecolor="none", markersize=9, label=label)
    axes.set(xlabel=EAST, ylabel=NORTH, title=f"Scan {scan}, footprint {footprint}, at {_place(layout)}")
    axes.set_aspect("equal", adjustable="datalim")
    style.legend_above(figure, axes, columns=3)
    grid = data["grid_position"].values
    sides = np.linalg.norm([grid[0, -1] - grid[0, 0], grid[-1, 0] - grid[0, 0]], axis=1)
    shows(figure, "This PSF grid spans {:.0f} km along the scan and {:.0f} km along track.", *sides)
    note(figure, _geometry(layout))
    return figure, data


def plot_centroids(layout: xr.Dataset) -> Drawn:
    """Figure 4: the channel table's pre-flight centroids, over those of the run's tophats."""
    data = layout[
        [name for name in ("centroid", "usable", "listed_centroid", "centroid_uncertainty") if name in layout]
    ]
    figure, panels = style.new_figure(2, height=4.8, sharex=True, sharey=True)
    usable, studied = data.isel(channel=layout["usable"].values), _studied(layout)
    first = "listed_centroid" if "listed_centroid" in data else "centroid"
    for axes, angle, name in zip(
        panels, ("scan", "track"), ("Scan (azimuth)", "Track (elevation)"), strict=True
    ):
        part = usable.sel(angle=angle)
        for module in MODULES[::2]:
            axes.axvspan(module.first - 0.5, module.last + 0.5, color="#EEEEEE", linewidth=0)
        axes.axhline(LARGEST_CENTROID_DEG, label="Published extreme", **PUBLISHED_LINE)
        axes.axhline(-LARGEST_CENTROID_DEG, **PUBLISHED_LINE)
        if "centroid_uncertainty" in part:
            ends = (part["centroid"] + sign * part["centroid_uncertainty"] for sign in (-1, 1))
            axes.vlines(part["channel"], *ends, color=style.ORANGE, linewidth=0.3, alpha=0.5, label="± 1σ")
        axes.plot(
            part["channel"],
            part["centroid"],
            ".",
            markersize=2,
            color=style.ORANGE,
            label="This run's tophats",
        )
        if "listed_centroid" in part:
            axes.plot(
                part["channel"], part[first], ".", markersize=2, color=style.BLUE, label="Channel table"
            )
        axes.plot(
            studied["channel"], studied[first].sel(angle=angle), "o", color=style.BLACK,
            markerfacecolor="none", markersize=7, label=_channel_name(layout),
        )  # fmt: skip
        axes.set(ylabel=f"{name} centroid (°)", xlim=(0, layout.sizes["channel"]))
    middles = [(module.first + module.last) / 2 for module in MODULES]
    names = [f"{module.name}\n{module.low_wavenumber:.0f}" for module in MODULES]
    above = panels[0].secondary_xaxis("top")
    above.set_ticks(middles, names, fontsize=5.5)
    above.set_xlabel("Module, and its first wavenumber (cm$^{-1}$)", fontsize=7.5)
    panels[1].set_xlabel("Channel")
    style.legend_above(figure, panels[0], marker_scale=1.5)
    axes_note = "The table's x is taken as scan, and its y as track."
    beyond = style.limit_centroids(panels[0], usable[first])
    offset = ((data[first] - usable[first].median("channel")) ** 2).sum("angle", skipna=False) ** 0.5
    shows(
        figure,
        "Of the usable channels, {:.0%} lie within 0.05° of the median centroid, and channel {} lies "
        "{:.2f}° from it.",
        (offset.to_series()[data["usable"].values].dropna() < 0.05).mean(),
        studied["channel"],
        offset.to_series()[int(studied["channel"])],
    )
    note(figure, beyond, axes_note, layout.attrs.get("made_with", ""))
    return figure, data


def plot_psfs(layout: xr.Dataset) -> Drawn:
    """Figure 5."""
    data = layout[["mean_psf", "channel_psf"]].sel(footprint=SHOWN_FOOTPRINTS)
    figure, grid = style.new_figure(3, 4, height=5.4, sharex=True, sharey=True)
    for axes, footprint in zip(grid[:, :3].ravel(), SHOWN_FOOTPRINTS, strict=True):
        _draw_psf(axes, data["mean_psf"].sel(footprint=footprint), f"Mean, footprint {footprint}")
    image = _draw_psf(
        grid[2, 3], data["channel_psf"], f"Channel {layout.attrs['studied_channel']}, footprint 90"
    )
    for axes in grid.ravel():
        axes.label_outer()
    for axes in grid[:2, 3]:
        axes.set_axis_off()
    figure.colorbar(image, cax=grid[1, 3].inset_axes((0.1, 0, 0.1, 1)), label="Response, relative to peak")
    apart = np.subtract(_centroid(data["channel_psf"]), _centroid(data["mean_psf"].sel(footprint=90)))
    shows(
        figure, "At the end of the scan, channel {}'s centroid lies {:.3f}° from that of the mean PSF.",
        layout.attrs["studied_channel"], np.hypot(*apart),
    )  # fmt: skip
    note(figure, layout.attrs.get("made_with", ""))
    return figure, data


def plot_orientation(layout: xr.Dataset) -> Drawn:
    """Figure 6."""
    data = layout[["channel_psf", "airs_position"]]
    figure, (psf, ground) = style.new_figure(1, 2, height=3.7)
    _draw_psf(psf, data["channel_psf"], f"PSF array: channel {layout.attrs['studied_channel']}, footprint 90")
    corner = np.array([-0.72, -0.72])
    _draw_arrow(psf, corner, np.array([-0.2, -0.72]), "white")
    _draw_arrow(psf, corner, np.array([-0.72, -0.2]), "white")
    psf.text(-0.17, -0.72, "Last index: scan", color="white", va="center", fontsize=7.5)
    psf.text(-0.72, -0.17, "First index: track", color="white", ha="center", rotation=90, fontsize=7.5)

    position = data["airs_position"].values
    ground.plot(*position[::3, ::3].reshape(-1, 2).T, ".", color="#BBBBBB", markersize=1.2)
    present = np.isfinite(position[..., 0])
    first_scan = int(present.sum(axis=1).argmax())
    scan_line = position[first_scan, present[first_scan]]
    first_footprint = int(present[first_scan].argmax())
    track_line = position[present[:, first_footprint], first_footprint]
    for line, colour, dashes, label in (
        (scan_line, style.BLUE, "solid", "Footprint number grows: scan"),
        (track_line, style.VERMILION, "dashed", "Scan number grows: track"),
    ):
        ground.plot(*line.T, color=colour, linestyle=dashes, label=label)
        _draw_arrow(ground, line[max(len(line) - 3, 0)], line[-1], colour)
    ground.plot(*scan_line[0], "ko", label=f"Scan {first_scan + 1}, footprint {first_footprint + 1}")
    ground.set(xlabel=EAST, ylabel=NORTH, title=f"Radiance array: granule {layout.attrs['granule']}")
    ground.set_aspect("equal", adjustable="datalim")
    style.legend_above(figure, ground)
    bearings = (np.degrees(np.arctan2(*(line[-1] - line[0]))) % 360 for line in (scan_line, track_line))
    shows(
        figure,
        "Footprint numbers grow toward a bearing of {:.0f}°, and scan numbers toward {:.0f}°.",
        *bearings,
    )
    note(figure, layout.attrs.get("made_with", ""))
    return figure, data


def plot_images(layout: xr.Dataset) -> Drawn:
    """Figure 7. Both panels have the flight direction upward and its left on the left."""
    data = layout[["airs_temperature", "modis_temperature"]]
    figure, (left, right) = style.new_figure(1, 2, height=4.6)
    low, high = np.nanpercentile(data["modis_temperature"], [0.1, 99.9])
    for axes, name in ((left, "airs_temperature"), (right, "modis_temperature")):
        rows, columns = (data[dimension].values for dimension in data[name].dims)
        image = axes.pcolormesh(columns, rows, data[name].values, vmin=low, vmax=high, rasterized=True)
    left.plot(
        layout.attrs["origin_footprint"], layout.attrs["origin_scan"], "o", color=style.VERMILION,
        markerfacecolor="none", markersize=8, markeredgewidth=1.4,
    )  # fmt: skip
    left.set(xlabel="Footprint", ylabel="Scan", title=f"AIRS {_channel_name(layout).lower()}")
    right.set(xlabel="Column", ylabel="Row of the joined granules", title="MODIS band 31")
    right.invert_xaxis()
    figure.colorbar(image, ax=[left, right], label=style.TEMPERATURE_LABEL, extend="both", aspect=30)
    airs = data["airs_temperature"]
    shows(figure, "AIRS sees scenes from {:.0f} to {:.0f} K in this granule.", airs.min(), airs.max())
    note(
        figure,
        f"Granule {layout.attrs['granule']}. The ring marks the footprint of Figure 8, at {_place(layout)}.",
    )
    return figure, data


def _centroid(psf: xr.DataArray) -> list[float]:
    return [float((psf * psf[name]).sum() / psf.sum()) for name in ("scan_offset", "track_offset")]


def _draw_psf(axes: Axes, psf: xr.DataArray, title: str) -> AxesImage:
    """A PSF relative to its peak, with a cross on its centroid."""
    edge = HALF_WIDTH_DEG
    image = axes.imshow(psf / psf.max(), origin="lower", extent=(-edge, edge, -edge, edge), vmin=0, vmax=1)
    for draw in (axes.axhline, axes.axvline):
        draw(0, color="white", linewidth=0.4)
    axes.plot(*_centroid(psf), "k+", markersize=6)
    axes.set(
        xlabel="Scan offset (°)", ylabel="Track offset (°)", xticks=[-0.5, 0, 0.5], yticks=[-0.5, 0, 0.5]
    )
    axes.set_title(title, fontsize=8)
    return image


def _draw_arrow(axes: Axes, start: np.ndarray, end: np.ndarray, colour: str) -> None:
    arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end[0], end[1]), (start[0], start[1]), arrowprops=arrow)


def _geometry(layout: xr.Dataset) -> str:
    return f"Geometry: {GEOMETRY_NAMES[layout.attrs['geometry']]}." if "geometry" in layout.attrs else ""


def _studied(layout: xr.Dataset) -> xr.Dataset:
    return layout.sel(channel=layout.attrs["studied_channel"])


def _channel_name(layout: xr.Dataset) -> str:
    return (
        f"Channel {layout.attrs['studied_channel']} ({float(_studied(layout)['wavenumber']):.1f} cm$^{{-1}}$)"
    )


def _place(layout: xr.Dataset) -> str:
    latitude, longitude = layout.attrs["origin_latitude"], layout.attrs["origin_longitude"]
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):.1f}° {north}, {abs(longitude):.1f}° {east}"
