"""The paper's numeric claims beside this run's values, and those of the simulator's ideal correction."""

from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.drawing.labels import GEOMETRY_NAMES
from airsmodis.drawing.remarks import sentence
from airsmodis.numerics.moments import ratio
from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.nonuniform import published, tables
from airsmodis.studies.nonuniform.granule import OTHER

ROUGHEST_FRACTION = 0.1
AFFECTED_FRACTION = 0.01  # of a footprint's channels, or of a channel's footprints


def measure(summary: xr.Dataset, correction: str) -> dict[str, float]:
    """Of "corrected", "ideal" or OTHER. NaN where the summary has no such numbers."""
    contrast, usable = summary["contrast"].values, summary["usable"].values
    rough = tables.comparison_spread(summary, contrast >= np.nanquantile(contrast, 1 - ROUGHEST_FRACTION))
    prefix = "" if correction == "corrected" else f"{correction}_"
    disc, weighted = (np.array(rough.get(prefix + name, rough[name])) for name in ("l1b_disc", "l1b"))
    after = np.array(rough.get(correction, np.nan))
    channels = tables.channel_table(summary)[usable]
    found = {
        "gain": ratio(disc, after),
        "weighting_percent": 100 * ratio(disc - weighted, disc - after),
        "bias_mk": 1000 * channels[f"{prefix}bias_k"].abs().max(),
        "lowest_k": channels[f"{prefix}delta_t_k"].min(),
        "highest_k": channels[f"{prefix}delta_t_k"].max(),
        **dict.fromkeys(["largest_k", "scenes_percent", "channels_percent"], np.nan),
    }
    if "largest_k" in summary and correction in rough and correction != OTHER:
        part, corrected = summary.sel(correction=correction), np.isfinite(contrast)
        scenes = part["noticeable_channels"].values[corrected] > AFFECTED_FRACTION * usable.sum()
        affected = part["noticeable_footprints"].values[usable] > AFFECTED_FRACTION * corrected.sum()
        found["largest_k"] = np.nanmax(part["largest_k"].values[usable])
        found["scenes_percent"], found["channels_percent"] = 100 * scenes.mean(), 100 * affected.mean()
    return {name: float(value) for name, value in found.items()}


def largest_residual_k(example: xr.Dataset) -> float:
    """L1B's greatest distance from its reconstruction, over the wavenumbers of Figure 2."""
    low, high = published.CONTRAST_RANGE
    shown = example["temperature"].where((example["wavenumber"] >= low) & (example["wavenumber"] <= high))
    return float(abs(shown.sel(version="l1b") - shown.sel(version="reconstruction")).max())


def claim_table(
    summary: xr.Dataset, replacements: pd.DataFrame, bands: pd.DataFrame, residual_k: float
) -> pd.DataFrame:
    """Every claim, as text. `residual_k` is from `largest_residual_k`."""
    run, ideal = measure(summary, "corrected"), measure(summary, "ideal")
    other = measure(summary, OTHER)

    def both(name: str, decimals: int) -> list[str]:
        return [_number(run[name], decimals), *(_number(each[name], decimals, "") for each in (ideal, other))]

    worse = tables.verdict_counts(tables.channel_table(summary))["Worse"]
    replaced = replacements.set_index("Values")
    fewer = replaced["Reduction (%)"]
    before, after = replaced.loc["Outliers in the footprint of Figure 11", ["L1B", "Corrected"]]
    studied = f"channel {summary.attrs['studied_channel']}, in the tenth of footprints of highest contrast"
    lowest, highest = published.DELTA_T_RANGE_K
    claims = [
        (f"Reduction of the scatter in {studied} (times)", f"above {published.GAIN:g}", *both("gain", 1)),
        ("Share of that reduction from weighting MODIS (%)", "15 to 20", *both("weighting_percent", 0)),
        ("Largest residual bias (mK)", f"under {published.LARGEST_BIAS_MK:g}", *both("bias_mk", 0)),
        ("Lowest ΔT (K)", f"{lowest:g}", *both("lowest_k", 2)),
        ("Highest ΔT (K)", f"{highest:g}", *both("highest_k", 2)),
        ("Channels significantly worse", "fewer than 10", str(worse[1])),
        ("Channels significantly worse, by over 50 mK", "fewer than 10", str(worse[2])),
        ("Fewer replacements of all kinds (%)", "12", _number(fewer["All replacements"], 1)),
        ("Fewer replacements for inhomogeneity (%)", f"{published.FEWER_FOR_INHOMOGENEITY_PERCENT:g}",
         _number(fewer["Outlier in a nonuniform scene"], 1)),
        ("Channels with more replacements", "11", str(tables.channels_replaced_more(summary))),
        ("Outliers in Figure 11, before and after", "3 and 149", f"{before:.0f} and {after:.0f}"),
        ("Change from using the nearest band (%)", "under 10", _number(bands["Change (%)"].iloc[-1], 0)),
        ("Scenes affected (%)", f"about {published.SCENES_AFFECTED_PERCENT:g}", *both("scenes_percent", 1)),
        ("Channels affected (%)", f"about {published.CHANNELS_AFFECTED_PERCENT:g}",
         *both("channels_percent", 1)),
        ("L1B's largest distance from its reconstruction in Figure 2 (K)",
         f"up to {published.LARGEST_RESIDUAL_K:g}", _number(residual_k, 1)),
        ("Largest correction (K)", f"up to {published.LARGEST_CORRECTION_K:g}", *both("largest_k", 1)),
    ]  # fmt: skip
    columns = ("Claim", "Published", "This run", "Injected", "Other geometry")
    return pd.DataFrame([dict(zip_longest(columns, claim, fillvalue="")) for claim in claims])


