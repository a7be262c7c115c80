"""The `airsmodis` command: picks a subcommand, and turns bad input into a message."""

import argparse
import logging
import sys
from collections.abc import Sequence

from airsmodis import __version__
from airsmodis.commands import (
    assess,
    collocate,
    convolution_correction,
    correct,
    download,
    flight_check,
    init,
    learn,
    verify,
)
from airsmodis.commands.startup import prepare_process
from airsmodis.errors import InputError
from airsmodis.formats.unfinished import stop_on_signals

# Each module has NAME, HELP, add_arguments(parser) and run(arguments) -> exit status.
COMMANDS = (correct, learn, assess, collocate, download, flight_check, convolution_correction, init, verify)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="airsmodis", description="Correct AIRS spectra with MODIS, and compare their calibration."
    )
    parser.add_argument("--version", action="version", version=f"airsmodis {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in COMMANDS:
        subparser = subparsers.add_parser(command.NAME, help=command.HELP, description=command.HELP)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    prepare_process()
    with stop_on_signals():
        arguments = build_parser().parse_args(argv)
        try:
            logging.basicConfig(format="%(levelname)s: %(message)s")
            logging.getLogger("airsmodis").setLevel(logging.INFO)
            return int(arguments.run(arguments))
        except (InputError, OSError) as error:
            print(f"airsmodis {arguments.command}: error: {error}", file=sys.stderr)
        except MemoryError:
            print(
                f"airsmodis {arguments.command}: error: out of memory. Ask for more.",
                file=sys.stderr,
            )
        return 2
