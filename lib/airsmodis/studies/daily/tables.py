"""A merged summary's bias and RMS, as tables."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import stdtrit

from airsmodis.drawing.remarks import sentence
from airsmodis.instrument.airs import SCANS
from airsmodis.numerics.moments import mean, moments, ratio, rms
from airsmodis.studies.common.findings import RELATIVE_TOLERANCE, Finding, findings_table
from airsmodis.studies.daily import latitudes
from airsmodis.studies.daily.summary import GROUPS, METHODS, completed, usable_channels

CHANGED_K = 0.1
PUBLISHED_GRANULES = 200
FEWEST_GRANULES = 4  # with fewer, the sampling error is so uncertain that any bias would agree with none
SHORT_SCANS = 0.9 * SCANS
NO_BIAS_MK = 10.0  # the least tolerance of the slides' "no bias", which is read from a figure
NAMES = {
    "corrected": "the correction",
    "nasa_l1c": "L1C",
    "l1c_like": "the L1C-like cleaning",
    "pc20": "the 20-component reconstruction",
}
POLAR_WARNING = (
    "This run uses the paper's geometry, which removes little or no error poleward of 60°. "
    "For a whole day, set `correction.geometry` to line-of-sight."
)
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


def _bias_finding(summary: xr.Dataset, group: str, method: str, words: str, says: str = "") -> Finding:
    """The RMS over the usable channels of their bias. "No bias" agrees within the sampling error."""
    channels = by_channel(summary, group).query(f"usable and method == {method!r}")
    bias, error = 1000 * rms(moments(channels[["bias_k", "bias_error_k"]].to_numpy(float)))
    claim, note = f"Bias of {NAMES[method]} at {group} contrast", f"The slides find {words}."
    if np.isfinite(error):
        note += f" The standard error is {error:.1f} mK."
    if method != "corrected":
        return Finding(claim, "mK", None, bias, note=note, says=says)
    ideal = mean(summary["ideal_sums"].sel(group=group).values)[usable_channels(summary).values]
    if np.isfinite(injected := 1000 * float(rms(moments(ideal)))):
        note += " The ideal correction has a mean too, since cloud edges do not cancel in a small sample."
        return Finding(
            claim, "mK", 0, bias, injected, note, says, max(NO_BIAS_MK, RELATIVE_TOLERANCE * injected)
        )
    granules = int(summary["granules"])
    chance = stdtrit(granules - 1, 0.975) * error if granules >= FEWEST_GRANULES else np.nan
    note += f" The tolerance is the 95% range of sampling error, which needs {FEWEST_GRANULES} granules."
    return Finding(claim, "mK", 0, bias, None, note, says, np.maximum(NO_BIAS_MK, chance))


def _changed_finding(low: pd.DataFrame, method: str, words: str, says: str) -> Finding:
    channels = low[low["method"] == method]
    changed, note = channels["rms_k"] > CHANGED_K, f"The slides find that {words}."
    if changed.any():
        note += f" Of these channels, {(changed & ~channels['usable']).sum()} are unusable"
        resampled = (changed & (channels["kept_rms_k"] > CHANGED_K)).sum()
        note += f", and resampling alone moves {resampled}." if resampled else "."
    says = says if len(changed) else f"This run has no {NAMES[method]} file to compare"
    claim = f"Channels that {NAMES[method]} changes by over {CHANGED_K} K at low contrast"
    return Finding(claim, "channels", None, changed.sum() if len(changed) else None, note=note, says=says)


def findings(summary: xr.Dataset) -> pd.DataFrame:
    """The slides give their conclusions in words, so most rows have no published number."""
    summary = completed(summary)
    granules, low = int(summary["granules"]), by_channel(summary, "low")
    sample = f"{granules} granule" + "s" * (granules > 1)
    sample += (
        f" of {scans:.0f} scans each" if (scans := float(summary["scans"]) / granules) < SHORT_SCANS else ""
    )
    chance = ", and so small a sample has a bias by chance" if granules < PUBLISHED_GRANULES / 4 else ""
    polar = latitudes.by_zone(latitudes.by_zone_and_channel(summary)).iloc[-1]
    rows = [
        _bias_finding(summary, "high", "corrected", "no bias",
                      f"The day has {sample}{chance}. At high contrast the correction's bias against L1B "
                      f"is {{}}"),
        _bias_finding(summary, "low", "corrected", "no bias", "At low contrast it is {}"),
        _bias_finding(summary, "high", "nasa_l1c", "a small bias"),
        _bias_finding(summary, "high", "pc20", "a slightly larger bias than L1C's"),
        _changed_finding(low, "nasa_l1c", "L1C changes many more channels than the correction",
                         f"At low contrast, L1C changes {{}} channels by over {CHANGED_K} K"),
        _changed_finding(low, "corrected", "the correction leaves channels that are bad in other ways",
                         f"The correction changes {{}} channels by over {CHANGED_K} K at low contrast"),
        Finding("Granules", "granules", PUBLISHED_GRANULES, granules, comparable=False,
                note="The slides use over 200. This is the size of the sample, and not a result."),
        Finding("Difference from the reconstruction poleward of 60°, once "
                "corrected", "K", None, polar["residual_after_k"],
                note=sentence("It is {:.2f} K in L1B. Both are at high contrast, and "
                              "include noise.", polar["residual_before_k"])),
    ]  # fmt: skip
    return findings_table(rows, bool(summary.attrs.get("simulated")), "the ideal correction's")


def coverage_notes(summary: xr.Dataset) -> list[str]:
    """Sentences on what the day lacks."""
    granules, missing = int(summary["granules"]), int(summary.attrs["missing_granules"])
    with_l1c, with_basis = summary["granules_with"].sel(treatment=["nasa_l1c", "pc20"]).values
    notes = [f"Granules: {granules} used, {missing} missing."]
    if (scans := float(completed(summary)["scans"]) / granules) < SHORT_SCANS:
        notes.append(f"They are short, with {scans:.0f} scans on average in place of {SCANS}.")
    if with_l1c == 0:
        notes.append("There is no L1C file, so the L1C product is omitted.")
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