def among_recommended(summary: xr.Dataset, example: xr.Dataset) -> list[str]:
    """The extremes again, without the channels that Level 2 avoids, since those often set them."""
    if "recommended" not in summary or summary["recommended"].equals(summary["usable"]):
        return []
    found = measure(summary.assign(usable=summary["recommended"]), "corrected")
    residual_k = largest_residual_k(example.isel(channel=summary["recommended"].values))
    return [
        sentence(
            "Over the {} recommended channels alone, ΔT runs from {:.2f} to {:.2f} K, the largest bias is "
            "{:.0f} mK, the largest correction is {:.1f} K, and L1B's largest distance in Figure 2 is "
            "{:.1f} K.",
            summary["recommended"].sum(),
            *(found[name] for name in ("lowest_k", "highest_k", "bias_mk", "largest_k")),
            residual_k,
        )
    ]


def findings(summary: xr.Dataset, replacements: pd.DataFrame) -> pd.DataFrame:
    run, ideal, other = (measure(summary, name) for name in ("corrected", "ideal", OTHER))
    every = tables.channel_table(summary)
    channels, studied = every[every["usable"]].set_index("channel"), summary.attrs["studied_channel"]

    def finding(claim: str, unit: str, printed: float, name: str, note: str = "", **more: Any) -> Finding:
        return Finding(claim, unit, printed, run[name], ideal[name], note, **more)

    def gain(found: dict[str, float], key: str, says: str) -> Finding:
        name = GEOMETRY_NAMES.get(summary.attrs.get(key, ""), "this run's geometry")
        claim = f"Reduction of channel {studied}'s scatter at high contrast, with {name}"
        note = (
            "The published value is a lower bound. It includes the effect of weighting MODIS by the mean PSF."
        )
        return Finding(
            claim,
            "times",
            published.GAIN,
            found["gain"],
            ideal["gain"],
            note,
            f"With {name}, {says}",
            bound="at least",
        )

    def set_by(values: pd.Series, unit: str, scale: float = 1) -> str:
        """Names the channel that has the largest of `values`, and says if Level 2 avoids it."""
        if values.isna().all():
            return ""
        if channels["recommended"][channel := values.idxmax()]:
            return f"It is in channel {channel}."
        rest = scale * values[channels["recommended"].astype(bool)].max()
        return sentence(
            "It is in channel {}, which is not recommended. The recommended ones reach {:.3g} {}.",
            channel,
            rest,
            unit,
        )

    rows = [
        gain(
            run,
            "geometry",
            f"the correction reduces the scatter between channel {studied} and MODIS at high contrast {{}}",
        )
    ]
    if OTHER in summary.attrs:
        rows.append(gain(other, OTHER, "it reduces that scatter {}"))
    fewer = replacements.set_index("Values").loc["Outlier in a nonuniform scene", "Reduction (%)"]
    own = GEOMETRY_NAMES.get(summary.attrs.get("geometry", ""), "this run's geometry")
    lowest, highest = published.DELTA_T_RANGE_K
    undefined = "The paper does not define this. We count those corrected by over 2 K in more than 1% of the"
    rows += [
        finding("Largest bias that the correction leaves", "mK", published.LARGEST_BIAS_MK, "bias_mk",
                f"The published value is an upper bound. {set_by(channels['bias_k'].abs(), 'mK', 1000)}",
                says=f"With {own}, the largest bias that it leaves in any channel is {{}}",
                bound="at most"),
        finding("Highest improvement (ΔT) of any channel", "K", highest, "highest_k",
                set_by(channels["delta_t_k"], "K")),
        finding("Lowest improvement (ΔT) of any channel", "K", lowest, "lowest_k",
                f"The published value is a lower bound. {set_by(-channels['delta_t_k'], 'K', -1)}",
                tolerance=published.APPARENT_NOISE_K, bound="at least"),
        Finding("Channels made significantly worse", "channels", published.MOST_WORSE,
                tables.verdict_counts(every)["Worse"][2], bound="at most",
                note="The paper finds fewer than ten. We count those whose ΔT is significant and below "
                     "−50 mK.",
                says="The number of channels that it takes significantly further from MODIS, by over 50 mK, "
                     "is {}"),
        Finding("Fall in the values replaced for inhomogeneity", "%",
                published.FEWER_FOR_INHOMOGENEITY_PERCENT, fewer,
                note="Our L1C-like cleaning stands in for NASA's code."),
        finding("Scenes affected", "%", published.SCENES_AFFECTED_PERCENT, "scenes_percent",
                f"{undefined} channels.", comparable=False),
        finding("Channels affected", "%", published.CHANNELS_AFFECTED_PERCENT, "channels_percent",
                f"{undefined} footprints.", comparable=False),
    ]  # fmt: skip
    return findings_table(rows, bool(summary.attrs.get("simulated")), "the ideal correction's")


def _number(value: float, decimals: int, missing: str = "undefined") -> str:
    return f"{value:z.{decimals}f}" if np.isfinite(value) else missing
