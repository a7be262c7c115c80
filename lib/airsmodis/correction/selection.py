"""Which of a granule's footprints can be corrected, and which of those are excluded from the fits."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.resampling import fill_gaps
from airsmodis.correction.flags import Flag, flag_footprints
from airsmodis.correction.regression.mismatch import LOW_ORDER, compare_window, without_wrong_scans
from airsmodis.correction.regression.screening import sound_channels, window_radiance
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf import POINTS
from airsmodis.instrument.psf_model import polynomial_modes
from airsmodis.numerics.parallel import map_threads


@dataclass(frozen=True)
class Selection:
    flag: np.ndarray  # (scan, footprint): values of `Flag`
    excluded: np.ndarray  # (scan, footprint): left out of the fits, but still corrected
    # The bands under the modes (scan, footprint, mode, band), NaN where one fails; None with band 31 alone.
    projection: np.ndarray | None

    @property
    def good(self) -> np.ndarray:
        return self.flag == Flag.CORRECTED


def select_footprints(airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset) -> Selection:
    """Flag the footprints that lack data, and those of the scans in which AIRS and MODIS disagree."""
    projection = resampled.projection.values if "projection" in resampled else None
    window_band = (
        project_scenes(resampled.scene.values, polynomial_modes(1)[:, : LOW_ORDER.stop])
        if projection is None
        else projection[..., BANDS.index(WINDOW_BAND)]
    )
    flag = flag_footprints(airs, grids, window_band[..., 0] > 0)
    good, modis_scan = flag == Flag.CORRECTED, resampled.modis_scan.values
    sound = sound_channels(airs, grids.usable.values, good)
    excluded, mismatched = compare_window(window_radiance(airs, sound, good), window_band, modis_scan)
    flag[good & mismatched] = Flag.SCAN_MISMATCH
    if projection is not None:
        projection = without_wrong_scans(projection, modis_scan, airs, sound, good & ~mismatched)
    return Selection(flag, excluded, projection)


def project_scenes(scene: np.ndarray, modes: np.ndarray) -> np.ndarray:
    """(scan, footprint, mode): band 31 under `modes` (footprint, mode, 1521), whose first is a PSF."""

    def project_column(footprint: int) -> np.ndarray:
        return fill_gaps(scene[:, footprint].reshape(-1, POINTS), modes[footprint, 0]) @ modes[footprint].T

    return np.stack(map_threads(project_column, range(len(modes))), axis=1)
