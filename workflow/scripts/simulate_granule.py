"""Simulate one granule's files, and its truth."""

from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import load_tables
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake):
    simulate_granule(
        snakemake.wildcards.granule,
        snakemake.output.folder,
        Settings.from_config(snakemake.params.simulation),
        snakemake.params.scans,
        snakemake.params.modis,
        snakemake.params.l1c,
        tables=load_tables(snakemake.input.tables),
        truth=snakemake.output.truth,
    )
