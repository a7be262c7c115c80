"""Keep one granule's images of the pair that measures the scene gradient."""

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.studies.boresight.differences import channel_images
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, pair = read_manifest(snakemake.input.granule), snakemake.params.pair
    if files.airs is None:
        summary = absent(files.granule, files.missing)
    else:
        summary = channel_images(read_l1b(files.airs, pair), pair).sel(stage=["l1b"])
    job.write_product(summary.assign_attrs(granule=files.granule), snakemake.output.summary)
