"""The space views, the amplitude and phase that they give, and their course through the mission."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    MARKERS,
    ORANGE,
    SKY,
    VERMILION,
    WAVENUMBER_LABEL,
    new_figure,
    plot_spectrum,
)
from airsmodis.instrument.radiometry import MISSION_START, SPACE_VIEW_DEG, Mirror, from_components
from airsmodis.studies.polarization import published
from airsmodis.studies.polarization.figures.common import (
    channel_name,
    example_channels,
    fit_limits,
    off_scale_note,
    sample_note,
)
from airsmodis.studies.polarization.tables import coefficient_table
from airsmodis.studies.polarization.trend import directions, sigma_along
from airsmodis.studies.polarization.views import solve, unit_covariance

AMPLITUDE_LABEL = "Amplitude $p_r p_t$"
NO_TREND = "Too few dates for a trend"
START_YEAR = MISSION_START.year + (MISSION_START.timetuple().tm_yday - 1) / 365
SERIES_STYLES = {"one_day": ("One day a month", ORANGE), "thirty_days": ("30-day means", BLUE)}


def plot_space_views(series: xr.Dataset, fit: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    figure, axes = new_figure(height=3.4, width=5.6)
    angles, frames = np.linspace(72, 104, 65), []
    for colour, marker, channel in zip(COLOURS, MARKERS, example_channels(fit), strict=False):
        chosen = series.sel(series="all", channel=channel)
        signal = chosen.signal.weighted(chosen.weight).mean("month").values
        sigma = float(chosen.weight.sum() ** -0.5)
        mirror = Mirror(1.0, *from_components(solve(signal)))
        signal = signal - signal.mean() - mirror.offset(SPACE_VIEW_DEG).mean()
        axes.plot(angles, -1e3 * mirror.offset(angles), color=colour)
        axes.errorbar(
            SPACE_VIEW_DEG, 1e3 * signal, 1e3 * sigma, fmt=marker, color=colour, label=channel_name(chosen)
        )
        frames.append(
            pd.DataFrame({"channel": channel, "view": [1, 2, 3, 4], "angle_deg": SPACE_VIEW_DEG}).assign(
                signal=signal, sigma=sigma, fitted=-mirror.offset(SPACE_VIEW_DEG)
            )
        )
    axes.secondary_xaxis("top").set_xticks(SPACE_VIEW_DEG, [f"View {view}" for view in (1, 2, 3, 4)])
    axes.set(
        xlabel="Scan angle (degrees)",
        ylabel="Signal minus view 1's, as a fraction\nof the mirror's radiance ($10^{-3}$)",
    )
    axes.grid()
    axes.legend()
    data = pd.concat(frames, ignore_index=True)
    shows(
        figure,
        "The views differ by up to {:.2%} of the mirror's radiance, and the fitted curves follow them to "
        "{:.4%}.",
        data.signal.abs().max(),
        (data.signal - data.fitted).abs().max(),
    )
    note(figure, sample_note(fit))
    return figure, data


def _spectrum(axes: Axes, frame: pd.DataFrame, name: str, label: str) -> None:
    value, sigma = frame[name], frame[f"{name}_sigma"]
    axes.vlines(
        frame.wavenumber, value - sigma, value + sigma, color=SKY, linewidth=0.4, label="±1σ", rasterized=True
    )
    axes.plot(frame.wavenumber, value, ".", color=BLACK, markersize=1.5, label="Channel")
    _injected(axes, frame, name)
    axes.set_ylabel(label)
    axes.grid()
    fit_limits(axes, value)


def _injected(axes: Axes, frame: pd.DataFrame, name: str) -> None:
    if (column := f"injected_{name}") in frame:
        plot_spectrum(axes, frame.wavenumber, frame[column], color=GREEN, linewidth=1, label="Injected")


def _legend(axes: Axes) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, markerscale=3, borderaxespad=0)


def plot_amplitude_and_phase(fit: xr.Dataset, truth: xr.Dataset | None = None) -> tuple[Figure, pd.DataFrame]:
    """`truth` is what a simulation injected."""
    frame = coefficient_table(fit, truth)
    prefix = "" if frame.amplitude.notna().any() else "mean_"
    figure, (top, bottom) = new_figure(2, height=4.6, sharex=True)
    _spectrum(top, frame, f"{prefix}amplitude", AMPLITUDE_LABEL)
    _spectrum(bottom, frame, f"{prefix}phase_deg", "Phase δ (degrees)")
    top.set_title(
        f"Mean of all dates ({NO_TREND.lower()})" if prefix else "Extrapolated to 1 August 2002", loc="left"
    )
    _legend(top)
    bottom.set_xlabel(WAVENUMBER_LABEL)
    shows(
        figure,
        "The median amplitude is {:.4f}, and 90% of the phases lie between {:.0f}° and {:.0f}°.",
        frame[f"{prefix}amplitude"].median(),
        *frame[f"{prefix}phase_deg"].quantile([0.05, 0.95]),
    )
    note(figure, sample_note(fit), off_scale_note(figure))
    return figure, frame.filter(
        regex=f"^(channel|wavenumber|(injected_|{prefix})(amplitude|phase_deg)(_sigma)?)$"
    )


def plot_mission(series: xr.Dataset, fit: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
    """A month's (C, S) is resolved along and across the mission's mean, so that noise does not bias it."""
    channels, equation = example_channels(fit), fit.attrs["equation"]
    figure, grid = new_figure(len(channels), 2, height=0.9 + 1.7 * len(channels), sharex=True, squeeze=False)
    frames = []
    for row, channel in zip(grid, channels, strict=True):
        line = fit.sel(channel=channel)
        amplitude, phase = from_components(line["mean"].values)
        along, across = directions(line["mean"].values)
        panels = (("amplitude", along, 0.0), ("phase_deg", across * np.degrees(0.5 / amplitude), phase))
        for key, (words, colour) in SERIES_STYLES.items():
            months = series.sel(series=key, channel=channel)
            months = months.isel(month=months.weight.values > 0)
            count = f"{float(months.granules.median()):.3g} granules each" if months.month.size else "none"
            label = f"{words} ({count})"
            frame = pd.DataFrame(
                {"channel": channel, "series": key, "year": START_YEAR + months.years.values}
            )
            for axes, (name, direction, origin) in zip(row, panels, strict=True):
                frame[name] = origin + solve(months.signal.values, equation) @ direction
                frame[f"{name}_sigma"] = (
                    sigma_along(direction, unit_covariance(equation)) * months.weight**-0.5
                )
                time = months.years.values - float(line.centre_years)
                frame[f"{name}_line"] = (
                    origin + (line["mean"].values + time[:, None] * line.slope.values) @ direction
                )
                bars = frame[f"{name}_sigma"] if key == "thirty_days" else None
                axes.errorbar(frame.year, frame[name], bars, fmt="o", markersize=2, color=colour, label=label)
                if key == "one_day":
                    axes.plot(
                        frame.year, frame[f"{name}_line"], color=BLACK, zorder=3, label="Fit to all data"
                    )
            frames.append(frame)
        row[0].set_ylabel(AMPLITUDE_LABEL)
        row[1].set_ylabel("Phase δ (degrees)")
        row[0].set_title(channel_name(line), loc="left")
        if line.slope.isnull().all():
            row[1].set_title(NO_TREND, loc="right")
    for axes in grid[-1]:
        axes.set_xlabel("Year")
        axes.locator_params("x", integer=True, nbins=6)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    data = pd.concat(frames, ignore_index=True)
    scatter = np.sqrt(((data.amplitude - data.amplitude_line) ** 2).groupby(data.series).mean())
    shows(
        figure,
        "About the fitted lines, the amplitude scatters by {:.5f} for single days and {:.5f} for "
        "30-day means.",
        *map(scatter.get, SERIES_STYLES),
    )
    note(figure, sample_note(fit))
    return figure, data


def plot_trends(fit: xr.Dataset, truth: xr.Dataset | None = None) -> tuple[Figure, pd.DataFrame]:
    frame = coefficient_table(fit, truth)
    frame["trend_percent"] = frame.trend_percent.where(frame.resolved)
    figure, (top, middle, bottom) = new_figure(3, height=5.8, sharex=True)
    _spectrum(top, frame, "amplitude_trend", "Amplitude trend (per year)")
    middle.plot(frame.wavenumber, frame.trend_percent, ".", color=BLACK, markersize=1.5)
    middle.set_ylabel("Amplitude trend\n(% of 2002's, per year)")
    middle.grid()
    fit_limits(middle, frame.trend_percent)
    _injected(middle, frame, "trend_percent")
    _spectrum(bottom, frame, "phase_deg_trend", "Phase trend\n(degrees per year)")
    bottom.set_xlabel(WAVENUMBER_LABEL)
    if frame.amplitude_trend.isna().all():
        for axes in (top, middle, bottom):
            say_empty(axes, NO_TREND, keep_axes=False)
    else:
        _legend(top)
        bound, (low, high) = published.LARGEST_TREND_PERCENT, middle.get_ylim()
        lines = [middle.axhline(side * bound, color=VERMILION, linestyle="--") for side in (-1, 1)]
        middle.set_ylim(min(low, -1.2 * bound), max(high, 1.2 * bound))
        middle.legend(
            lines[:1], [f"Published: up to {bound:g}% either way"], loc="lower left", bbox_to_anchor=(0, 0.1)
        )
    figure.align_ylabels()
    medians = frame.groupby("module", observed=True).trend_percent.median()
    shows(
        figure,
        "The median trend of a module's channels ranges from {:+.1f}% to {:+.1f}% a year.",
        medians.min(),
        medians.max(),
    )
    note(figure, sample_note(fit), off_scale_note(figure))
    return figure, frame.filter(regex="channel|wavenumber|trend")
