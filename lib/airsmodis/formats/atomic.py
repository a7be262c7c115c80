"""Write, then rename, so that no partial output stays: not after a full disk, a signal or kill -9."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.formats.locking import locked
from airsmodis.formats.unfinished import remove, removed_after

_NO_ROOM = {
    errno.ENOSPC: "no space is left on the disk",
    errno.EDQUOT: "no space is left in the disk quota",
    errno.EFBIG: "no space is left under the limit on a file's size (ulimit -f)",
}
_PROBE_BYTES = 1 << 20
_STEM_BYTES = 200  # leaves room for a partial file's additions, in a name of 255


class OutputError(OSError):
    """A file cannot be written. Not an InputError, so that no granule is blamed and passed over."""


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path, with the same suffix, that becomes `path` if the block succeeds."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give a file name for the output.")
    with partial_path(path) as partial:
        yield partial
        partial.replace(path)


@contextmanager
def partial_path(path: Path) -> Iterator[Path]:
    """Yield a hidden name beside `path`, for a file or a folder that lasts no longer than the block."""
    partial = path.absolute().with_name(f"{_hidden_stem(path)}.{os.getpid()}.partial{path.suffix}")
    with ExitStack() as stack, writing(path, partial):
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_leftovers(path)
        stack.enter_context(locked(partial))
        stack.enter_context(removed_after(partial))
        yield partial


@contextmanager
def writing(path: Path, partial: Path | None = None) -> Iterator[None]:
    """Turn a failure to write `path` into one line.

    HDF4 and netCDF hide the system's reason, so it is found by adding to `partial`, which is then spoilt.
    """
    try:
        yield
    except (InputError, OutputError):
        raise
    except Exception as error:
        code = getattr(error, "errno", None)
        if code not in _NO_ROOM and partial:
            code = _probe(partial)
        if code in _NO_ROOM:
            raise OutputError(
                f"{path}: cannot be written: {_NO_ROOM[code]}. Make room, or write somewhere else."
            ) from None
        if isinstance(error, OSError):
            raise OutputError(
                f"{path}: cannot be written ({error.strerror or error}). "
                "Check the folder, its permissions and its free space."
            ) from None
        raise


def _probe(partial: Path) -> int | None:
    try:
        if partial.is_dir():
            files = (path for path in partial.rglob("*") if path.is_file())
            partial = max(files, key=os.path.getsize, default=partial / "probe")
        with partial.open("ab") as stream:
            stream.write(os.urandom(_PROBE_BYTES))  # zeros take no room on a file system that compresses
    except OSError as error:
        return error.errno
    return None


def remove_leftovers(path: Path) -> None:
    """Remove what killed runs left while writing `path`. A live run holds its lock, and is left alone.

    Other outputs' leftovers stay, because on some clusters a lock is seen by its own node alone.
    """
    partial = rf"{re.escape(_hidden_stem(path))}\.\d+\.partial{re.escape(path.suffix)}"
    pattern = re.compile(rf"({partial})(\.lock|\.claim)?")
    with suppress(OSError), os.scandir(path.parent) as entries:
        for name in {match[1] for entry in entries if (match := pattern.fullmatch(entry.name))}:
            with suppress(OSError), locked(path.with_name(name), wait=False):
                remove(path.with_name(name))


def _hidden_stem(path: Path) -> str:
    return "." + os.fsdecode(os.fsencode(path.stem)[:_STEM_BYTES])
