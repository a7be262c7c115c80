"""The paper's main numbers beside this run's, and beside the simulator's true ones."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.drawing.remarks import sentence
from airsmodis.instrument.psf import AXES
from airsmodis.studies.boresight import published, tables
from airsmodis.studies.boresight.alignment import centroid_spread_deg, offsets_note, preflight_source
from airsmodis.studies.boresight.differences import STAGES, pair_samples, statistics
from airsmodis.studies.boresight.scene_noise import gradient_k_per_km
from airsmodis.studies.common.findings import Finding, findings_table

SAME_DEG = 1e-4  # the channel table's precision


def findings(
    images: xr.Dataset, alignment: xr.Dataset, pairs: Sequence[Sequence[int]], scatter: dict[str, float]
) -> pd.DataFrame:
    """`scatter` is the last pair's `typical_scatter`."""
    aligned, offset = (pairs[0][0], pairs[0][1]), (pairs[-1][0], pairs[-1][1])
    name, printed_offset = f"{offset[0]} and {offset[1]}", published.PAIR_OFFSET_DEG.get(offset)
    spreads = {name: scatter[name] for name in ("gaussian_k", "spread_k")}
    budget = tables.budget_table(images, alignment, offset, spreads).set_index("quantity")
    gradient, noise = budget.loc["gradient_k_per_km"], budget.loc["scene_noise_3x3_k"]
    at_printed = {key: gradient_k_per_km(value, printed_offset or 0) for key, value in spreads.items()}
    gaussian = "It is {:.2f} K/km by the paper's Gaussian-equivalent standard deviation."
    own_offset = tables.pair_offset(alignment, offset)
    rows = [
        Finding("Typical scene gradient, at the paper's offset", "K/km", gradient["published"],
                at_printed["spread_k"],
                note=sentence("This is the pair's scatter of {:.2f} K over the paper's offset. " + gaussian,
                              scatter["spread_k"], at_printed["gaussian_k"]),
                says=f"At the paper's offset, channels {name} give a scene gradient of {{}}"),
        Finding("Typical scene gradient", "K/km", gradient["published"], gradient["spread_k"],
                note=sentence("This is the same scatter over this run's offset of {:.3f}°, so it differs "
                              "from the row above only by the ratio of the offsets.", own_offset),
                says=f"At this run's own offset of {own_offset:.3f}°, they give {{}}", comparable=False),
        Finding("Scene noise of 3 × 3 footprints", "K", published.MOST_SCENE_NOISE_K, noise["spread_k"],
                note=sentence("The published value is the paper's upper bound; its own estimate "
                              "is {} K.", noise["published"]),
                says="The noise that follows for a retrieval's 3 × 3 footprints is {}", bound="at most"),
    ]  # fmt: skip
    if "injected_scene_k" in images.attrs:
        rows.append(
            Finding(f"Scatter that misalignment adds between channels {name}", "K", None,
                    statistics(pair_samples(images, offset))["scene_k"], images.attrs["injected_scene_k"],
                    "This run's value is the granule's scatter without detector noise, as the paper "
                    "reads it.",
                    "In the imaged granule, the scatter that the paper's method attributes to "
                    "misalignment is {}")
        )  # fmt: skip
    rows += _centroid_findings(alignment, offset)
    for pair, word in ((offset, "poorly aligned"), (aligned, "well-aligned")):
        before, after = (statistics(pair_samples(images, pair, stage))["spread_k"] for stage in STAGES)
        note = f"It is {after:.2f} K after the MODIS correction." if np.isfinite(after) else ""
        claim = f"Scatter of the {word} pair, {pair[0]} − {pair[1]}"
        rows.append(Finding(claim, "K", published.PAIR_SPREAD_K.get(pair), before, note=note))
    meeting = tables.specification_table(alignment).iloc[0]["meeting_percent"]
    claim = f"Channel pairs that agree to {published.SPECIFIED_CIJ:.0%}"
    note = "All pairs were specified to agree so. The paper gives no measure, and ours is strict."
    rows.append(Finding(claim, "%", None, meeting, note=note))
    return findings_table(rows, bool(images.attrs.get("simulated")))


def _centroid_findings(alignment: xr.Dataset, pair: tuple[int, int]) -> list[Finding]:
    """A run that is given the true tophats has nothing to recover, and so shows no injected value."""
    source = preflight_source(alignment)
    found = [*centroid_spread_deg(alignment, source), tables.pair_offset(alignment, pair)]
    true, note = [np.nan] * 3, offsets_note(alignment)
    error = alignment.centroid_deg.reindex(source=[source, "injected"]).diff("source")
    if (abs(error) > SAME_DEG).any():
        true = [*centroid_spread_deg(alignment, "injected"), tables.pair_offset(alignment, pair, "injected")]
    claims = [
        *(f"Standard deviation of the centroids along {axis}" for axis in AXES),
        f"Boresight offset, channels {pair[0]} − {pair[1]}",
    ]
    printed = [*published.CENTROID_SPREAD_DEG, published.PAIR_OFFSET_DEG.get(pair)]
    notes = ["Outliers are left out.", "Outliers are left out.", note]
    return [
        Finding(claims[row], "degree", printed[row], found[row], true[row], notes[row]) for row in range(3)
    ]
