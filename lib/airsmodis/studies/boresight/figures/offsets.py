"""Differences against boresight offset, and the distribution of the scene gradient."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing.remarks import shows
from airsmodis.drawing.style import BLACK, BLUE, GREEN, GREY, PURPLE, VERMILION, new_figure
from airsmodis.studies.boresight import published
from airsmodis.studies.boresight.differences import proportion
from airsmodis.studies.boresight.scene_noise import gradient_k_per_km, ground_km
from airsmodis.studies.boresight.tables import Samples

HISTOGRAM_BINS = 51
OFFSET_LABEL = "Boresight offset (degrees)"


def _against_offset(axes: Axes, rows: pd.DataFrame, name: str, stage: str) -> None:
    """The stage's points, with L1B's behind them. Only L1B's are expected to lie on a line."""
    for shown in dict.fromkeys(["l1b", stage]):
        chosen = rows[rows.stage == shown]
        colour = GREY if shown != stage else {"l1b": BLUE, "corrected": VERMILION}[shown]
        slope = proportion(chosen.offset_deg.to_numpy(float), chosen[name].to_numpy(float))
        label = {"l1b": "L1B", "corrected": "Corrected"}[shown]
        if shown == "l1b" and np.isfinite(slope):
            axes.axline((0, 0), slope=slope, color=colour, linewidth=0.7)
            label += f", {slope:.{0 if slope >= 10 else 1}f} K per degree"
        axes.plot(chosen.offset_deg, chosen[name], "o", color=colour, label=label)
    axes.set_xlabel(OFFSET_LABEL)
    axes.locator_params("x", nbins=5)
    axes.update_datalim([(0, 0), (0.001, 0.001)])
    axes.set(xlim=(0, 1.2 * axes.dataLim.x1), ylim=(0, 1.45 * axes.dataLim.y1))
    axes.grid()
    axes.legend(loc="upper left", frameon=True)


def _name_pair(
    axes: Axes, pair: tuple[int, int], place: tuple[float, float], colour: str, shift: tuple[int, int]
) -> None:
    name = f"{pair[0]}/{pair[1]}"
    axes.annotate(name, place, shift, textcoords="offset points", ha="center", size=7.5, color=colour)


def plot_against_offset(
    pairs: pd.DataFrame, matched: pd.DataFrame, window: int, stage: str
) -> tuple[Figure, pd.DataFrame]:
    """`pairs` and `matched` are pair tables: of the chosen pairs, and of `window` and its matches."""
    figure, (left, right) = new_figure(1, 2, height=3.4)
    printed = [(published.PAIR_OFFSET_DEG[pair], size) for pair, size in published.PAIR_LARGEST_K.items()]
    left.plot(*np.transpose(printed), "*", color=GREEN, markersize=9, label="Published, L1B")
    _against_offset(left, pairs, "largest_k", stage)
    for pair, place in zip(published.PAIR_LARGEST_K, printed, strict=True):
        _name_pair(left, pair, place, GREEN, (-10, 7))
    for row in pairs[(pairs.stage == "l1b") & pairs.largest_k.notna()].itertuples():
        shift = (14, -11) if row.offset_deg > left.get_xlim()[1] / 5 else (10, 13)
        _name_pair(left, (row.first, row.second), (row.offset_deg, row.largest_k), BLACK, shift)
    left.set(ylabel="Largest |difference| (K)", title="The three pairs")
    _against_offset(right, matched, "scene_k", stage)
    right.set(
        ylabel="Standard deviation without noise (K)", title=f"Channel {window} and those that match it"
    )
    last = pairs.iloc[-2:].set_index("stage")
    if stage == "l1b":
        rows = pairs[pairs.stage == stage]
        slope = proportion(rows.offset_deg.to_numpy(float), rows.largest_k.to_numpy(float))
        shows(
            figure,
            "The three pairs' largest difference grows by {:.1f} K for each 0.01° of offset.",
            slope / 100,
        )
    else:
        shows(
            figure,
            "The correction takes the poorly aligned pair's largest difference from {:.1f} to {:.1f} K.",
            *last.largest_k,
        )
    data = pd.concat([pairs, matched], keys=["pairs", "matched"], names=["panel", None]).reset_index(level=0)
    return figure, data.loc[
        data.stage.isin(["l1b", stage]), ["panel", *matched.columns[:4], "largest_k", "scene_k"]
    ]


def plot_gradients(samples: Samples, offset_deg: float) -> tuple[Figure, pd.DataFrame]:
    """Histograms of a pair's difference about its mean, for each named set of granules' `pair_samples`."""
    joined = {
        name: np.concatenate([[], *(each[0] for each in granules)]) for name, granules in samples.items()
    }
    centred = {name: values - values.mean() for name, values in joined.items() if values.size}
    reach = max((np.quantile(np.abs(values), 0.9995) for values in centred.values()), default=0) or 1.0
    edges = np.linspace(-reach, reach, HISTOGRAM_BINS + 1)
    data = pd.DataFrame({"difference_k": (edges[:-1] + edges[1:]) / 2})
    figure, axes = new_figure(height=4.0)
    for index, (name, values) in enumerate(centred.items()):
        data[name] = np.histogram(values, edges)[0] / (values.size * np.diff(edges))
        look = {} if index else {"color": BLACK}
        count = f" ({len(samples[name])} granules)" if len(samples[name]) > 1 else ""
        axes.stairs(
            data[name].where(data[name] > 0),
            edges,
            baseline=None,
            label=f"{name}{count}: σ = {values.std():.2f} K",
            **look,
        )
    sigma = published.BUDGET["gradient_k_per_km"] * float(ground_km(offset_deg))
    if sigma > 0:
        near = np.linspace(-1, 1, 101) * min(4 * sigma, reach)
        label = f"A Gaussian of the published {published.BUDGET['gradient_k_per_km']} K/km"
        axes.plot(
            near,
            np.exp(-((near / sigma) ** 2) / 2) / (sigma * np.sqrt(2 * np.pi)),
            ":",
            color=PURPLE,
            label=label,
        )
    axes.set(xlabel="Difference about its mean (K)", ylabel="Share of footprints (per K)", yscale="log")
    if offset_deg > 0:
        km = float(ground_km(offset_deg))
        top = axes.secondary_xaxis("top", functions=(lambda k: k / km, lambda gradient: gradient * km))
        top.set_xlabel("Scene gradient (K/km)")
    axes.set_axisbelow(True)
    axes.grid()
    name = next(reversed([name for name in centred if not name.endswith("corrected")]), "")
    spread = centred[name].std() if name else np.nan
    shows(
        figure, "For {}, the standard deviation is {:.2f} K, which at this run's offset of {:.3f}° is "
                "{:.2f} K/km.",
        name, spread, offset_deg, gradient_k_per_km(spread, offset_deg),
    )  # fmt: skip
    if centred:
        figure.legend(loc="outside upper center", ncols=2)
    return figure, data
