"""The spectra and MODIS scenes of the footprints that Figures 2 and 8 to 11 show."""

from collections.abc import Mapping

import xarray as xr

from airsmodis.collocation.scene import footprint_scenes
from airsmodis.instrument.modis import WINDOW_BAND, band_temperature
from airsmodis.instrument.psf import OFFSETS_DEG
from airsmodis.studies.common.reconstruction.components import Basis
from airsmodis.studies.nonuniform.versions import Granule, example_spectra


def describe_examples(
    granule: Granule, modis: xr.Dataset, rows: Mapping[str, int], basis: Basis, outlier_k: float
) -> xr.Dataset:
    """`example_spectra` and the band 31 `scene` (K) of each footprint, along the dimension `role`."""
    places = [divmod(row, granule.shape[1]) for row in rows.values()]
    scenes = band_temperature(WINDOW_BAND, footprint_scenes(granule.airs, modis, places, granule.corrected))
    spectra = [example_spectra(granule, row, basis, outlier_k) for row in rows.values()]
    examples = xr.concat(spectra, "role", data_vars="all")
    examples["scene"] = (("role", "track_offset", "scan_offset"), scenes, {"units": "K"})
    return examples.assign_coords(role=list(rows), track_offset=OFFSETS_DEG, scan_offset=OFFSETS_DEG)
