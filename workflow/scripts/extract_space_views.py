"""Keep a granule's space views."""

from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    table = absent(files.granule, files.missing)
    if files.airs is not None:
        table = read_space_views(files.airs, snakemake.params.view_order)
    job.write_product(table.assign_attrs(granule=files.granule), snakemake.output.table)
