"""`airsmodis correct`."""

import argparse
import re
from functools import partial
from pathlib import Path

from airsmodis.commands.arguments import add_choices, add_granules, add_psf, input_files, options_of
from airsmodis.commands.granules import add_output, make_outputs
from airsmodis.commands.startup import lasting_imports
from airsmodis.errors import InputError
from airsmodis.formats.destination import FORMATS, corrected_suffix, has_file_suffix, output_file

NAME = "correct"
HELP = "Correct AIRS L1B granules with MODIS, and write them as netCDF or as L1B."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_granules(parser)
    add_output(parser)
    parser.add_argument(
        "--format", type=str.lower, choices=FORMATS, default="netcdf",
        help="l1b is a copy of the granule with its radiances replaced (default: %(default)s)",
    )  # fmt: skip
    parser.add_argument(
        "--compress",
        action="store_true",
        help="smaller files, losing at most a tenth of each channel's noise",
    )
    add_choices(parser, "method", "geometry", "pointing")
    add_psf(
        parser,
        "FILE|model|learn",
        "a PSF file; model, from the tabulated centroids; or learn, from the granule (default)",
    )
    parser.add_argument(
        "--psf-as-given",
        action="store_true",
        help="keep multiband from refining the file's or the model's PSFs",
    )


def run(arguments: argparse.Namespace) -> int:
    with lasting_imports():
        from airsmodis.commands.products import Corrected
        from airsmodis.formats.products.corrected import Storage

    product = Corrected(options_of(arguments), Storage(arguments.format, arguments.compress))
    return make_outputs(arguments, product, partial(_named_file, arguments))


def _named_file(arguments: argparse.Namespace, granule: Path) -> Path:
    suffix = corrected_suffix(granule, arguments.format)
    path = output_file(arguments.output, suffix, input_files(arguments))
    if arguments.format == "l1b" and re.match(
        r"AIRS\.(\d|AQUA)(?!.*\.corrected\b)", path.name, re.IGNORECASE
    ):
        stem = path.stem if has_file_suffix(path) else path.name
        raise InputError(f"{path}: this could be taken for NASA's granule. Name it {stem}.corrected{suffix}.")
    return path
