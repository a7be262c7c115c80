"""Resample MODIS onto a granule's PSF grids."""

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.options import Options
from airsmodis.correction.stages import resample
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import is_absent, read_product
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    resampled = grids = read_product(snakemake.input.grids)
    if files.airs and not is_absent(grids):
        modis = read_overlapping_modis(read_l1b(files.airs, ()), files.pairs, options.needs_all_bands)
        resampled = resample(grids, modis, load_prior(options), options)
    job.write_product(resampled, snakemake.output.resampled)
