"""The paper's numeric claims beside this run's values, and those of the simulator's ideal correction."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.numerics.moments import ratio
from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.nonuniform import published, tables

ROUGHEST_FRACTION = 0.1
AFFECTED_FRACTION = 0.01  # of a footprint's channels, or of a channel's footprints


def measure(summary: xr.Dataset, correction: str) -> dict[str, float]:
    """Of "corrected" or "ideal". NaN where the summary has no such numbers."""
    contrast, usable = summary["contrast"].values, summary["usable"].values
    rough = tables.comparison_spread(summary, contrast >= np.nanquantile(contrast, 1 - ROUGHEST_FRACTION))
    disc, weighted, after = (np.array(rough.get(name, np.nan)) for name in ("l1b_disc", "l1b", correction))
    channels = tables.channel_table(summary)[usable]
    prefix = "ideal_" if correction == "ideal" else ""
    found = {
        "gain": ratio(disc, after),
        "weighting_percent": 100 * ratio(disc - weighted, disc - after),
        "bias_mk": 1000 * channels[f"{prefix}bias_k"].abs().max(),
        "lowest_k": channels[f"{prefix}delta_t_k"].min(),
        "highest_k": channels[f"{prefix}delta_t_k"].max(),
        **dict.fromkeys(["largest_k", "scenes_percent", "channels_percent"], np.nan),
    }
    if "largest_k" in summary and correction in rough:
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

    def both(name: str, decimals: int) -> tuple[str, str]:
        return _number(run[name], decimals), _number(ideal[name], decimals, missing="")

    worse = tables.verdict_counts(tables.channel_table(summary))["Worse"]
    replaced = replacements.set_index("Values")
    fewer = replaced["Reduction (%)"]
    before, after = replaced.loc["Outliers in the footprint of Figure 11", ["L1B", "Corrected"]]
    studied = f"channel {summary.attrs['studied_channel']}, in the tenth of footprints of highest contrast"
    lowest, highest = published.DELTA_T_RANGE_K
    claims = [
        (f"Gain in {studied}", f"above {published.GAIN:g}", *both("gain", 1)),
        ("Share of that gain from weighting MODIS (%)", "15 to 20", *both("weighting_percent", 0)),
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
    columns = ("Claim", "Published", "This run", "Injected")
    return pd.DataFrame([dict(zip_longest(columns, claim, fillvalue="")) for claim in claims])


def findings(summary: xr.Dataset, replacements: pd.DataFrame) -> pd.DataFrame:
    run, ideal = measure(summary, "corrected"), measure(summary, "ideal")

    def finding(claim: str, unit: str, printed: float, name: str, note: str = "") -> Finding:
        return Finding(claim, unit, printed, run[name], ideal[name], note)

    fewer = replacements.set_index("Values").loc["Outlier in a nonuniform scene", "Reduction (%)"]
    gain = f"Noise reduction in channel {summary.attrs['studied_channel']}, roughest scenes"
    lowest, highest = published.DELTA_T_RANGE_K
    return findings_table(
        [
            finding(gain, "times", published.GAIN, "gain",
                    "Published as a lower bound. Includes the gain from weighting MODIS"),
            finding("Largest bias that the correction leaves", "mK", published.LARGEST_BIAS_MK, "bias_mk",
                    "Published as an upper bound"),
            finding("Highest ΔT of any channel", "K", highest, "highest_k"),
            finding("Lowest ΔT of any channel", "K", lowest, "lowest_k"),
            Finding("Fewer replacements for inhomogeneity", "%", published.FEWER_FOR_INHOMOGENEITY_PERCENT,
                    fewer, note="The L1C-like cleaning stands in for NASA's code"),
            finding("Scenes affected", "%", published.SCENES_AFFECTED_PERCENT, "scenes_percent",
                    "Ours: over 2 K in more than 1% of the channels"),
            finding("Channels affected", "%", published.CHANNELS_AFFECTED_PERCENT, "channels_percent",
                    "Ours: over 2 K in more than 1% of the footprints"),
        ],
        bool(summary.attrs.get("simulated")),
    )  # fmt: skip


def _number(value: float, decimals: int, missing: str = "undefined") -> str:
    return f"{value:z.{decimals}f}" if np.isfinite(value) else missing
