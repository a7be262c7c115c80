"""Add the granules' summaries into the day's."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.daily.summary import merge
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    job.write_product(merge(map(read_product, snakemake.input.summaries)), snakemake.output.summary)
