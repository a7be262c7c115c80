"""One granule's share of the daily statistics."""

from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import absent, is_absent, read_product
from airsmodis.formats.tables.training_spectra import read_training_spectra
from airsmodis.studies.daily.summary import train_and_summarise
from airsmodis.studies.nonuniform.loading import describe_making, read_granule
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    given, settings = snakemake.input, snakemake.params
    files, corrected = read_manifest(given.granule), read_product(given.corrected)
    if is_absent(corrected):
        summary = absent(files.granule, corrected.attrs["missing"])
    else:
        spectra = read_training_spectra(given.training[0]) if given.training else None
        granule = read_granule(files, corrected, read_product(given.truth) if given.truth else None)
        summary = train_and_summarise(
            granule, spectra, settings.components, settings.footprints, settings.outlier_k
        )
        summary.attrs |= describe_making(
            granule, given.properties, settings.psfs, trained=bool(given.training)
        )
    job.write_product(summary, snakemake.output.summary)
