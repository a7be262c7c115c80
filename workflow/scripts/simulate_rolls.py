"""Simulate views of deep space through the Earth port."""

from datetime import date

from airsmodis.simulation.mission import roll_image, simulate_rolls
from airsmodis.simulation.tables import load_tables
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    settings = snakemake.params.simulation
    days = [date.fromisoformat(day) for day in settings["roll_dates"]]
    table = simulate_rolls(days, settings)
    if days:
        table.update(roll_image(max(days), settings, load_tables(snakemake.input.tables)))
    job.write_product(table, snakemake.output.table)
