"""Correct the ascending granule again, in the geometry that the run does not use."""

from airsmodis.api import Corrector, Observations
from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.correction.options import Options
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.studies.nonuniform.geometries import summarise_other_geometry
from airsmodis.studies.nonuniform.loading import read_airs
from airsmodis.studies.nonuniform.versions import Granule
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    airs = read_airs(files)
    modis = read_overlapping_modis(airs, files.pairs, options.needs_all_bands)
    corrected = Corrector(options).correct(Observations(airs.copy(deep=True), modis))
    summary = summarise_other_geometry(Granule(airs, corrected), snakemake.params.channel)
    job.write_product(summary, snakemake.output.summary)
