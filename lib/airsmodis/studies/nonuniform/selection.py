"""Which footprints the figures show. All indices are flat, and NaN contrast rules a footprint out."""

from collections.abc import Mapping, Sequence

import numpy as np

from airsmodis.errors import InputError
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.numerics.moments import moments, rms
from airsmodis.studies.common.reconstruction.components import Basis
from airsmodis.studies.nonuniform.versions import Granule

ROUGHEST_FRACTION = 0.01


def warm_and_uniform(contrast_k: np.ndarray, temperature_k: np.ndarray) -> int:
    """The most uniform footprint of the warmest quarter."""
    warm = temperature_k >= np.nanquantile(temperature_k[np.isfinite(contrast_k)], 0.75)
    return int(np.nanargmin(np.where(warm, contrast_k, np.nan)))


def worst_of_roughest(granule: Granule, basis: Basis, outlier_k: float) -> int:
    """Of the footprints of highest contrast, that in which L1B lies furthest from its reconstruction.

    Contrast alone is not enough: an edge that runs along the channels' offsets disturbs nothing.
    """
    rows = np.flatnonzero(granule.contrast_k >= np.nanquantile(granule.contrast_k, 1 - ROUGHEST_FRACTION))
    rebuilt = granule.cleaned("l1b", rows, basis, outlier_k).reconstruction
    residual = (granule.radiance("l1b", rows) - rebuilt) * kelvin_per_radiance(granule.wavenumber, rebuilt)
    sound = granule.usable & ~granule.flagged(rows)
    return int(rows[np.nan_to_num(rms(moments(np.where(sound, residual, np.nan).T))).argmax()])


def worst_served(outliers: np.ndarray, net_harmed: np.ndarray) -> int:
    """The footprint that gains most `outliers` (stage, ...); failing that, the most harmed.

    `net_harmed` counts the channels that the correction harms, minus those that it helps.
    """
    gained, harmed = np.maximum(np.diff(outliers.reshape(2, -1), axis=0)[0], 0), net_harmed.ravel()
    return int(np.nanargmax(np.where(gained == gained[np.isfinite(harmed)].max(), harmed, np.nan)))


def require_corrected(granule: Granule, key: str) -> None:
    if not np.isfinite(granule.contrast_k).any():
        raise InputError(
            f"nonuniform.{key}: no footprint of granule {granule.name} could be corrected. "
            "Check its MODIS files, or choose another granule."
        )


def named_footprints(granule: Granule, named: Mapping[str, Sequence[int]]) -> dict[str, int]:
    """The footprints that the config names, as [scan, footprint] counted from 1."""
    scans, footprints = granule.shape
    chosen = {}
    for role, (scan, footprint) in named.items():
        where = f"nonuniform.footprints.{role}: scan {scan}, footprint {footprint}"
        if not (1 <= scan <= scans and 1 <= footprint <= footprints):
            raise InputError(
                f"{where} is outside granule {granule.name}, which has {scans} scans of {footprints} "
                "footprints. Give [scan, footprint], counted from 1."
            )
        chosen[role] = (scan - 1) * footprints + footprint - 1
        if np.isnan(granule.contrast_k[chosen[role]]):
            flag = granule.field("correction_flag")[chosen[role]]
            raise InputError(f"{where} was not corrected (correction_flag {flag}). Name another, or none.")
    return chosen
