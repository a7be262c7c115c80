"""Band 31 under the mean PSF (equation 3 of Pagano et al.), and its spread there."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from airsmodis.collocation.resampling import fill_gaps
from airsmodis.instrument.modis import WINDOW_BAND, l1b_temperature
from airsmodis.instrument.psf import POINTS, aperture
from airsmodis.instrument.psf_set import ColumnPsfs, Psfs
from airsmodis.numerics.parallel import map_threads


@dataclass(frozen=True)
class SceneStatistics:
    """At each (scan, footprint); NaN where too little of band 31 is valid."""

    radiance: np.ndarray  # under the mean PSF, in MODIS units
    spread_k: np.ndarray  # the standard deviation of brightness temperature under the mean PSF
    disc_radiance: np.ndarray  # under an ideal 1.1 degree disc


def weigh_scenes(
    scene: np.ndarray, psfs: Psfs, also: Callable[[int, np.ndarray, ColumnPsfs], None] | None = None
) -> SceneStatistics:
    """For `scene` (scan, footprint, 39, 39).

    `also` is called with each footprint number, its scenes (scan, 1521) and its PSFs, which are dear to make.
    """
    scans, footprints = scene.shape[:2]
    statistics = SceneStatistics(*np.empty((3, scans, footprints), dtype=np.float32))
    disc = aperture(field_stop=False).ravel().astype(np.float32)

    def weigh_column(footprint: int) -> None:
        column = psfs.column(footprint)
        raw = scene[:, footprint].reshape(scans, POINTS)
        raw = np.where(raw > 0, raw, np.float32(np.nan))
        scenes = fill_gaps(raw, column.mean)
        statistics.radiance[:, footprint] = scenes @ column.mean
        statistics.disc_radiance[:, footprint] = fill_gaps(raw, disc) @ disc
        kelvin = l1b_temperature(WINDOW_BAND, scenes)
        kelvin -= (kelvin @ column.mean)[:, None]
        statistics.spread_k[:, footprint] = np.sqrt(np.maximum(kelvin**2 @ column.mean, 0))
        if also:
            also(footprint, scenes, column)

    map_threads(weigh_column, range(footprints), "Weighing scenes")
    return statistics
