"""A correction in three stages. The command line runs them in memory; the workflow, as three rules."""

import logging

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import build_grids
from airsmodis.collocation.scene import resample_modis
from airsmodis.correction import output
from airsmodis.correction.estimation.estimate import Estimate, estimate
from airsmodis.correction.estimation.orientation import settle_orientation
from airsmodis.correction.estimation.pointing import fit_pointing
from airsmodis.correction.estimation.pooling import evidence_dataset
from airsmodis.correction.estimation.prior import Prior, Setup
from airsmodis.correction.estimation.sample import take_sample
from airsmodis.correction.estimation.tophat_file import registration_variables
from airsmodis.correction.flags import Flag, flag_footprints, log_counts
from airsmodis.correction.methods import multiband, paper
from airsmodis.correction.methods.interface import Collocated, Outcome
from airsmodis.correction.modes import sharpened
from airsmodis.correction.options import Options
from airsmodis.correction.scene_statistics import weigh_scenes
from airsmodis.formats.products.netcdf import FORMAT_VERSION, SIMULATED_NOTE
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.instrument.psf_model import TERMS
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.numerics.parallel import serial_blas

log = logging.getLogger(__name__)

METHODS = {"paper": paper.apply, "multiband": multiband.apply}


def align(airs: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options) -> xr.Dataset:
    """Stage 1: the PSF grids, with the PSFs' orientation and the pointing in their attributes."""
    with serial_blas():
        grids = build_grids(airs, options.geometry)
        # Both are properties of the instrument, so they are judged in its true geometry.
        true_grids = grids if options.geometry == "line-of-sight" else build_grids(airs)
        grids["usable"] = ("channel", prior.usable(airs), {"long_name": "counts in the mean PSF"})
        sample = take_sample(airs, modis, true_grids, grids.usable.values)
        orientation, verdict = settle_orientation(sample, prior, options.orientation)
        grids.attrs.update(
            psf_orientation=str(orientation), psf_orientation_check=verdict, pointing="nominal"
        )
        if options.pointing == "fit":
            pointing = fit_pointing(sample, prior.in_effect(orientation).rotation)
            grids.attrs["pointing"] = "fit" if np.isfinite(pointing.uncertainty_deg).all() else "undetermined"
            for index, axis in enumerate(("scan", "track")):
                grids.attrs[f"pointing_{axis}_deg"] = float(pointing.offset_deg[index])
                grids.attrs[f"pointing_{axis}_uncertainty_deg"] = float(pointing.uncertainty_deg[index])
    return grids


def set_up(prior: Prior, airs: xr.Dataset, grids: xr.Dataset) -> Setup:
    orientation = Orientation.parse(grids.attrs["psf_orientation"])
    return Setup(prior, orientation, grids.usable.values, prior.outdated(airs.detector_state.values))


def resample(grids: xr.Dataset, modis: xr.Dataset, prior: Prior, options: Options) -> xr.Dataset:
    """Stage 2: band 31 on the grids; and, for an estimate, every band under the PSF modes."""
    with serial_blas():
        modes = None
        if options.needs_all_bands:
            modes = sharpened(prior.decomposed(Orientation.parse(grids.attrs["psf_orientation"]))[1])
        resampled = resample_modis(grids, modis, modes)
    return resampled.assign_attrs(
        modis_files=modis.attrs["file_names"],
        modis_collection=modis.attrs["collection"],
        simulated=modis.attrs["simulated"],
    )


def _estimate(airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset, setup: Setup) -> Estimate | None:
    has_modis = resampled.projection.sel(band=WINDOW_BAND).values[:, :, 0] > 0
    good = flag_footprints(airs, grids, has_modis) == Flag.CORRECTED
    return estimate(airs, resampled.projection.values, good, setup)


def _origin(airs: xr.Dataset, resampled: xr.Dataset, prior: Prior) -> dict[str, object]:
    simulated = airs.attrs["simulated"] or resampled.attrs["simulated"] or prior.simulated
    return {
        "granule": airs.attrs["granule"],
        "modis_files": resampled.attrs["modis_files"],
        "modis_collection": resampled.attrs["modis_collection"],
        "simulated": int(simulated),
    } | ({"data_origin": SIMULATED_NOTE} if simulated else {})


def gather_evidence(
    airs: xr.Dataset, grids: xr.Dataset, resampled: xr.Dataset, prior: Prior
) -> xr.Dataset | None:
    """In place of stage 3, for pooling: what the granule says of the instrument. None if it says nothing."""
    setup = set_up(prior, airs, grids)
    with serial_blas():
        if (found := _estimate(airs, grids, resampled, setup)) is None:
            return None
    evidence = evidence_dataset(found.evidence, setup, airs.detector_state.values)
    return evidence.assign_attrs(_origin(airs, resampled, prior))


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
    good = flag_footprints(airs, grids, np.ones(scene.shape[:2], dtype=bool)) == Flag.CORRECTED

    with serial_blas():
        found = _estimate(airs, grids, resampled, setup) if options.needs_all_bands else None
        refined = found if options.estimates_psfs else None
        psfs = refined.psfs if refined else setup.given or setup.modal
        if options.needs_all_bands and found is None:
            outcome = Outcome(weigh_scenes(scene, psfs), np.zeros_like(good))
        else:
            outcome = METHODS[options.method](Collocated(airs, scene, good, psfs, has_psf, found))
    flag = flag_footprints(airs, grids, np.isfinite(outcome.statistics.radiance))
    flag[(flag == Flag.CORRECTED) & ~outcome.corrected] = Flag.NOTHING_TO_FIT
    log_counts(flag)

    change = refined.posterior.change if refined else np.zeros((CHANNELS, TERMS))
    doubt_deg = refined.posterior.centroid_uncertainty_deg() if refined else None
    ignored = None if prior.recommended is None else ~prior.recommended
    corrected = (
        output.corrected_dataset(airs, airs.radiance.values, flag, outcome.statistics)
        .assign(
            channel_quality=output.channel_quality(
                airs, not_modelled=outcome.unmodelled, l2_ignore=ignored, no_psf=~has_psf
            ),
        )
        .assign(output.centroid_variables(setup.centroids_deg(change), doubt_deg, prior.table))
        .assign(
            outcome.variables | (registration_variables(*found.posterior.registration()) if found else {})
        )
        .assign_attrs(
            {name: value for name, value in grids.attrs.items() if name != "data_origin"},
            method=options.method,
            psf=prior.name,
            psf_estimated=int(options.estimates_psfs),
            format_version=FORMAT_VERSION,
            **_origin(airs, resampled, prior),
        )
    )
    return output.in_file_order(corrected, airs)
