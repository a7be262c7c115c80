"""Keep of one granule what the uniform-scene comparison needs."""

from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.studies.uniform.summary import read_granule, summarise_granule
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    if files.missing or files.airs is None:
        summary = absent(files.granule, files.missing)
    else:
        properties = read_channel_properties(snakemake.input.properties)
        responses = read_modis_responses(snakemake.input.modis_responses)
        summary = summarise_granule(*read_granule(files.airs, files.pairs), properties, responses)
    job.write_product(summary, snakemake.output.summary)
