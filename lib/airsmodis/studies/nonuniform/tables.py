"""The numbers of Figures 12 to 15, and the study's tables, from its summaries."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import false_discovery_control

from airsmodis.numerics.moments import deviation, moments, ratio, rms
from airsmodis.studies.common.reconstruction.cleaning import REPLACED, Reason
from airsmodis.studies.nonuniform.granule import OTHER
from airsmodis.studies.nonuniform.improvement import CONFIDENCE
from airsmodis.studies.nonuniform.published import APPARENT_NOISE_K

CONTRAST_BINS = 12
FEWEST_IN_BIN = 5


def comparison_spread(summary: xr.Dataset, selected: np.ndarray) -> dict[str, float]:
    """The standard deviation of AIRS − MODIS, in K, over some footprints, by comparison."""
    difference = summary["difference"]
    spread = deviation(moments(difference.values[:, selected].T))
    available = np.isfinite(difference.values).any(axis=(1, 2))
    return dict(zip(difference["comparison"].values[available].tolist(), spread[available], strict=True))


def spread_by_contrast(summary: xr.Dataset) -> pd.DataFrame:
    """Figure 12: equal bins from zero to the highest contrast. A thin bin is joined to the one below it."""
    contrast = summary["contrast"].values
    edges = np.linspace(0, np.nanmax(contrast), CONTRAST_BINS + 1)
    rows, upper = [], np.inf
    for lower in edges[-2::-1]:
        selected = (contrast >= lower) & (contrast < upper)
        if selected.sum() >= FEWEST_IN_BIN or (lower == 0 and selected.any()):
            place = {"contrast_k": contrast[selected].mean(), "footprints": selected.sum()}
            rows.append(place | comparison_spread(summary, selected))
            upper = lower
    return pd.DataFrame(rows[::-1])


def spread_by_footprint(summary: xr.Dataset) -> pd.DataFrame:
    """Figure 13."""
    number = np.indices(summary["contrast"].shape)[1] + 1
    return pd.DataFrame([{"footprint": n} | comparison_spread(summary, number == n) for n in number[0]])


def channel_table(summary: xr.Dataset) -> pd.DataFrame:
    """Figures 14 and 15, for every channel. What the summary lacks, such as the truth, is NaN.

    ΔT says only that a channel came closer to band 31, which an added error can also do. So `verdict` is
    better or worse only if ΔT exceeds the paper's noise, and the distance from the reconstruction agrees.
    """
    names = ["channel", "wavenumber", "usable", "footprints", "not_positive", "bias_k", "spread_k"]
    table = pd.DataFrame(
        {name: summary[name].values for name in [*names, "delta_t_k", "low_k", "high_k", "p_value"]}
    )
    added = ["residual_gain_k", "residual_p_value", "ideal_bias_k", "ideal_spread_k", "ideal_delta_t_k"]
    columns = {name: summary[name].values if name in summary else np.nan for name in added}
    before, after = summary["true_error_k"].values if "true_error_k" in summary else (np.nan, np.nan)
    table = table.assign(
        verdict="not tested", **columns, true_error_before_k=before, true_error_after_k=after
    )
    table["delta_t_sign"] = _significant_sign(table["delta_t_k"], table["p_value"].where(table["usable"]))
    table["residual_sign"] = _significant_sign(
        table["residual_gain_k"], table["residual_p_value"].where(table["usable"])
    )
    large = table["delta_t_k"].abs() > APPARENT_NOISE_K
    agreed = (table["delta_t_sign"] * large + table["residual_sign"].fillna(0)).dropna()
    table.loc[agreed.index, "verdict"] = np.select(
        [agreed == 2, agreed == -2], ["better", "worse"], "unclear"
    )
    later = ["recommended", f"{OTHER}_bias_k", f"{OTHER}_delta_t_k"]
    return table.assign(**{name: summary[name].values if name in summary else np.nan for name in later})


def _significant_sign(values: pd.Series, p_value: pd.Series) -> pd.Series:
    """1, -1, or 0 if not significant; NaN without a p-value.

    Benjamini and Yekutieli's rule holds the false discovery rate to 5%, whatever links the channels.
    """
    tested = p_value.dropna()
    significant = false_discovery_control(tested, method="by") < 1 - CONFIDENCE if len(tested) else False
    return (np.sign(values[tested.index]).where(tested.notna() & significant, 0)).reindex(values.index)


def verdict_counts(channels: pd.DataFrame) -> pd.DataFrame:
    """How many usable channels gain and lose by each measure; given the truth, how many of them it belies."""
    tested = channels[channels["verdict"] != "not tested"]
    sign, rate = tested["delta_t_sign"], "False discovery rate of 5%"
    truth = np.sign(tested["true_error_before_k"] - tested["true_error_after_k"])
    tests = [
        ("ΔT", "The 95% interval excludes zero", 1 * (tested["low_k"] > 0) - (tested["high_k"] < 0)),
        ("ΔT", rate, sign),
        ("ΔT", f"{rate}, and over 50 mK", sign * (tested["delta_t_k"].abs() > APPARENT_NOISE_K)),
        ("Distance from the reconstruction", f"{rate}, on the residual", tested["residual_sign"]),
        (
            "Verdict",
            "Both agree, and ΔT is over 50 mK",
            tested["verdict"].map({"better": 1, "worse": -1, "unclear": 0}),
        ),
        ("True error (injected)", "Any change", truth),
    ]
    table = pd.DataFrame(
        {
            "Test": test,
            "Better": (found > 0).sum(),
            "Worse": (found < 0).sum(),
            "Neither": (found == 0).sum(),
            "Measure": measure,
            "Better, but harmed": ((found > 0) & (truth < 0)).sum(),
            "Worse, but helped": ((found < 0) & (truth > 0)).sum(),
        }
        for measure, test, found in tests
        if measure == "ΔT" or found.notna().any()
    )
    return table if truth.notna().any() else table.iloc[:, :-2]


def replacement_table(summary: xr.Dataset, worst_served: tuple[int, int]) -> pd.DataFrame:
    """Section 4.1: what the L1C-like cleaning replaces. `worst_served` is (scan, footprint), from 1."""
    reasons = summary["reasons"].values
    counts = {
        "Dead": reasons[:, Reason.DEAD].sum(axis=1),
        "Flagged": reasons[:, Reason.FLAGGED].sum(axis=1),
        "Noisy": reasons[:, Reason.NOISY].sum(axis=1),
        "Outlier in a uniform scene": reasons[:, Reason.OUTLIER].sum(axis=1),
        "Outlier in a nonuniform scene": reasons[:, Reason.INHOMOGENEITY].sum(axis=1),
        "All replacements": reasons[:, list(REPLACED)].sum(axis=(1, 2)),
        "Bad, but not replaced": reasons[:, Reason.UNREPAIRED].sum(axis=1),
        "Outliers in the footprint of Figure 11": summary["outliers"].values[
            :, *np.subtract(worst_served, 1)
        ],
    }
    before, after = np.array(list(counts.values()), dtype=np.int64).T
    reduction = np.round(100 * ratio(before - after, before), 1)
    reduction[-1] = np.nan  # one footprint's few outliers give no meaningful percentage
    return pd.DataFrame(
        {"Values": list(counts), "L1B": before, "Corrected": after, "Reduction (%)": reduction}
    )


def channels_replaced_more(summary: xr.Dataset) -> int:
    before, after = summary["reasons"].values[:, list(REPLACED)].sum(axis=1)
    return int((after > before).sum())


def band_table(bands: xr.Dataset) -> pd.DataFrame:
    """Section 2.1: a row for each MODIS band that is some channel's nearest, and one for all but band 31."""
    band, sums = bands["band"].values, bands["sums"].values
    used = sums[0, 0] > 0
    groups = {str(number): used & (band == number) for number in np.unique(band[used])}
    rows = []
    for name, channels in (groups | {"All but 31": used & (band != 31)}).items():
        window, nearest, difference = rms(sums[..., channels].sum(axis=-1))
        rows.append(
            {
                "Nearest band": name,
                "Channels": channels.sum(),
                "RMS correction, band 31 (K)": round(window, 4),
                "RMS correction, nearest band (K)": round(nearest, 4),
                "RMS difference (K)": round(difference, 4),
                "Change (%)": np.round(100 * ratio(difference, window), 1),
            }
        )
    return pd.DataFrame(rows)
