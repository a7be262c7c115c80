"""The scene gradient of the granule and of each day, and the scene noise that follows."""

from airsmodis.drawing.remarks import note
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.boresight import tables
from airsmodis.studies.boresight.alignment import offsets_note
from airsmodis.studies.boresight.figures.offsets import plot_gradients
from airsmodis.studies.boresight.findings import findings
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    images, alignment = read_product(snakemake.input.images), read_product(snakemake.input.alignment)
    pair = snakemake.params.pairs[-1]
    samples = tables.named_samples(images, map(read_product, snakemake.input.days), pair)
    gradients = tables.gradient_table(samples, alignment, pair)
    missing = len(snakemake.input.days) - gradients.granules[gradients["sample"].str.startswith("day")].sum()
    notes = [
        f"Channels {pair[0]} and {pair[1]}. Granules missing from the days: {missing}.",
        offsets_note(alignment),
    ]
    scatter = tables.typical_scatter(samples)
    spreads = tables.budget_spreads(gradients) | {
        "this_run": scatter["spread_k"],
        "this_run_gaussian": scatter["gaussian_k"],
    }
    budget = tables.budget_table(images, alignment, pair, spreads)
    figure, numbers = plot_gradients(samples, tables.pair_offset(alignment, pair))
    note(figure, *notes, images.attrs.get("made_with", ""))
    save_figure(job, "fig19_scene_gradient", figure, numbers)
    save_table(job, "findings", findings(images, alignment, snakemake.params.pairs, scatter))
    save_table(job, "scene_gradient", gradients, notes)
    save_table(job, "scene_noise", budget, notes)
