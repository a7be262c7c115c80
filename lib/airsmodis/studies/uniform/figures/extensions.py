"""Figure 14, from the paper's future work: a correction for each scene."""

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import shows
from airsmodis.studies.uniform.figures.common import (
    AXIS_LABELS,
    MIN_BIN_COUNT,
    Drawn,
    explained,
)


def scene_corrections(day: xr.Dataset) -> Drawn:
    """Figure 14."""
    figure, panels = style.new_figure(4, 4, height=5.4, sharex=True)
    names = {f"scene_correction_{name}": name for name in ("count", "mean", "deviation")}
    data = day[[*names, "constant"]].rename(names)
    data = data.where(data["count"] >= MIN_BIN_COUNT)
    temperature = day["scene_temperature"].values
    for axes, number in zip(panels.flat, day["band"].values, strict=False):
        band = data.sel(band=number)
        axes.axhline(np.nan_to_num(day["constant"].sel(band=number)), color=style.BLACK, label="constant")
        axes.errorbar(
            temperature, band["mean"], band["deviation"], marker=".", elinewidth=0.6, label="for each scene"
        )
        axes.set_title(f"Band {number}")
        axes.tick_params(labelsize=7, labelbottom=True)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        if band["mean"].isnull().all():
            say_empty(axes, "too few scenes")
    for axes in panels.flat[day.sizes["band"] :]:
        axes.set_axis_off()
    panels[-1, -1].legend(*panels[0, 0].get_legend_handles_labels(), loc="center", title=day.attrs["day"])
    figure.supxlabel(AXIS_LABELS["scene_temperature"], fontsize=8.5)
    figure.supylabel("Convolution correction (K)", fontsize=8.5)
    table = data.to_dataframe().dropna(subset="mean").reset_index()
    columns = {"count": "footprints", "mean": "mean_k", "deviation": "deviation_k", "constant": "constant_k"}
    departure = (table["mean"] - table["constant"]).abs().groupby(table["band"]).max().dropna().sort_values()
    largest = (departure.iloc[-1], departure.index[-1]) if len(departure) else (None,)
    shows(
        figure,
        "The correction for each scene departs from the constant one by up to {:.2f} K, in band {}.",
        *largest,
    )
    return explained(figure, table.rename(columns=columns), [day])
