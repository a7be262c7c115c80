"""The paper's main numbers beside this run's, and beside the simulator's true ones."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.instrument.psf import AXES
from airsmodis.studies.boresight import published, tables
from airsmodis.studies.boresight.alignment import centroid_spread_deg, preflight_source
from airsmodis.studies.boresight.differences import pair_samples, statistics
from airsmodis.studies.common.findings import Finding, findings_table


def findings(
    images: xr.Dataset, alignment: xr.Dataset, pairs: Sequence[Sequence[int]], scatter: dict[str, float]
) -> pd.DataFrame:
    """`scatter` is the last pair's `typical_scatter`."""
    aligned, offset = (pairs[0][0], pairs[0][1]), (pairs[-1][0], pairs[-1][1])
    spreads = {name: scatter[name] for name in ("gaussian_k", "spread_k")}
    budget = tables.budget_table(images, alignment, offset, spreads).set_index("quantity")
    rows = [
        Finding(claim, unit, step["published"], step["spread_k"],
                note=f"From the RMS; {step['gaussian_k']:.2g} by the paper's Gaussian-equivalent measure")
        for claim, unit, step in (
            ("Typical scene gradient", "K/km", budget.loc["gradient_k_per_km"]),
            ("Scene noise of 3 × 3 footprints", "K", budget.loc["scene_noise_3x3_k"]),
        )
    ]  # fmt: skip
    spread = centroid_spread_deg(alignment, preflight_source(alignment))
    true = centroid_spread_deg(alignment, "injected") if "injected" in alignment.source else [None, None]
    for axis, printed, found, injected in zip(AXES, published.CENTROID_SPREAD_DEG, spread, true, strict=True):
        claim = f"Spread of the centroids along {axis}"
        rows.append(Finding(claim, "degree", printed, found, injected, "Without outliers"))
    name = f"{offset[0]} − {offset[1]}"
    rows.append(
        Finding(f"Boresight offset, channels {name}", "degree", published.PAIR_OFFSET_DEG.get(offset),
                tables.pair_offset(alignment, offset), tables.pair_offset(alignment, offset, "injected"))
    )  # fmt: skip
    for pair, word in ((offset, "poorly aligned"), (aligned, "well-aligned")):
        before, after = (
            statistics(pair_samples(images, pair, stage))["spread_k"] for stage in ("l1b", "corrected")
        )
        note = f"{after:.2f} K after the MODIS correction" if np.isfinite(after) else ""
        claim = f"Scatter of the {word} pair, {pair[0]} − {pair[1]}"
        rows.append(Finding(claim, "K", published.PAIR_SPREAD_K.get(pair), before, note=note))
    meeting = tables.specification_table(alignment).iloc[0]
    claim = f"Channel pairs that agree to {published.SPECIFIED_CIJ:.0%}"
    rows.append(
        Finding(
            claim, "%", None, meeting["meeting_percent"], note="Specified for all pairs. The measure is ours"
        )
    )
    return findings_table(rows, bool(images.attrs.get("simulated")))
