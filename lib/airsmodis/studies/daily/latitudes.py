"""A day's statistics at high contrast in zones of latitude, since a geometry can fail toward the poles."""

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.numerics.moments import mean, moments, rms
from airsmodis.studies.common.reconstruction.components import Basis
from airsmodis.studies.nonuniform.versions import Granule

EDGES_DEG = (30, 60)
ZONES = ("Within 30° of the equator", "Between 30° and 60°", "Poleward of 60°")
QUANTITIES = ("correction", "residual_before", "residual_after")
DIMENSIONS = ("moment", "zone", "quantity", "channel")


def zone_sums(granule: Granule, rows: np.ndarray, basis: Basis | None, outlier_k: float) -> np.ndarray:
    """Moments in K, by DIMENSIONS, of the correction and of each spectrum minus its own reconstruction."""
    stages = ("l1b", "corrected")
    radiance = np.stack([granule.radiance(stage, rows) for stage in stages])
    radiance[:, granule.glitches(rows) | ~granule.usable] = np.nan
    residual = np.full_like(radiance, np.nan)
    if basis is not None:
        rebuilt = np.stack(
            [granule.cleaned(stage, rows, basis, outlier_k).reconstruction for stage in stages]
        )
        residual = (radiance - rebuilt) * kelvin_per_radiance(granule.wavenumber, rebuilt[0])
    before, after = granule.temperature(radiance)
    values = np.stack([after - before, *residual], axis=1)
    zone = np.digitize(np.abs(granule.airs["latitude"].values.ravel()[rows]), EDGES_DEG)
    return np.stack([moments(values[zone == index]) for index in range(len(ZONES))], axis=1)


def by_zone_and_channel(summary: xr.Dataset) -> pd.DataFrame:
    """Of a merged summary: a row for each usable channel in each zone that has footprints."""
    frames = []
    for zone, sums in zip(ZONES, summary["zone_sums"].values.swapaxes(0, 1), strict=True):
        columns = {
            "zone": zone,
            "channel": summary["channel"].values,
            "wavenumber": summary["wavenumber"].values,
            "footprints": sums[0, 0].astype(int),
            "bias_k": mean(sums[:, 0]),
        }
        frames.append(
            pd.DataFrame(
                columns | {f"{name}_k": each for name, each in zip(QUANTITIES, rms(sums), strict=True)}
            )
        )
    usable = np.tile(2 * summary["granules_unusable"].values < summary["granules"].values, len(ZONES))
    return pd.concat(frames, ignore_index=True)[usable].query("footprints > 0")


def by_zone(channels: pd.DataFrame) -> pd.DataFrame:
    """The RMS over the channels of each column of `by_zone_and_channel`. A zone with no footprint is NaN."""
    zones = (channels.filter(like="_k") ** 2).groupby(channels["zone"]).mean() ** 0.5
    zones.insert(0, "footprints", channels.groupby("zone")["footprints"].max())
    return zones.reindex(list(ZONES)).fillna({"footprints": 0}).round(4).reset_index()
