"""Simulate isolated scans of each sampled day of an ageing mission, and summarise them as granules are."""

from airsmodis.formats.products.netcdf import absent
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.simulation.ageing import sampled_day
from airsmodis.simulation.granule import MISSING_REASON
from airsmodis.simulation.settings import Settings
from airsmodis.studies.uniform.example import without_example
from airsmodis.studies.uniform.summary import summarise_granule
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    settings, inputs = Settings.from_config(snakemake.params.simulation), snakemake.input
    responses = read_modis_responses(inputs.modis_responses)
    properties = {table: read_channel_properties(table) for table in set(inputs.properties)}
    days = zip(snakemake.params.sampled.items(), inputs.properties, snakemake.output, strict=True)
    for (day, granules), table, path in days:
        summary = absent(day, MISSING_REASON)
        if present := [granule for granule in granules if granule not in settings.faults.missing_granules]:
            summary = summarise_granule(*sampled_day(present, settings), properties[table], responses)
        job.write_product(without_example(summary).assign_attrs(granule=day), path)
