"""Simulate the mission's space views in one batch, and record what was injected."""

from airsmodis.simulation.mission import injected, simulate_mission
from airsmodis.studies.polarization.sample import sampled_granules
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    sample, settings = snakemake.params.sample, snakemake.params.simulation
    tables = simulate_mission(
        sampled_granules(sample, "one_day"), sampled_granules(sample, "thirty_days"), settings
    )
    for table, path in zip(tables, snakemake.output.tables, strict=True):
        job.write_product(table, path)
    job.write_product(injected(settings), snakemake.output.truth)
