"""The thermal bands under the PSF, from Level 1B's pixels as they are: none is destriped or filled in."""

import logging
from typing import NamedTuple

import numpy as np
import xarray as xr

from airsmodis.collocation.weights import PixelWeights
from airsmodis.correction.flags import Flag
from airsmodis.correction.regression.mismatch import wrong_scans
from airsmodis.correction.regression.screening import sound_channels
from airsmodis.instrument.modis import BANDS, LAST_MIDWAVE_BAND, l1b_temperature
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
    bands: Bands, airs: xr.Dataset, usable: np.ndarray, flag: np.ndarray, modis_scan: np.ndarray
) -> Bands:
    """Blank the scans in which AIRS and MODIS disagree, as if their pixels had failed.

    `flag` is the correction's. A scan that it finds wrong in band 31 loses every band. The other bands
    take the correction's test too, with their spread as each footprint's contrast.
    """
    compared = (bands.coverage >= COMPARED_COVERAGE)[:, :, None]
    scenes = np.where(compared, np.stack([bands.radiance, bands.radiance_spread], axis=2), np.nan)
    good, mismatched = flag == Flag.CORRECTED, (flag == Flag.SCAN_MISMATCH)[..., None]
    wrong = wrong_scans(scenes, modis_scan, airs, sound_channels(airs, usable, good), good) & ~mismatched
    for band, count in zip(BANDS, wrong.sum(axis=(0, 1)), strict=True):
        if count:
            log.warning("Band %d is left out of %d footprints, in scans that disagree with AIRS", band, count)
    wrong |= mismatched
    blanked = Bands(*(np.where(wrong, np.nan, values) for values in bands))
    return blanked._replace(coverage=np.where(wrong, 0, bands.coverage))
