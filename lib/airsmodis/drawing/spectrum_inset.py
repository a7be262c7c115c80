"""One footprint's spectra, and the MODIS image of its scene."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from airsmodis.drawing import style

# In order of appearance. The first, usually L1B, is broad and grey, so the others show on top of it.
LINES: tuple[dict[str, Any], ...] = (
    {"color": style.GREY, "linewidth": 1.1},
    {"color": style.BLUE, "linewidth": 0.8, "zorder": 3},
    {"color": style.VERMILION, "linewidth": 0.6, "linestyle": (0, (4, 1.5))},
    {"color": style.GREEN, "linewidth": 0.6, "linestyle": (0, (1, 1))},
    {"color": style.PURPLE, "linewidth": 0.6, "linestyle": (0, (5, 1, 1, 1))},
)
HALF_WIDTH_DEG = 0.78  # to the outer edge of the PSF grid's last cell
FIELD_RADIUS_DEG = 0.55


def draw_spectra(
    axes: Axes,
    wavenumber: ArrayLike,
    spectra: Mapping[str, ArrayLike],
    limits: tuple[float, float] | None = None,
    lines: Mapping[str, dict[str, Any]] | None = None,
) -> None:
    """Draw labelled brightness temperatures (K) in channel order, between `limits` (cm-1).

    NaN channels are left out, and a line is broken where that leaves a gap. `lines` gives each label
    its line's properties. The caller places the legend.
    """
    nu = np.asarray(wavenumber, dtype=float)
    inside = np.isfinite(nu) if limits is None else (nu >= limits[0]) & (nu <= limits[1])
    for index, (label, spectrum) in enumerate(spectra.items()):
        values = np.asarray(spectrum, dtype=float)
        shown = inside & np.isfinite(values)
        line = LINES[index % len(LINES)] if lines is None else lines[label]
        style.plot_spectrum(axes, nu[shown], values[shown], label=label, **line)
    if limits is not None:
        axes.set_xlim(*limits)
    axes.set(xlabel=style.WAVENUMBER_LABEL, ylabel=style.TEMPERATURE_LABEL)


def draw_scene(axes: Axes, scene_k: ArrayLike) -> None:
    """Draw band 31 temperatures (track, scan) on the PSF grid, with the 1.1 degree field and a colour bar."""
    edge = HALF_WIDTH_DEG
    image = axes.imshow(np.asarray(scene_k), origin="lower", extent=(-edge, edge, -edge, edge))
    turn = np.linspace(0, 2 * np.pi, 73)
    axes.plot(FIELD_RADIUS_DEG * np.cos(turn), FIELD_RADIUS_DEG * np.sin(turn), color="white", linewidth=0.6)
    axes.set(xticks=[-0.5, 0, 0.5], yticks=[-0.5, 0, 0.5])
    axes.set_xlabel("Scan (°)", fontsize=7, labelpad=1)
    axes.set_ylabel("Track (°)", fontsize=7, labelpad=0)
    axes.set_title("MODIS band 31 (K)", fontsize=7, pad=3)
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.07, 1)))
    for part in (axes, bar.ax):
        part.tick_params(labelsize=6.5, length=2, pad=1)


def draw_scene_inset(axes: Axes, scene_k: ArrayLike, bounds: tuple[float, float, float, float]) -> Axes:
    """`draw_scene` in an inset. `bounds` is left, bottom, width and height, as fractions of `axes`."""
    inset = axes.inset_axes(bounds)
    draw_scene(inset, scene_k)
    return inset
