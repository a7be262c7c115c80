"""Correct granules, and learn PSFs from them, from their files."""

import logging
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from airsmodis import __version__
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.overlap import Modis, read_overlapping_modis
from airsmodis.assessment.consistency import Kept, keep_l1b
from airsmodis.assessment.verdict import verdict_attributes
from airsmodis.correction import stages
from airsmodis.correction.estimation.pooling import pool
from airsmodis.correction.estimation.prior import Prior, load_prior
from airsmodis.correction.flags import require_corrected
from airsmodis.correction.modes import basic_modes
from airsmodis.correction.options import LEARN, Options
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b, require_observations
from airsmodis.formats.names import one_airs_version, one_collection
from airsmodis.formats.paths import Paths, as_path, keyword_or_path
from airsmodis.numerics.parallel import release_memory, side_by_side

log = logging.getLogger(__name__)

# With fewer, a tophat's tilt cannot be told from a band's shift, nor their mean PSF from the true one.
MIN_CHANNELS_TO_LEARN = 20


def correct(
    airs_file: str | Path,
    modis: Paths,
    *,
    method: str = "paper",
    geometry: str = "line-of-sight",
    psf: str | Path = "learn",
    channel_properties: str | Path | None = None,
    pointing: str = "fit",
    orientation: str = "as-given",
    psf_variable: str | None = None,
    psf_axes: str | None = None,
    psf_as_given: bool = False,
) -> xr.Dataset:
    """Correct an AIRS L1B granule for the contrast inside its footprints.

    airs_file: an AIRS L1B file, of version 5 or 8.
    modis: files or folders that hold the overlapping MYD021KM and MYD03 files.
    method: "paper" (equation 2 of Pagano et al.) or "multiband" (each channel gets its own scene).
    geometry: "line-of-sight", or "paper" (equations 4-10).
    psf: "learn" (from this granule), "model" (from the channel properties' centroids), or a file.
    channel_properties: JPL's table. It gives the channels of the mean PSF, and the centroids of "model".
    pointing: "fit" finds AIRS's offset from MODIS; "nominal" takes it to be 0.
    orientation: how to turn the PSF file or centroids: "as-given", "auto", or any of "transpose",
        "flip-scan", "flip-track" and "reverse-rotation", joined by commas.
    psf_variable, psf_axes: for a PSF file whose layout cannot be inferred, such as "channel,scan,track".
    psf_as_given: keeps "multiband" from refining the file's or the model's PSFs with the granule.

    Raises `airsmodis.InputError` for bad input.
    """
    options = Options(
        method, geometry, keyword_or_path(psf), channel_properties and as_path(channel_properties), pointing,
        orientation, psf_variable, psf_axes, psf_as_given,
    )  # fmt: skip
    corrector = Corrector(options)
    return corrector.correct(corrector.read(as_path(airs_file), modis))


def learn(
    airs_files: Paths,
    modis: Paths,
    *,
    psf: str | Path | None = None,
    channel_properties: str | Path | None = None,
    pointing: str = "fit",
    orientation: str = "as-given",
    psf_variable: str | None = None,
    psf_axes: str | None = None,
) -> xr.Dataset:
    """Estimate the tophats and the MODIS bands' registration from any number of granules.

    airs_files: AIRS L1B files of one version, or folders of them.
    psf: the prior: none, "model", or a PSF file, which may be an earlier learned one.
    The rest are as for `correct`. Saved as netCDF, the result is a PSF file for either function.

    A granule that cannot be used is left out with a warning, and named in the attribute `left_out`.
    Raises `airsmodis.InputError` if that leaves none, and for other bad input.
    """
    options = Options(
        "multiband", psf=keyword_or_path(psf or LEARN), pointing=pointing, orientation=orientation,
        channel_properties=channel_properties and as_path(channel_properties),
        psf_variable=psf_variable, psf_axes=psf_axes,
    )  # fmt: skip
    corrector, catalogue = Corrector(options), Catalogue.of_paths(airs_files, modis)
    files = catalogue.airs_files()
    errors: dict[Path, InputError] = {}
    collections: dict[str, str] = {}
    versions = {path.name: catalogue.airs_version(path) for path in files}
    version = one_airs_version(versions | {corrector.prior.name: corrector.prior.learned.airs_version})
    attributes = {"source": f"airsmodis {__version__}", "airs_version": version, "simulated": 0}

    def each_granule() -> Iterator[xr.Dataset]:
        for number, path in enumerate(files, 1):
            log.info("Learning from %s (%d of %d)", path.name, number, len(files))
            try:
                equations = corrector.normal_equations(corrector.read(path, catalogue.pairs_for(path)))
                if equations is None:
                    raise InputError(
                        f"{path}: it has too few usable footprints under MODIS, or too little contrast, "
                        "to learn from. Choose a cloudier granule."
                    )
            except InputError as error:
                errors[path] = error.with_traceback(None)
                if len(errors) == len(files):
                    raise
                log.warning("Left out: %s", error)
                continue
            collections[path.name] = equations.attrs["modis_collection"]
            attributes["modis_collection"] = one_collection(collections)
            attributes["simulated"] |= equations.attrs["simulated"]
            yield equations
            release_memory()

    tophats = pool(each_granule(), corrector.prior)
    left_out = [*errors, *(each.path for each in catalogue.unused_airs if each.likely)]
    return tophats.assign_attrs(attributes, left_out=", ".join(path.name for path in left_out))


