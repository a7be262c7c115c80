"""The one figure style: readable in print and by colour-blind readers."""

import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

# Okabe and Ito's palette.
BLACK, BLUE, VERMILION, GREEN = "#000000", "#0072B2", "#D55E00", "#009E73"
ORANGE, PURPLE, SKY, GREY = "#E69F00", "#CC79A7", "#56B4E9", "#8C8C8C"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
SEQUENTIAL, DIVERGING = "cividis", "RdBu_r"

WAVENUMBER_LABEL = "Wavenumber (cm$^{-1}$)"
TEMPERATURE_LABEL = "Brightness temperature (K)"
PAGE_WIDTH_IN = 7.2
# Neighbouring AIRS channels lie about wavenumber / 2400 apart; a step several times that is a gap.
GAP_FRACTION = 1 / 600
CENTROID_REACH_DEG = 0.2
FOOTNOTE_CHARACTERS_PER_IN, FOOTNOTE_LINE_IN = 17.5, 0.118  # of 7 point type, with a margin

RC: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.useoffset": False,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "image.cmap": SEQUENTIAL,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 160,
}


_drawing = threading.RLock()


@contextmanager
def drawing_alone() -> Iterator[None]:
    """For a caller's own process: one thread draws at a time, and its Matplotlib settings are put back."""
    with _drawing, mpl.rc_context():
        yield


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.6, width: float = PAGE_WIDTH_IN, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure in the project's style, sized in inches, and its axes as `Figure.subplots` gives them."""
    mpl.rcParams.update(RC)
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **subplots)


def break_at_gaps(wavenumber: ArrayLike, values: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Insert NaN wherever the channels jump a spectral gap or step back into an overlap."""
    nu, values = np.asarray(wavenumber, dtype=float), np.asarray(values, dtype=float)
    step = np.diff(nu)
    breaks = np.flatnonzero((step <= 0) | (step > GAP_FRACTION * nu[:-1])) + 1
    return np.insert(nu, breaks, np.nan), np.insert(values, breaks, np.nan)


def plot_spectrum(axes: Axes, wavenumber: ArrayLike, values: ArrayLike, **line: Any) -> None:
    """Draw values in channel order, with no line across a gap."""
    axes.plot(*break_at_gaps(wavenumber, values), **{"linewidth": 0.7, **line})


def linear_near_zero(axes: Axes, within: float) -> None:
    """A vertical scale that is linear `within` a power of ten of zero, and logarithmic beyond."""
    axes.set_yscale("symlog", linthresh=within)
    axes.autoscale_view(scalex=False)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))


def limit_centroids(axes: Axes, centroid_deg: ArrayLike) -> str:
    """Keep the few broken detectors of JPL's tables from setting the vertical scale. Returns a note."""
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, -CENTROID_REACH_DEG), min(high, CENTROID_REACH_DEG))
    beyond = (np.abs(centroid_deg) > CENTROID_REACH_DEG).any(axis=-1).sum()
    return f"Centroids beyond the scale: {beyond}." if beyond else ""


def legend_above(figure: Figure, axes: Axes, columns: int = 5, marker_scale: float = 1.0) -> None:
    """The legend of `axes`, above the whole figure, with lines thick enough to tell apart."""
    legend = figure.legend(
        *axes.get_legend_handles_labels(),
        loc="outside upper center",
        ncols=columns,
        markerscale=marker_scale,
        columnspacing=1.4,
    )
    for line in legend.get_lines():
        line.set_linewidth(1.4)


def footnote(figure: Figure, *sentences: str) -> None:
    """Small print under a figure that has no caption. For one that has, use `remarks.note`.

    The figure grows to hold it. Call it last; a second call adds to the first.
    A `supxlabel` stays above it. A legend must not be "outside lower".
    """
    if not (text := " ".join(filter(None, sentences))):
        return
    width, height = figure.get_size_inches()
    lines = textwrap.wrap(text, int(width * FOOTNOTE_CHARACTERS_PER_IN), break_on_hyphens=False)
    added = len(lines) * FOOTNOTE_LINE_IN + 0.04
    engine = figure.get_layout_engine()
    assert isinstance(engine, ConstrainedLayoutEngine), "the figure must come from new_figure"
    below = height * engine.get()["rect"][1] + added
    figure.set_size_inches(width, height + added)
    engine.set(rect=(0, below / (height + added), 1, 1 - below / (height + added)))

    # The layout keeps room for a supxlabel inside its rectangle, but leaves it at the figure's foot.
    raised = ScaledTranslation(0, added, figure.dpi_scale_trans)
    for label in figure.texts:
        if label.get_gid() == "footnote" or label.get_text() == figure.get_supxlabel():
            label.set_transform(label.get_transform() + raised)
    figure.text(
        0.08, 0.04, "\n".join(lines), transform=figure.dpi_scale_trans, va="bottom", gid="footnote",
        fontsize=7, color="#444444", in_layout=False, parse_math=False,
    )  # fmt: skip
