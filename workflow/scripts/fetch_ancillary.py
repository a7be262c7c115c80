"""Download a pinned instrument table."""

from pathlib import Path

from airsmodis.archive.nasa.pinned import fetch_pinned
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake):
    fetch_pinned(Path(snakemake.output.table), snakemake.config["ancillary"]["base_url"])