class Observations(NamedTuple):
    """An AIRS granule, and the MODIS scans around it."""

    airs: xr.Dataset
    modis: xr.Dataset


class Corrector:
    """Corrects any number of granules with one set of options. The PSFs are prepared once."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.prior = load_prior(options)
        basic_modes(1)  # they are cached, and the commands build them here while the first granule is read
        if options.method == "paper":
            log.info("Method paper: equation 2 adds error to some channels, and --method multiband does not")

    def read(self, airs_file: str | Path, modis: Modis) -> Observations:
        return read_granule(airs_file, modis, self.options)

    def correct(self, granule: Observations) -> xr.Dataset:
        """Touches no file. It takes over the granule's radiances, which are changed in place."""
        airs = granule.airs
        collocated, before = side_by_side(partial(self._collocate, granule), partial(keep_l1b, airs))
        del granule  # frees MODIS's pixels, unless the caller holds them
        return correct_and_judge(airs, *collocated, self.prior, self.options, airs.attrs["file_name"], before)

    def normal_equations(self, granule: Observations) -> xr.Dataset | None:
        """The granule's normal equations, for `pooling.pool`. None if nothing can be fitted."""
        return stages.equations_to_pool(granule.airs, *self._collocate(granule), self.prior)

    def _collocate(self, granule: Observations) -> tuple[xr.Dataset, xr.Dataset]:
        return stages.align_and_resample(*granule, self.prior, self.options)


def correct_and_judge(
    airs: xr.Dataset,
    grids: xr.Dataset,
    resampled: xr.Dataset,
    prior: Prior,
    options: Options,
    path: str | Path,
    before: Kept | None = None,
) -> xr.Dataset:
    """The corrected granule, with the verdict in its attributes. It changes `airs.radiance` in place.

    `before` is the result of `keep_l1b`, if that is already made.
    """
    before = before or keep_l1b(airs)
    corrected = stages.correct_radiances(airs, grids, resampled, prior, options)
    flag = corrected.correction_flag.values
    require_corrected(flag, path)
    return corrected.assign_attrs(
        verdict_attributes(before, airs.radiance.values, corrected.modis_bt_std.values, flag)
    )


def read_granule(airs_file: str | Path, modis: Modis, options: Options) -> Observations:
    """All of a granule's file access. It may run in another thread while a Corrector works."""
    airs = read_airs(airs_file, options)
    return Observations(airs, read_overlapping_modis(airs, modis, options.needs_all_bands))


def read_airs(path: str | Path, options: Options) -> xr.Dataset:
    """A granule that holds enough to be corrected with these options."""
    airs = read_l1b(path)
    require_observations(airs, path)
    if options.psf == LEARN and (count := airs.attrs["channels_in_file"]) < MIN_CHANNELS_TO_LEARN:
        raise InputError(
            f"{path}: its {count} channels are too few to learn PSFs from, which takes "
            f"{MIN_CHANNELS_TO_LEARN}. Add --psf FILE, or --psf model with --channel-properties."
        )
    return airs
