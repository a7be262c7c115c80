"""The comparison's tables, and the numbers of its figures. A version 1 summary may lack some variables."""

from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.assessment.details import centroids_mdeg
from airsmodis.instrument.airs import MODULES, module_of_channel
from airsmodis.instrument.psf import AXES
from airsmodis.numerics.moments import moments, rms
from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.comparison.variants import (
    DEFAULTS,
    EQUATION_2,
    LEARNED,
    MISMEASURED,
    MULTIBAND,
    UNCORRECTED,
    label,
)

HARM_K = 0.01
FURTHER_K = 0.05  # of the residual at high contrast, which needs no truth
CHANNEL_MEASURES = ("reconstruction_residual", "error")
NOISE = "noise alone"
CLAIMS = {
    "error_k": "Error against the truth",
    "channels_harmed": "Channels harmed",
    "consistency_k": "Mismatch of channels",
    "channels_further": "Channels taken further from their reconstruction",
}


def _rms(values: xr.DataArray) -> np.ndarray:
    """Of (variant, anything), for each variant."""
    return rms(moments(values.values.T))


def _usable(summary: xr.Dataset) -> xr.Dataset:
    return summary.isel(channel=summary.usable.values == 1)


def _drawn(summary: xr.Dataset) -> xr.Dataset:
    return summary.isel(variant=summary.drawn.values == 1) if "drawn" in summary else summary


def method_table(summary: xr.Dataset) -> pd.DataFrame:
    usable = _usable(summary)
    table = pd.DataFrame(
        {
            "method": summary.variant.values,
            "overlapping_pairs_k": _rms(summary.pair_spread),
            "module_edges_k": _rms(summary.edge_spread),
            "reconstruction_residual_k": _rms(usable.reconstruction_residual),
            "error_k": np.nan,
            "worst_channel_error_k": np.nan,
            "channels_harmed": pd.NA,
            "consistency_k": summary.consistency.values if "consistency" in summary else np.nan,
            "psfs": summary.psfs.values if "psfs" in summary else "",
        }
    )
    if "error" in summary:
        error = usable.error.values
        table["error_k"], table["worst_channel_error_k"] = _rms(usable.error), np.nanmax(error, axis=1)
        table["channels_harmed"] = (error - error[0] > HARM_K).sum(axis=1)
    residual = usable.reconstruction_residual.values
    table["channels_further"] = (residual - residual[0] > FURTHER_K).sum(axis=1)
    return table.assign(name=table.method.map(label)).round(4)


def method_notes(summary: xr.Dataset) -> list[str]:
    notes = [
        f"Granule {summary.granule}: {summary.footprints} footprints, {int(summary.usable.sum())} "
        "recommended channels.",
        summary.attrs.get("made_with", f"PSFs, where a row names none: {summary.psf}."),
    ]
    if "error" in summary:
        notes.append("Errors against the truth test the code. Those on flight data will be larger.")
    return notes


def channel_table(summary: xr.Dataset) -> pd.DataFrame:
    columns = {name: summary[name].values for name in ("channel", "wavenumber", "usable", "fit_r2")}
    # The defaults' columns come last, so that the others keep their places.
    for variants in np.split(summary.variant.values, np.flatnonzero(summary.variant == DEFAULTS)):
        for measure in filter(summary.__contains__, CHANNEL_MEASURES):
            columns |= {
                f"{measure}_k: {name}": summary[measure].sel(variant=name).values for name in variants
            }
    before, after = summary.reconstruction_residual.where(summary.usable == 1).values[:2]
    more = {"module": module_of_channel(summary.channel), "residual_removed_k": before - after}
    return pd.DataFrame(columns | more).round(4)


