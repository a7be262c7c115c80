"""Keep the footprints of a granule that see deep space."""

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent
from airsmodis.formats.tables.calibration import read_coefficients
from airsmodis.studies.polarization.roll import roll_from_granule
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files = read_manifest(snakemake.input.granule)
    l1b = read_coefficients(snakemake.input.coefficients[0]) if snakemake.input.coefficients else None
    table, reason = None, files.missing
    if files.airs is not None:
        try:
            table = roll_from_granule(read_l1b(files.airs), read_space_views(files.airs), l1b)
            reason = "no footprint sees space"
        except InputError as error:
            reason = str(error).replace(str(files.airs), files.airs.name)
    job.write_product(absent(files.granule, reason) if table is None else table, snakemake.output.table)
