"""`airsmodis verify`: check a run's figures and tables against their provenance."""

import argparse

from airsmodis.formats.paths import expand_home

NAME = "verify"
HELP = "Check every figure and table against its provenance record."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results", type=expand_home, metavar="RESULTS_FOLDER", help="one run, such as results/demo"
    )
    parser.add_argument(
        "--workflow",
        type=expand_home,
        metavar="FOLDER",
        help="the folder with the Snakefile, to compare code and settings with "
        "(default: the one that holds the results, or else the one that made them)",
    )
    parser.epilog = (
        "Exit status: 0 if all is well, 1 if anything is missing, altered or stale, 2 for bad input."
    )


def run(arguments: argparse.Namespace) -> int:
    from airsmodis.workflow.provenance.verify import verify

    verdict = verify(arguments.results, arguments.workflow)
    print("\n".join(verdict.lines()))
    return 1 if verdict.problems else 0
