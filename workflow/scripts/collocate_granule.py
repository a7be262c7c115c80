"""Average MODIS over each footprint of a granule."""

from airsmodis.averaging.api import Collocator, Request
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    request = Request.of(snakemake.input.get("psf"), snakemake.input.properties, **snakemake.params.options)
    collocated = absent(files.granule, files.missing)
    if files.airs and not files.missing:
        collocated = Collocator(request).collocate(request.read(files.airs, files.pairs))
    job.write_product(collocated, snakemake.output.collocated)
