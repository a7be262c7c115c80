"""A merged summary's bias and RMS, as tables."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.numerics.moments import mean, moments, ratio, rms
from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.daily.summary import GROUPS, METHODS, completed, usable_channels

CHANGED_K = 0.1
PUBLISHED_GRANULES = 200
MOST_NAMED = 8  # channels


def available_methods(summary: xr.Dataset) -> list[str]:
    return [method for method in METHODS if summary["granules_with"].sel(treatment=method) > 0]


def standard_error(sums: np.ndarray, products: np.ndarray) -> np.ndarray:
    """Of a mean over g granules, whose footprints share their clouds: √[g / (g − 1) Σ (S − n mean)²] / Σn."""
    granules, count_squares, cross, total_squares = products
    scatter = np.maximum(total_squares - 2 * mean(sums) * cross + mean(sums) ** 2 * count_squares, 0)
    return ratio(np.sqrt(ratio(granules * scatter, granules - 1)), sums[0])


def by_channel(summary: xr.Dataset, group: str) -> pd.DataFrame:
    """Bias and RMS against L1B, in K: a row for each method and channel.

    A usable channel's are over the granules in which it is usable. The L1C product's `kept_bias_k` and
    `kept_rms_k` are over the values that it did not replace, and so show its frequency resampling.
    """
    summary, frames = completed(summary), []
    usable = usable_channels(summary).values
    for method in available_methods(summary):
        part = summary.sel(group=group, treatment=method)
        sums = np.where(usable, part["usable_sums"].values, part["sums"].values)
        kept = part["kept_sums"].values * (usable & (method == "nasa_l1c"))
        columns = {
            "method": method,
            "channel": part["channel"].values,
            "wavenumber": part["wavenumber"].values,
            "usable": usable,
            "bias_k": mean(sums),
            "rms_k": rms(sums),
            "footprints": sums[0].astype(int),
            "not_positive": part["not_positive"].values,
            "bias_error_k": np.where(usable, standard_error(sums, part["products"].values), np.nan),
            "kept_bias_k": mean(kept),
            "kept_rms_k": rms(kept),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def overview(summary: xr.Dataset) -> pd.DataFrame:
    """A row for each contrast group and method, over the channels that are usable in most granules."""
    rows = []
    for group in GROUPS:
        part = summary.sel(group=group)
        for method, channels in by_channel(summary, group).query("usable").groupby("method", sort=False):
            largest = channels.iloc[channels["bias_k"].abs().fillna(0).argmax()]
            rows.append(
                {
                    "Contrast": group,
                    "Method": method,
                    "Granules": int(part["granules_with"].sel(treatment=method)),
                    "Mean contrast (K)": float(ratio(part["contrast_sum"].values, part["footprints"].values)),
                    "Median size of bias (K)": channels["bias_k"].abs().median(),
                    "Largest size of bias (K)": channels["bias_k"].abs().max(),
                    "Median RMS (K)": channels["rms_k"].median(),
                    "Largest RMS (K)": channels["rms_k"].max(),
                    f"Channels with RMS over {CHANGED_K} K": int(np.sum(channels["rms_k"] > CHANGED_K)),
                    "Values used": int(channels["footprints"].sum()),
                    "Left out as not positive": int(channels["not_positive"].sum()),
                    "Standard error of the largest bias (K)": largest["bias_error_k"],
                    "Largest RMS of values kept (K)": channels["kept_rms_k"].max(),
                }
            )
    return pd.DataFrame(rows).round(3)


def findings(summary: xr.Dataset) -> pd.DataFrame:
    """The slides give their conclusions in words, so most rows have no published number."""
    rows = []
    for group, method, name, printed, words in (
        ("high", "corrected", "the correction", 0, '"no bias"'),
        ("low", "corrected", "the correction", 0, '"no bias"'),
        ("high", "nasa_l1c", "L1C", None, "a small bias"),
        ("high", "pc20", "20 components", None, "slightly more than L1C's"),
    ):
        channels = by_channel(summary, group).query(f"usable and method == {method!r}")
        bias, error = 1000 * rms(moments(channels[["bias_k", "bias_error_k"]].to_numpy(float)))
        note = f"Slides: {words}" + (f". Standard error {error:.1f} mK" if np.isfinite(error) else "")
        rows.append(Finding(f"Bias of {name}, {group} contrast", "mK", printed, bias, note=note))
    low = by_channel(summary, "low")
    for method, name, note in (
        ("nasa_l1c", "L1C", "Slides: many more than the correction"),
        ("corrected", "the correction", "Slides: it leaves channels that are bad in other ways"),
    ):
        channels = low[low["method"] == method]
        changed = channels["rms_k"] > CHANGED_K
        if changed.any():
            note += f". Of ours, {(changed & ~channels['usable']).sum()} are unusable"
        if resampled := (changed & (channels["kept_rms_k"] > CHANGED_K)).sum():
            note += f", and resampling alone moves {resampled}"
        claim = f"Channels that {name} moves by {CHANGED_K} K, low contrast"
        rows.append(Finding(claim, "channels", None, changed.sum() if len(changed) else None, note=note))
    rows.append(
        Finding(
            "Granules",
            "granules",
            PUBLISHED_GRANULES,
            int(summary["granules"]),
            note="Published as a lower bound",
        )
    )
    return findings_table(rows, bool(summary.attrs.get("simulated")))


def coverage_notes(summary: xr.Dataset) -> list[str]:
    """Sentences on what the day lacks."""
    granules, missing = int(summary["granules"]), int(summary.attrs["missing_granules"])
    with_l1c, with_basis = summary["granules_with"].sel(treatment=["nasa_l1c", "pc20"]).values
    notes = [f"Granules: {granules} used, {missing} missing."]
    if with_l1c == 0:
        notes.append("No L1C file, so the L1C product is omitted.")
    elif with_l1c < granules:
        notes.append(f"The L1C product covers {with_l1c} of them.")
    if with_basis < granules:
        notes.append(f"{granules - with_basis} had too few footprints or channels for principal components.")
    erratic = completed(summary)["granules_erratic"].to_series().loc[lambda count: count > 0]
    if len(erratic):
        named = ", ".join(
            f"channel {channel} in {count} of {granules} granules"
            for channel, count in erratic.nlargest(MOST_NAMED).items()
        )
        more = f", and {len(erratic) - MOST_NAMED} more" if len(erratic) > MOST_NAMED else ""
        notes.append(f"Left out as erratic: {named}{more}.")
    return notes
