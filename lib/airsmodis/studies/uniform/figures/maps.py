"""Figures 4-6 and 12: global maps, alone or with one band's statistics."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style
from airsmodis.drawing.coastlines import draw_world
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import shows
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import PAPER_DAYS, nearest_paper_day
from airsmodis.studies.uniform.figures.common import (
    AXIS_LABELS,
    CORRECTION_LABELS,
    DIFFERENCE_LABEL,
    PUBLISHED,
    Drawn,
    binned,
    day_title,
    draw_binned,
    draw_histogram,
    explained,
    histogram_limits,
)
from airsmodis.studies.uniform.published import SHIFT_BAND

EXAMPLE_BAND = 34
LONGWAVE_BANDS, SHORTWAVE_BANDS = (36, 35, 34, 33, 32, 31, 30), (28, 27, 25, 24, 23, 22, 21)
# Degrees of latitude and longitude. Scans run nearly east and west, so tall cells keep a swath's edges.
CELLS_DEG = ((1, 1), (2, 1), (3, 2), (6, 2), (9, 3))
FULL_COVER = 0.72  # a whole day's descending passes cover about 0.8 of the map
SPARSE_CELL_DEG = (6, 6)
MAP_ROW_IN = 2.0
NO_FOOTPRINTS = "No uniform footprints"
# No difference is a mid grey, so that it stands out from the white of cells with no data.
DIFFERENCE_COLOURS = LinearSegmentedColormap.from_list(
    "difference", ["#08306B", "#3B8BD0", "#B8B8B8", "#E8703A", "#7F0000"]
)


def day_maps(day: xr.Dataset) -> xr.DataArray:
    """(band, quantity, latitude, longitude): the descending passes, in the smallest cells that they fill.

    If they fill none, all passes, so that a few granules can be seen.
    """

    def summed(values: xr.DataArray, cell: tuple[int, int]) -> xr.DataArray:
        return values.coarsen(latitude=cell[0], longitude=cell[1]).reduce(np.sum)

    seen = day["map_count"].sel(node="descending", quantity="modis").sum("band")
    filled = [cell for cell in CELLS_DEG if (summed(seen, cell) > 0).mean() >= FULL_COVER]
    cell, nodes = (filled[0], ["descending"]) if filled else (SPARSE_CELL_DEG, day["node"].values)
    count, mean = day["map_count"].sel(node=nodes), day["map_mean"].sel(node=nodes).fillna(0)
    count, total = (summed(values.sum("node"), cell) for values in (count, mean * count))
    passes = (
        f"{'descending' if filled else 'all'} passes, in cells of {cell[0]}° latitude × {cell[1]}° longitude"
    )
    return (total / count.where(count > 0)).astype(np.float32).assign_attrs(passes=passes)


def draw_map(axes: Axes, values: xr.DataArray, label: str, limit: float | None = None) -> None:
    """Temperatures; or differences, from -`limit` to `limit`."""
    draw_world(axes)
    axes.set(xticks=[], yticks=[])
    if values.isnull().all():
        say_empty(axes, "No data" if limit is None else NO_FOOTPRINTS)
        return
    low, high = np.nanpercentile(values, [1, 99]) if limit is None else (-limit, limit)
    image = axes.imshow(
        values,
        extent=(-180, 180, -90, 90),
        origin="lower",
        interpolation="none",
        cmap=style.SEQUENTIAL if limit is None else DIFFERENCE_COLOURS,
        vmin=low,
        vmax=high,
    )
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.035, 1)), ticks=MaxNLocator(4))
    bar.ax.tick_params(labelsize=7, length=2)
    bar.set_label(label, fontsize=7.5)


def difference_limit(values: xr.DataArray) -> float:
    """A round limit that holds nearly all of the values."""
    return 0.0 if values.isnull().all() else max(np.ceil(np.nanpercentile(abs(values), 98) * 5) / 5, 0.2)


def band_maps(day: xr.Dataset, bands: tuple[int, ...]) -> Drawn:
    """Figures 5 and 6."""
    maps = day_maps(day).sel(band=list(bands), quantity=["modis", "difference"])
    figure, panels = style.new_figure(len(bands), 2, height=10.1)
    for (left, right), band in zip(panels, bands, strict=True):
        modis, difference = maps.sel(band=band)
        draw_map(left, modis, "K")
        draw_map(right, difference, "K", difference_limit(difference))
        left.set_ylabel(f"Band {band}, {1e4 / float(day['centre'].sel(band=band)):.1f} μm")
    panels[0, 0].set_title("MODIS brightness temperature")
    panels[0, 1].set_title("AIRS − MODIS, uniform scenes")
    figure.suptitle(f"{day_title(day)}: {maps.attrs['passes']}", fontsize=9)
    means = (
        day["mean"].sel(correction=day.attrs["applied"], band=list(bands)).to_series().dropna().sort_values()
    )
    ends = [value for band in means.index[[0, -1]] for value in (means[band], band)] if len(means) else [None]
    shows(
        figure, "The mean of AIRS minus MODIS runs from {:+.2f} K in band {} to {:+.2f} K in band {}.", *ends
    )
    return explained(figure, maps.to_dataset("quantity"), [day])


def _maps_over_panels(rows: int, height: float) -> tuple[Figure, list[Axes]]:
    """Two maps, then rows of two panels. Each part has its own margins, so that the maps fill the width."""
    figure, whole = style.new_figure(height=height)
    whole.remove()
    parts = figure.add_gridspec(2, height_ratios=(MAP_ROW_IN, height - MAP_ROW_IN))
    maps, panels = parts[0].subgridspec(1, 2), parts[1].subgridspec(rows, 2)
    maps.subplots()
    panels.subplots()
    return figure, figure.axes


def one_band(day: xr.Dataset) -> Drawn:
    """Figure 4."""
    band, correction = day.sel(band=EXAMPLE_BAND), day.attrs["applied"]
    maps = day_maps(day.sel(band=[EXAMPLE_BAND])).sel(band=EXAMPLE_BAND, quantity=["modis", "difference"])
    figure, panels = _maps_over_panels(2, 6.0)
    a, b, c, d, e, f = panels
    draw_map(a, maps[0], "K")
    draw_map(b, maps[1], "K", difference_limit(maps[1]))
    temperatures = band["temperature_histogram"]
    for instrument, colour in (("AIRS", style.BLUE), ("MODIS", style.VERMILION)):
        draw_histogram(c, temperatures.sel(instrument=instrument), color=colour, label=instrument)
    c.set(xlim=histogram_limits(temperatures, "temperature_bin", 10), xlabel=style.TEMPERATURE_LABEL)
    c.set_ylabel("Footprints per K")
    c.legend()
    differences = band["difference_histogram"].sel(correction=correction)
    draw_histogram(d, differences, color=style.BLUE)
    d.set(xlim=histogram_limits(differences, "difference_bin", 1.5), xlabel=DIFFERENCE_LABEL)
    d.set(ylim=(0, 1.5 * max(int(differences.max()), 1)), ylabel="Footprints")
    data = maps.to_dataset("quantity").assign(temperatures=temperatures, differences=differences)
    for axes, by in ((e, "scene_temperature"), (f, "scan_angle")):
        table = binned(band, by, correction)
        draw_binned(axes, table, color=style.BLUE, label=CORRECTION_LABELS[correction])
        if correction != "scene":
            table["difference_scene_k"] = binned(band, by, "scene")["difference_k"]
            axes.plot(
                table[by],
                table["difference_scene_k"],
                color=style.VERMILION,
                label=CORRECTION_LABELS["scene"],
            )
        axes.set(xlabel=AXIS_LABELS[by], ylabel=DIFFERENCE_LABEL)
        axes.grid()
        data.update(table.set_index(by).add_prefix(f"{by}_").to_xarray())
    paper_day = nearest_paper_day(day.attrs["day"])
    paper = published.TABLE[paper_day].loc[EXAMPLE_BAND, ["difference_k", "deviation_k"]]
    _published_spread(d, tuple(paper))
    d.legend(loc="upper left")
    if paper_day == PAPER_DAYS[0]:
        e.plot(*zip(*published.BAND_34_BY_SCENE_K.items(), strict=True), label="published", **PUBLISHED)
    _legend_above_curves(e)
    titles = (
        "(a) MODIS",
        "(b) AIRS − MODIS",
        "(c) Uniform scenes",
        f"(d) {_mean_and_deviation(band, correction)}",
        "(e) By scene temperature",
        "(f) By scan angle",
    )
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, loc="left")
    if not differences.any():
        for axes in (c, d, e, f):
            say_empty(axes, NO_FOOTPRINTS)
    title = f"Band {EXAMPLE_BAND}, {day_title(day)}; maps of {maps.attrs['passes']}"
    words = "AIRS minus MODIS is {:+.2f} K, with a standard deviation of {:.2f} K"
    if (injected := float(band["injected_shift"])) and np.isfinite(injected):
        title += f"\nA shift of {injected:+g} cm$^{{-1}}$ was injected into this band's response"
        words += (
            f"; it comes from the injected shift of {injected:+g} cm-1, so its nearness to the "
            "published value confirms nothing"
        )
    figure.suptitle(title, fontsize=9)
    shows(figure, f"{words}.", *(band[name].sel(correction=correction) for name in ("mean", "deviation")))
    return explained(figure, data, [day])


def shifted_band(day: xr.Dataset) -> Drawn:
    """Figure 12, with the correction for each scene, since the shift is fitted with that."""
    band, corrections = day.sel(band=SHIFT_BAND), ["scene", "scene_shifted"]
    maps = day_maps(day.sel(band=[SHIFT_BAND])).sel(band=SHIFT_BAND, quantity=corrections)
    shift, uncertainty, injected = (
        float(band[name]) for name in ("shift_value", "shift_uncertainty", "injected_shift")
    )
    known = f"published {published.SHIFTS[SHIFT_BAND]:+g}" + (
        f", injected {injected:+g}" if np.isfinite(injected) else ""
    )
    titles = (
        "AIRS − MODIS, nominal response",
        f"Shifted by {shift:+.2f} ± {uncertainty:.2f} cm$^{{-1}}$\n({known})",
    )
    figure, (*top, left, right) = _maps_over_panels(1, 5.0)
    histograms = band["difference_histogram"].sel(correction=corrections)
    right.set(ylim=(0, 1.6 * max(int(histograms.max()), 1)), ylabel="Footprints")
    data = maps.assign_coords(quantity=["difference", "shifted"]).to_dataset("quantity")
    data.update({"histogram": histograms, "shift": shift, "shift_uncertainty": uncertainty})
    for index, (name, colour, constant, paper) in enumerate(
        (
            ("nominal", style.BLACK, "constant", published.NOMINAL_K),
            ("shifted", style.VERMILION, "constant_shifted", published.SHIFTED_K),
        )
    ):
        if name == "shifted" and np.isnan(shift):
            say_empty(top[index], "No shift could be fitted", keep_axes=False)
            continue
        draw_map(top[index], maps[index], "K", difference_limit(maps))
        top[index].set_title(titles[index])
        table, other = (binned(band, "scene_temperature", each) for each in (corrections[index], constant))
        draw_binned(left, table, color=colour, label=name)
        left.plot(
            other["scene_temperature"],
            other["difference_k"],
            ":",
            color=colour,
            label=f"{name}, constant correction",
        )
        label = f"{name}: {_mean_and_deviation(band, corrections[index])}"
        draw_histogram(right, histograms[index], color=colour, label=label)
        _published_spread(right, paper, colour, 0.7 - 0.04 * index)
        for prefix, values in ((name, table), (f"{name}_constant", other)):
            data.update(values.set_index("scene_temperature").add_prefix(f"{prefix}_").to_xarray())
    left.set(xlabel=AXIS_LABELS["scene_temperature"], ylabel=DIFFERENCE_LABEL)
    left.grid()
    _legend_above_curves(left)
    right.set(xlim=histogram_limits(histograms, "difference_bin", 1.5), xlabel=DIFFERENCE_LABEL)
    right.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5]))
    right.legend(loc="upper left", fontsize=7, labelspacing=0.25)
    figure.suptitle(f"Band {SHIFT_BAND}, {day.attrs['day']}; maps of {maps.attrs['passes']}", fontsize=9)
    shows(
        figure, "The fitted shift of {:+.2f} cm-1 takes AIRS minus MODIS from {} to {}.",
        shift, *(_mean_and_deviation(band, correction) for correction in corrections),
    )  # fmt: skip
    stand_in = (
        "The day stands in for the paper's one orbit. All but the dotted curves are corrected scene by scene."
    )
    return explained(figure, data, [day], stand_in)


def _legend_above_curves(axes: Axes) -> None:
    """In a box, so that its symbols are not taken for data."""
    low, high = axes.get_ylim()
    axes.set_ylim(top=high + 0.45 * (high - low))
    axes.legend(fontsize=7, loc="upper right", labelspacing=0.25, frameon=True, framealpha=1)


def _published_spread(
    axes: Axes, paper: tuple[float, ...], colour: str = style.BLACK, height: float = 0.75
) -> None:
    """A published mean and standard deviation, above a histogram."""
    mean, deviation = paper
    look: dict[str, Any] = PUBLISHED | {"color": colour}
    axes.errorbar(
        mean,
        height * axes.get_ylim()[1],
        xerr=deviation,
        label=f"published: {_plus_or_minus(mean, deviation)}",
        **look,
    )


def _mean_and_deviation(band: xr.Dataset, correction: str) -> str:
    mean, deviation = (float(band[name].sel(correction=correction)) for name in ("mean", "deviation"))
    return "no footprints" if np.isnan(deviation) else _plus_or_minus(mean, deviation)


def _plus_or_minus(mean: float, deviation: float) -> str:
    return f"{mean:+z.2f} ± {deviation:.2f} K".replace("-", "−")
