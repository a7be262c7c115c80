"""Figures and tables of the tophats' alignment."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.boresight.figures.alignment import plot_centroids, plot_coregistration, plot_tophat
from airsmodis.studies.boresight.tables import outlier_table, specification_table, spread_table
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    alignment = read_product(snakemake.input.alignment)
    save_figure(job, "fig03_tophat_before_stop", *plot_tophat(alignment, "before_stop"))
    save_figure(job, "fig04_tophat_after_stop", *plot_tophat(alignment, "after_stop"))
    save_figure(job, "fig05_centroids", *plot_centroids(alignment))
    save_figure(job, "fig11_coregistration", *plot_coregistration(alignment))
    notes = [alignment.attrs.get("made_with", "")]
    save_table(job, "centroid_spread", spread_table(alignment), notes)
    save_table(job, "centroid_outliers", outlier_table(alignment), notes)
    save_table(job, "specification", specification_table(alignment), notes)
