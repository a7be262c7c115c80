"""Correct one granule in every way, and keep the measures of each."""

from pathlib import Path

from airsmodis.correction.options import Options
from airsmodis.errors import InputError
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.comparison.summary import compare_methods
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    if files.missing or files.airs is None:
        raise InputError(f"comparison.granule: {files.granule} is missing ({files.missing}). Choose another.")
    truth = read_product(snakemake.input.truth) if snakemake.input.truth else None
    summary = compare_methods(
        files.airs,
        files.pairs,
        Options.of_job(snakemake),
        truth,
        Path(snakemake.input.learned) if snakemake.input.learned else None,
        mismeasured=Path(snakemake.input.mismeasured[0]) if snakemake.input.mismeasured else None,
        psf_setting=snakemake.params.psf,
        learn_from=snakemake.params.learn_from,
    )
    job.write_product(summary, snakemake.output.summary)
