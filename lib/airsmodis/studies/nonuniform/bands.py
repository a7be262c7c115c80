"""How equation 2 changes if each channel takes its nearest MODIS band in place of 31 (section 2.1)."""

from dataclasses import replace

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import build_grids
from airsmodis.collocation.resampling import Resampler, fill_gaps
from airsmodis.instrument.modis import BANDS, CENTRE_WAVENUMBER, WINDOW_BAND
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.psf_set import ColumnPsfs, Psfs
from airsmodis.numerics.moments import moments
from airsmodis.studies.common.reconstruction.components import quiet_channels

# Band 21 is the low-gain fire band, at the wavelength of band 22.
CANDIDATES = tuple(band for band in BANDS if band != 21)
MOST_SCANS = 45
QUANTITIES = ("band_31", "nearest", "difference")


def nearest_band(wavenumber: np.ndarray) -> np.ndarray:
    """The MODIS band whose centre is closest in wavelength to each wavenumber."""
    centres = np.array([CENTRE_WAVENUMBER[band] for band in CANDIDATES])
    return np.array(CANDIDATES)[np.abs(1 / wavenumber[:, np.newaxis] - 1 / centres).argmin(axis=1)]


def compare_bands(airs: xr.Dataset, modis: xr.Dataset, psfs: Psfs, geometry: str) -> xr.Dataset:
    """Moments, by channel, of the correction in K with each choice of band, and of their difference.

    At most MOST_SCANS evenly spaced scans are used, and only values that both choices can correct.
    """
    wavenumber = airs["wavenumber"].values
    nearest = nearest_band(wavenumber)
    scans = np.arange(0, airs.sizes["scan"], -(-airs.sizes["scan"] // MOST_SCANS))
    sound = (airs["channel_quality"].values[scans] == 0) & quiet_channels(wavenumber, airs["nen"].values)
    resampler = Resampler.of(build_grids(airs, geometry), modis, CANDIDATES)
    sums = np.zeros((3, len(QUANTITIES), len(wavenumber)))
    for footprint in range(airs.sizes["footprint"]):
        column, scenes = psfs.column(footprint), resampler.scenes(scans, footprint)
        window = _factor(column, scenes[:, :, CANDIDATES.index(WINDOW_BAND)], slice(None))
        own = window.copy()
        for band in set(nearest) - {WINDOW_BAND}:
            channels = nearest == band
            own[:, channels] = _factor(column, scenes[:, :, CANDIDATES.index(band)], channels)
        used = sound & (airs["state"].values[scans, footprint] == 0)[:, np.newaxis]
        l1b = np.where(used, airs["radiance"].values[scans, footprint], np.nan)
        change = brightness_temperature(wavenumber, l1b * np.stack([window, own]))
        change = np.where(np.isfinite(change).all(axis=0), change, np.nan)
        change -= brightness_temperature(wavenumber, l1b)
        sums += moments(np.stack([*change, change[1] - change[0]], axis=1))
    return xr.Dataset(
        {"sums": (("moment", "quantity", "channel"), sums), "band": ("channel", nearest)},
        coords={"quantity": list(QUANTITIES), "channel": airs["channel"].values},
        attrs={"scans": len(scans), "granule_scans": airs.sizes["scan"]},
    )


def _factor(column: ColumnPsfs, scenes: np.ndarray, channels: np.ndarray | slice) -> np.ndarray:
    """Equation 2's factor (scene, channel); NaN where either weighted radiance is not positive."""
    scenes = fill_gaps(np.ascontiguousarray(scenes), column.mean)
    own = replace(column, values=column.values[channels], totals=column.totals[channels]).weigh(scenes)
    flat = (scenes @ column.mean)[:, np.newaxis]
    return flat / np.where((own > 0) & (flat > 0), own, np.nan)
