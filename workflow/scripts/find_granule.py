"""Point a granule's manifest at its files in the local archive."""

from pathlib import Path

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_local
from airsmodis.archive.selection import Request
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake):
    request = Request(snakemake.wildcards.granule, **snakemake.params.wanted)
    gather_local(request, Catalogue.of_names(snakemake.params.local_files), Path(snakemake.output.folder))
