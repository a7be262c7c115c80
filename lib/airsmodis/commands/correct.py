"""`airsmodis correct`."""

import argparse
import logging

from airsmodis.commands.arguments import add_choices, add_granules, add_psf, input_files, options_of
from airsmodis.formats.destination import output_file

NAME = "correct"
HELP = "Correct an AIRS L1B granule with MODIS, and write it as netCDF."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_granules(parser)
    parser.add_argument("-o", "--output", metavar="OUT.nc", required=True, help="the file to write")
    add_choices(parser, "method", "geometry", "pointing")
    add_psf(
        parser,
        "FILE|model|learn",
        "a PSF file; model, from the tabulated centroids; or learn, from the granule (default)",
    )
    parser.add_argument(
        "--psf-as-given", action="store_true", help="use the PSF file or model as it is, without refining it"
    )


def run(arguments: argparse.Namespace) -> int:
    output = output_file(arguments.output, ".nc", input_files(arguments))

    from airsmodis.correction.api import Corrector
    from airsmodis.formats.product import write_product

    (airs_file,) = arguments.airs_files
    corrector = Corrector(options_of(arguments))
    write_product(corrector.correct(corrector.read(airs_file, arguments.modis)), output)
    logging.getLogger(__name__).info("Wrote %s", output)
    return 0
