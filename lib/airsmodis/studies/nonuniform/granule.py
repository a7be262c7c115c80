"""Statistics over one granule: sections 4.1 and 4.2 of Pagano et al."""

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.instrument.planck import brightness_temperature, kelvin_per_radiance
from airsmodis.numerics.moments import deviation, mean, moments, rms
from airsmodis.studies.common.reconstruction.cleaning import Cleaned, Reason
from airsmodis.studies.common.reconstruction.components import Basis
from airsmodis.studies.nonuniform.improvement import improvement, tiles
from airsmodis.studies.nonuniform.versions import HARM_K, Granule, channel_coordinates, moved_further_k

TILE_FOOTPRINTS = 15  # a side of about 200 km at nadir
STAGES = ("l1b", "corrected")
# The paper's five comparisons. The fourth is made twice: with NASA's L1C, and with the L1C-like cleaning.
# The ideal ones are the third, first and second again, with the ideal correction and the true mean PSF.
COMPARISONS = ("l1b_disc", "l1b", "corrected", "nasa_l1c", "l1c_like", "reconstruction")
IDEAL_COMPARISONS = ("ideal", "ideal_l1b_disc", "ideal_l1b")
OTHER = "other_geometry"  # starts the names of what is found in the geometry that the run does not use
CORRECTIONS = ("corrected", "ideal")
NOTICEABLE_K = 2.0  # a correction as large as the errors that NASA's L1C replaces
KELVIN = {"units": "K"}


def summarise_granule(granule: Granule, basis: Basis, channel: int, outlier_k: float) -> xr.Dataset:
    """Statistics by channel and by footprint, over the corrected footprints. `channel` counts from 1.

    Those of the ideal correction are NaN, or count nothing, without the simulator's truth.
    """
    count, channels = len(granule.contrast_k), len(granule.wavenumber)
    difference = np.full((len(COMPARISONS + IDEAL_COMPARISONS), count), np.nan, dtype=np.float32)
    net_harmed = np.full(count, np.nan, dtype=np.float32)
    outliers = np.zeros((len(STAGES), count), dtype=np.int16)
    reasons = np.zeros((len(STAGES), len(Reason), channels), dtype=np.int32)
    not_positive = np.zeros(channels, dtype=np.int32)
    largest = np.full((len(CORRECTIONS), channels), np.nan, dtype=np.float32)
    noticeable_channels = np.zeros((len(CORRECTIONS), count), dtype=np.int16)
    noticeable_footprints = np.zeros((len(CORRECTIONS), channels), dtype=np.int32)
    sums = []
    for tile in tiles(*granule.shape, TILE_FOOTPRINTS):
        rows = tile[np.isfinite(granule.contrast_k[tile])]
        radiance = np.stack([granule.radiance(version, rows) for version in ("l1b", *CORRECTIONS)])
        cleaned = [granule.cleaned(stage, rows, basis, outlier_k) for stage in STAGES]
        for stage, result in enumerate(cleaned):
            reasons[stage] += np.stack([(result.reason == reason).sum(axis=0) for reason in Reason])
            outliers[stage, rows] = (_is_outlier(result) & granule.usable).sum(axis=1)
        radiance[:, granule.glitches(rows)] = np.nan
        not_positive += (radiance[: len(STAGES)] <= 0).any(axis=0).sum(axis=0)
        temperature = granule.temperature(radiance)
        rebuilt = granule.temperature(cleaned[0].reconstruction)
        further = moved_further_k(temperature[0], temperature[1], rebuilt)[:, granule.usable]
        net_harmed[rows] = (further > HARM_K).sum(axis=1) - (further < -HARM_K).sum(axis=1)
        size = np.abs(temperature[1:] - temperature[0])
        largest = np.fmax(largest, np.fmax.reduce(size, axis=1, initial=np.nan))
        noticeable = (size > NOTICEABLE_K) & granule.usable
        noticeable_channels[:, rows] = noticeable.sum(axis=2)
        noticeable_footprints += noticeable.sum(axis=1)
        sums.append(_tile_moments(granule, rows, radiance, temperature, cleaned))
        difference[:, rows] = _comparisons(granule, rows, radiance, cleaned[0], channel - 1)

    if np.isnan(difference[0]).all():
        raise InputError(
            f"nonuniform.channel: channel {channel} has no valid radiance in granule {granule.name}. "
            "Choose another."
        )
    # Each is (moment, version, tile, channel).
    from_modis, residual, from_truth, change = (np.stack(each, axis=2) for each in zip(*sums, strict=True))
    change, place = change.sum(axis=2), ("scan", "footprint")
    gain = improvement(from_modis[:, 0], from_modis[:, 1])
    residual_gain = improvement(residual[:, 0], residual[:, 1])
    return xr.Dataset(
        {
            **{name: ("channel", values) for name, values in gain.items()},
            "ideal_delta_t_k": (
                "channel",
                improvement(from_modis[:, 3], from_modis[:, 2])["delta_t_k"],
                KELVIN,
            ),
            "residual_gain_k": ("channel", residual_gain["delta_t_k"], KELVIN),
            "residual_p_value": ("channel", residual_gain["p_value"]),
            "true_error_k": (("stage", "channel"), rms(from_truth.sum(axis=2)), KELVIN),
            "bias_k": ("channel", mean(change[:, 0]), KELVIN),
            "spread_k": ("channel", deviation(change[:, 0]), KELVIN),
            "ideal_bias_k": ("channel", mean(change[:, 1]), KELVIN),
            "ideal_spread_k": ("channel", deviation(change[:, 1]), KELVIN),
            "largest_k": (("correction", "channel"), largest, KELVIN),
            "noticeable_footprints": (("correction", "channel"), noticeable_footprints),
            "noticeable_channels": (("correction", *place), noticeable_channels.reshape(-1, *granule.shape)),
            "footprints": ("channel", change[0, 0].astype(np.int32)),
            "not_positive": ("channel", not_positive),
            "usable": ("channel", granule.usable & (change[0, 0] > 1)),
            "recommended": ("channel", granule.recommended & (change[0, 0] > 1)),
            "reasons": (("stage", "reason", "channel"), reasons),
            "contrast": (place, granule.contrast_k.reshape(granule.shape), KELVIN),
            "difference": (("comparison", *place), difference.reshape(-1, *granule.shape), KELVIN),
            "net_harmed": (place, net_harmed.reshape(granule.shape)),
            "outliers": (("stage", *place), outliers.reshape(-1, *granule.shape)),
        },
        coords={
            **channel_coordinates(granule),
            "stage": list(STAGES),
            "correction": list(CORRECTIONS),
            "comparison": [*COMPARISONS, *IDEAL_COMPARISONS],
            "reason": [reason.name.lower() for reason in Reason],
        },
        attrs={
            "granule": granule.name,
            "geometry": granule.corrected.attrs.get("geometry", ""),
            "studied_channel": channel,
            "components": len(basis.loadings),
        },
    )


