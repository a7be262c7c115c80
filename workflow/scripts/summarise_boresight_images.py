"""Images of the chosen channels in one granule, before and after the correction."""

from itertools import chain

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import is_absent, open_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.studies.boresight.differences import channel_images, matching_channels, misregistration_k
from airsmodis.studies.common.footnotes import made_with, psf_source
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    files, window = read_manifest(snakemake.input.granule), snakemake.params.window_channel
    if files.airs is None:
        raise InputError(f"boresight.granule: {files.granule} is missing ({files.missing}). Choose another.")
    airs = read_l1b(files.airs)
    matched = matching_channels(airs, snakemake.params.pairs[-1][1])
    with open_product(snakemake.input.corrected) as corrected:
        channels = [window, *matched, *snakemake.params.overlap_pair, *chain(*snakemake.params.pairs)]
        images = channel_images(airs, channels, None if is_absent(corrected) else corrected)
    for path in snakemake.input.truth:
        with open_product(path) as truth:
            images.attrs["injected_scene_k"] = misregistration_k(airs, truth, snakemake.params.pairs[-1])
    properties = read_channel_properties(snakemake.input.properties)
    psfs = psf_source(**snakemake.params.psfs, scored=[files.granule])
    images.attrs["made_with"] = made_with(properties.attrs, files.granule, corrected.attrs, psfs)
    job.write_product(images.assign(matched=images.channel.isin(matched)), snakemake.output.summary)
