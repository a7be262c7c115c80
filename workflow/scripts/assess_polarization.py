"""Apply the fitted polarization to the rolls, and carry its uncertainty into the error budget."""

import logging

from airsmodis.formats.products.netcdf import read_product
from airsmodis.formats.tables.calibration import read_roll_table
from airsmodis.studies.polarization.budget import budget_by_scene
from airsmodis.studies.polarization.roll import roll_errors
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    fit = read_product(snakemake.input.fits).sel(series="all", drop=True)
    rolls = [*map(read_product, snakemake.input.rolls), *map(read_roll_table, snakemake.input.table)]
    errors = roll_errors(rolls, fit)
    if errors.attrs["note"]:
        logging.getLogger("airsmodis").warning(errors.attrs["note"])
    job.write_product(errors, snakemake.output.roll)
    job.write_product(budget_by_scene(fit, snakemake.params.assumptions), snakemake.output.budget)
