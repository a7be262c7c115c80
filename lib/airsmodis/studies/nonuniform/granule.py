"""Statistics over one granule: sections 4.1 and 4.2 of Pagano et al."""

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.moments import deviation, mean, moments, ratio
from airsmodis.reconstruction.cleaning import Cleaned, Reason
from airsmodis.reconstruction.components import Basis
from airsmodis.studies.nonuniform.improvement import improvement, tiles
from airsmodis.studies.nonuniform.versions import Granule, channel_coordinates

TILE_FOOTPRINTS = 15  # a side of about 200 km at nadir
STAGES = ("l1b", "corrected")
# The paper's five comparisons. The fourth is made twice: with NASA's L1C, and with the L1C-like cleaning.
COMPARISONS = ("l1b_disc", "l1b", "corrected", "nasa_l1c", "l1c_like", "reconstruction")
KELVIN = {"units": "K"}


def summarise_granule(granule: Granule, basis: Basis, channel: int, outlier_k: float) -> xr.Dataset:
    """Statistics by channel and by footprint, over the corrected footprints. `channel` counts from 1."""
    count, channels = len(granule.contrast_k), len(granule.wavenumber)
    difference = np.full((len(COMPARISONS), count), np.nan, dtype=np.float32)
    misfit = np.full((len(STAGES), count), np.nan, dtype=np.float32)
    outliers = np.zeros((len(STAGES), count), dtype=np.int16)
    reasons = np.zeros((len(STAGES), len(Reason), channels), dtype=np.int32)
    not_positive = np.zeros(channels, dtype=np.int32)
    sums = []
    for tile in tiles(*granule.shape, TILE_FOOTPRINTS):
        rows = tile[np.isfinite(granule.contrast_k[tile])]
        radiance = np.stack([granule.radiance(stage, rows) for stage in STAGES])
        cleaned = [granule.cleaned(stage, rows, basis, outlier_k) for stage in STAGES]
        for stage, result in enumerate(cleaned):
            reasons[stage] += np.stack([(result.reason == reason).sum(axis=0) for reason in Reason])
            outliers[stage, rows] = _is_outlier(result).sum(axis=1)
            misfit[stage, rows] = _misfit(radiance[stage], result, basis)
        radiance[:, granule.glitches(rows)] = np.nan
        not_positive += (radiance <= 0).any(axis=0).sum(axis=0)
        sums.append(_tile_moments(granule.temperature(radiance), granule.field("modis_bt")[rows]))
        difference[:, rows] = _comparisons(granule, rows, radiance, cleaned[0], channel - 1)

    if np.isnan(difference[0]).all():
        raise InputError(
            f"nonuniform.channel: channel {channel} has no valid radiance in granule {granule.name}. "
            "Choose another."
        )
    before, after, change = np.stack(sums, axis=2)
    change = change.sum(axis=1)
    place = ("scan", "footprint")
    return xr.Dataset(
        {
            **{name: ("channel", values) for name, values in improvement(before, after).items()},
            "bias_k": ("channel", mean(change), KELVIN),
            "spread_k": ("channel", deviation(change), KELVIN),
            "footprints": ("channel", change[0].astype(np.int32)),
            "not_positive": ("channel", not_positive),
            "usable": ("channel", granule.usable & (change[0] > 1)),
            "reasons": (("stage", "reason", "channel"), reasons),
            "contrast": (place, granule.contrast_k.reshape(granule.shape), KELVIN),
            "difference": (("comparison", *place), difference.reshape(-1, *granule.shape), KELVIN),
            "misfit": (("stage", *place), misfit.reshape(-1, *granule.shape)),
            "outliers": (("stage", *place), outliers.reshape(-1, *granule.shape)),
        },
        coords={
            **channel_coordinates(granule),
            "stage": list(STAGES),
            "comparison": list(COMPARISONS),
            "reason": [reason.name.lower() for reason in Reason],
        },
        attrs={"granule": granule.name, "studied_channel": channel, "components": len(basis.loadings)},
    )


def _is_outlier(cleaned: Cleaned) -> np.ndarray:
    return (cleaned.reason == Reason.OUTLIER) | (cleaned.reason == Reason.INHOMOGENEITY)


def _misfit(radiance: np.ndarray, cleaned: Cleaned, basis: Basis) -> np.ndarray:
    """Each spectrum's RMS distance from its own reconstruction, outliers included, in units of scatter."""
    sound = (cleaned.reason == Reason.KEPT) | _is_outlier(cleaned)
    squares = np.where(sound, np.square((radiance - cleaned.reconstruction) / basis.scatter), 0)
    return np.sqrt(ratio(squares.sum(axis=1), sound.sum(axis=1)))


def _tile_moments(temperature: np.ndarray, modis_k: np.ndarray) -> np.ndarray:
    """Moments of L1B − MODIS, corrected − MODIS and corrected − L1B, all over the same values."""
    paired = np.where(np.isfinite(temperature).all(axis=0), temperature, np.nan)
    before, after = paired - modis_k[:, np.newaxis]
    return np.stack([moments(before), moments(after), moments(after - before)])


def _comparisons(
    granule: Granule, rows: np.ndarray, radiance: np.ndarray, cleaned: Cleaned, index: int
) -> np.ndarray:
    """AIRS − MODIS in one channel (comparison, row), in K; NaN throughout where L1B has no temperature."""
    l1b, corrected = radiance[:, :, index]
    others = (granule.radiance("nasa_l1c", rows), cleaned.radiance, cleaned.reconstruction)
    airs = np.stack([l1b, l1b, corrected, *(other[:, index] for other in others)])
    difference = brightness_temperature(granule.wavenumber[index], airs)
    difference[0] -= granule.field("modis_disc_bt")[rows]
    difference[1:] -= granule.field("modis_bt")[rows]
    return np.where(l1b > 0, difference, np.nan)
