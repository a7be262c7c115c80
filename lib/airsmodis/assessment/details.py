"""The numbers behind the page of `airsmodis assess`."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.assessment.consistency import Consistency
from airsmodis.assessment.pairs import ELLIOTT, KINDS
from airsmodis.instrument.airs import module_of_channel
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.numerics.moments import moments, rms

SPREADS = ("before_k", "after_k", "noise_k")
WELL_LEARNED_DEG = 0.003
# This share of a spectrum's changes, the largest, are lowered to the next. A spike that makes a short-wave
# channel read cold multiplies its change in K, and would otherwise decide which footprint changed most.
WINSORISED_SHARE = 0.002


def by_contrast(consistency: Consistency, radiance: np.ndarray) -> pd.DataFrame:
    """Each kind of pair's spreads, in each tenth of the footprints."""
    kinds = np.array([pair.kind for pair in consistency.kept.pairs], dtype=str)
    rows = []
    for tenth in filter(len, consistency.tenths):
        spreads, contrast = consistency.compare(radiance, tenth), consistency.contrast_k[tenth].mean()
        for kind in KINDS:
            rows.append([kind, contrast, *(consistency.overall_k(each, kinds == kind) for each in spreads)])
    return pd.DataFrame(rows, columns=["kind", "contrast_k", *SPREADS]).dropna(subset="before_k")


def by_seam(consistency: Consistency, radiance: np.ndarray) -> pd.DataFrame:
    """The spreads at highest contrast, for each place where two modules meet and each of Elliott's pairs."""
    kept, spreads, rows = consistency.kept, consistency.compare(radiance), []
    seams = [pair.seam for pair in kept.pairs]
    for seam, pair in dict(zip(seams, kept.pairs, strict=True)).items():
        numbers = np.array([pair.one[-1], pair.other[0]]) + 1
        where = " and ".join(map(str, numbers if pair.kind == ELLIOTT else module_of_channel(numbers)))
        wavenumber = kept.wavenumber[np.searchsorted(kept.channels, pair.one[-1])]
        chosen = [other == seam for other in seams]
        rows.append(
            [pair.kind, where, wavenumber, *(consistency.overall_k(each, chosen) for each in spreads)]
        )
    return pd.DataFrame(rows, columns=["kind", "where", "wavenumber", *SPREADS]).dropna(subset="before_k")


def change_k(airs: xr.Dataset, corrected: xr.Dataset) -> np.ndarray:
    """(scan, footprint): the usable channels' winsorised RMS change; NaN where nothing was corrected."""
    wavenumber, usable = airs.wavenumber.values.astype(np.float32), airs.channel_quality.values == 0
    sizes = []
    for before, after, channels in zip(airs.radiance.values, corrected.radiance.values, usable, strict=True):
        change = np.abs((after - before) * kelvin_per_radiance(wavenumber, before)).T[channels]
        if capped := int(WINSORISED_SHARE * len(change)):
            change = np.minimum(change, np.partition(np.nan_to_num(change), -capped - 1, axis=0)[-capped - 1])
        sizes.append(rms(moments(change)))
    return np.where(corrected.correction_flag.values == 0, sizes, np.nan)


def pointing_mdeg(corrected: xr.Dataset, axis: str) -> pd.DataFrame:
    """By footprint, from 1. A file with no variable `pointing_<axis>` has one value, in its attributes."""
    columns = {
        column: 1000 * np.asarray(corrected.get(name, corrected.attrs.get(f"{name}_deg", np.nan)))
        for column, name in (("offset", f"pointing_{axis}"), ("uncertainty", f"pointing_{axis}_uncertainty"))
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(1, corrected.sizes["footprint"] + 1))


def centroids_mdeg(source: xr.Dataset, axis: str, usable: np.ndarray) -> pd.DataFrame:
    """By channel: `centroid_<axis>`, its uncertainty and the table's. Those poorly learned are left out."""
    names = {
        "tabulated_mdeg": f"table_centroid_{axis}",
        "learned_mdeg": f"centroid_{axis}",
        "uncertainty_mdeg": f"centroid_{axis}_uncertainty",
    }
    columns = {new: 1000 * source[old].values if old in source else np.nan for new, old in names.items()}
    frame = pd.DataFrame(columns, index=pd.Index(source.channel.values, name="channel"))
    return frame[usable & frame.learned_mdeg.notna() & ~(frame.uncertainty_mdeg >= 1000 * WELL_LEARNED_DEG)]
