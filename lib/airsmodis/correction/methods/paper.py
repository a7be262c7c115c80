"""Equation 2 of Pagano et al.: MODIS band 31 stands for every channel's scene."""

import numpy as np

from airsmodis.correction.methods.interface import Collocated, MethodResult
from airsmodis.correction.scene_statistics import SceneStatistics, weigh_scenes
from airsmodis.instrument.psf_set import ColumnPsfs, Psfs


def apply(granule: Collocated) -> MethodResult:
    radiance = granule.airs.radiance.values
    statistics = equation_2(radiance, granule.scene, granule.psfs, granule.good, granule.has_psf)
    return MethodResult(statistics, granule.good & np.isfinite(statistics.radiance))


def equation_2(
    radiance: np.ndarray, scene: np.ndarray, psfs: Psfs, good: np.ndarray, has_psf: np.ndarray
) -> SceneStatistics:
    """L' = L Σ L31 R0 / Σ L31 R in place, with R the channel's PSF and R0 the mean one."""

    def scale(footprint: int, scenes: np.ndarray, column: ColumnPsfs) -> None:
        factors = correction_factors(scenes, column)
        factors[~good[:, footprint]] = factors[:, ~has_psf] = 1
        radiance[:, footprint] *= factors

    return weigh_scenes(scene, psfs, scale)


def correction_factors(scenes: np.ndarray, column: ColumnPsfs) -> np.ndarray:
    """Equation 2's factor (n, channel): scenes (n, 1521) under the mean PSF, over that under each channel's.

    The sums are taken of departures from the mean, which keeps float32 exact for a uniform scene.
    The factor is 1 where it is undefined.
    """
    mean = (scenes @ column.mean)[:, None]
    departures = scenes - mean
    excess = column.weigh(departures)
    excess -= (departures @ column.mean)[:, None]
    excess += mean
    return np.divide(mean, excess, out=np.ones_like(excess), where=(excess > 0) & (mean > 0))
