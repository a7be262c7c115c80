"""Correct a granule's radiances with the resampled MODIS scenes."""

from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.flags import require_corrected
from airsmodis.correction.history import history
from airsmodis.correction.options import Options
from airsmodis.correction.stages import correct_radiances
from airsmodis.formats.airs import read_l1b
from airsmodis.formats.manifest import read_manifest
from airsmodis.formats.product import is_absent, read_product
from airsmodis.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, options = read_manifest(snakemake.input.granule), Options.of_job(snakemake)
    corrected = resampled = read_product(snakemake.input.resampled)
    if files.airs and not is_absent(resampled):
        grids = read_product(snakemake.input.grids)
        corrected = correct_radiances(read_l1b(files.airs), grids, resampled, load_prior(options), options)
        require_corrected(corrected.correction_flag.values, files.airs)
        corrected.attrs["history"] = history(corrected.attrs, options)
    job.write_product(corrected, snakemake.output.corrected)
