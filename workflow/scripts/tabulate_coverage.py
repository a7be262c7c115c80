"""The table of granules needed, found and missing."""

from pathlib import Path

from airsmodis.archive import coverage
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.selection import Request
from airsmodis.instrument.airs import SCANS
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    source, archive, results = snakemake.params.source, snakemake.config["archive"], job.context["results"]
    requests = [Request(granule, **wanted) for granule, wanted in snakemake.params.needed.items()]
    catalogue = (
        Catalogue.of_archive(tuple(archive["folders"]), results) if source != "simulated" else Catalogue()
    )
    selections = coverage.selections(source, archive["cmr_url"], requests, catalogue, Path(results))
    table = coverage.coverage_table(selections, coverage.reasons_absent(snakemake.input.products))
    scans, short = snakemake.params.scans, ""
    if scans:
        table["scans"] = table["granule"].map(scans)
        counts = table["scans"][table["scans"] < SCANS].value_counts()
        short = " ".join(
            f"Of the simulated granules, {count} have only {length} scans of a whole granule's {SCANS}."
            for length, count in counts.items()
        )
    notes = [coverage.summary(table), *coverage.unused_notes(snakemake.params.unused)]
    save_table(job, "granules", table, notes, short)
