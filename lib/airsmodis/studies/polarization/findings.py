"""The slides' main claims, beside this run's numbers."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.studies.polarization import published, tables

ASSUMED = "Ours rests on a sample of granules and on assumed terms, so it does not test the slides' value."
ROLL_SENTENCES = {
    "time_dependent": "With coefficients that follow the trend, a roll's view of deep space has an error "
    "of {} at 220 K",
    "fixed": "Fixed coefficients leave {}",
    "ignored": "Ignoring the polarization leaves {}",
}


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
        claim = f"Roll error at 220 K, {words}"
        if calibration not in roll:
            says = "This run has no roll in which to test the coefficients" * (calibration == "fixed")
            return Finding(claim, "K", None, None, note="This run has no roll that could test it.", says=says)
        return Finding(
            claim,
            "K",
            None,
            roll[calibration],
            note="This is the median absolute error.",
            says=ROLL_SENTENCES[calibration],
        )

    return findings_table(
        [
            Finding(
                "Largest trend of the polarization",
                "% a year",
                published.LARGEST_TREND_PERCENT,
                trends.trend_percent,
                trends.get("injected_trend_percent"),
                "Each module's trend is the median over its channels.",
                "The largest trend of any detector module's polarization is {}",
            ),
            *map(roll_error, ("time_dependent", "fixed", "ignored")),
            Finding(
                "Roll error with time-dependent coefficients, relative to fixed ones",
                "times",
                1.0,
                roll.get("time_dependent", np.nan) / roll.get("fixed", np.nan),
                note="The slides find it smaller, and give no number.",
                bound="at most",
            ),
            Finding(
                "Uncertainty at 220 K, median module",
                "K",
                float(np.median(tables.published_220_k())),
                pd.Series(totals).median(),
                note=ASSUMED,
                comparable=False,
            ),
            Finding(
                "Uncertainty at 200 K, module M-01a",
                "K",
                published.ERROR_K["M1a"][0],
                coldest["M1a"],
                note=ASSUMED,
                comparable=False,
            ),
        ],
        bool(budget.attrs.get("simulated")),
    )
