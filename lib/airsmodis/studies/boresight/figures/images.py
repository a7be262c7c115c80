"""A granule's window-channel image and difference images, before and after the correction."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import shows
from airsmodis.drawing.style import DIVERGING, SEQUENTIAL, SKY, TEMPERATURE_LABEL, new_figure
from airsmodis.studies.boresight import published
from airsmodis.studies.boresight.differences import difference, pair_samples, statistics
from airsmodis.studies.boresight.tables import STAGE_NAMES

SCALE_QUANTILE = 0.999
NOT_CORRECTED = (
    "Nothing was corrected: the granule lacks MODIS, or a channel has no PSF for its detector state."
)


def _figure(images: xr.Dataset, panels: int = 1) -> tuple[Figure, Any]:
    height = 1.4 + 3.8 * min(images.sizes["scan"] / 135, 1)
    figure, axes = new_figure(1, panels, height=height, width=1.6 + 2.8 * panels, squeeze=False)
    return figure, axes[0]


def _draw(
    axes: Axes, values: xr.DataArray, title: str, colours: str, limits: tuple[float, float], **bar: Any
) -> None:
    scans, footprints = values.shape
    image = axes.imshow(
        values,
        origin="lower",
        extent=(0.5, footprints + 0.5, 0.5, scans + 0.5),
        aspect="auto",
        interpolation="none",
        cmap=colormaps[colours].with_extremes(bad=SKY),
        clim=limits,
    )
    axes.set(xlabel="Footprint", ylabel="Scan", title=title)
    if values.isnull().all():
        say_empty(axes, "No footprint has a value")
    axes.figure.colorbar(image, **bar)


def reach_k(values: xr.DataArray) -> float:
    """The end of a colour scale that spans nearly all of the values."""
    return (float(abs(values).quantile(SCALE_QUANTILE)) if values.count() else 0) or 1.0


def plot_window(images: xr.Dataset, channel: int, stage: str) -> tuple[Figure, xr.Dataset]:
    """Both stages have L1B's colour scale, on which the correction is lost: so it has a panel of its own."""
    bt = images.bt.sel(channel=channel)
    title = f"Channel {channel} ({float(bt.wavenumber):.0f} cm$^{{-1}}$), {STAGE_NAMES[stage]}"
    before, values = bt.sel(stage="l1b", drop=True), bt.sel(stage=stage)
    limits = (float(before.min()), float(before.max())) if before.count() else (200, 300)
    figure, panels = _figure(images, 1 if stage == "l1b" else 2)
    _draw(
        panels[0],
        values,
        f"{title}\nGranule {images.attrs['granule']}",
        SEQUENTIAL,
        limits,
        label=TEMPERATURE_LABEL,
    )
    data = values.assign_attrs(units="K").to_dataset(name="brightness_temperature")
    shows(
        figure, "The scene's brightness temperature runs from {:.0f} to {:.0f} K.", values.min(), values.max()
    )
    for axes in panels[1:]:
        data["correction"] = (values - before).assign_attrs(units="K")
        reach = reach_k(data["correction"])
        shows(figure, "The correction changes this channel by up to {:.2f} K.", abs(data["correction"]).max())
        _draw(
            axes,
            data["correction"],
            "The correction",
            DIVERGING,
            (-reach, reach),
            label="Corrected − L1B (K)",
            extend="both",
        )
    return figure, data


def plot_difference(
    images: xr.Dataset, pair: Sequence[int], offset_deg: float, stage: str, scale_k: float
) -> tuple[Figure, xr.Dataset]:
    """Minus the absolute difference, as the paper draws it, down to minus `scale_k`."""
    values = difference(images, pair, stage)
    first, second = images.wavenumber.sel(channel=list(pair)).values
    title = (
        f"Channels {pair[0]} − {pair[1]} ({first:.0f}, {second:.0f} cm$^{{-1}}$), {STAGE_NAMES[stage]}\n"
        f"Offset {offset_deg:.3f}°"
    )
    if values.count() > 1:
        title += f", σ = {float(values.std(ddof=1)):.2f} K"
    if stage == "l1b" and (key := tuple(pair)) in published.PAIR_OFFSET_DEG:
        title += f"\nPublished: offset {published.PAIR_OFFSET_DEG[key]}°"
        title += f", σ = {published.PAIR_SPREAD_K[key]:.2f} K" if key in published.PAIR_SPREAD_K else ""
    figure, (axes,) = _figure(images)
    _draw(axes, -abs(values), title, "gray", (-scale_k, 0), label="−|Difference| (K)", extend="min")
    spreads = [statistics(pair_samples(images, pair, each)) for each in dict.fromkeys(["l1b", stage])]
    if stage == "l1b":
        words = (
            "At an offset of {:.3f}°, the difference has a standard deviation of {:.2f} K, "
            "against {:.2f} K of noise, and reaches {:.1f} K."
        )
        shows(figure, words, offset_deg, *map(spreads[0].get, ("spread_k", "noise_k", "largest_k")))
    elif values.count():
        words = (
            "The correction takes the standard deviation from {:.2f} to {:.2f} K, against {:.2f} K of noise."
        )
        shows(figure, words, *(each["spread_k"] for each in spreads), spreads[0]["noise_k"])
    else:
        shows(figure, "{}", NOT_CORRECTED)
    return figure, values.assign_attrs(units="K").to_dataset(name="difference")
