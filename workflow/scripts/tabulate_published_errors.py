"""Scale the slides' errors at 220 K to other scenes. No data enter, so the table is never SIMULATED."""

from airsmodis.studies.polarization.tables import published_error_table
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    save_table(job, "published_error_by_module", published_error_table())
