"""The numbers of Figures 12 to 15, and the study's tables, from its summaries."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import false_discovery_control

from airsmodis.moments import deviation, moments, ratio, rms
from airsmodis.reconstruction.cleaning import REPLACED, Reason
from airsmodis.studies.nonuniform.improvement import CONFIDENCE

CONTRAST_BINS = 12
FEWEST_IN_BIN = 5
APPARENT_NOISE_K = 0.05  # of ΔT, in the paper's Figure 15
ROUGHEST_FRACTION = 0.1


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
    """Figures 14 and 15, for every channel.

    `verdict` is better, worse or unclear, with the false discovery rate over the usable channels held to
    5% by Benjamini and Yekutieli's rule, which allows any dependence between channels.
    """
    names = ["wavenumber", "usable", "footprints", "not_positive", "bias_k", "spread_k"]
    names += ["delta_t_k", "low_k", "high_k", "p_value"]
    table = pd.DataFrame({name: summary[name].values for name in ["channel", *names]})
    tested = (table["usable"] & table["p_value"].notna()).to_numpy()
    significant = np.zeros(len(table), dtype=bool)
    if tested.any():
        significant[tested] = false_discovery_control(table["p_value"][tested], method="by") < 1 - CONFIDENCE
    table["verdict"] = np.select(
        [~tested, ~significant, table["delta_t_k"] > 0], ["not tested", "unclear", "better"], "worse"
    )
    return table


def verdict_counts(channels: pd.DataFrame) -> pd.DataFrame:
    """How many usable channels are better and worse, by three tests of rising strictness."""
    tested = channels[channels["verdict"] != "not tested"]
    better, worse = tested["verdict"] == "better", tested["verdict"] == "worse"
    large = tested["delta_t_k"].abs() > APPARENT_NOISE_K
    tests = {
        "The 95% interval excludes zero": (tested["low_k"] > 0, tested["high_k"] < 0),
        "False discovery rate of 5%": (better, worse),
        "False discovery rate of 5%, and over 50 mK": (better & large, worse & large),
    }
    return pd.DataFrame(
        {"Test": name, "Better": up.sum(), "Worse": down.sum(), "Neither": len(tested) - (up | down).sum()}
        for name, (up, down) in tests.items()
    )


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


def claim_table(summary: xr.Dataset, replacements: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    """The paper's numeric claims beside this run's values."""
    contrast = summary["contrast"].values
    rough = comparison_spread(summary, contrast >= np.nanquantile(contrast, 1 - ROUGHEST_FRACTION))
    disc, weighted, corrected = (
        np.array(rough.get(name, np.nan)) for name in ("l1b_disc", "l1b", "corrected")
    )
    every = channel_table(summary)
    channels, worse = every[every["usable"]], verdict_counts(every)["Worse"]
    replaced = replacements.set_index("Values")
    fewer = replaced["Reduction (%)"]
    outliers = replaced.loc["Outliers in the footprint of Figure 11"]
    studied = f"channel {summary.attrs['studied_channel']}, in the tenth of footprints of highest contrast"
    claims = [
        (f"Gain in {studied}", "above 5", _number(ratio(disc, corrected), 1)),
        (
            "Share of that gain from weighting MODIS (%)",
            "15 to 20",
            _number(100 * ratio(disc - weighted, disc - corrected), 0),
        ),
        ("Largest residual bias (mK)", "under 60", _number(1000 * channels["bias_k"].abs().max(), 0)),
        ("Lowest ΔT (K)", "-0.15", _number(channels["delta_t_k"].min(), 2)),
        ("Highest ΔT (K)", "1.2", _number(channels["delta_t_k"].max(), 2)),
        ("Channels significantly worse", "fewer than 10", str(worse[1])),
        ("Channels significantly worse, by over 50 mK", "fewer than 10", str(worse[2])),
        ("Fewer replacements of all kinds (%)", "12", _number(fewer["All replacements"], 1)),
        (
            "Fewer replacements for inhomogeneity (%)",
            "90",
            _number(fewer["Outlier in a nonuniform scene"], 1),
        ),
        ("Channels with more replacements", "11", str(channels_replaced_more(summary))),
        (
            "Outliers in Figure 11, before and after",
            "3 and 149",
            f"{outliers['L1B']:.0f} and {outliers['Corrected']:.0f}",
        ),
        ("Change from using the nearest band (%)", "under 10", _number(bands["Change (%)"].iloc[-1], 0)),
    ]
    return pd.DataFrame(claims, columns=["Claim", "Published", "This run"])


def _number(value: float | np.ndarray, decimals: int) -> str:
    return f"{value:z.{decimals}f}" if np.isfinite(value) else "undefined"
