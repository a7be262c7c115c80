"""Correct one granule from its files."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from airsmodis.correction.options import Options
from airsmodis.correction.responses import load_responses
from airsmodis.correction.stages import Channels, align, correct_radiances, resample
from airsmodis.formats.airs import read_l1b
from airsmodis.formats.modis import read_modis
from airsmodis.formats.modis_pairs import MARGIN_S, find_modis
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.instrument.psf_model import polynomial_modes
from airsmodis.parallel import thread_count


def correct(
    airs_file: str | Path,
    modis: str | Path | Iterable[str | Path],
    *,
    method: str = "paper",
    geometry: str = "line-of-sight",
    psf: str | Path = "learn",
    channel_properties: str | Path | None = None,
    pointing: str = "nominal",
    orientation: str = "as-given",
    psf_variable: str | None = None,
    psf_axes: str | None = None,
    psf_as_given: bool = False,
) -> xr.Dataset:
    """Correct an AIRS L1B granule for the contrast inside its footprints.

    airs_file: an AIRS L1B version 5 file.
    modis: files or folders that hold the overlapping MYD021KM and MYD03 files.
    method: "paper" (equation 2 of Pagano et al.) or "multiband" (each channel gets its own scene).
    geometry: "line-of-sight", or "paper" (equations 4-10).
    psf: "learn" (from this granule), "model" (from the channel properties' centroids), or a file.
    channel_properties: JPL's table. It gives the channels of the mean PSF, and the centroids of "model".
    pointing: "nominal", or "fit" to find AIRS's offset from MODIS.
    orientation: how to turn the PSF file or centroids: "as-given", "auto", or any of "transpose",
        "flip-scan", "flip-track" and "reverse-rotation", joined by commas.
    psf_variable, psf_axes: for a PSF file whose layout cannot be inferred, such as "channel,scan,track".

    Raises `airsmodis.InputError` for bad input.
    """
    options = Options(
        method, geometry, psf, channel_properties, pointing, orientation, psf_variable, psf_axes, psf_as_given
    )
    corrector = Corrector(options)
    return corrector.correct(corrector.read(airs_file, modis))


class Granule(NamedTuple):
    airs: xr.Dataset
    modis: xr.Dataset


class Corrector:
    """Corrects any number of granules with one set of options. The PSFs are prepared once."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.responses = load_responses(options)

    def read(self, airs_file: str | Path, modis: str | Path | Iterable[str | Path]) -> Granule:
        """All of a granule's file access. It may run in another thread while `correct` works."""
        airs = read_l1b(airs_file)
        return Granule(airs, read_overlapping_modis(airs, modis, self.options.needs_all_bands))

    def correct(self, granule: Granule) -> xr.Dataset:
        """Touches no file. It takes over the granule's radiances, which are changed in place."""
        grids = align(*granule, self.responses, self.options)
        channels = Channels.of(self.responses, grids)
        resampled = resample(grids, granule.modis, channels, self.options)
        return correct_radiances(granule.airs, grids, resampled, channels, self.options)


def prepare(
    airs_file: str | Path, modis: str | Path | Iterable[str | Path], options: Options
) -> tuple[xr.Dataset, xr.Dataset, xr.Dataset, Channels]:
    """Read the files and run the first two stages: the granule, its grids, resampled MODIS and the PSFs."""
    # Inflating the granules leaves Python's lock free. Calls into HDF4 hold it, so they never overlap.
    with ThreadPoolExecutor(min(thread_count(), 2)) as pool:
        reading = pool.submit(read_overlapping_modis, read_l1b(airs_file, ()), modis, options.needs_all_bands)
        spectra = pool.submit(read_l1b, airs_file)
        responses = load_responses(options)
        polynomial_modes(1)  # needed in any case, and cached
        pixels, airs = reading.result(), spectra.result()
    grids = align(airs, pixels, responses, options)
    channels = Channels.of(responses, grids)
    return airs, grids, resample(grids, pixels, channels, options), channels


def read_overlapping_modis(
    airs: xr.Dataset, paths: str | Path | Iterable[str | Path], all_bands: bool = False
) -> xr.Dataset:
    """The MODIS scans around a granule: all bands, or band 31 alone."""
    paths = [paths] if isinstance(paths, str | PathLike) else list(paths)
    start, end = airs.attrs["start_tai93"], airs.attrs["end_tai93"]
    bands = None if all_bands else [WINDOW_BAND]
    return read_modis(find_modis(paths, start, end), bands, (start - MARGIN_S, end + MARGIN_S))
