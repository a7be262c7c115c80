"""Lay a granule's PSF grids, having checked the PSFs' orientation and, if asked, fitted the pointing."""

from airsmodis.api import read_airs
from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.options import Options
from airsmodis.correction.stages import align
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    grids = absent(files.granule, files.missing)
    if files.airs and not files.missing:
        airs = read_airs(files.airs, options)
        grids = align(airs, read_overlapping_modis(airs, files.pairs), load_prior(options), options)
    job.write_product(grids, snakemake.output.grids)
