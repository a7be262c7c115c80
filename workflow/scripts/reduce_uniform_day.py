"""Reduce a day's summaries to its channel set, corrections, shifts and statistics."""

from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    inputs, settings = snakemake.input, snakemake.params
    spectra = read_spectra(
        inputs.properties,
        inputs.modis_responses,
        inputs.monochromatic,
        inputs.airs_spectra,
        inputs.airs_responses,
    )
    day = reduce_day(
        snakemake.wildcards.date,
        inputs.summaries,
        spectra,
        threshold_k=settings.threshold_k,
        fire_threshold_k=settings.fire_threshold_k,
        often_lacking=settings.often_lacking,
        correction=settings.correction,
        injected=settings.injected,
    )
    job.write_product(day, snakemake.output.day)
