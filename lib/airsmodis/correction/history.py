"""How an output was made, for CF's attribute `history`."""

import shlex
from dataclasses import asdict
from pathlib import Path

from airsmodis.correction.options import LEARN, MODEL, Options


def history(attributes: dict[str, str], options: Options) -> str:
    return command_line("correct", attributes, settings(options))


def command_line(command: str, attributes: dict[str, str], flags: dict[str, object]) -> str:
    """The command that makes these values. With no date and no folders, a rerun gives the same bytes."""
    words = ["airsmodis", command, attributes["airs_file"], "--modis", *attributes["modis_files"].split(", ")]
    for name, value in flags.items():
        flag = f"--{name.replace('_', '-')}"
        if value:
            words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)


def option_files(options: Options) -> dict[str, Path]:
    given = {
        "psf": None if options.psf in (LEARN, MODEL) else options.psf,
        "channel_properties": options.channel_properties,
    }
    return {name: Path(path) for name, path in given.items() if path}


def settings(options: Options) -> dict[str, object]:
    """By their flags' names; files by their own names alone."""
    names = {name: path.name for name, path in option_files(options).items()}
    return asdict(options) | names
