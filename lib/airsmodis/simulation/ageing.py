"""A sampled day of a mission on which both instruments and the orbit change.

The settings are those of `simulation.ageing` in config/schema/simulation.yaml, with their defaults filled in.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.instrument import airs, modis
from airsmodis.instrument.planck import brightness_temperature, planck, planck_slope
from airsmodis.instrument.timing import split_granule_id
from airsmodis.simulation import bands, orbit
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.survey import survey
from airsmodis.simulation.tables import build_tables

DRIFT_BEGINS, FREQUENCY_STEP = date(2002, 9, 1), date(2021, 9, 23)
LOCAL_TIME_DRIFTS = date(2022, 1, 1), date(2027, 1, 1)
FAILURES = date(2004, 1, 1), date(2026, 1, 1)
OFFSET_K = (1.0, 4.0)  # too cold, in a channel that fails with no flag
FAILURE_STREAM = 5
STRAY_SCENE_K = 280.0


def sampled_day(granules: Sequence[str], settings: Settings) -> tuple[xr.Dataset, xr.Dataset]:
    """AIRS and MODIS as `survey` gives them, in isolated scans of these granules of one day."""
    ageing, faults, day = settings.ageing, settings.faults, split_granule_id(granules[0])[0]
    within = (np.arange(ageing["scans_a_granule"]) + 0.5) / ageing["scans_a_granule"]
    scans = [int(airs.SCANS * (split_granule_id(name)[1] - 1 + part)) for name in granules for part in within]
    shift_ppm = faults.frequency_shift_ppm + ageing["frequency_step_ppm"] * (day >= FREQUENCY_STEP)
    begin, end = LOCAL_TIME_DRIFTS
    later_s = 3600 * ageing["local_time_drift_h"] * max((day - begin) / (end - begin), 0) ** 2
    spectra, images = survey(day, scans, settings, build_tables(faults.modis_shifts, shift_ppm), later_s)
    _fail_channels(spectra["radiance"].values, day, settings)
    _add_modis_errors(images["radiance"].values, day, ageing)
    _add_stray_sunlight(images, later_s, ageing["stray_sunlight"])
    return spectra, images


def _warmer(radiance: np.ndarray, wavenumber: np.ndarray, offset_k: np.ndarray) -> np.ndarray:
    warmer = planck(wavenumber, brightness_temperature(wavenumber, radiance) + offset_k)
    return np.where(radiance > 0, warmer, radiance)


def _fail_channels(radiance: np.ndarray, day: date, settings: Settings) -> None:
    """In place, in (scan, footprint, channel)."""
    random, count = (
        np.random.default_rng([settings.seed, FAILURE_STREAM]),
        settings.ageing["failing_channels"],
    )
    failing = random.choice(np.flatnonzero(channels().usable), count, replace=False)
    failed = random.integers(FAILURES[0].toordinal(), FAILURES[1].toordinal(), count) <= day.toordinal()
    offset_k = -random.uniform(*OFFSET_K, count)
    which = failing[failed]
    radiance[..., which] = _warmer(radiance[..., which], channels().wavenumber[which], offset_k[failed])
    radiance[..., failing[::2][failed[::2]]] = np.nan


def _add_modis_errors(radiance: np.ndarray, day: date, ageing: Mapping[str, Any]) -> None:
    """In place, in (band, row, column)."""
    factors = {
        "modis_drift": (day - DRIFT_BEGINS).days / 3652.425,
        "modis_step": str(day) >= ageing["step_date"],
        "detector_offsets": 1,
    }
    error_k = np.zeros((len(modis.BANDS), modis.ROWS_PER_SCAN))
    for name, factor in factors.items():
        for band, size in ageing[name].items():
            error_k[modis.BANDS.index(int(band))] += factor * np.array(size)
    for index in np.flatnonzero(error_k.any(axis=1)):
        by_row, scale = np.resize(error_k[index], radiance.shape[1])[:, None], bands.PER_MICRON[index]
        radiance[index] = scale * _warmer(radiance[index] / scale, bands.CENTRES[index], by_row)


def _add_stray_sunlight(images: xr.Dataset, later_s: float, sizes_k: Mapping[str, float]) -> None:
    """In place: a radiance in proportion to the cosine of the solar zenith angle."""
    up = orbit.direction(np.radians(images["latitude"].values), np.radians(images["longitude"].values))
    sun = orbit.sun_direction(np.repeat(images["scan_tai93"].values, modis.ROWS_PER_SCAN) + later_s)
    light = orbit.dot(up, sun[:, None]).clip(0)
    for band, size_k in sizes_k.items():
        index = modis.BANDS.index(int(band))
        per_kelvin = planck_slope(bands.CENTRES[index], STRAY_SCENE_K) * bands.PER_MICRON[index]
        images["radiance"].values[index] += size_k * per_kelvin * light
