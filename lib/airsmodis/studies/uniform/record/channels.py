"""One set of AIRS channels for the whole record, so that the convolution's error is the same on every day."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from airsmodis.formats.products.netcdf import is_absent, open_product
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.numerics.moments import ratio
from airsmodis.numerics.robust import finite_median
from airsmodis.studies.uniform.spectra import BandSpectra, Spectra

FAILED_SHARE = 0.5  # a channel has failed on a day if more of the day's footprints lack it
LEAST_RESPONSE = 0.5  # of the best day's; a day whose channels hold less of a band's response is left out
SHORT_DAYS, LONG_SHARE = 3, 1 / 8  # running medians: one finds a brief failure, and one a small lasting one
GROUPS, LEAST_IN_GROUP, DAYS_A_GROUP = 5, 8, 4  # of the channels that predict each other
UNSTEADY_K, UNSTEADY_RATIO = 0.3, 4.0


@dataclass(frozen=True)
class ChannelHealth:
    """What one day's summaries say of the channels."""

    lacking: np.ndarray  # (2378,) share of the footprints; 1 for a channel that a summary does not hold
    radiance: dict[int, np.ndarray]  # by band, (channel of its window,): the mean in uniform scenes, or NaN
    footprints: list[int]  # usable ones, in each granule
    missing: list[str]  # "granule: reason"
    by_detector: bool  # false if a summary is of an earlier release


def channel_health(paths: Sequence[str | Path], spectra: Spectra) -> ChannelHealth:
    size, footprints, missing, by_detector = spectra.recommended.size, [], [], True
    lacking, means = np.zeros(size), np.zeros((len(spectra.bands), size))
    granules = np.zeros(len(means))
    for path in paths:
        with open_product(path) as summary:
            if is_absent(summary):
                missing.append(f"{summary.attrs['granule']}: {summary.attrs['missing']}")
                continue
            footprints.append(int(summary["usable"].values.sum()))
            by_detector &= "detector_departure" in summary
            band, channel, mean = (summary[f"member_{name}"].values for name in ("band", "channel", "mean"))
            held = np.isin(summary["channel"].values, [*channel, *summary["plain_channel"].values])
            lacking += summary["lacking"].values + np.where(held, 0, np.inf)
            lacking += footprints[-1] * np.asarray(summary.get("poor_detector_state", 0))
        for row, number in enumerate(spectra.bands):
            if mean[band == number].any():
                spectrum = np.full(size, np.nan)
                spectrum[channel[band == number] - 1] = mean[band == number]
                means[row] += spectrum
                granules[row] += 1
    means = ratio(means, granules[:, None])
    radiance = {number: means[row, band.channels] for row, (number, band) in enumerate(spectra.bands.items())}
    share = np.fmin(lacking / sum(footprints), 1) if any(footprints) else np.ones(size)
    return ChannelHealth(share, radiance, footprints, missing, by_detector)


def common_channels(
    number: int, band: BandSpectra, days: Sequence[ChannelHealth], often_lacking: float
) -> np.ndarray:
    """(day, 2378): the band's channel set, the same on each day; empty on a day that the band must leave out.

    A channel is in it unless it failed on some day, is often lacking over all days, or is unsteady.
    """
    lacking = np.array([day.lacking[band.channels] for day in days])
    response = band.band.at(band.wavenumber)
    held = (lacking <= FAILED_SHARE) @ response
    used = held > LEAST_RESPONSE * held.max()
    sets = np.zeros((len(days), days[0].lacking.size), dtype=bool)
    if used.any():
        kept = lacking[used].max(axis=0) <= FAILED_SHARE
        seldom = kept & (lacking[used].mean(axis=0) <= often_lacking)
        if seldom @ response > LEAST_RESPONSE * (kept @ response):  # else the footprints go, and not the band
            kept = seldom
        radiance = np.array([day.radiance[number] for day in days])[used][:, kept]
        kept[kept] = ~unsteady(brightness_temperature(band.wavenumber[kept], radiance))
        sets[np.ix_(used, band.channels[kept])] = True
    return sets


def unsteady(temperature: np.ndarray) -> np.ndarray:
    """(channel,) true where a channel's temperature (day, channel) moves against the rest of its band.

    The channels are grouped by their usual temperature, and so by the height that they sense. Each is fitted
    by the groups' medians, which follow the weather and not a few failing channels. What is left is followed
    by running medians. MODIS has no part in this, so no drift of MODIS can be removed by it.
    """
    temperature = temperature[np.isfinite(temperature).any(axis=1)]
    days, channels = temperature.shape
    if days < 2 * SHORT_DAYS or channels < LEAST_IN_GROUP:
        return np.zeros(channels, dtype=bool)
    usual = finite_median(temperature, axis=0)
    anomaly = temperature - usual
    anomaly = np.where(np.isnan(anomaly), finite_median(anomaly, axis=1)[:, None], anomaly)
    groups = np.array_split(np.argsort(usual), min(GROUPS, channels // LEAST_IN_GROUP, days // DAYS_A_GROUP))
    design = np.column_stack([np.ones(days), *(np.median(anomaly[:, group], axis=1) for group in groups)])
    residual = anomaly - design @ np.linalg.lstsq(design, anomaly)[0]
    moves = np.zeros(channels, dtype=bool)
    for length in (SHORT_DAYS, max(SHORT_DAYS, int(LONG_SHARE * days))):
        change = np.ptp(np.median(sliding_window_view(residual, length, axis=0), axis=-1), axis=0)
        moves |= change > max(UNSTEADY_K, UNSTEADY_RATIO * np.median(change))
    return moves
