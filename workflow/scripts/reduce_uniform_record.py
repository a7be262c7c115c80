"""Reduce the summaries of all days to the mission record's differences."""

from pathlib import Path

from airsmodis.studies.uniform.record.reduce import reduce_record
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.workflow.provenance.job import Job, plain_settings, snakemake

with Job(snakemake) as job:
    spectra = read_spectra(**{name: path for name, path in snakemake.input.items() if name != "summaries"})
    summaries: dict[str, list[str]] = {}
    for path in snakemake.input.summaries:
        summaries.setdefault(Path(path).name[:10], []).append(path)
    record = reduce_record(summaries, spectra, **plain_settings(snakemake.params))
    job.write_product(record, snakemake.output.record)
