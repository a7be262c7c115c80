"""Gather a run's figures and tables on one page."""

from airsmodis.formats.atomic import atomic_path
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.report.page import render_report

with Job(snakemake) as job:
    page = render_report(
        job.root, job.ledger.results, snakemake.input, job.describe(), snakemake.params.config
    )
    with atomic_path(snakemake.output.page) as partial:
        partial.write_text(page, encoding="utf-8")
