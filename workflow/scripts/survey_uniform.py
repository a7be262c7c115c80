"""Simulate isolated scans from all over part of a day, and summarise them as granules are."""

from datetime import date

from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.survey import survey
from airsmodis.simulation.tables import load_tables
from airsmodis.studies.uniform.example import without_example
from airsmodis.studies.uniform.summary import summarise_granule
from airsmodis.studies.uniform.survey_slices import slices
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    day, inputs = snakemake.wildcards.date, snakemake.input
    settings, tables = Settings.from_config(snakemake.params.simulation), load_tables(inputs.tables)
    instruments = read_channel_properties(inputs.properties), read_modis_responses(inputs.modis_responses)
    parts = slices(day, int(snakemake.wildcards.part), snakemake.params.every_scans)
    for (name, scans), path in zip(parts.items(), snakemake.output, strict=True):
        summary = summarise_granule(*survey(date.fromisoformat(day), scans, settings, tables), *instruments)
        job.write_product(without_example(summary).assign_attrs(granule=name), path)
