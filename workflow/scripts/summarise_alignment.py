"""Centroids and co-registration of the run's spatial responses."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.studies.boresight.alignment import summarise_alignment
from airsmodis.studies.common.footnotes import is_learned, psf_source, tophats_made_with
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    given, settings = snakemake.input, snakemake.params
    properties = read_channel_properties(given.properties)
    summary = summarise_alignment(
        read_psf(given.tophats),
        properties,
        settings.channel,
        raw=read_psf(given.raw[0]) if given.raw else None,
        learned=read_product(given.tophats) if is_learned(settings.psfs["psf"]) else None,
        truth=read_product(given.truth) if given.truth else None,
    )
    made = tophats_made_with(properties.attrs, settings.granule, **settings.psfs)
    job.write_product(
        summary.assign_attrs(made_with=made, tophats=psf_source(**settings.psfs)), snakemake.output.summary
    )
