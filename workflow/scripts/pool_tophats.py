"""Pool many granules' normal equations into one tophat file."""

from airsmodis.correction.estimation.pooling import pool
from airsmodis.formats.products.netcdf import read_present
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    job.write_product(pool(read_present(snakemake.input.equations)), snakemake.output.tophats)
