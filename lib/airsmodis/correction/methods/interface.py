"""What a method is given, and what it gives back."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.estimate import Estimate
from airsmodis.correction.scene_statistics import SceneStatistics
from airsmodis.instrument.psf_set import Psfs


@dataclass(frozen=True)
class Collocated:
    airs: xr.Dataset  # the method changes its radiance in place
    scene: np.ndarray  # band 31 on the PSF grids, (scan, footprint, 39, 39)
    good: np.ndarray  # (scan, footprint): only these may change
    psfs: Psfs  # those to apply
    has_psf: np.ndarray  # (channel,): only these may change
    estimate: Estimate | None


@dataclass(frozen=True)
class MethodResult:
    statistics: SceneStatistics
    corrected: np.ndarray  # (scan, footprint)
    # (scan, channel): left unchanged in some footprints of the scan, because a band that it needs is missing.
    unmodelled: np.ndarray | None = None
    variables: dict[str, xr.Variable] = field(default_factory=dict)  # for the output
