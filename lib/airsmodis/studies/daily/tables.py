"""A merged summary's bias and RMS, as tables."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.moments import mean, ratio, rms
from airsmodis.studies.daily.summary import GROUPS, METHODS

CHANGED_K = 0.1


def available_methods(summary: xr.Dataset) -> list[str]:
    return [method for method in METHODS if summary["granules_with"].sel(treatment=method) > 0]


def by_channel(summary: xr.Dataset, group: str) -> pd.DataFrame:
    """Bias and RMS against L1B, in K: a row for each method and channel."""
    frames = []
    for method in available_methods(summary):
        part = summary.sel(group=group, treatment=method)
        sums = part["sums"].values
        columns = {
            "method": method,
            "channel": part["channel"].values,
            "wavenumber": part["wavenumber"].values,
            "usable": 2 * part["granules_unusable"].values < part["granules"].values,
            "bias_k": mean(sums),
            "rms_k": rms(sums),
            "footprints": sums[0].astype(int),
            "not_positive": part["not_positive"].values,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def overview(summary: xr.Dataset) -> pd.DataFrame:
    """A row for each contrast group and method, over the channels that are usable in most granules."""
    rows = []
    for group in GROUPS:
        part = summary.sel(group=group)
        for method, channels in by_channel(summary, group).query("usable").groupby("method", sort=False):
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
                }
            )
    return pd.DataFrame(rows).round(3)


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
    return notes
