"""The roll test: what AIRS sees in a roll, and how nearly deep space calibrates to zero."""

import textwrap

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import listed, note, shows
from airsmodis.drawing.style import BLACK, BLUE, GREEN, GREY, VERMILION, WAVENUMBER_LABEL, new_figure
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.planck import brightness_temperature, planck
from airsmodis.instrument.radiometry import SPACE_VIEW_DEG, Mirror
from airsmodis.studies.polarization.figures.common import (
    channel_name,
    example_channels,
    fit_limits,
    off_scale_note,
)
from airsmodis.studies.polarization.tables import (
    CALIBRATION_NAMES,
    MODULE_NAMES,
    SHOWN_NAMES,
    by_channel,
    roll_table,
)

ERROR_LABEL = "Error at 220 K (K)"
ANGLE_LABEL = "Scan angle (degrees)"
METHOD_COLOURS = {"ignored": GREY, "l1b": GREEN, "fixed": VERMILION, "time_dependent": BLUE}
NO_IMAGE = (
    "There is no image of a roll: that needs an L1B granule that holds one. Give polarization.roll.granules."
)


def _note_only(reason: str) -> Figure:
    figure, axes = new_figure(height=0.9)
    say_empty(axes, textwrap.fill(reason, 100), keep_axes=False)
    shows(figure, "{}", reason)
    return figure


