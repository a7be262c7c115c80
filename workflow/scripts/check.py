"""The check that starts every download, as a target of its own, for all the configured studies."""

import logging
from itertools import chain

from airsmodis.archive import preflight
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.selection import Request
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    source, archive, results = snakemake.config["source"], snakemake.config["archive"], job.context["results"]
    requests = [Request(granule, **wanted) for granule, wanted in snakemake.params.needed.items()]
    catalogue = Catalogue.of_archive(tuple(archive["folders"]), results)
    unused = (f"Not used: {each}" for each in catalogue.unused.needed_by(snakemake.params.needed))
    for line in chain(
        unused, preflight.check(source, archive, requests, catalogue, results, snakemake.params.kept)
    ):
        logging.getLogger("airsmodis").info(line)
        print(line, flush=True)
