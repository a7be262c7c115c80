"""Collocate a granule from its files."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.times import MARGIN_S
from airsmodis.averaging.granule import collocate_granule
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.history import command_line, settings
from airsmodis.correction.options import LEARN, Options
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b, require_observations
from airsmodis.formats.modis.granule import read_geolocations, read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.formats.paths import Paths, as_path, keyword_or_path

log = logging.getLogger(__name__)

ModisFiles = Sequence[tuple[Path, ...]]  # for each granule: MYD021KM, unless it is done without, and MYD03


def collocate(
    airs_file: str | Path,
    modis: Paths,
    *,
    psf: str | Path | None = None,
    pointing: str = "fit",
    channel_properties: str | Path | None = None,
    pixels: bool = False,
    orientation: str = "as-given",
    psf_variable: str | None = None,
    psf_axes: str | None = None,
) -> xr.Dataset:
    """What MODIS sees inside each footprint of an AIRS L1B granule, weighted by the mean PSF.

    modis: files or folders that hold the overlapping MYD021KM and MYD03 files. With `pixels` and nominal
        `pointing`, MYD03 alone is enough, and the bands are then left out.
    psf: a PSF file, whose mean PSF is used. By default, the ideal aperture, smeared by the mirror.
    pixels: also give each footprint's pixels and their weights, for `airsmodis.average`.
    The rest are as for `airsmodis.correct`.

    Raises `airsmodis.InputError` for bad input.
    """
    request = Request.of(
        psf=psf, pointing=pointing, channel_properties=channel_properties, pixels=pixels,
        orientation=orientation, psf_variable=psf_variable, psf_axes=psf_axes,
    )  # fmt: skip
    collocator, path = Collocator(request), as_path(airs_file)
    return collocator.collocate(request.read(path, request.find(path, Catalogue.of_paths(modis=modis))))


@dataclass(frozen=True)
class Request:
    """The arguments of `collocate`, and the files that they call for. All file access is here."""

    options: Options  # with no PSF file, `psf` is LEARN: its prior is the ideal aperture
    pixels: bool

    @classmethod
    def of(
        cls, psf: str | Path | None, channel_properties: str | Path | None, pixels: bool, **others: Any
    ) -> "Request":
        options = Options(
            psf=keyword_or_path(psf or LEARN),
            channel_properties=channel_properties and as_path(channel_properties),
            **others,
        )
        if psf and options.psf == LEARN:
            raise InputError("psf: collocating learns no PSFs. Give the file that `airsmodis learn` writes.")
        return cls(options, bool(pixels))

    def flags(self) -> dict[str, object]:
        """As the command line would give it."""
        given = settings(self.options) | {"pixels": self.pixels}
        unused = ("method", "geometry", *["psf"] * (self.options.psf == LEARN))
        return {name: value for name, value in given.items() if name not in unused}

    def find(self, airs_file: Path, catalogue: Catalogue) -> ModisFiles:
        if self.pixels and self.options.pointing == "nominal":
            granule = read_l1b(airs_file, ())
            return catalogue.pairs_or_geolocations(granule.attrs["start_tai93"], granule.attrs["end_tai93"])
        return catalogue.pairs_for(airs_file)

    def read(self, airs_file: Path, modis: ModisFiles) -> tuple[xr.Dataset, xr.Dataset]:
        """AIRS, and the MODIS scans around it."""
        pairs = [files for files in modis if isinstance(files, ModisPair)]
        airs = read_l1b(airs_file, None if pairs or self.options.psf != LEARN else ())
        require_observations(airs, airs_file)
        airs.attrs["path"] = airs_file
        span = airs.attrs["start_tai93"] - MARGIN_S, airs.attrs["end_tai93"] + MARGIN_S
        if pairs:
            return airs, read_modis(pairs, None, span)
        log.info("No MYD021KM of this time is given, so the bands are left out")
        return airs, read_geolocations([path for (path,) in modis], span)


class Collocator:
    """Collocates any number of granules as one request asks. The PSF file is read once."""

    def __init__(self, request: Request) -> None:
        self.request, self.prior = request, load_prior(request.options)

    def collocate(self, granule: tuple[xr.Dataset, xr.Dataset]) -> xr.Dataset:
        """Touches no file. It takes over the MODIS radiances, which are changed in place."""
        collocated = collocate_granule(*granule, self.prior, self.request.options, self.request.pixels)
        return collocated.assign_attrs(
            history=command_line("collocate", collocated.attrs, self.request.flags())
        )
