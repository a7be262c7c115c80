"""Draw the polarization study's figures."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.polarization.figures import coefficients, errors
from airsmodis.studies.polarization.figures import roll as roll_plots
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    series, fits, roll, budget = (
        read_product(snakemake.input[name]) for name in ("series", "fits", "roll", "budget")
    )
    fit = fits.sel(series="all", drop=True)
    truth = next(map(read_product, snakemake.input.truth), None)
    save_figure(job, "fig01_space_views", *coefficients.plot_space_views(series, fit))
    save_figure(job, "fig02_amplitude_and_phase", *coefficients.plot_amplitude_and_phase(fit, truth))
    save_figure(job, "fig03_mission", *coefficients.plot_mission(series, fit))
    save_figure(job, "fig04_roll", *roll_plots.plot_roll(roll))
    save_figure(job, "fig05_trends", *coefficients.plot_trends(fit, truth))
    save_figure(job, "fig06_roll_by_fit", *roll_plots.plot_roll_by_fit(roll))
    save_figure(job, "fig07_contributions", *errors.plot_contributions(budget))
    save_figure(job, "fig08_error_by_module", *errors.plot_error_by_module(budget))
    save_figure(job, "fig09_roll_image", *roll_plots.plot_roll_image(roll))
    save_figure(job, "fig10_earth_minus_space", *roll_plots.plot_earth_minus_space(roll, fit))
