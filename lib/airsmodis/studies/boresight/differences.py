"""Brightness-temperature images of a few channels, and the statistics of their differences."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy.special import ndtr

from airsmodis.instrument.planck import brightness_temperature, planck_slope
from airsmodis.numerics.moments import deviation, moments

STAGES = ("l1b", "corrected")
NEDT_SCENE_K = 290.0  # as in Table 1
# A channel matches another if it is this near in frequency, and in warm scenes' temperature.
MATCH_WAVENUMBER, MATCH_K, WARM_QUANTILE = 15.0, 0.3, 0.8
MATCH_USABLE_FRACTION = 0.9
LEFT_UNCHANGED = ("no_psf", "not_modelled")  # among the flags of a corrected granule's channel_quality


def channel_images(
    airs: xr.Dataset, channels: Sequence[int], corrected: xr.Dataset | None = None
) -> xr.Dataset:
    """bt (stage, channel, scan, footprint) in K, and nen (channel).

    NaN where `state` is not 0 or the radiance is not positive, and, at the stage "corrected", where the
    footprint or the channel was not corrected.
    Channels that L1B flags are kept: the paper's 760 and 2254 are such.
    """
    chosen = airs.sel(channel=sorted(set(channels)))
    before = chosen.radiance.where(airs.state == 0).values
    after = np.full_like(before, np.nan)
    if corrected is not None:
        good = (corrected.correction_flag.values == 0) & (airs.state.values == 0)
        after[good] = corrected.radiance.reindex(channel=chosen.channel.values).values[good]
        if "channel_quality" in corrected:
            quality = corrected.channel_quality.reindex(channel=chosen.channel.values, fill_value=0)
            masks = zip(quality.attrs["flag_meanings"].split(), quality.attrs["flag_masks"], strict=True)
            unchanged = sum(mask for name, mask in masks if name in LEFT_UNCHANGED)
            after = np.where(quality.values[:, None] & unchanged, np.nan, after)
    bt = brightness_temperature(chosen.wavenumber.values, np.stack([before, after]))
    return xr.Dataset(
        {
            "bt": (("stage", "channel", "scan", "footprint"), np.moveaxis(bt, -1, 1).astype(np.float32)),
            "nen": ("channel", chosen.nen.where(chosen.nen > 0).values),
        },
        coords={
            "stage": list(STAGES),
            "channel": chosen.channel.values,
            "wavenumber": ("channel", chosen.wavenumber.values),
            "scan": np.arange(1, airs.sizes["scan"] + 1),
            "footprint": np.arange(1, airs.sizes["footprint"] + 1),
        },
        attrs={"granule": airs.attrs["granule"]},
    )


def misregistration_k(airs: xr.Dataset, truth: xr.Dataset, pair: Sequence[int]) -> float:
    """The standard deviation of what their true PSFs add to a simulated pair's difference."""
    chosen = airs.sel(channel=list(pair))
    l1b = chosen.radiance.where(airs.state == 0).values
    ideal = l1b + truth.ideal_correction.sel(channel=list(pair)).values
    error = np.subtract(*brightness_temperature(chosen.wavenumber.values, np.stack([l1b, ideal])))
    return float(deviation(moments((error[..., 0] - error[..., 1]).ravel())))


def matching_channels(airs: xr.Dataset, window: int) -> list[int]:
    """The usable channels that see the surface as the channel `window` does."""
    near = np.abs(airs.wavenumber - airs.wavenumber.sel(channel=window)) < MATCH_WAVENUMBER
    usable = (airs.channel_quality == 0).mean("scan") > MATCH_USABLE_FRACTION
    candidates = airs.channel.values[(near & usable).values]
    bt = channel_images(airs, [window, *candidates]).bt.sel(stage="l1b")
    reference = bt.sel(channel=window, drop=True)
    if reference.isnull().all():
        return []
    bias = (bt - reference).where(reference >= reference.quantile(WARM_QUANTILE)).mean(["scan", "footprint"])
    return [
        int(channel) for channel in bias.channel.values[np.abs(bias.values) < MATCH_K] if channel != window
    ]


def difference(images: xr.Dataset, pair: Sequence[int], stage: str) -> xr.DataArray:
    """The first channel minus the second, in K."""
    bt = images.bt.sel(stage=stage, drop=True)
    return bt.sel(channel=pair[0], drop=True) - bt.sel(channel=pair[1], drop=True)


def pair_samples(images: xr.Dataset, pair: Sequence[int], stage: str = "l1b") -> np.ndarray:
    """(2, n): the pair's finite differences in K, and the variance that detector noise gives each."""
    chosen = images.sel(stage=stage, channel=list(pair))
    bt = chosen.bt.values.reshape(2, -1).astype(float)
    noise = chosen.nen.values[:, None] / planck_slope(chosen.wavenumber.values[:, None], bt)
    return np.stack([bt[0] - bt[1], (noise**2).sum(axis=0)])[:, np.isfinite(bt).all(axis=0)]


def statistics(samples: np.ndarray) -> dict[str, float]:
    """Of `pair_samples`. All in K but the count; NaN with fewer than two footprints.

    `gaussian_k` is half the central 68.3% range. `scene_k` is `spread_k` less the noise, in quadrature.
    """
    values, variance = samples if samples.shape[1] > 1 else np.full((2, 2), np.nan)
    low, high = np.quantile(values, ndtr([-1, 1]))
    return {
        "footprints": samples.shape[1],
        "mean_k": float(values.mean()),
        "spread_k": float(values.std(ddof=1)),
        "gaussian_k": float(high - low) / 2,
        "largest_k": float(np.abs(values).max()),
        "noise_k": float(np.sqrt(variance.mean())),
        "scene_k": float(np.sqrt(np.maximum(values.var(ddof=1) - variance.mean(), 0))),
    }


def proportion(offset_deg: np.ndarray, size_k: np.ndarray) -> float:
    """The slope, in K per degree, of the least-squares line through the origin."""
    known = np.isfinite(offset_deg * size_k)
    moment = (offset_deg[known] ** 2).sum()
    return float(offset_deg[known] @ size_k[known] / moment) if moment > 0 else np.nan
