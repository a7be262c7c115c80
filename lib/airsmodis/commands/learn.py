"""`airsmodis learn`."""

import argparse
import logging

from airsmodis.commands.arguments import add_choices, add_granules, add_psf, input_files
from airsmodis.formats.destination import output_file

NAME = "learn"
HELP = "Estimate the AIRS PSFs and the MODIS bands' registration from granules, and write a tophat file."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_granules(parser)
    parser.add_argument("-o", "--output", metavar="TOPHATS.nc", required=True, help="the file to write")
    add_choices(parser, "pointing")
    add_psf(parser, "FILE|model", "the prior: a PSF file, or the tabulated centroids (default: none)")


def run(arguments: argparse.Namespace) -> int:
    output = output_file(arguments.output, ".nc", input_files(arguments))

    from airsmodis.api import learn
    from airsmodis.formats.products.netcdf import write_product
    from airsmodis.numerics.parallel import share_one_heap

    share_one_heap()
    names = ("psf", "channel_properties", "pointing", "orientation", "psf_variable", "psf_axes")
    tophats = learn(
        arguments.airs_files, arguments.modis, **{name: getattr(arguments, name) for name in names}
    )
    write_product(tophats, output)
    log = logging.getLogger(__name__)
    log.info("Wrote %s. Granules learned from: %d", output, tophats.granules_pooled)
    if tophats.left_out:
        log.error("Left out: %s", tophats.left_out)
    return int(bool(tophats.left_out))
