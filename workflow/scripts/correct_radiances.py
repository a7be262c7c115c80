"""Correct a granule's radiances with the resampled MODIS scenes."""

from airsmodis.correction.history import history
from airsmodis.correction.options import Options
from airsmodis.correction.responses import load_responses
from airsmodis.correction.stages import Channels, correct_radiances
from airsmodis.formats.airs import read_l1b
from airsmodis.formats.manifest import read_manifest
from airsmodis.formats.product import is_absent, read_product
from airsmodis.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    corrected = grids = read_product(snakemake.input.grids)
    if files.airs and not is_absent(grids):
        channels, resampled = (
            Channels.of(load_responses(options), grids),
            read_product(snakemake.input.resampled),
        )
        corrected = correct_radiances(read_l1b(files.airs), grids, resampled, channels, options)
        corrected.attrs["history"] = history(corrected.attrs, options)
    job.write_product(corrected, snakemake.output.corrected)
