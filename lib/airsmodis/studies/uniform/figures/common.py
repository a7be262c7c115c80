"""What the study's figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing.remarks import note
from airsmodis.drawing.style import BLACK, GREEN, GREY
from airsmodis.studies.uniform.notes import method_notes

Days = Sequence[xr.Dataset]
Drawn = tuple[Figure, pd.DataFrame | xr.Dataset]

DIFFERENCE_LABEL = "AIRS − MODIS (K)"
SHIFT_LABEL = "Shift (cm$^{-1}$)"
AXIS_LABELS = {
    "scene_temperature": "Scene brightness temperature (K)",
    "scan_angle": "AIRS scan angle (degrees)",
    "solar_zenith": "Solar zenith angle (degrees)",
    "window_contrast": "MODIS temperature in the band minus that in band 31 (K)",
}
CORRECTION_LABELS = {"constant": "constant correction", "scene": "correction by scene"}
PUBLISHED: dict[str, Any] = {
    "color": BLACK,
    "marker": "x",
    "markersize": 4.5,
    "linestyle": "none",
    "zorder": 4,
}
INJECTED: dict[str, Any] = {"color": GREEN, "linestyle": "--", "linewidth": 0.9, "zorder": 3}
MIN_BIN_COUNT = 5  # fewer footprints give no usable uncertainty


def day_title(day: xr.Dataset) -> str:
    remark = {"published": ", published correction", "scene": ", correction by scene"}
    return day.attrs["day"] + remark.get(day.attrs["correction"], "")


def explained(figure: Figure, data: pd.DataFrame | xr.Dataset, days: Days, *sentences: str) -> Drawn:
    """The finished figure, with notes of how it was made for its caption."""
    note(figure, *sentences, *method_notes(days))
    return figure, data


def shared_legend(figure: Figure, columns: int = 4) -> None:
    """Each label of the figure's panels, once, above them."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns, columnspacing=1.4)


def binned(band: xr.Dataset, by: str, correction: str) -> pd.DataFrame:
    """One band's mean differences by bin, with the uncertainty of each mean; thin bins are NaN."""
    count, mean, deviation = (
        band[f"{by}_{name}"].sel(correction=correction).values for name in ("count", "mean", "deviation")
    )
    enough = np.where(count >= MIN_BIN_COUNT, 1.0, np.nan)
    return pd.DataFrame(
        {
            by: band[by].values,
            "footprints": count,
            "difference_k": mean * enough,
            "uncertainty_k": deviation / np.sqrt(count * enough),
        }
    )


def draw_binned(axes: Axes, table: pd.DataFrame, offset: float = 0.0, **style: Any) -> None:
    x, mean, uncertainty = table.iloc[:, 0], table["difference_k"], table["uncertainty_k"]
    axes.errorbar(
        x, mean + offset, uncertainty, **{"marker": ".", "markersize": 2.5, "elinewidth": 0.6, **style}
    )


def draw_histogram(axes: Axes, counts: xr.DataArray, **style: Any) -> None:
    centres = counts[counts.dims[0]].values
    half = (centres[1] - centres[0]) / 2
    axes.stairs(counts.values, np.append(centres - half, centres[-1] + half), **style)


def histogram_limits(counts: xr.DataArray, dimension: str, least: float) -> tuple[float, float]:
    """A range, at least `least` wide, that holds 99% of each histogram."""
    counts = counts.transpose(..., dimension)
    centres, values = counts[dimension].values, counts.values.reshape(-1, counts.sizes[dimension])
    share = values / np.maximum(values.sum(axis=1, keepdims=True), 1)
    below = share.cumsum(axis=1)
    held = centres[((below > 0.005) & (below - share < 0.995)).any(axis=0)]
    low, high = (held[0], held[-1]) if held.size else (centres.mean(), centres.mean())
    half = max(0.58 * (high - low), least / 2)
    return (low + high) / 2 - half, (low + high) / 2 + half


def band_axis(axes: Axes, bands: Sequence[int]) -> np.ndarray:
    """Put the bands along x, evenly; returns their places."""
    places = np.arange(len(bands))
    axes.set_xticks(places, map(str, bands))
    axes.set_xlim(-0.6, places[-1] + 0.6)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.grid(axis="x")
    axes.set_axisbelow(True)
    return places
