"""The paper's main numbers, beside this run's."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.drawing.remarks import sentence
from airsmodis.studies.common.findings import RELATIVE_TOLERANCE, Finding, findings_table
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import nearest_paper_day
from airsmodis.studies.uniform.notes import FOOTPRINTS_A_DAY, NEARLY_WHOLE
from airsmodis.studies.uniform.tables import Days, band_results, change, shown

AGREEMENT_K = 0.1  # the paper's bound on a difference, or on its change, beyond the uncertainty
BAND_COUNT_TOLERANCE = 2
EDGE_CLAIM = "Band 36: AIRS − MODIS at +48° minus that at nadir"
EDGE_FOOTPRINTS, NADIR_FOOTPRINTS = np.s_[-3:], np.s_[40:50]


def findings(days: Days, corrections: pd.DataFrame | None = None) -> pd.DataFrame:
    """`corrections` is the table of `beside_published`, if the run has the instruments' tables."""
    days = shown(days)
    day, date = days[0], days[0].attrs["day"]
    results, paper = band_results(day), published.TABLE[nearest_paper_day(date)]

    def difference(band: int, note: str) -> Finding:
        found, printed = (table.loc[band, "difference_k"] for table in (results, paper))
        claim = f"Mean AIRS − MODIS in band {band}"
        return Finding(claim, "K", printed, found, note=f"This is for {date}, {note}.", tolerance=AGREEMENT_K)

    def shift(number: int, says: str) -> Finding:
        band = day.sel(band=number)
        value, injected = float(band["shift_value"]), float(band["injected_shift"])
        uncertainty, statistical = float(band["shift_uncertainty"]), float(band["shift_statistical"])
        note = sentence(
            "Its uncertainty is {:.2f} cm-1, of which {:.3f} is statistical and the rest assumed.",
            uncertainty,
            statistical,
        )
        printed = published.SHIFTS[number]
        tolerance = max(2 * uncertainty, 0 if np.isfinite(injected) else RELATIVE_TOLERANCE * printed)
        return Finding(
            f"Shift of band {number}'s response", "cm-1", printed, value, injected, note, says, tolerance
        )

    share = int(day["granule_footprints"].sum()) / FOOTPRINTS_A_DAY
    sample = f", from {100 * share:.2g}% of its footprints" * (share < NEARLY_WHOLE)
    number, band_36 = published.SHIFT_BAND, day.sel(band=36)
    agreeing, printed = (
        count_agreeing(each["difference_k"], each["uncertainty_k"]) for each in (results, paper)
    )
    rows = [
        shift(number, f"On {date}{sample}, the fitted shift of MODIS band {number}'s response is {{}}"),
        difference(number, "with the nominal response"),
        Finding(f"Mean AIRS − MODIS in band {number}, with its response shifted", "K", published.SHIFTED_K[0],
                float(day["mean"].sel(band=number, correction="scene_shifted")), tolerance=AGREEMENT_K,
                note="Each has its own shift, and this run has a convolution correction for each scene."),
        shift(27, "That of band 27 is {}"),
        difference(31, "in the 11 µm window"),
        Finding(f"{EDGE_CLAIM}, with its response shifted", "K", None, *_scan_edge(band_36, "scene_shifted"),
                "The shift removes the effect of cooler scenes at the limb, and leaves the bias with "
                "scan angle.",
                "Band 36's bias at the edge of the scan is {}" * bool(day.attrs["simulated"])),
        Finding(f"{EDGE_CLAIM}, with its nominal response", "K", published.SCAN_ENDS_K[36, 1][0],
                _scan_edge(band_36, day.attrs["applied"])[0], tolerance=AGREEMENT_K,
                note="This is the paper's measure, which it gives at +49.5°."),
        Finding("Bands that agree to 0.1 K", "of 14", printed, agreeing, tolerance=BAND_COUNT_TOLERANCE,
                note="This allows for the uncertainty. The published count is for "
                     f"{nearest_paper_day(date)}, and is compared only if every band has a value.",
                says="The number of bands that agree to 0.1 K is {}" * (not day.attrs["simulated"]),
                comparable=bool(results["difference_k"].notna().all())),
    ]  # fmt: skip
    if len(days) == 2:
        ours, printed = (
            count_agreeing(each["change_k"], each["change_uncertainty_k"])
            for each in (change(results, band_results(days[1])), published.CHANGE)
        )
        claim, note = "Bands that change by 0.1 K or less between days", "This allows for the uncertainty."
        rows.append(Finding(claim, "of 14", printed, ours, note=note, tolerance=BAND_COUNT_TOLERANCE))
    if corrections is not None and len(real := corrections[corrections["right_epoch"]]):
        worst = np.sqrt((real["difference_k"] ** 2).groupby(real["day"]).mean().max())
        claim = "Convolution corrections: RMS difference from Table 1"
        note = "This is the worse day, from real instrument tables, with the published sign reversed."
        says = (
            "From real instrument tables, this run's convolution corrections match the negated Table 1 "
            "to {} RMS"
        )
        rows.insert(0, Finding(claim, "K", None, worst, note=note, says=says))
    return findings_table(rows, bool(day.attrs["simulated"]))


def _scan_edge(band: xr.Dataset, correction: str) -> tuple[float, float]:
    """The difference at the scan's edge minus that at nadir: as found, and as injected."""
    count, mean = (band[f"scan_angle_{name}"].sel(correction=correction) for name in ("count", "mean"))
    edge, nadir = (
        [float(values[part].weighted(count[part]).mean()) for values in (mean, band["injected_scan_bias"])]
        for part in (EDGE_FOOTPRINTS, NADIR_FOOTPRINTS)
    )
    return edge[0] - nadir[0], edge[1] - nadir[1]


def count_agreeing(difference_k: pd.Series, uncertainty_k: pd.Series) -> int | None:
    """The bands within AGREEMENT_K of zero, beyond their uncertainty; None if no band has a value."""
    excess = difference_k.abs() - uncertainty_k
    return int((excess <= AGREEMENT_K + 1e-9).sum()) if excess.notna().any() else None
