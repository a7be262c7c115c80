"""Paths as xarray takes them: text or any path object, with `~` for a home, and patterns for many files."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from airsmodis.errors import InputError

AnyPath = str | os.PathLike[str]
Paths = AnyPath | Iterable[AnyPath]


def as_path(given: AnyPath) -> Path:
    try:
        text = os.fsdecode(given)
    except TypeError:
        raise InputError(
            f"A path is needed, and a {type(given).__name__} was given. Give the file's path."
        ) from None
    if address := re.match(r"[a-z][a-z0-9+]+://", text, re.IGNORECASE):  # the rest may hold a password
        raise InputError(f"{address[0]}...: an address cannot be read. Download the file, and give its path.")
    return expand_home(text)


def expand_home(text: str) -> Path:
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser raises for an unknown user)


def keyword_or_path(given: AnyPath) -> str | Path:
    """For `psf`, which may be a word such as "model"."""
    return given if isinstance(given, str) and given.isalpha() else as_path(given)


def as_paths(given: Paths) -> list[Path]:
    """A pattern such as `MYD*.hdf` stands for its matches, unless a file has that very name."""
    single = isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read")
    paths = []
    for path in map(as_path, given if isinstance(given, Iterable) and not single else [given]):  # type: ignore[arg-type]
        matches = [] if os.path.lexists(path) else glob.glob(str(path), recursive=True)  # noqa: PTH207
        paths += sorted(map(Path, matches)) or [path]
    return paths
