"""Keep one granule's normal equations for the tophats and the bands' shifts, for pooling."""

from airsmodis.api import Corrector
from airsmodis.correction.options import Options
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, equations = read_manifest(snakemake.input.granule), None
    if files.airs and not files.missing:
        corrector = Corrector(Options.of_job(snakemake))
        equations = corrector.normal_equations(corrector.read(files.airs, files.pairs))
    if equations is None:
        equations = absent(
            files.granule, files.missing or "too few footprints, or too little contrast, to fit"
        )
    job.write_product(equations, snakemake.output.equations)
