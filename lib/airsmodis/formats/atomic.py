"""Write, then rename, so that no partial output stays: not after a full disk, a signal or kill -9.

`filelock` is not used: where the file system refuses locks it fails, or leaves a lock that outlives kill -9.
"""

import errno
import fcntl
import os
import re
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from airsmodis.errors import InputError

_NO_ROOM = {
    errno.ENOSPC: "no space is left on the disk",
    errno.EDQUOT: "no space is left in the disk quota",
    errno.EFBIG: "no space is left under the limit on a file's size (ulimit -f)",
}
_PROBE_BYTES = 1 << 20
_STEM_BYTES = 200  # leaves room for a partial file's additions, in a name of 255

_unfinished: list[Path] = []  # what a signal must remove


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
        stack.enter_context(_removed_after(partial))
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
    pattern = re.compile(rf"({re.escape(_hidden_stem(path))}\.\d+\.partial{re.escape(path.suffix)})(\.lock)?")
    with suppress(OSError), os.scandir(path.parent) as entries:
        for name in {match[1] for entry in entries if (match := pattern.fullmatch(entry.name))}:
            with suppress(OSError), locked(path.with_name(name), wait=False):
                _remove(path.with_name(name))


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[None]:
    """Keep other processes from `path`. The lock ends with the process, however that ends.

    It is a file of its own, since HDF5 locks what it writes. Without `wait`, raises BlockingIOError if held.
    """
    lock = path.with_name(f".{path.name.removeprefix('.')}.lock")
    while True:
        with lock.open("w") as stream:
            try:
                fcntl.flock(stream, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except BlockingIOError:
                raise
            except OSError:  # some cluster file systems have no locks
                pass
            try:
                if not os.path.samestat(os.fstat(stream.fileno()), lock.stat()):
                    continue
            except FileNotFoundError:  # the holder before us removed it
                continue
            with _removed_after(lock):
                yield
            return


@contextmanager
def stop_on_signals() -> Iterator[None]:
    """In this block Ctrl-C, SIGTERM and SIGHUP remove partial files and end the process, with 128 + signal.

    An exception would not do: it can leave a library's lock held, and it waits for every thread.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                    stack.callback(signal.signal, number, signal.signal(number, _stop))
        yield


def _stop(number: int, _: object) -> None:
    while _unfinished:
        _remove(_unfinished.pop())
    os._exit(128 + number)


@contextmanager
def _removed_after(path: Path) -> Iterator[None]:
    _unfinished.append(path)
    try:
        yield
    finally:
        _remove(path)
        with suppress(ValueError):
            _unfinished.remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


def _hidden_stem(path: Path) -> str:
    return "." + os.fsdecode(os.fsencode(path.stem)[:_STEM_BYTES])
