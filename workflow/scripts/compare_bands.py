"""Equation 2 with each channel's nearest MODIS band, against band 31."""

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.studies.nonuniform.bands import compare_bands
from airsmodis.studies.nonuniform.loading import read_airs, read_psfs
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    airs = read_airs(files)
    modis = read_overlapping_modis(airs, files.pairs, all_bands=True)
    psfs = read_psfs(snakemake.input.tophats, snakemake.input.properties)
    bands = compare_bands(airs, modis, psfs, snakemake.params.geometry)
    job.write_product(bands, snakemake.output.bands)
