"""A correction in three stages. The command line runs them in memory; the workflow, as three rules."""

import logging

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import build_grids
from airsmodis.collocation.scene import destriped_cube, resample_modis
from airsmodis.collocation.swath import ScanMaps
from airsmodis.correction import output
from airsmodis.correction.estimation.estimate import estimate, normal_equations, sum_groups
from airsmodis.correction.estimation.orientation import settle_orientation
from airsmodis.correction.estimation.pointing import NOMINAL, fit_pointing
from airsmodis.correction.estimation.pooling import equations_dataset
from airsmodis.correction.estimation.prior import Prior, Setup
from airsmodis.correction.estimation.sample import take_sample
from airsmodis.correction.estimation.tophat_file import registration_variables
from airsmodis.correction.flags import Flag, log_counts
from airsmodis.correction.methods import multiband, paper
from airsmodis.correction.methods.interface import Collocated, MethodResult
from airsmodis.correction.options import Options
from airsmodis.correction.scene_statistics import weigh_scenes
from airsmodis.correction.selection import select_footprints
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.psf import AXES
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.numerics.parallel import serial_blas, side_by_side

log = logging.getLogger(__name__)

METHODS = {"paper": paper.apply, "multiband": multiband.apply}


def align(airs: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options) -> xr.Dataset:
    """Stage 1: the PSF grids, with the pointing and the PSFs' orientation."""
    return align_and_map(airs, modis, prior, options)[0]


def resample(
    grids: xr.Dataset,
    modis: xr.Dataset,
    prior: Prior,
    options: Options,
    maps: ScanMaps | None = None,
    cube: np.ndarray | None = None,
) -> xr.Dataset:
    """Stage 2: band 31 on the grids; and, for an estimate, every band under the PSF modes."""
    with serial_blas():
        weights = None
        if options.needs_all_bands:
            weights = prior.decomposed(Orientation.parse(grids.attrs["psf_orientation"])).weights
        resampled = resample_modis(grids, modis, weights, maps=maps, cube=cube)
    return resampled.assign_attrs(output.modis_attributes(modis))


def align_and_resample(
    airs: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options
) -> tuple[xr.Dataset, xr.Dataset]:
    """Stages 1 and 2, with the MODIS scans mapped once for both."""
    aligned, cube = side_by_side(
        lambda: align_and_map(airs, modis, prior, options),
        lambda: destriped_cube(modis) if options.needs_all_bands else None,
    )
    grids, maps = aligned
    return grids, resample(grids, modis, prior, options, maps, cube)


def correct_radiances(
    airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset, prior: Prior, options: Options
) -> xr.Dataset:
    """Stage 3: the corrected granule. It takes over `airs.radiance`, which is changed in place."""
    setup, scene = set_up(prior, airs, grids), resampled.scene.values
    has_psf = setup.known & (options.estimates_psfs | ~setup.outdated)
    if setup.outdated.any():
        log.warning("psf %s: %d channels were learned in another A/B detector state, and are %s",
                    prior.name, setup.outdated.sum(),
                    "learned afresh" if options.estimates_psfs else "left unchanged and flagged")  # fmt: skip
    versions = prior.learned.airs_version, airs.attrs["airs_version"]
    if all(versions) and "8" in versions:
        log.warning("psf %s: it was learned from Level 1B version %s, and this granule is of %s. Version "
                    "8 has no A/B detector state, so channels that changed detectors cannot be found.",
                    prior.name, *versions)  # fmt: skip

    with serial_blas():
        selection = select_footprints(airs, grids, resampled)
        groups = sum_groups(airs, selection, setup)
        found = estimate(groups, setup, airs.attrs["granule"]) if groups else None
        refined = found if options.estimates_psfs else None
        psfs = refined.psfs if refined else setup.given or setup.modal
        if options.needs_all_bands and found is None:
            result = MethodResult(weigh_scenes(scene, psfs), np.zeros_like(selection.good))
        else:
            result = METHODS[options.method](Collocated(airs, scene, selection.good, psfs, has_psf, found))
    flag = selection.flag
    flag[selection.good & ~np.isfinite(result.statistics.radiance)] = Flag.TOO_LITTLE_MODIS
    flag[selection.good & ~result.corrected] = Flag.NOTHING_TO_FIT
    log_counts(flag)

    change = refined.posterior.change if refined else np.zeros((CHANNELS, TERMS))
    uncertainty_deg = np.sqrt(refined.posterior.centroid_variance) if refined else None
    ignored = None if prior.recommended is None else ~prior.recommended
    quality = output.channel_quality(airs, not_modelled=result.unmodelled, l2_ignore=ignored, no_psf=~has_psf)
    corrected = (
        output.corrected_dataset(airs, airs.radiance.values, flag, result.statistics)
        .assign(channel_quality=quality)
        .assign({name: grids[name].variable for name in NOMINAL.variables()})
        .assign(output.centroid_variables(setup.centroids_deg(change), uncertainty_deg, prior.table))
        .assign(result.variables | (registration_variables(*found.posterior.registration()) if found else {}))
        .assign_attrs(
            {name: value for name, value in grids.attrs.items() if name != "data_origin"},
            method=options.method,
            psf=prior.name,
            psf_estimated=int(options.estimates_psfs),
            **output.input_attributes(airs, resampled.attrs, prior.simulated),
        )
    )
    return output.in_file_order(corrected, airs)


def equations_to_pool(
    airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset, prior: Prior
) -> xr.Dataset | None:
    """In place of stage 3: the normal equations, for `pooling.pool`. None if nothing can be fitted."""
    setup = set_up(prior, airs, grids)
    with serial_blas():
        if not (groups := sum_groups(airs, select_footprints(airs, grids, resampled), setup)):
            return None
        equations = normal_equations(groups, setup)
    dataset = equations_dataset(equations, setup, airs.detector_state.values)
    return dataset.assign_attrs(output.input_attributes(airs, resampled.attrs, prior.simulated))


def set_up(prior: Prior, airs: xr.Dataset, grids: xr.Dataset) -> Setup:
    orientation = Orientation.parse(grids.attrs["psf_orientation"])
    pointing_variance = (
        np.nan_to_num([grids.attrs.get(f"pointing_{axis}_uncertainty_deg", 0) for axis in AXES]) ** 2
    )
    return Setup(
        prior, orientation, grids.usable.values, prior.outdated(airs.detector_state.values), pointing_variance
    )


def align_and_map(
    airs: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options
) -> tuple[xr.Dataset, ScanMaps | None]:
    """The grids, and the map of the MODIS scans on them if it had to be made."""
    with serial_blas():
        grids = build_grids(airs, options.geometry)
        # The pointing and the orientation belong to the instrument, so they are judged in its true geometry.
        true_grids = grids if options.geometry == "line-of-sight" else build_grids(airs)
        grids["usable"] = ("channel", prior.usable(airs), {"long_name": "counts in the mean PSF"})
        sample = take_sample(airs, modis, true_grids, grids.usable.values)
        orientation, verdict = settle_orientation(sample, prior, options.orientation)
        pointing, status = NOMINAL, "nominal"
        if options.pointing == "fit":
            pointing = fit_pointing(sample, prior.in_effect(orientation).rotation)
            status = "fit" if pointing.fitted else "undetermined"
            grids.attrs |= pointing.attributes()
    grids.update(pointing.variables())
    grids.attrs.update(psf_orientation=str(orientation), psf_orientation_check=verdict, pointing=status)
    return grids, sample.resampler.maps if true_grids is grids else None
