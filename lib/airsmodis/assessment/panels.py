"""The panels of the page of `airsmodis assess`. Each is small, so that a narrow screen can stack them."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import TABLEAU_COLORS, ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style

PANEL_IN, LEGEND_ROW_IN = 3.0, 0.15
NEIGHBOURS = 4  # footprints, each way


def _panel(title: str, height: float = 2.5, width: float = PANEL_IN) -> tuple[Figure, Axes]:
    figure, axes = style.new_figure(height=height, width=width)
    axes.set_title(title)
    return figure, axes


def draw_against_contrast(spreads: pd.DataFrame, title: str) -> Figure:
    figure, axes = _panel(title)
    axes.plot(spreads.contrast_k, spreads.before_k, "s-", color=style.GREY, label="Level 1B")
    axes.plot(spreads.contrast_k, spreads.after_k, "o-", color=style.BLUE, label="Corrected")
    axes.plot(spreads.contrast_k, spreads.noise_k, ":", color=style.BLACK, label="Noise floor")
    axes.set(xlabel="Contrast in the footprint (K)", ylabel="Spread of the difference (K)")
    axes.set(xlim=(0, None), ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.legend()
    return figure


def _swath(title: str, values: np.ndarray, **image: Any) -> tuple[Figure, Axes, AxesImage]:
    scans, footprints = values.shape
    figure, axes = _panel(title, height=np.clip(1.3 + 2 * scans / footprints, 2.2, 3.6))
    extent = (0.5, footprints + 0.5, 0.5, scans + 0.5)
    drawn = axes.imshow(
        values, origin="lower", extent=extent, aspect="auto", interpolation="nearest", **image
    )
    axes.set(xlabel="Footprint", ylabel="Scan")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return figure, axes, drawn


def draw_map(title: str, kelvin: np.ndarray, marked: tuple[int, int], colours: str) -> Figure:
    """`marked` is a footprint and a scan, from 1."""
    figure, axes, image = _swath(title, kelvin, cmap=colours)
    axes.plot(*marked, "o", markersize=8, markerfacecolor="none", color=style.SKY, scalex=False, scaley=False)
    figure.colorbar(image, pad=0.02)
    return figure


def draw_flags(flag: np.ndarray, meanings: dict[int, str]) -> Figure:
    values, index, counts = np.unique(flag, return_inverse=True, return_counts=True)
    # A flag keeps its colour from page to page, as far as the palette goes. The others take what is left.
    fixed = dict(enumerate(("#E4E4E4", *style.COLOURS[1:], style.COLOURS[0])))
    spare = cycle(TABLEAU_COLORS)
    colours = [fixed.get(value) or next(spare) for value in values]
    figure, axes, _ = _swath(
        "Flags", index.reshape(flag.shape), cmap=ListedColormap(colours), vmin=-0.5, vmax=len(values) - 0.5
    )
    labels = [f"{meanings.get(value, value)}: {count}" for value, count in zip(values, counts, strict=True)]
    handles = [Patch(color=colour) for colour in colours]
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.45, 0), "borderaxespad": 4.5}
    axes.legend(handles, labels, ncols=2, fontsize=7, columnspacing=0.8, handlelength=1, **below)
    figure.set_figheight(figure.get_figheight() + LEGEND_ROW_IN * len(values) / 2)
    return figure


def draw_surroundings(kelvin: np.ndarray, marked: tuple[int, int]) -> Figure:
    """The footprints around one, on a colour scale of their own."""
    scan, footprint = np.mgrid[1 : kelvin.shape[0] + 1, 1 : kelvin.shape[1] + 1]
    near = np.maximum(abs(footprint - marked[0]), abs(scan - marked[1])) <= NEIGHBOURS
    figure = draw_map("Band 31 around it (K)", np.where(near, kelvin, np.nan), marked, style.SEQUENTIAL)
    figure.set_figheight(2.7)
    limits = [(each[near].min() - 0.5, each[near].max() + 0.5) for each in (footprint, scan)]
    figure.axes[0].set(xlim=limits[0], ylim=limits[1])
    return figure


def draw_pointing(pointing_mdeg: pd.DataFrame, axis: str) -> Figure:
    figure, axes = _panel(f"Along {axis}", width=1.5 * PANEL_IN)
    offset, margin = pointing_mdeg.offset, 2 * pointing_mdeg.uncertainty
    axes.axhline(0, color=style.GREY, linewidth=0.8, label="Stated geolocation")
    axes.plot(offset, color=style.BLUE, label="Fitted")
    band: dict[str, Any] = {"color": style.BLUE, "alpha": 0.25, "linewidth": 0}
    axes.fill_between(offset.index, offset - margin, offset + margin, label="± 2σ", **band)
    axes.set(xlabel="Footprint", ylabel="Pointing (millidegrees)", xlim=offset.index[[0, -1]])
    axes.legend()
    return figure


def draw_centroids(centroids: pd.DataFrame, axis: str, label: str) -> Figure:
    figure, axes = _panel("", width=1.5 * PANEL_IN)
    points: dict[str, Any] = {"linestyle": "", "marker": "o", "markeredgewidth": 0}
    if centroids.tabulated_mdeg.notna().any():
        axes.plot(
            centroids.tabulated_mdeg, color=style.ORANGE, markersize=2.6, label="Channel table", **points
        )
    axes.plot(centroids.learned_mdeg, color=style.BLUE, markersize=1.4, label=label, **points)
    axes.set(xlabel="Channel", ylabel="Centroid (millidegrees)")
    # A few of the table's centroids are wild.
    reach = 1.2 * max(centroids.learned_mdeg.abs().quantile(0.995), 5)
    beyond = (centroids[["learned_mdeg", "tabulated_mdeg"]].abs() > reach).any(axis=1).sum()
    axes.set(
        ylim=(-reach, reach), title=f"Along {axis}" + (f" ({beyond} beyond the scale)" if beyond else "")
    )
    axes.legend(markerscale=2.5, ncols=2, loc="upper left")
    return figure
