"""A folder of outputs over time: what decides an output, and which outputs are superseded."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import airsmodis
from airsmodis.formats.names import parse_name
from airsmodis.formats.products.corrected import corrected_attributes
from airsmodis.formats.products.seal import crc32

LIBRARY = Path(airsmodis.__file__).parent
_NOT_CORRECTING = ("simulation", "studies", "workflow")  # the library's folders that a batch never imports


class Digests:
    """Of everything that decides an output. Each file is read once: granules share tables and MODIS files."""

    def __init__(self, settings: object) -> None:
        self._shared = [settings, _code_digest()]
        self._identity = cache(_identity)

    def of(self, files: Iterable[Path]) -> str:
        return hashlib.sha256(json.dumps([*self._shared, *map(self._identity, files)]).encode()).hexdigest()


def _code_digest() -> str:
    """An edit counts, whether or not the version number was raised."""
    digest = hashlib.sha256()
    for path in sorted(LIBRARY.rglob("[!.]*.py")):
        if (name := path.relative_to(LIBRARY)).parts[0] not in _NOT_CORRECTING:
            digest.update(f"{name.as_posix()}\0".encode() + path.read_bytes())
    return digest.hexdigest()


def _identity(path: Path) -> tuple[str, int, int]:
    """Name, size and CRC-32. Not the date: copying changes it, and some edits do not."""
    size = path.stat().st_size
    return path.name, size, crc32(path, size)


def superseded(current: Sequence[Path], action: str) -> dict[Path, Path]:
    """The other outputs of the same folder, suffix and granules, each with the output that replaces it.

    `action`, such as "corrected", is the word before the suffix in their names.
    """
    suffixes = {path.suffix for path in current}
    others = sorted(
        {path for each in suffixes for path in current[0].parent.glob(f"[!.]*.{action}{each}")} - {*current}
    )
    later = {(granule, path.suffix): path for path in current if others and (granule := _granule(path))}
    return {path: later[key] for path in others if (key := (_granule(path), path.suffix)) in later}


def _granule(output: Path) -> str:
    """By its name, or else by its attribute; empty if neither tells."""
    source = output.name.rsplit(".", 2)[0]
    if name := parse_name(f"{source}.hdf") or parse_name(f"{source}.nc"):
        return name.granule
    with suppress(Exception):  # a damaged file can raise anything, and must not stop the batch
        return str(corrected_attributes(output).get("granule", ""))
    return ""
