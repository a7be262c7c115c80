"""The part of a granule on which pointing and orientation are judged: its scans with the most contrast."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import located
from airsmodis.collocation.resampling import Resampler, fill_gaps
from airsmodis.correction import constants
from airsmodis.correction.regression.mismatch import compare_window
from airsmodis.correction.regression.screening import sound_channels, window_radiance
from airsmodis.correction.regression.tiles import Tiles
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.numerics.parallel import map_threads, slices


@dataclass(frozen=True)
class Sample:
    resampler: Resampler
    scans: np.ndarray
    radiance: np.ndarray  # (sampled scan, footprint, channel), of the sound channels
    channels: np.ndarray  # their indices among the 2378
    window: np.ndarray  # (sampled scan, footprint): AIRS's own band 31; NaN where it cannot be used
    modis_scan: np.ndarray  # (sampled scan, footprint, 3): the MODIS scans under each footprint

    def project(self, modes: np.ndarray, pointing_deg: np.ndarray | None = None) -> tuple[Tiles, np.ndarray]:
        """The footprints in which the instruments agree, and band 31 under `modes` (90, mode, 1521) there."""

        def project_column(footprint: int) -> np.ndarray:
            shift_deg = 0.0 if pointing_deg is None else pointing_deg[footprint]
            scenes = self.resampler.scenes(self.scans, footprint, shift_deg)[..., 0]
            return fill_gaps(scenes, modes[footprint, 0]) @ modes[footprint].T

        projection = np.stack(map_threads(project_column, range(len(modes))), axis=1)
        excluded = np.logical_or(*compare_window(self.window, projection, self.modis_scan))
        tiles = Tiles.of(np.isfinite(self.window + projection[..., 0]) & ~excluded)
        return tiles, tiles.take(projection).astype(np.float64)


def take_sample(airs: xr.Dataset, modis: xr.Dataset, grids: xr.Dataset, usable: np.ndarray) -> Sample:
    resampler = Resampler.of(grids, modis, (WINDOW_BAND,))
    good = (airs.state.values == 0) & located(grids) & (resampler.maps.count > 0)
    sound = sound_channels(airs, usable, good)
    window = window_radiance(airs, sound, good)

    contrast = np.nansum(np.diff(window, axis=1) ** 2, axis=1)
    blocks = sorted(slices(len(window), constants.TILE_SCANS), key=lambda block: -contrast[block].sum())
    scans = np.sort(np.r_[tuple(blocks[: constants.SAMPLE_SCANS // constants.TILE_SCANS])])
    spaced = np.flatnonzero(sound)[:: max(sound.sum() // constants.ORIENTATION_SAMPLE, 1)]
    return Sample(
        resampler,
        scans,
        airs.radiance.values.take(spaced, axis=2)[scans],
        spaced,
        window[scans],
        resampler.modis_scans()[scans],
    )
