"""The thermal bands under the PSF, from Level 1B's pixels as they are: none is destriped or filled in."""

import logging
from typing import NamedTuple

import numpy as np
import xarray as xr

from airsmodis.collocation.weights import PixelWeights
from airsmodis.correction.modes import sharpened
from airsmodis.correction.regression.mismatch import LOW_ORDER, compare_window, wrong_scans
from airsmodis.correction.regression.screening import sound_channels, window_radiance
from airsmodis.correction.selection import project_scenes
from airsmodis.instrument.modis import BANDS, LAST_MIDWAVE_BAND, l1b_temperature
from airsmodis.instrument.psf_model import polynomial_modes
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.numerics.parallel import map_threads, slices

log = logging.getLogger(__name__)

# A footprint is compared with AIRS if this share of its PSF is valid, as it is with a dead detector.
COMPARED_COVERAGE = 0.7
ROWS_AT_ONCE = 20  # the temperatures of this many rows are worked out in the processor's cache


class Bands(NamedTuple):
    """Each is (scan, footprint, band). Radiances are in W m-2 sr-1 um-1."""

    radiance: np.ndarray
    radiance_spread: np.ndarray
    coverage: np.ndarray
    spread_k: np.ndarray  # of the pixels that have a temperature, which takes a positive radiance


def band_statistics(modis: xr.Dataset, weights: PixelWeights) -> Bands:
    """It overwrites `modis.radiance`, which holds every band.

    Noise takes cold midwave pixels below zero, and they count, or the mean would be biased. In the other
    bands such a value can only be a blanked one, and is left out.
    """

    def weigh_band(plane: int) -> np.ndarray:
        band, image = BANDS[plane], modis.radiance.values[plane]
        if band > LAST_MIDWAVE_BAND:
            np.copyto(image, np.nan, where=image <= 0)
        moments = weights.moments(image)
        for rows in slices(len(image), ROWS_AT_ONCE):
            image[rows] = l1b_temperature(band, image[rows])
        return np.stack([*moments, weights.moments(image)[1]])

    return Bands(*np.stack(map_threads(weigh_band, range(len(BANDS))), axis=-1))


def screen_scans(
    bands: Bands, airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset
) -> tuple[Bands, np.ndarray]:
    """Blank the scans in which AIRS and MODIS disagree, as if their pixels had failed.

    `resampled` is band 31 on the grids. A scan that fails the correction's test in it loses every band, and
    its footprints are returned as a mask (scan, footprint). The other bands take that test too, with their
    spread as each footprint's contrast.
    """
    modes = polynomial_modes(Orientation.parse(grids.attrs["psf_orientation"]).rotation)
    window = project_scenes(resampled.scene.values, sharpened(modes[:, : LOW_ORDER.stop]))
    good, modis_scan = (airs.state.values == 0) & (window[..., 0] > 0), resampled.modis_scan.values
    sound = sound_channels(airs, grids.usable.values, good)
    mismatched = compare_window(window_radiance(airs, sound, good), window, modis_scan)[1]

    compared = (bands.coverage >= COMPARED_COVERAGE)[:, :, None]
    scenes = np.where(compared, np.stack([bands.radiance, bands.radiance_spread], axis=2), np.nan)
    wrong = wrong_scans(scenes, modis_scan, airs, sound, good & ~mismatched) & ~mismatched[..., None]
    for band, count in zip(BANDS, wrong.sum(axis=(0, 1)), strict=True):
        if count:
            log.warning("Band %d is left out of %d footprints, in scans that disagree with AIRS", band, count)
    wrong |= mismatched[..., None]
    blanked = Bands(*(np.where(wrong, np.nan, values) for values in bands))
    return blanked._replace(coverage=np.where(wrong, 0, bands.coverage)), mismatched