def _not_made(errors: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    return _note_only(errors.attrs["note"]), pd.DataFrame({"note": [errors.attrs["note"]]})


def _title(errors: xr.Dataset) -> str:
    return f"Roll of {errors['roll'].values[-1].astype('datetime64[D]')}"


def _latest(errors: xr.Dataset, methods: list[str]) -> pd.DataFrame:
    """The last roll's errors, with a column for each of these methods that has any."""
    last = errors.error_k.isel(roll=-1, drop=True).sel(calibration=methods).dropna("calibration", how="all")
    return by_channel(last.to_dataset("calibration"))


def _show_medians(figure: Figure, frame: pd.DataFrame) -> None:
    methods = [method for method in METHOD_COLOURS if method in frame]
    words = listed(
        f"{{:.3f}} K with {CALIBRATION_NAMES[name].lower().replace('l1b', 'L1B')}" for name in methods
    )
    shows(figure, f"In the last roll, the median absolute error is {words}.", *frame[methods].abs().median())


def plot_roll(errors: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    if not errors.error_k.count():
        return _not_made(errors)
    fitted = "time_dependent" if errors.error_k.sel(calibration="time_dependent").count() else "fixed"
    frame = _latest(errors, ["ignored", "l1b", fitted])
    methods = [method for method in METHOD_COLOURS if method in frame]
    figure, axes = new_figure(height=3.6)
    for method in methods:
        label, colour = CALIBRATION_NAMES[method], METHOD_COLOURS[method]
        axes.plot(frame.wavenumber, frame[method], ".", markersize=1.8, color=colour, label=label)
    fit_limits(axes, frame[methods])
    axes.set(xlabel=WAVENUMBER_LABEL, ylabel=ERROR_LABEL, title=_title(errors))
    axes.grid()
    figure.legend(loc="outside upper center", ncols=3, markerscale=4)
    _show_medians(figure, frame)
    note(figure, off_scale_note(figure))
    return figure, frame


def plot_roll_by_fit(errors: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    chosen = errors[["error_k"]].sel(calibration=["fixed", "time_dependent"])
    if not chosen.error_k.count():
        return _not_made(errors)
    frame = _latest(errors, list(chosen.calibration.values))
    modules = roll_table(chosen).pivot(index="module", columns="calibration").reindex(MODULE_NAMES)
    medians, places = modules.median_size_k, np.arange(len(modules))
    figure, (top, bottom) = new_figure(2, height=5.2)
    for shift, method in zip((-0.2, 0.2), medians.columns, strict=False):
        label, colour = CALIBRATION_NAMES[method], METHOD_COLOURS[method]
        if method in frame:
            top.plot(frame.wavenumber, frame[method], ".", markersize=1.8, color=colour)
        bottom.bar(places + shift, medians[method], 0.4, color=colour, label=label)
        bottom.plot(places + shift, modules.rms_k[method], "_", color=BLACK, markersize=8, markeredgewidth=1)
    fit_limits(top, frame.filter(list(medians.columns)))
    top.set(xlabel=WAVENUMBER_LABEL, ylabel=ERROR_LABEL, title=_title(errors))
    top.grid()
    bottom.set_xticks(places, map(SHOWN_NAMES.get, MODULE_NAMES), fontsize=7)
    bottom.set(xlabel="Module", ylabel=ERROR_LABEL)
    bottom.set_title(f"All rolls ({errors.sizes['roll']}): median absolute value (bars) and RMS (dashes)")
    style.legend_above(figure, bottom)
    _show_medians(figure, frame)
    note(figure, off_scale_note(figure))
    return figure, by_channel(chosen)


def plot_roll_image(errors: xr.Dataset) -> tuple[Figure, xr.Dataset]:
    if "image" not in errors:
        return _note_only(NO_IMAGE), xr.Dataset(attrs={"note": NO_IMAGE})
    about = errors.image.attrs
    kelvin = brightness_temperature(about["wavenumber"], errors.image.values)
    angle, scan = scan_angles_deg(), np.arange(1, len(kelvin) + 1)
    figure, axes = new_figure(height=3.6, width=5.6)
    colours = colormaps[style.SEQUENTIAL].with_extremes(bad=BLACK)
    picture = axes.pcolormesh(angle, scan, kelvin, cmap=colours, vmin=180, rasterized=True)
    figure.colorbar(picture, label=style.TEMPERATURE_LABEL, extend="min")
    axes.contour(angle, scan, errors.space.values.astype(float), [0.5], colors=VERMILION, linewidths=1.2)
    title = f"Channel {about['channel']}, {about['wavenumber']:.0f} cm$^{{-1}}$: roll of {about['day']}"
    axes.set(xlabel=ANGLE_LABEL, ylabel="Scan", title=title)
    shows(figure, "In this granule the roll test uses {:,} footprints of deep space.", errors.space.sum())
    note(
        figure,
        "The red line bounds the space that the roll test uses. Black marks radiances of zero or less.",
    )
    return figure, errors[["image", "space"]].assign(temperature_k=(errors.image.dims, kelvin))


def plot_earth_minus_space(errors: xr.Dataset, fit: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    """The counts of the last roll, beside the curve that the space views alone predict."""
    if "excess" not in errors or not errors.excess.count():
        return _not_made(errors)
    emitted = planck(errors.wavenumber.values, errors.attrs["mirror_k"])
    mirror = Mirror(emitted, errors.amplitude.values, errors.phase_deg.values, errors.attrs["reference_deg"])
    data = errors[["excess"]].assign(
        predicted=(errors.excess.dims, -mirror.offset(errors.angle_deg.values[:, None]))
    )
    channels = example_channels(fit)
    figure, _ = new_figure(height=4.9)
    figure.clear()
    grid = figure.add_gridspec(2, len(channels))
    angles = np.linspace(min(errors.angle_deg.values) - 5, 104, 100)
    curves = xr.DataArray(
        -mirror.offset(angles[:, None]), {"angle": angles, "channel": errors.channel.values}
    )
    for index, channel in enumerate(channels):
        axes, chosen = figure.add_subplot(grid[0, index]), data.sel(channel=channel)
        axes.axvspan(
            min(SPACE_VIEW_DEG), max(SPACE_VIEW_DEG), color="#EEEEEE", label="Span of the space views"
        )
        axes.plot(
            angles, curves.sel(channel=channel), color=VERMILION, label="Predicted from the space views"
        )
        axes.plot(chosen.angle_deg, chosen.excess, ".", color=BLUE, label="Earth port, seeing space")
        axes.set(xlabel=ANGLE_LABEL, title=channel_name(chosen))
        axes.ticklabel_format(axis="y", scilimits=(-4, 4))
    figure.axes[0].set_ylabel("Radiance minus view 1's\n(mW m$^{-2}$ sr$^{-1}$ cm)")
    style.legend_above(figure, figure.axes[0])
    bottom, relative = (
        figure.add_subplot(grid[1, :]),
        1e3 * data.where(data.excess.notnull()).mean("angle_deg") / emitted,
    )
    bottom.plot(relative.wavenumber, relative.excess, ".", color=BLUE, markersize=2.5)
    bottom.plot(relative.wavenumber, relative.predicted, ".", color=VERMILION, markersize=0.8)
    fit_limits(bottom, relative.excess)
    bottom.grid()
    bottom.set(xlabel=WAVENUMBER_LABEL, ylabel="As a fraction of the mirror's\nradiance ($10^{-3}$)")
    bottom.set_title(f"{_title(errors)}: mean over the angles that see space")
    shows(
        figure,
        "In the median channel the difference is {:.2f}% of the mirror's radiance, and the prediction "
        "misses it by {:.3f}%.",
        abs(relative.excess).median() / 10,
        abs(relative.excess - relative.predicted).median() / 10,
    )
    note(figure, off_scale_note(figure))
    return figure, by_channel(data)
