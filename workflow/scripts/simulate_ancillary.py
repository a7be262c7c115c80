"""Write the simulated instruments' ancillary files."""

from pathlib import Path

from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.settings import Settings
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake):
    write_ancillary(Path(snakemake.output[0]).parent, Settings.from_config(snakemake.params.simulation))
