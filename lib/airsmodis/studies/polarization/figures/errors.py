"""The error budget."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.style import BLACK, BLUE, GREEN, GREY, VERMILION, WAVENUMBER_LABEL, new_figure
from airsmodis.studies.polarization import published
from airsmodis.studies.polarization.budget import COLD_SCENE_K, SCENE_TEMPERATURES_K
from airsmodis.studies.polarization.figures.common import sample_note
from airsmodis.studies.polarization.tables import (
    MODULE_NAMES,
    SHOWN_NAMES,
    by_channel,
    contribution_table,
    full_error_table,
    published_220_k,
    scaled_error_table,
)

CONTRIBUTION_STYLES = {
    "amplitude": ("Polarization amplitude (fitted)", BLUE),
    "phase": ("Polarization phase (fitted)", style.SKY),
    "mirror_temperature_k": ("Mirror temperature (assumed, {:g} K)", VERMILION),
    "blackbody_temperature_k": ("Blackbody temperature (assumed, {:g} K)", style.ORANGE),
    "blackbody_emissivity": ("Blackbody emissivity (assumed, {:g})", GREEN),
    "nonlinearity": ("Nonlinearity (assumed, {:g})", style.PURPLE),
    "total": ("Total", BLACK),
}
ASSUMED = "Our assumptions stand in for the uncertainties that the slides' text does not give."


def plot_contributions(budget: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    frame = by_channel(budget.sel(scene_k=COLD_SCENE_K, drop=True))
    figure, (top, bottom) = new_figure(2, height=5.8, height_ratios=(3, 2))
    for name, (label, colour) in CONTRIBUTION_STYLES.items():
        if frame[name].max() > 1e-9:
            label = label.format(budget.attrs.get(name))
            top.plot(frame.wavenumber, frame[name], ".", markersize=1.5, color=colour, label=label)
    top.set(xlabel=WAVENUMBER_LABEL, ylabel="Standard uncertainty at 220 K (K)", yscale="log")
    top.set_ylim(bottom=1e-4)
    top.grid()
    style.legend_above(figure, top, 2, marker_scale=4)
    places = np.arange(len(MODULE_NAMES))
    bottom.bar(
        places - 0.2, contribution_table(budget).total, 0.4, color=BLACK, label="This run, median channel"
    )
    bottom.bar(places + 0.2, published_220_k(), 0.4, color=GREY, label="Published, version 7")
    bottom.set_xticks(places, map(SHOWN_NAMES.get, MODULE_NAMES), fontsize=7)
    bottom.set(xlabel="Module", ylabel="Total at 220 K (K)")
    bottom.margins(x=0.01, y=0.25)
    bottom.legend(ncols=2, loc="upper left")
    medians = contribution_table(budget)
    shows(
        figure,
        "The modules' totals run from {:.3f} to {:.3f} K, and the polarization's part from {:.3f} to "
        "{:.3f} K.",
        *medians[["total", "polarization"]].agg(["min", "max"]).to_numpy().T.ravel(),
    )
    note(figure, ASSUMED, sample_note(budget))
    totals = dict(zip(MODULE_NAMES, published_220_k(), strict=True))
    return figure, frame.assign(published_total=frame.module.astype(str).map(totals))


def plot_error_by_module(budget: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    scaled = scaled_error_table(contribution_table(budget).total.to_numpy())
    full = full_error_table(budget).set_index("module")
    panels = {
        "published": ("Published, version 7", np.array(list(published.ERROR_K.values()))),
        "scaled": ("This run, scaled from 220 K", scaled.filter(like="error_").to_numpy()),
        "full": ("This run, full budget", full.to_numpy()),
    }
    figure, row = new_figure(1, 3, height=4.2, sharey=True)
    for axes, (title, errors) in zip(row, panels.values(), strict=True):
        for index, name in enumerate(MODULE_NAMES):
            look = {"color": style.COLOURS[index % 6], "marker": style.MARKERS[index // 6], "markersize": 3}
            axes.plot(
                SCENE_TEMPERATURES_K,
                np.where(errors[index] > 0, errors[index], np.nan),
                label=SHOWN_NAMES[name],
                **look,
            )
        axes.set(title=title, xlabel="Scene temperature (K)", yscale="log", xticks=SCENE_TEMPERATURES_K[::2])
        axes.grid()
    row[0].set_ylabel("Uncertainty (K)")
    figure.legend(
        *row[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=9,
        columnspacing=0.8,
        handlelength=1.4,
    )
    shows(
        figure,
        "In the full budget, the largest uncertainty of any module is {:.2f} K at 200 K and {:.3f} K "
        "at 300 K.",
        *full[["error_200_k", "error_300_k"]].max(),
    )
    note(figure, ASSUMED, sample_note(budget))
    columns = {f"{name}_k": errors.ravel() for name, (_, errors) in panels.items()}
    index = pd.MultiIndex.from_product([MODULE_NAMES, SCENE_TEMPERATURES_K], names=["module", "scene_k"])
    return figure, pd.DataFrame(columns, index).reset_index()
