"""The paper's main numbers, beside this run's."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import nearest_paper_day
from airsmodis.studies.uniform.tables import Days, band_results, change, shown

STEADY_K = 0.1  # the paper's bound on the change between its days, beyond the uncertainty
EDGE_FOOTPRINTS, NADIR_FOOTPRINTS = np.s_[-3:], np.s_[40:50]


def findings(days: Days, corrections: pd.DataFrame | None = None) -> pd.DataFrame:
    """`corrections` is the table of `beside_published`, if the run has the instruments' tables."""
    days = shown(days)
    day, date = days[0], days[0].attrs["day"]
    results, paper = band_results(day), published.TABLE[nearest_paper_day(date)]

    def difference(band: int, note: str) -> Finding:
        found, printed = (table.loc[band, "difference_k"] for table in (results, paper))
        return Finding(f"Mean AIRS − MODIS in band {band}", "K", printed, found, note=f"{date}; {note}")

    def shift(number: int) -> Finding:
        band = day.sel(band=number)
        value, injected = float(band["shift_value"]), float(band["injected_shift"])
        uncertainty = float(band["shift_uncertainty"])
        note = (
            f"this run's is uncertain by {uncertainty:.2f}" if np.isfinite(value) else "none could be fitted"
        )
        return Finding(
            f"Shift of band {number}'s response", "cm-1", published.SHIFTS[number], value, injected, note
        )

    shifted = day.sel(band=published.SHIFT_BAND, correction="scene_shifted")
    rows = [
        shift(published.SHIFT_BAND),
        difference(published.SHIFT_BAND, "nominal response"),
        Finding(
            f"The same with band {published.SHIFT_BAND}'s response shifted",
            "K",
            published.SHIFTED_K[0],
            float(shifted["mean"]),
            note="each by its own shift; this run's is corrected scene by scene",
        ),
        shift(27),
        difference(31, "the 11 µm window"),
        _scan_edge(day.sel(band=36)),
    ]
    if len(days) == 2:
        ours = _steady(change(results, band_results(days[1])))
        claim, note = "Bands that change by 0.1 K or less between days", "allowing for the uncertainty"
        rows.append(Finding(claim, "of 14", _steady(published.CHANGE), ours, note=note))
    if corrections is not None and len(real := corrections[corrections["right_epoch"]]):
        worst = np.sqrt((real["difference_k"] ** 2).groupby(real["day"]).mean().max())
        claim = "Convolution corrections: RMS difference from Table 1"
        rows.insert(
            0, Finding(claim, "K", None, worst, note="real instrument tables, not simulated; worst day")
        )
    return findings_table(rows, bool(day.attrs["simulated"]))


def _scan_edge(band: xr.Dataset) -> Finding:
    """With the shift, which would otherwise add the limb's cooling."""
    count, mean = (band[f"scan_angle_{name}"].sel(correction="scene_shifted") for name in ("count", "mean"))
    edge, nadir = (
        [float(values[part].weighted(count[part]).mean()) for values in (mean, band["injected_scan_bias"])]
        for part in (EDGE_FOOTPRINTS, NADIR_FOOTPRINTS)
    )
    return Finding(
        "Band 36: AIRS − MODIS at +48° less that at nadir",
        "K",
        published.SCAN_ENDS_K[36, 1][0],
        edge[0] - nadir[0],
        edge[1] - nadir[1],
        "this run's with the response shifted; published with the nominal one, at +49.5°",
    )


def _steady(changes: pd.DataFrame) -> int:
    return int((changes["change_k"].abs() - changes["change_uncertainty_k"] <= STEADY_K + 1e-9).sum())
