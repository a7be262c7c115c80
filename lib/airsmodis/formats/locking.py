"""Keep other processes and threads from a file, whether or not the file system has locks.

`filelock` is not used: where the file system refuses locks it fails, or leaves a lock that outlives kill -9.
"""

import fcntl
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from airsmodis.formats.unfinished import is_unfinished, removed_after

ABANDONED_S = 600.0  # a claim from another machine, whose process cannot be asked after, lapses after this
_UNSIGNED_S = 5.0  # a claim that names no process lapses after this
_POLL_S = 0.05
_claiming = threading.Lock()


def can_lock(path: Path) -> bool:
    """Whether a reader can lock this file now. Raises OSError if it cannot be opened."""
    with path.open("rb") as stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


@contextmanager
def locked(path: Path, wait: bool = True) -> Iterator[None]:
    """The lock ends with the process, however that ends. Without `wait`, raises BlockingIOError if held.

    It is a file of its own, since HDF5 locks what it writes.
    """
    lock = path.absolute().with_name(f".{path.name.removeprefix('.')}.lock")
    while True:
        with lock.open("w") as stream:
            try:
                fcntl.flock(stream, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except BlockingIOError:
                raise
            except OSError:  # some cluster file systems have no locks
                break
            try:
                if not os.path.samestat(os.fstat(stream.fileno()), lock.stat()):
                    continue
            except FileNotFoundError:  # the holder before us removed it
                continue
            with removed_after(lock):
                yield
            return
    lock.unlink(missing_ok=True)
    with _claimed(lock.with_suffix(".claim"), wait):
        yield


@contextmanager
def _claimed(claim: Path, wait: bool) -> Iterator[None]:
    """In place of a lock: a file that only one can create, and that names its machine and process."""
    with ExitStack() as stack:
        while True:
            with _claiming:
                with suppress(FileNotFoundError):
                    if _has_lapsed(claim):
                        claim.unlink()
                with suppress(FileExistsError), claim.open("x") as stream:
                    stack.enter_context(removed_after(claim))
                    stream.write(f"{socket.gethostname()} {os.getpid()}")
                    break
            if not wait:
                raise BlockingIOError(f"{claim} is held")
            time.sleep(_POLL_S)
        yield


def _has_lapsed(claim: Path) -> bool:
    host, _, process = claim.read_text(errors="replace").rpartition(" ")
    if host != socket.gethostname() or not process.isdigit():
        return time.time() - claim.stat().st_mtime > (ABANDONED_S if host else _UNSIGNED_S)
    if int(process) == os.getpid():  # in a container, every run may have the same number
        return not is_unfinished(claim)
    try:
        os.kill(int(process), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
