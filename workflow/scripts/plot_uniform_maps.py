"""Draw Figures 4-6 and 12 of the uniform-scene comparison."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.uniform.figures import maps
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    day = read_product(snakemake.input.day)
    save_figure(job, "fig04_band34", *maps.one_band(day))
    save_figure(job, "fig05_maps_bands_36_30", *maps.band_maps(day, maps.LONGWAVE_BANDS))
    save_figure(job, "fig06_maps_bands_28_21", *maps.band_maps(day, maps.SHORTWAVE_BANDS))
    save_figure(job, "fig12_band35_shift", *maps.shifted_band(day))
