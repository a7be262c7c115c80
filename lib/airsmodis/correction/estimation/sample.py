"""The part of a granule on which pointing and orientation are judged: its scans with the most contrast."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import located
from airsmodis.collocation.resampling import Resampler, fill_gaps
from airsmodis.correction.regression.screening import disagrees, sound_channels, window_radiance
from airsmodis.correction.regression.tiles import TILE_SCANS, Tiles
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.numerics.parallel import map_threads, slices

SAMPLE_SCANS = 40


@dataclass(frozen=True)
class Sample:
    resampler: Resampler
    scans: np.ndarray
    radiance: np.ndarray  # (sampled scan, footprint, channel), of the sound channels
    channels: np.ndarray  # their indices among the 2378
    window: np.ndarray  # (sampled scan, footprint): AIRS's own band 31; NaN where it cannot be used

    def project(self, modes: np.ndarray, shift_deg: np.ndarray | float = 0.0) -> tuple[Tiles, np.ndarray]:
        """The footprints that can be used, and band 31 under `modes` (90, mode, 1521) there."""

        def project_column(footprint: int) -> np.ndarray:
            scenes = self.resampler.scenes(self.scans, footprint, shift_deg)[..., 0]
            return fill_gaps(scenes, modes[footprint, 0]) @ modes[footprint].T

        projection = np.stack(map_threads(project_column, range(len(modes))), axis=1)
        level = projection[..., 0]
        tiles = Tiles.of(np.isfinite(self.window + level) & ~disagrees(self.window, level))
        return tiles, tiles.take(projection).astype(np.float64)


def take_sample(airs: xr.Dataset, modis: xr.Dataset, grids: xr.Dataset, usable: np.ndarray) -> Sample:
    resampler = Resampler.of(grids, modis, (WINDOW_BAND,))
    good = (airs.state.values == 0) & located(grids) & (resampler.maps.count > 0)
    sound = sound_channels(airs, usable, good)
    window = window_radiance(airs, sound, good)

    contrast = np.nansum(np.diff(window, axis=1) ** 2, axis=1)
    blocks = sorted(slices(len(window), TILE_SCANS), key=lambda block: -contrast[block].sum())
    scans = np.sort(np.r_[tuple(blocks[: SAMPLE_SCANS // TILE_SCANS])])
    spaced = np.flatnonzero(sound)[:: max(sound.sum() // 500, 1)]
    return Sample(resampler, scans, airs.radiance.values[:, :, spaced][scans], spaced, window[scans])