def findings(summary: xr.Dataset) -> pd.DataFrame:
    """For each method, its error and the channels that it harms; without a truth, the nearest measures."""
    methods, channels = method_table(summary).set_index("method"), int(summary.usable.sum())
    if "error" in summary:
        measures, count, harms = ["error_k", "consistency_k"], "channels_harmed", "harms {}"
        first = (
            f"Over {channels} channels of one granule, L1B's RMS error against the truth is {{}}. A channel "
            f"is counted as harmed if its error grows by over {HARM_K} K"
        )
    else:
        measures, count, harms = ["consistency_k"], "channels_further", "worsens {}"
        first = (
            "The true spectra are unknown, so the measure is the mismatch between channels that should "
            f"agree, at high contrast. In one granule of L1B it is {{}}. Of {channels} channels, one is "
            f"counted as worsened if it ends over {FURTHER_K} K further from a principal-component "
            "reconstruction"
        )
    psfs = methods.psfs.to_dict()
    subjects = {
        EQUATION_2: f"The PSFs are {psfs.get(EQUATION_2)}. With them, equation 2",
        MULTIBAND: "With the same PSFs, multiband",
        DEFAULTS: "With the defaults of `airsmodis correct`, which learn PSFs from the granule, equation 2",
    }
    if psfs.get(LEARNED) != psfs.get(MULTIBAND):
        subjects[LEARNED] = f"With PSFs {psfs.get(LEARNED)}, multiband"

    def finding(name: str, column: str, says: str) -> Finding:
        claim, unit = f"{CLAIMS[column]}: {label(name)}", "channels" if column == count else "K"
        leads = column == measures[0]
        note = f"The PSFs are {psfs[name]}." if psfs[name] and leads else ""
        return Finding(claim, unit, None, methods[column][name], note=note, says=says if leads else "")

    rows = [finding(UNCORRECTED, column, first) for column in measures]
    for name in filter(psfs.__contains__, subjects):
        harmed = methods[count][name]
        says = f"{subjects[name]} leaves {{}} and {harms.format(harmed)} channel{'s' * int(harmed != 1)}"
        rows += [finding(name, column, says) for column in (*measures, count)]
    return findings_table(rows, bool(summary.attrs.get("simulated")))


def mismeasured_errors(summary: xr.Dataset) -> xr.Dataset:
    return _usable(summary)[["error"]].sel(variant=[UNCORRECTED, EQUATION_2, MULTIBAND, *MISMEASURED])


def channel_errors(summary: xr.Dataset) -> xr.Dataset:
    return _drawn(_usable(summary))[[name for name in CHANNEL_MEASURES if name in summary]]


def seam_spreads(summary: xr.Dataset) -> pd.DataFrame:
    """For each method and each place where two modules meet, the RMS of its pairs' spreads."""
    meetings = list(pairwise(MODULES))
    centres = np.array([(lower.high_wavenumber + upper.low_wavenumber) / 2 for lower, upper in meetings])
    summary, rows = _drawn(summary), []
    for dim, measure in {"pair": "overlapping pair", "edge": "module edge"}.items():
        wavenumber = summary[f"{dim}_wavenumber"].values
        spreads = dict(zip(summary.variant.values, summary[f"{dim}_spread"].values, strict=True))
        spreads |= {NOISE: summary[f"{dim}_noise"].values} if f"{dim}_noise" in summary else {}
        meeting = np.abs(wavenumber[:, None] - centres).argmin(axis=1)
        for index in np.unique(meeting):
            here, modules = meeting == index, " and ".join(module.name for module in meetings[index])
            for method, spread in spreads.items():
                rows.append(
                    [measure, wavenumber[here].mean(), method, float(rms(moments(spread[here]))), modules]
                )
    return pd.DataFrame(rows, columns=["measure", "wavenumber", "method", "spread_k", "modules"])


def centroids(summary: xr.Dataset) -> pd.DataFrame:
    source = summary.rename({f"tabulated_{axis}": f"table_centroid_{axis}" for axis in AXES})
    frames = [centroids_mdeg(source, axis, summary.usable.values == 1).assign(axis=axis) for axis in AXES]
    return pd.concat(frames).dropna().reset_index()
