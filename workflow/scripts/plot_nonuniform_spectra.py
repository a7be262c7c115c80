"""Figures 2 and 8 to 11 of the nonuniform study."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.nonuniform.figures import spectra as plots
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    ascending = read_product(snakemake.input.ascending)
    descending = read_product(snakemake.input.descending).sel(role="descending")
    low, high, worst = (
        ascending.sel(role=role) for role in ("low_contrast", "high_contrast", "worst_served")
    )
    both = ascending.sel(role=["low_contrast", "high_contrast"])
    save_figure(job, "fig02_contrast_spectra", plots.plot_contrast(low, high), both)
    save_figure(job, "fig08_worst_ascending", plots.plot_footprint(high), high)
    save_figure(job, "fig09_worst_descending", plots.plot_footprint(descending), descending)
    save_figure(job, "fig10_overlap", plots.plot_overlap(high), high)
    save_figure(job, "fig11_worst_served", plots.plot_worst_served(worst), worst)
