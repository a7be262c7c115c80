"""The files that must not outlast their writer, and their removal when a signal stops it."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_unfinished: list[Path] = []


def is_unfinished(path: Path) -> bool:
    """Whether a thread of this process is within `removed_after(path)`."""
    return path in _unfinished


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
        remove(_unfinished.pop())
    os._exit(128 + number)


@contextmanager
def removed_after(path: Path) -> Iterator[None]:
    _unfinished.append(path)
    try:
        yield
    finally:
        remove(path)
        with suppress(ValueError):
            _unfinished.remove(path)


def remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
