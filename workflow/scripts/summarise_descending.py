"""The descending granule's worst footprint."""

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import read_product
from airsmodis.formats.tables.training_spectra import read_training_spectra
from airsmodis.studies.nonuniform import selection
from airsmodis.studies.nonuniform.examples import describe_examples
from airsmodis.studies.nonuniform.loading import describe_making, read_granule
from airsmodis.studies.nonuniform.versions import marking_erratic, train_basis
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    given, settings = snakemake.input, snakemake.params
    files = read_manifest(given.granule)
    granule = read_granule(files, read_product(given.corrected))
    selection.require_corrected(granule, "descending")
    named = selection.named_footprints(granule, settings.footprints)
    spectra = read_training_spectra(given.training[0]) if given.training else None
    basis = train_basis(granule, spectra, settings.components)
    granule = marking_erratic(granule, basis, settings.outlier_k)
    rows = {"descending": selection.worst_of_roughest(granule, basis, settings.outlier_k)} | named
    making = describe_making(granule, given.properties, settings.psfs, trained=bool(given.training))
    modis = read_overlapping_modis(granule.airs, files.pairs)
    examples = describe_examples(granule, modis, rows, basis, settings.outlier_k)
    job.write_product(examples.assign_attrs(making), snakemake.output.examples)
