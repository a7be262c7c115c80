"""Draw Figures 7-11 and 13-16 of the uniform-scene comparison."""

from airsmodis.studies.uniform.figures import causes, differences, extensions, record
from airsmodis.studies.uniform.tables import read_days, shown
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    every_day = read_days(snakemake.input.days)
    days = shown(every_day)
    save_figure(job, "fig07_histograms", *differences.histograms(days))
    save_figure(job, "fig08_scene_temperature", *differences.dependence(days, "scene_temperature"))
    save_figure(job, "fig09_scan_angle", *differences.dependence(days, "scan_angle"))
    save_figure(job, "fig10_solar_zenith", *differences.dependence(days, "solar_zenith"))
    save_figure(job, "fig11_mean_differences", *differences.mean_differences(days))
    save_figure(job, "fig13_mission", *record.bias_and_shift(every_day))
    save_figure(job, "fig14_scene_correction", *extensions.scene_corrections(days[0]))
    save_figure(job, "fig15_window_contrast", *causes.window_contrast(days))
    save_figure(job, "fig16_scan_asymmetry", *causes.scan_asymmetry(days))
