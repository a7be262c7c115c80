"""Fit the mission record's drifts, and write its tables and figures."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.uniform.figures import record as plots
from airsmodis.studies.uniform.record.drift import fit_record
from airsmodis.studies.uniform.record.tables import TABLES, largest_drift
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    record = fit_record(read_product(snakemake.input.record), snakemake.params.injected)
    for name, make in TABLES.items():
        save_table(job, name, *make(record), shows=largest_drift(record) if name == "drift" else "")
    save_figure(job, "fig17_record", *plots.drift(record))
    save_figure(job, "fig18_detectors", *plots.detectors(record))
