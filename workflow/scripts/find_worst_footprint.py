"""Keep a granule's most changed footprint: its spectrum before and after, and its scene."""

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent, is_absent, open_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.studies.common.footnotes import made_with, psf_source
from airsmodis.studies.common.worst_footprint import worst_footprint
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job, open_product(snakemake.input.corrected) as corrected:
    files = read_manifest(snakemake.input.granule)
    summary = absent(files.granule, corrected.attrs.get("missing", ""))
    if files.airs and not is_absent(corrected):
        airs = read_l1b(files.airs)
        summary = worst_footprint(airs, read_overlapping_modis(airs, files.pairs), corrected)
        table = read_channel_properties(snakemake.input.properties)
        psfs = psf_source(snakemake.params.psf, snakemake.params.learn_from, [files.granule])
        summary.attrs["made_with"] = made_with(table.attrs, airs.attrs["granule"], corrected.attrs, psfs)
    job.write_product(summary, snakemake.output.summary)
