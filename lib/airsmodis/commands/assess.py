"""`airsmodis assess`."""

import argparse
import logging

from airsmodis.commands.startup import lasting_imports
from airsmodis.formats.paths import expand_home

NAME = "assess"
HELP = (
    "Say whether a correction helped, on one page. Exits 0 if the spectra became more consistent or "
    "it cannot tell, 1 if they became less so, and 2 on bad input."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corrected",
        metavar="CORRECTED",
        type=expand_home,
        help="an output of airsmodis correct, netCDF or Level 1B",
    )
    parser.add_argument(
        "--airs", metavar="AIRS_FILE", required=True, type=expand_home, help="the granule that was corrected"
    )
    parser.add_argument("-o", "--output", metavar="PAGE.html", required=True, help="the page to write")
    parser.add_argument(
        "--channel-properties", metavar="FILE", type=expand_home,
        help="JPL's channel table, to draw its centroids beside those used",
    )  # fmt: skip
    parser.add_argument(
        "--modis", metavar="PATH", nargs="+", action="extend", type=expand_home,
        help="the MODIS files or their folders, to draw the scene inside the most changed footprint",
    )  # fmt: skip


def run(arguments: argparse.Namespace) -> int:
    with lasting_imports():
        from airsmodis.assessment.api import assess
        from airsmodis.assessment.verdict import WORSE

    verdict = assess(
        arguments.corrected,
        arguments.airs,
        arguments.output,
        channel_properties=arguments.channel_properties,
        modis=arguments.modis,
    )
    logging.getLogger(__name__).info("Wrote %s", arguments.output)
    print(verdict.sentence)
    return int(verdict.outcome == WORSE)
