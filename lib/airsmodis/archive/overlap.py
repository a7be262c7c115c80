"""Read the MODIS scans that overlap an AIRS granule."""

from collections.abc import Sequence
from typing import cast

import xarray as xr

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.times import MARGIN_S
from airsmodis.formats.modis.granule import read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.formats.paths import Paths
from airsmodis.instrument.modis import WINDOW_BAND

Modis = Paths | Sequence[ModisPair]  # files and folders to search, or the pairs already chosen


def find_modis(modis: Modis, start_tai93: float, end_tai93: float) -> list[ModisPair]:
    """`Catalogue.pairs`, for a single granule. Pairs that are already chosen stay as they are."""
    if isinstance(modis, Sequence) and (pairs := [each for each in modis if isinstance(each, ModisPair)]):
        return pairs
    return Catalogue.of_paths(modis=cast(Paths, modis)).pairs(start_tai93, end_tai93)


def read_overlapping_modis(airs: xr.Dataset, modis: Modis, all_bands: bool = False) -> xr.Dataset:
    """The MODIS scans around a granule: all bands, or band 31 alone."""
    start, end = airs.attrs["start_tai93"], airs.attrs["end_tai93"]
    bands = None if all_bands else [WINDOW_BAND]
    return read_modis(find_modis(modis, start, end), bands, (start - MARGIN_S, end + MARGIN_S))
