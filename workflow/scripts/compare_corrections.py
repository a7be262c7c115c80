"""Work Tobin's convolution corrections from the instruments' own tables, beside the published ones."""

from airsmodis.drawing.remarks import note
from airsmodis.studies.uniform.corrections import beside_published, corrections_by_band
from airsmodis.studies.uniform.figures.method import corrections_by_atmosphere
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    inputs = snakemake.input
    others = inputs.modis_responses, inputs.monochromatic, inputs.airs_spectra, inputs.airs_responses
    days = {
        day: read_spectra(properties, *others)
        for day, properties in zip(snakemake.params.days, inputs.properties, strict=True)
    }
    table, notes = beside_published(days)
    save_table(job, "convolution_corrections", table, notes)
    figure, data = corrections_by_atmosphere(
        {day: corrections_by_band(spectra) for day, spectra in days.items()},
        [int(spectra.recommended.sum()) for spectra in days.values()],
    )
    note(figure, *notes)
    save_figure(job, "fig02_corrections_from_tables", figure, data)
