"""Keep a corrected granule compressed, or as a copy of its L1B file."""

from pathlib import Path

from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.products.corrected import Storage, write_corrected
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import is_absent, read_product
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, corrected = read_manifest(snakemake.input.granule), read_product(snakemake.input.corrected)
    stored, storage = Path(snakemake.output.stored), Storage(**snakemake.params.storage)
    if files.airs and not is_absent(corrected):
        write_corrected(corrected, files.airs, stored, storage)
    elif storage.format == "netcdf":
        job.write_product(corrected, stored)
    else:
        with atomic_path(stored) as partial:
            partial.write_text(f"{files.granule} is missing: {corrected.missing}\n", encoding="utf-8")