def _is_outlier(cleaned: Cleaned) -> np.ndarray:
    return (cleaned.reason == Reason.OUTLIER) | (cleaned.reason == Reason.INHOMOGENEITY)


def _tile_moments(
    granule: Granule, rows: np.ndarray, radiance: np.ndarray, temperature: np.ndarray, cleaned: list[Cleaned]
) -> list[np.ndarray]:
    """Moments (moment, version, channel), in K, of four differences.

    Of the versions L1B, corrected and ideal, they are: the first two minus MODIS, then the ideal and L1B
    minus the true MODIS; the first two minus their own reconstructions; the first two minus the ideal; and
    the last two minus L1B.
    """
    temperature = np.where(np.isfinite(temperature[:2]).all(axis=0), temperature, np.nan)
    rebuilt = np.stack([result.reconstruction for result in cleaned])
    kelvin = kelvin_per_radiance(granule.wavenumber.astype(np.float32), rebuilt[0])
    modis, true_modis = (read("modis_bt")[rows, np.newaxis] for read in (granule.field, granule.true_field))
    differences = (
        np.concatenate([temperature[:2] - modis, temperature[[2, 0]] - true_modis]),
        (radiance[:2] - rebuilt) * kelvin,
        (radiance[:2] - radiance[2]) * kelvin,
        temperature[1:] - temperature[0],
    )
    return [moments(each.swapaxes(0, 1)) for each in differences]


def _comparisons(
    granule: Granule, rows: np.ndarray, radiance: np.ndarray, cleaned: Cleaned, index: int
) -> np.ndarray:
    """AIRS − MODIS in one channel (comparison, row), in K; NaN throughout where L1B has no temperature."""
    l1b, corrected, ideal = radiance[:, :, index]
    others = (granule.radiance("nasa_l1c", rows), cleaned.radiance, cleaned.reconstruction)
    true_l1b = l1b + 0 * ideal  # NaN without the truth
    airs = np.stack([l1b, l1b, corrected, *(other[:, index] for other in others), ideal, true_l1b, true_l1b])
    modis, true_modis = granule.field("modis_bt"), granule.true_field("modis_bt")
    references = [granule.field("modis_disc_bt"), *[modis] * (len(COMPARISONS) - 1)]
    references += [true_modis, granule.true_field("modis_disc_bt"), true_modis]
    difference = brightness_temperature(granule.wavenumber[index], airs) - np.stack(references)[:, rows]
    return np.where(l1b > 0, difference, np.nan)
