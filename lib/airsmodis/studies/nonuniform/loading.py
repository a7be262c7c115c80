"""Read what the nonuniform and daily studies need of one granule."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from airsmodis.correction.estimation.tophat_file import read_tophat_psfs
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.airs.l1c import read_l1c
from airsmodis.formats.products.manifest import GranuleFiles
from airsmodis.formats.products.netcdf import is_absent
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.psf_set import TophatPsfs
from airsmodis.studies.common.footnotes import made_with, psf_source, stand_in_psfs
from airsmodis.studies.nonuniform.versions import Granule

PAPERS_OPTIONS = {"method": "paper", "geometry": "paper", "pointing": "nominal"}


def read_airs(files: GranuleFiles) -> xr.Dataset:
    if files.missing or files.airs is None:
        raise InputError(
            f"Granule {files.granule} cannot be used: {files.missing}. Supply its files, or choose another."
        )
    return read_l1b(files.airs)


def read_granule(files: GranuleFiles, corrected: xr.Dataset, truth: xr.Dataset | None = None) -> Granule:
    airs = read_airs(files)
    if is_absent(corrected):
        raise InputError(
            f"Granule {files.granule} was not corrected: {corrected.attrs['missing']}. Choose another."
        )
    l1c = None if files.l1c is None else read_l1c(files.l1c)[["radiance", "synth_reason"]]
    return Granule(airs, corrected, l1c, truth)


def describe_making(
    granule: Granule, properties: str, psfs: Mapping[str, Any], trained: bool
) -> dict[str, str]:
    """A summary's attributes for its figures' captions.

    `psfs` holds the settings `psf` and `learn_from`. `trained` says that computed spectra were trained on.
    """
    source = psf_source(psfs["psf"], psfs["learn_from"], [granule.name])
    text = made_with(read_channel_properties(properties).attrs, granule.name, granule.corrected.attrs, source)
    changed = [
        name for name, value in PAPERS_OPTIONS.items() if granule.corrected.attrs.get(name, value) != value
    ]
    departure = f"This run departs from the paper in its {' and '.join(changed)}." if changed else ""
    return {
        "made_with": " ".join(filter(None, [text, stand_in_psfs(psfs["psf"]), departure])),
        "training": "computed spectra" if trained else "each granule's uniform footprints",
    }


def read_psfs(tophats: str, properties: str) -> TophatPsfs:
    """The run's PSFs, with their mean over the channels that the correction takes it over."""
    return read_tophat_psfs(tophats, read_channel_properties(properties)["l2_ignore"].values == 0)
