"""The figures and tables that compare the methods."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.comparison import figures as plots
from airsmodis.studies.comparison import tables
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    summary = read_product(snakemake.input.summary)
    for name, reduce, draw, made_with in (
        ("fig01_error_by_channel", tables.channel_errors, plots.draw_errors, "made_with"),
        ("fig02_overlaps_and_edges", tables.seam_spreads, plots.draw_overlaps_and_edges, "made_with"),
        ("fig03_learned_centroids", tables.centroids, plots.draw_centroids, "centroids_made_with"),
    ):
        data = reduce(summary)
        save_figure(
            job, name, draw(data, f"Granule {summary.granule}. {summary.attrs.get(made_with, '')}"), data
        )
    if "error" in summary:
        data = tables.mismeasured_errors(summary)
        own = f"Granule {summary.granule}. The run's PSFs are {summary.psfs.values[1]}."
        save_figure(job, "fig04_mismeasured_psfs", plots.draw_mismeasured(data, own), data)
    save_table(job, "findings", tables.findings(summary))
    save_table(job, "methods", tables.method_table(summary), tables.method_notes(summary))
    save_table(job, "by_channel", tables.channel_table(summary))
