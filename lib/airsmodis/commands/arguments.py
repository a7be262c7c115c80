"""Arguments that `correct`, `learn` and `collocate` share. Their names are the fields of `Options`."""

import argparse
import os
from dataclasses import fields
from pathlib import Path

from airsmodis.correction.options import CHOICES, Options
from airsmodis.formats.paths import expand_home

_CHOICE_HELP = {
    "method": "paper: band 31 is every channel's scene; multiband: each channel gets its own, from all bands",
    "geometry": "how PSF grids are laid on the ground; paper uses equations 4-10 of Pagano et al.",
    "pointing": "fit finds AIRS's offset from MODIS in each granule",
}


def add_granules(parser: argparse.ArgumentParser) -> None:
    """`airs_files` and `modis`: lists of paths."""
    parser.add_argument(
        "airs_files", metavar="AIRS_FILE", nargs="+", type=expand_home,
        help="AIRS L1B granules of version 5 or 8, or folders of them",
    )  # fmt: skip
    parser.add_argument(
        "--modis", metavar="PATH", nargs="+", action="extend", required=True, type=expand_home,
        help="files or folders that hold the overlapping MYD021KM and MYD03 files",
    )  # fmt: skip


def add_choices(parser: argparse.ArgumentParser, *names: str) -> None:
    for name in names:
        parser.add_argument(
            f"--{name}", type=str.lower, choices=CHOICES[name], default=getattr(Options, name),
            help=f"{_CHOICE_HELP[name]} (default: %(default)s)",
        )  # fmt: skip


def add_psf(parser: argparse.ArgumentParser, metavar: str, text: str) -> None:
    """`--psf`, described by `text`; the channel table; and how to read the two."""
    parser.add_argument("--psf", metavar=metavar, type=os.path.expanduser, default=Options.psf, help=text)
    parser.add_argument(
        "--channel-properties", metavar="FILE", type=expand_home,
        help="JPL's channel table: it gives the channels of the mean PSF, and the centroids of --psf model",
    )  # fmt: skip
    layout = parser.add_argument_group("layout of a PSF file or centroid table")
    layout.add_argument(
        "--orientation", default=Options.orientation,
        help="as-given; auto; or any of transpose, flip-scan, flip-track and reverse-rotation, "
        "joined by commas. It is checked against the granule (default: %(default)s)",
    )  # fmt: skip
    layout.add_argument("--psf-variable", metavar="NAME", help="the variable that holds the PSFs")
    layout.add_argument("--psf-axes", metavar="AXES", help="its axes as stored, such as channel,scan,track")


def options_of(arguments: argparse.Namespace) -> Options:
    """Options that the command does not take keep their defaults."""
    given = vars(arguments)
    return Options(**{field.name: given[field.name] for field in fields(Options) if field.name in given})


def input_files(arguments: argparse.Namespace) -> list[str | Path | None]:
    """What an output must not replace, for `formats.destination.output_file`."""
    return [*arguments.airs_files, *arguments.modis, arguments.psf, arguments.channel_properties]
