"""The slides' main claims, beside this run's numbers."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.polarization import published, tables

ASSUMED = "from a sample of granules, and partly assumed"


def findings(
    fit: xr.Dataset, errors: xr.Dataset, budget: xr.Dataset, truth: xr.Dataset | None
) -> pd.DataFrame:
    """`truth` holds the injected amplitudes and trends of a simulated run."""
    roll = tables.roll_table(errors).query("module == 'all'").set_index("calibration").median_size_k
    percent = tables.coefficient_table(fit, truth).set_index("module").filter(like="trend_percent")
    trends = percent.groupby("module", observed=True).median().abs().max()
    totals = tables.contribution_table(budget).total.to_numpy()
    coldest = tables.scaled_error_table(totals).set_index("module").error_200_k

    def roll_error(calibration: str) -> Finding:
        words = tables.CALIBRATION_NAMES[calibration].lower()
        note = "median size" if calibration in roll else "not tested in this run"
        return Finding(f"Roll error at 220 K, {words}", "K", None, roll.get(calibration), note=note)

    return findings_table(
        [
            Finding(
                "Largest trend of the polarization",
                "% a year",
                published.LARGEST_TREND_PERCENT,
                trends.trend_percent,
                trends.get("injected_trend_percent"),
                "of the modules' medians",
            ),
            *map(roll_error, ("time_dependent", "fixed", "ignored")),
            Finding(
                "Uncertainty at 220 K, median module",
                "K",
                float(np.median(tables.published_220_k())),
                pd.Series(totals).median(),
                note=ASSUMED,
            ),
            Finding(
                "Uncertainty at 200 K, module M1a",
                "K",
                published.ERROR_K["M1a"][0],
                coldest["M1a"],
                note=ASSUMED,
            ),
        ],
        bool(budget.attrs.get("simulated")),
    )
