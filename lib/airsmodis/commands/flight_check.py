"""`airsmodis flight-check`: a first run on flight data, with no NASA account."""

import argparse

NAME = "flight-check"
HELP = "Download two public AIRS granules, and check our reading of them against another reader's."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        default="results/flight-check",
        metavar="FOLDER",
        help="for the files, about 120 MB, and the figures (default: %(default)s)",
    )
    parser.add_argument(
        "--base-url",
        default="https://raw.githubusercontent.com/",
        metavar="URL",
        help="serves <URL><repository>/<commit>/<path> (default: %(default)s)",
    )
    parser.epilog = "Exit status: 0 if every check passes, 1 if any fails, 2 if the files cannot be had."


def run(arguments: argparse.Namespace) -> int:
    from airsmodis.commands.flight.files import fetch_all
    from airsmodis.commands.flight.run import check_flight_data
    from airsmodis.formats.destination import output_folder

    folder = output_folder(arguments.output)
    fetch_all(folder, arguments.base_url)
    passed, lines = check_flight_data(folder)
    if (folder / "figures").is_dir():
        print(f"The figures are in {folder / 'figures'}.")
    print("For a bug report, paste this list:\n", *lines, sep="\n")
    return 0 if passed else 1
