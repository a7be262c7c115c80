"""Figures 15 and 16: two tests of the differences' causes, which the paper tells but does not draw."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import shows
from airsmodis.studies.uniform import asymmetry, published
from airsmodis.studies.uniform.figures.common import (
    AXIS_LABELS,
    CORRECTION_LABELS,
    DIFFERENCE_LABEL,
    INJECTED,
    Days,
    Drawn,
    binned,
    draw_binned,
    explained,
    shared_legend,
)

UPPER_BANDS = (24, 33, 34, 35, 36)
PASSES = {"ascending": "daytime", "descending": "night"}
CLEAR = (
    f"Clear and nonpolar is our choice: within {asymmetry.MAX_LATITUDE_DEG:g}° of the equator, and "
    f"band 31 above {asymmetry.CLEAR_WINDOW_K:g} K with a spread under "
    f"{asymmetry.CLEAR_SPREAD_MK / 1000:g} K."
)


def window_contrast(days: Days) -> Drawn:
    """Figure 15, for paragraph 22."""
    figure, panels = _panels(days, tuple(published.SHIFTS), DIFFERENCE_LABEL, sharex="col")
    tables = {}
    for (date, _, number), (axes, band) in panels.items():
        for correction, colour, label in (
            ("constant", style.BLUE, f"nominal, {CORRECTION_LABELS['constant']}"),
            ("scene", style.BLACK, f"nominal, {CORRECTION_LABELS['scene']}"),
            ("scene_shifted", style.VERMILION, f"shifted, {CORRECTION_LABELS['scene']}"),
        ):
            table = binned(band, "window_contrast", correction)
            draw_binned(axes, table, color=colour, label=label)
            tables[date, number, correction] = table.dropna()
        if tables[date, number, "scene"].empty:
            say_empty(axes, "too few scenes")
    figure.axes[-3].set_xlabel(AXIS_LABELS["window_contrast"])
    shared_legend(figure)
    data = pd.concat(tables, names=["day", "band", "correction", None]).droplevel(-1).reset_index()
    example = (
        tables[days[0].attrs["day"], published.SHIFT_BAND, name] for name in ("scene", "scene_shifted")
    )
    shows(
        figure,
        "In band {}, the difference changes by {:+.3f} K for each kelvin of contrast with the window, "
        "and by {:+z.3f} K once the response is shifted.",
        published.SHIFT_BAND,
        *map(_slope, example),
    )
    return explained(figure, data, days)


def _slope(table: pd.DataFrame) -> float:
    if len(table) < 2:
        return np.nan
    return float(
        np.polyfit(table["window_contrast"], table["difference_k"], 1, w=table["footprints"] ** 0.5)[0]
    )


def _by_node(day: xr.Dataset) -> list[xr.Dataset]:
    """The day's ascending and descending passes, as if each were a day. Earlier releases pooled them."""
    if "asymmetry_mean_by_node" not in day:
        return [day.assign_attrs(passes="all")]
    names = {f"asymmetry_{name}_by_node": f"asymmetry_{name}" for name in ("pairs", "mean", "uncertainty")}
    apart = day[[*names, "injected_scan_bias"]].rename(names)
    return [apart.sel(node=node).assign_attrs(passes=words) for node, words in PASSES.items()]


def scan_asymmetry(days: Days) -> Drawn:
    """Figure 16, for paragraph 23."""
    figure, panels = _panels(
        [part for day in days for part in _by_node(day)], UPPER_BANDS, "T(+θ) − T(−θ) (K)", sharex=True
    )
    tables = {}
    for key, (axes, band) in panels.items():
        angle = band["off_nadir"].values
        table = pd.DataFrame({"off_nadir": angle, "pairs": band["asymmetry_pairs"].values})
        for name, colour, offset in (("AIRS", style.BLUE, -0.6), ("MODIS", style.VERMILION, 0.6)):
            mean, uncertainty = (
                band[f"asymmetry_{part}"].sel(instrument=name).values for part in ("mean", "uncertainty")
            )
            axes.errorbar(
                angle + offset, mean, uncertainty, marker=".", elinewidth=0.5, color=colour, label=name
            )
            table[[f"{name.lower()}_k", f"{name.lower()}_uncertainty_k"]] = list(
                zip(mean, uncertainty, strict=True)
            )
        axes.plot(angle, table["modis_k"] - table["airs_k"], color=style.BLACK, label="MODIS − AIRS")
        bias = band["injected_scan_bias"]
        table["injected_k"] = bias.interp(scan_angle=-angle).values - bias.interp(scan_angle=angle).values
        if table["injected_k"].notna().any():
            axes.plot(angle, table["injected_k"], label="injected into MODIS", **INJECTED)
        if not table["pairs"].any():
            say_empty(axes, "no clear pairs")
        axes.set(xlim=(0, 50), xticks=(0, 20, 40))
        tables[key] = table
    figure.axes[-3].set_xlabel("Angle from nadir, θ (degrees)")
    shared_legend(figure)
    data = pd.concat(tables, names=["day", "passes", "band", None]).droplevel(-1).reset_index()
    data["passes"] = data.pop("passes")
    edge = data[data["off_nadir"] == data["off_nadir"].max()]
    excess = ((edge["modis_k"] - edge["airs_k"]) * edge["pairs"]).groupby(edge["band"]).sum(min_count=1)
    shows(
        figure,
        "At the edge of the scan, MODIS's asymmetry minus that of AIRS is {:+z.2f} K in band 24 and "
        "{:+z.2f} K in band 36.",
        *(excess / edge["pairs"].groupby(edge["band"]).sum())[[24, 36]],
    )
    return explained(figure, data, days, CLEAR)


def _panels(days: Days, bands: tuple[int, ...], label: str, sharex: bool | str) -> tuple[Any, dict]:
    """The figure; and by date, passes and band, a panel with that band's statistics."""
    figure, grid = style.new_figure(
        len(days), len(bands), 1.0 + 1.5 * len(days), sharex=sharex, sharey=True, squeeze=False
    )
    panels = {}
    for row, day in zip(grid, days, strict=True):
        date, passes = day.attrs["day"], day.attrs.get("passes", "")
        row[0].set_ylabel(f"{date} {passes}\n{label}")
        for axes, number in zip(row, bands, strict=True):
            axes.axhline(0, color=style.GREY, linewidth=0.6)
            axes.grid()
            panels[date, passes, number] = axes, day.sel(band=number)
    for axes, number in zip(grid[0], bands, strict=True):
        axes.set_title(f"Band {number}")
    return figure, panels
