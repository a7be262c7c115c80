"""Write the given or modelled tophats in the project's own layout, as the correction used them."""

from airsmodis.correction.estimation.pooling import given_tophats
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.options import Options
from airsmodis.formats.products.netcdf import open_product
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    options = Options.of_job(snakemake)
    orientation = options.orientation
    for path in snakemake.input.chosen:
        with open_product(path) as corrected:
            orientation = corrected.attrs.get("psf_orientation", orientation)
    job.write_product(given_tophats(load_prior(options), orientation), snakemake.output.tophats)
