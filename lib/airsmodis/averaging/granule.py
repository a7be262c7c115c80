"""One granule's collocation, from the pointing and the pixels' weights to the finished dataset."""

import logging

import numpy as np
import xarray as xr

from airsmodis.averaging import output
from airsmodis.averaging.bands import band_statistics, screen_scans
from airsmodis.collocation.grids import build_grids, located
from airsmodis.collocation.resampling import MIN_COVERAGE
from airsmodis.collocation.scene import resample_modis
from airsmodis.collocation.swath import ScanMaps, map_scans
from airsmodis.collocation.weights import PixelWeights, weigh_pixels
from airsmodis.correction.estimation.pointing import NOMINAL
from airsmodis.correction.estimation.prior import Prior
from airsmodis.correction.flags import Flag, nothing_done
from airsmodis.correction.options import AUTO, Options
from airsmodis.correction.stages import align_and_map
from airsmodis.instrument.airs import FOOTPRINTS
from airsmodis.instrument.psf_model import polynomial_modes
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.numerics.parallel import map_threads, serial_blas

log = logging.getLogger(__name__)


def collocate_granule(
    airs: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options, pixels: bool
) -> xr.Dataset:
    """Without `modis.radiance` there are no bands, and nothing is checked against AIRS."""
    variables: dict[str, xr.Variable] = {}
    has_bands = "radiance" in modis
    with serial_blas():
        grids, maps = align_and_map(airs, modis, prior, options) if has_bands else _as_given(airs, options)
        maps = maps or map_scans(grids, modis)
        psfs = mean_psfs(prior, airs, Orientation.parse(grids.attrs["psf_orientation"]))
        weights = weigh_pixels(grids, maps, psfs, np.isfinite(modis.latitude.values))
        mismatched = np.zeros(weights.count.shape, dtype=bool)
        if has_bands:
            window = resample_modis(grids, modis, maps=maps)  # before the radiances are overwritten
            bands, mismatched = screen_scans(band_statistics(modis, weights), airs, grids, window)
            variables = output.band_variables(bands)
    flag = _flag(airs, grids, weights, mismatched)
    weights = weights.without(mismatched)
    if not weights.count.any():
        raise nothing_done(flag, airs.attrs["path"], "collocated")
    if pixels:
        variables |= output.pixel_variables(weights, modis)
    return output.collocated_dataset(airs, modis, grids, prior, flag).assign(variables)


def mean_psfs(prior: Prior, airs: xr.Dataset, orientation: Orientation) -> np.ndarray:
    """(footprint, 1521), each summing to 1. A measured or learned PSF may dip below 0, and is cut there."""
    if prior.centroid_deg is not None and (given := prior.psfs(prior.usable(airs), orientation)):
        psfs = np.stack(map_threads(lambda footprint: given.column(footprint).mean, range(FOOTPRINTS)))
    else:
        psfs = polynomial_modes(orientation.rotation)[:, 0]
    psfs = np.maximum(psfs, 0, dtype=np.float64)
    return psfs / psfs.sum(axis=1, keepdims=True)


def _as_given(airs: xr.Dataset, options: Options) -> tuple[xr.Dataset, ScanMaps | None]:
    """In place of `align_and_map`: the nominal pointing, and the PSFs in the orientation stated."""
    orientation = Orientation() if options.orientation == AUTO else Orientation.parse(options.orientation)
    grids = build_grids(airs).assign(NOMINAL.variables())
    grids.attrs.update(
        psf_orientation=str(orientation), psf_orientation_check="undetermined", pointing="nominal"
    )
    return grids, None


def _flag(airs: xr.Dataset, grids: xr.Dataset, weights: PixelWeights, mismatched: np.ndarray) -> np.ndarray:
    """(scan, footprint): the first reason that holds."""
    reasons = {
        Flag.NO_GEOLOCATION: ~located(grids),
        Flag.SCAN_MISMATCH: mismatched,
        Flag.TOO_LITTLE_MODIS: weights.coverage < MIN_COVERAGE,
        Flag.BAD_STATE: airs.state.values != 0,
    }
    flag = np.select(list(reasons.values()), list(reasons), 0).astype(np.uint8)
    log.info("Collocated %d of %d footprints in full", (flag == 0).sum(), flag.size)
    for reason in reasons:
        if count := (flag == reason).sum():
            log.warning("Flagged: %d footprints, %s", count, reason.name.lower())
    return flag
