"""Check an output path before any work: it replaces no input, and means what the user typed.

Give these functions the text as typed. `Path` drops a trailing slash.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.names import intended_name
from airsmodis.formats.paths import as_path

# The suffixes that promise a format. An output may have any other, or none.
_FORMATS = {
    **dict.fromkeys((".nc", ".nc4", ".netcdf", ".h5", ".hdf5"), "netCDF"),
    **dict.fromkeys((".hdf", ".hdf4", ".h4", ".he2"), "HDF4"),
    **dict.fromkeys((".html", ".htm"), "HTML"),
    ".csv": "CSV",
    **{suffix: suffix[1:].upper() for suffix in (".png", ".pdf", ".xlsx", ".mat", ".anc", ".rtp", ".zarr")},
}
FORMATS = ("netcdf", "l1b")  # of a corrected granule
# Every L1B copy that airsmodis writes has this global attribute.
CORRECTED_MARK = "airsmodis_corrected"
_GRANULE_FIELDS = ("rad", "radiances", "EV_1KM_Emissive", "EV start time", "SensorZenith")
_HEAD_BYTES = 1 << 16


def corrected_suffix(airs_file: Path, format: str) -> str:
    """A Level 1B copy has its granule's format: HDF4 for version 5, and netCDF for version 8."""
    with suppress(InputError):  # its reader will say what is wrong
        if format == "l1b" and file_kind(airs_file) == "hdf5":
            return ".nc"
    return ".hdf" if format == "l1b" else ".nc"


def corrected_name(airs_file: Path, format: str) -> str:
    return f"{_stem(airs_file)}.corrected{corrected_suffix(airs_file, format)}"


def collocated_name(airs_file: Path) -> str:
    return f"{_stem(airs_file)}.collocated.nc"


def _stem(airs_file: Path) -> str:
    """NASA's names are full of dots, so only a format's suffix is dropped."""
    return airs_file.stem if has_file_suffix(airs_file) else airs_file.name


def names_folder(text: str | Path) -> bool:
    return os.fspath(text).endswith(("/", "/.", "/..")) or _typed(text).is_dir()


def has_file_suffix(text: str | Path) -> bool:
    return Path(text).suffix.lower() in _FORMATS


def output_file(text: str | Path, suffix: str, inputs: Iterable[str | Path | None] = ()) -> Path:
    """Where to write a file of the format that `suffix` stands for. A link is followed.

    `inputs` are the files that the command reads. Granules need no listing: none is ever replaced.
    """
    path, wanted = _typed(text), _FORMATS[suffix]
    if names_folder(text):
        raise InputError(f"{text}: this is a folder. Give a file name, such as {path / f'out{suffix}'}.")
    target = Path(os.path.realpath(path))
    if any(given and _same(as_path(given), target) for given in inputs):
        raise InputError(f"{path}: this is one of the inputs. Give the output another name.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is a device or a pipe. Give a file name for the output.")
    if _is_granule(target):
        raise InputError(
            f"{path}: this is a granule, or may hold one, and would be lost. "
            "Give the output another name, right after -o."
        )
    if (promised := _FORMATS.get(path.suffix.lower(), wanted)) != wanted:
        raise InputError(f"{path}: the name says {promised}, but the output is {wanted}. End it in {suffix}.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path}: this file is write-protected. Delete it, or give the output another name.")
    _check_folder(path, target.parent)
    return target if path.is_symlink() else path


def output_folder(text: str | Path, may_be_finished: bool = False) -> Path:
    """A folder to write into. It need not exist yet; and if it `may_be_finished`, it may be read-only."""
    path = _typed(text)
    if not names_folder(text) and has_file_suffix(path):
        raise InputError(f"{path}: this names a file, but a folder is needed. Give one, such as out/.")
    if not (may_be_finished and path.is_dir()):
        _check_folder(path, Path(os.path.realpath(path)))
    return path


def _typed(text: str | Path) -> Path:
    text = os.fspath(text)
    if not text.strip():
        raise InputError("The output path is empty, as from a shell variable that is not set. Give one.")
    if str(text) == "-" or re.match(r"[a-z][a-z0-9+]+://", str(text), re.IGNORECASE):
        raise InputError(f"{text}: the output cannot go to a stream or an address. Give a path on this disk.")
    try:
        return Path(text).expanduser()
    except RuntimeError:
        raise InputError(f"{text}: there is no such user's home. Give the path in full.") from None


def _check_folder(path: Path, folder: Path) -> None:
    folder = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{path}: {folder} is not a folder that can be written to. Choose another.")


def _same(given: Path, target: Path) -> bool:
    try:
        return given.samefile(target)  # hard links, and disks that ignore letter case
    except OSError:
        return Path(os.path.realpath(given)) == target


def _is_granule(path: Path) -> bool:
    """Whether NASA's data are or may be there, whether or not this command would read them."""
    from airsmodis.formats.hdf.either import open_either
    from airsmodis.formats.products.seal import is_sealed

    if not os.path.isfile(path) or is_sealed(path):  # noqa: PTH113 (Path.is_file raises where access is denied)
        return False
    kind = None
    try:
        if (kind := file_kind(path)) in ("hdf4", "hdf5"):
            with open_either(path) as file:
                if any(file.attribute(mark) is not None for mark in (CORRECTED_MARK, "format_version")):
                    return False
                if kind == "hdf4" or any(map(file.has, _GRANULE_FIELDS)):
                    return True
    except InputError:
        pass
    if re.search(r"\.(corrected|collocated)", path.name) and kind != "archive":
        return False
    if kind == "hdf5":
        with path.open("rb") as stream:
            if b"HDFEOS" in stream.read(_HEAD_BYTES):
                return True
    by_name = intended_name(path.name) or re.match(r"M[OY]D0(21KM|3)\.", path.name, re.IGNORECASE)
    return kind in ("hdf4", "archive") or bool(by_name)
