"""Download those of a granule's files that the local archive lacks."""

from functools import partial
from pathlib import Path

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_remote
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.web import restart_if_unreachable
from airsmodis.archive.selection import Request
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    gather = partial(
        gather_remote,
        Earthdata(snakemake.config["archive"]["cmr_url"]),
        Request(snakemake.wildcards.granule, **snakemake.params.wanted),
        Catalogue.of_names(snakemake.params.local_files),
        Path(snakemake.output.folder),
        Path(job.context["results"]),
        snakemake.params.keep,
        strict=not job.may_leave_out(),
    )
    restart_if_unreachable(gather)
