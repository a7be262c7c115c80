"""Figures 1 and 3 to 7 of the nonuniform study."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.nonuniform.figures import layout as plots
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    layout = read_product(snakemake.input.layout)
    save_figure(job, "fig01_scan_pattern", *plots.plot_scan_pattern(layout))
    save_figure(job, "fig03_grids", *plots.plot_grids(layout))
    save_figure(job, "fig04_centroids", *plots.plot_centroids(layout))
    save_figure(job, "fig05_psfs", *plots.plot_psfs(layout))
    save_figure(job, "fig06_orientation", *plots.plot_orientation(layout))
    save_figure(job, "fig07_granule_images", *plots.plot_images(layout))
