"""Start a command: quickly, and with or without a terminal or file locks."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def prepare_process() -> None:
    """Call it before HDF5 is loaded."""
    # Some file systems refuse HDF5's locks. They are not needed, as an output is named only when whole.
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # closed: the next file opened would take its place, and the libraries' messages
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Spare the garbage collector from searching what the block imports: then, later, and at exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
