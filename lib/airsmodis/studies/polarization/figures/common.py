"""What the polarization figures share."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY

NEARLY_WHOLE = 0.9  # of a day
EXAMPLE_WAVENUMBERS = (920.0, 1400.0, 2616.0)
EXAMPLE_REACH = 10.0  # cm-1


def example_channels(fit: xr.Dataset) -> list[int]:
    """The best-measured channel near each of three wavenumbers, or else the nearest."""
    alive = fit.isel(channel=fit.months.values > 0)
    distance = np.abs(alive.wavenumber.values - np.array(EXAMPLE_WAVENUMBERS)[:, None])
    near = distance <= np.maximum(distance.min(axis=1, keepdims=True), EXAMPLE_REACH)
    return sorted(
        set(alive.channel.values[np.where(near, alive.mean_variance, np.inf).argmin(axis=1)].tolist())
    )


def channel_name(channel: xr.Dataset) -> str:
    return f"Channel {int(channel.channel)}, {float(channel.wavenumber):.0f} cm$^{{-1}}$"


def sample_note(results: xr.Dataset) -> str:
    """What stands in for the slides' whole days, if anything does."""
    granules, days = results.attrs["granules"], results.attrs["days"]
    if granules > NEARLY_WHOLE * AIRS_GRANULES_PER_DAY * days:
        return ""
    if results.attrs.get("simulated"):
        return (
            f"The space views are a simulated table, with the noise of {granules:,.0f} granules on "
            f"{days:,} days."
        )
    return (
        f"{granules:,.0f} granules from {days:,} days stand in for the slides' whole days, "
        f"of {AIRS_GRANULES_PER_DAY} granules each."
    )


def off_scale_note(figure: Figure) -> str:
    """How many of the figure's dots lie above or below their axes."""
    beyond = 0
    for axes in figure.axes:
        low, high = axes.get_ylim()
        for dots in (line for line in axes.lines if line.get_marker() == "."):
            values = np.asarray(dots.get_ydata(), dtype=float)
            beyond += int(((values < low) | (values > high)).sum())
    return f"Points beyond the scale: {beyond}." if beyond else ""


def fit_limits(axes: Axes, values: ArrayLike) -> None:
    """Scale the y axis to the central 98% of the values, so that a few noisy channels do not set it."""
    values = np.asarray(values, dtype=float)
    values = values[np.isfinite(values)]
    if values.size > 100:
        low, high = np.quantile(values, [0.01, 0.99])
        axes.set_ylim(low - 0.2 * (high - low), high + 0.2 * (high - low))
