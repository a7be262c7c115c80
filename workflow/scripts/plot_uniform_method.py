"""Draw Figures 1-3 of the uniform-scene comparison."""

from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.studies.uniform.choices import example_rank
from airsmodis.studies.uniform.figures import method
from airsmodis.studies.uniform.tables import read_days
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    days = read_days(snakemake.input.days)
    example = max(days, key=example_rank)
    responses = read_modis_responses(snakemake.input.modis_responses)
    save_figure(job, "fig01_spectrum_and_responses", *method.spectrum_and_responses(example, responses))
    save_figure(job, "fig02_convolution_corrections", *method.convolution_corrections(days))
    save_figure(job, "fig03_circular_footprints", *method.circular_footprints(example))
