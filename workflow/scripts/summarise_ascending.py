"""The ascending granule's statistics, example footprints and layout."""

from dataclasses import replace

import xarray as xr

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.collocation.grids import build_grids
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import read_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.formats.tables.training_spectra import read_training_spectra
from airsmodis.instrument.psf_set import TophatPsfs
from airsmodis.studies.common.footnotes import tophats_made_with
from airsmodis.studies.nonuniform import layout, selection
from airsmodis.studies.nonuniform.examples import describe_examples
from airsmodis.studies.nonuniform.geometries import with_true_modis
from airsmodis.studies.nonuniform.granule import summarise_granule
from airsmodis.studies.nonuniform.loading import describe_making, read_granule, read_psfs
from airsmodis.studies.nonuniform.versions import marking_erratic, train_basis
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    given, settings = snakemake.input, snakemake.params
    files = read_manifest(given.granule)
    granule = read_granule(
        files, read_product(given.corrected), read_product(given.truth) if given.truth else None
    )
    selection.require_corrected(granule, "ascending")
    modis = read_overlapping_modis(granule.airs, files.pairs)
    properties = read_channel_properties(given.properties)
    if granule.truth is not None:
        true_psfs = TophatPsfs(read_psf(given.true_tophats[0]).values, properties.l2_ignore.values == 0)
        granule = replace(granule, truth=with_true_modis(granule.truth, granule.airs, modis, true_psfs))
    named = selection.named_footprints(granule, settings.footprints)
    spectra = read_training_spectra(given.training[0]) if given.training else None
    basis = train_basis(granule, spectra, settings.components)
    granule = marking_erratic(granule, basis, settings.outlier_k)
    making = describe_making(granule, given.properties, settings.psfs, trained=bool(given.training))
    statistics = summarise_granule(granule, basis, settings.channel, settings.outlier_k)
    job.write_product(statistics.assign_attrs(making), snakemake.output.statistics)

    outliers = statistics["outliers"].values
    rows = {
        "low_contrast": selection.warm_and_uniform(granule.contrast_k, granule.field("modis_bt")),
        "high_contrast": selection.worst_of_roughest(granule, basis, settings.outlier_k),
        "worst_served": selection.worst_served(outliers, statistics["net_harmed"].values),
    } | named
    examples = describe_examples(granule, modis, rows, basis, settings.outlier_k)
    examples["outliers"] = (("stage", "role"), outliers.reshape(2, -1)[:, list(rows.values())])
    job.write_product(examples.assign_attrs(making), snakemake.output.examples)

    grids = build_grids(granule.airs, granule.corrected.attrs["geometry"])
    tophats = read_psfs(given.tophats, given.properties)
    psfs = layout.describe_psfs(tophats, settings.channel, granule.wavenumber, granule.usable)
    psfs["outline"] = layout.scan_pattern(grids, psfs["mean_psf"].values)
    psfs = psfs.assign(layout.listed_centroids(properties, read_product(given.tophats)))
    psfs.attrs["made_with"] = tophats_made_with(properties.attrs, granule.name, **settings.psfs)
    psfs.attrs["geometry"] = grids.attrs["geometry"]
    scan, footprint = divmod(rows["high_contrast"], granule.shape[1])
    ground = layout.describe_ground(granule.airs, modis, grids, scan, footprint, settings.channel)
    job.write_product(xr.merge([psfs, ground], combine_attrs="no_conflicts"), snakemake.output.layout)
