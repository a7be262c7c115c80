"""`airsmodis collocate`."""

import argparse

from airsmodis.commands.arguments import add_choices, add_granules, add_psf, input_files
from airsmodis.commands.granules import add_output, make_outputs
from airsmodis.commands.startup import lasting_imports
from airsmodis.formats.destination import output_file

NAME = "collocate"
HELP = "Average MODIS over each AIRS footprint, weighted by the PSF, and write it as netCDF."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_granules(parser)
    add_output(parser)
    parser.add_argument(
        "--pixels", action="store_true",
        help="also store each footprint's pixels and weights; with --pointing nominal, MYD03 alone is enough",
    )  # fmt: skip
    add_choices(parser, "pointing")
    add_psf(parser, "FILE", "a PSF file, whose mean PSF is used (default: the ideal aperture, smeared)")
    parser.set_defaults(psf=None)


def run(arguments: argparse.Namespace) -> int:
    with lasting_imports():
        from airsmodis.averaging.api import Request
        from airsmodis.commands.products import Collocated

    names = ("psf", "channel_properties", "pixels", "pointing", "orientation", "psf_variable", "psf_axes")
    product = Collocated(Request.of(**{name: getattr(arguments, name) for name in names}))
    return make_outputs(
        arguments, product, lambda _: output_file(arguments.output, ".nc", input_files(arguments))
    )
