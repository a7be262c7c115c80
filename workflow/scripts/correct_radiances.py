"""Correct a granule's radiances with the resampled MODIS scenes."""

from airsmodis.api import correct_and_judge
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.history import history
from airsmodis.correction.options import Options
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import is_absent, read_product
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    corrected = resampled = read_product(snakemake.input.resampled)
    if files.airs and not is_absent(resampled):
        grids = read_product(snakemake.input.grids)
        airs, prior = read_l1b(files.airs), load_prior(options)
        corrected = correct_and_judge(airs, grids, resampled, prior, options, files.airs)
        corrected.attrs["history"] = history(corrected.attrs, options)
    job.write_product(corrected, snakemake.output.corrected)
