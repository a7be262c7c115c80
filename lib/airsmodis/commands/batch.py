"""Take granules from file to file. One thread reads and writes, in turn, while another computes."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from airsmodis import __version__
from airsmodis.archive.catalogue import Catalogue
from airsmodis.commands.outputs import Digests
from airsmodis.commands.products import Product
from airsmodis.correction.history import option_files
from airsmodis.errors import InputError
from airsmodis.formats.atomic import OutputError, remove_leftovers
from airsmodis.formats.destination import output_file
from airsmodis.formats.products.seal import is_whole_and_from, seal
from airsmodis.numerics.parallel import release_memory

log = logging.getLogger(__name__)

# The file that this thread is working on, for a log's format to name.
current_file: ContextVar[Path | None] = ContextVar("current_file", default=None)


class Task(NamedTuple):
    airs_file: Path
    output: Path


@dataclass
class BatchResult:
    written: list[Task] = field(default_factory=list)
    skipped: list[Task] = field(default_factory=list)
    failed: list[Task] = field(default_factory=list)


class Batch:
    """Any number of granules, with one set of options. At most two are in memory at once."""

    def __init__(self, catalogue: Catalogue, product: Product) -> None:
        self._catalogue, self._product = catalogue, product
        self._option_files = option_files(product.options).values()
        self._digests = Digests([__version__, *product.settings])

    def make_one(self, task: Task) -> None:
        """Replaces the output, whatever it holds. Bad input raises InputError."""
        modis = self._product.find(task.airs_file, self._catalogue)
        with ThreadPoolExecutor(1) as files:
            reading = files.submit(self._product.read, task.airs_file, modis)
            digest = files.submit(self._digest, task, modis)
            make = self._product.prepare()
            made = make(reading.result())
        self._write(task, made, digest.result())

    def make_all(self, tasks: Sequence[Task], progress: Callable[[], object] = lambda: None) -> BatchResult:
        """Goes on past a bad granule, and skips a whole output that is up to date. A full disk ends it."""
        make, result = self._product.prepare(), BatchResult()

        @contextmanager
        def step(task: Task) -> Iterator[None]:
            token = current_file.set(task.airs_file)
            try:
                yield
            except (OutputError, MemoryError):
                raise
            except Exception as error:
                expected = isinstance(error, InputError | OSError)
                log.error("%s", error, exc_info=not expected)
                result.failed.append(task)
            finally:
                current_file.reset(token)

        def read(task: Task) -> tuple[list[Any], str] | None:
            """The granule is in a list, so that it can be handed on with no reference left behind."""
            with step(task):
                remove_leftovers(task.output)
                modis = self._product.find(task.airs_file, self._catalogue)
                digest = self._digest(task, modis)
                if not is_whole_and_from(task.output, digest):
                    output_file(task.output, task.output.suffix, self._option_files)
                    return [self._product.read(task.airs_file, modis)], digest
                result.skipped.append(task)
            return None

        def write(task: Task, made: xr.Dataset, digest: str) -> None:
            with step(task):
                self._write(task, made, digest)
                result.written.append(task)

        def compute(task: Task, loaded: tuple[list[Any], str] | None) -> Future[None] | None:
            if loaded:
                with step(task):
                    return files.submit(write, task, make(loaded[0].pop()), loaded[1])
            return None

        # The order in `files` is read 1, read 2, write 1, read 3, write 2, and so on.
        with ThreadPoolExecutor(1) as files:
            readings, writing = [files.submit(read, tasks[0])], None
            for number, task in enumerate(tasks, 1):
                readings += [files.submit(read, following) for following in tasks[number : number + 1]]
                before, writing = writing, compute(task, readings.pop(0).result())
                if before:
                    before.result()
                release_memory()
                progress()
            if writing:
                writing.result()
        result.failed.sort(key=tasks.index)
        return result

    def _digest(self, task: Task, modis: Sequence[Sequence[Path]]) -> str:
        return self._digests.of([task.airs_file, *chain(*modis), *self._option_files])

    def _write(self, task: Task, made: xr.Dataset, digest: str) -> None:
        made.attrs.update(made_from=digest)
        target = task.output.resolve() if task.output.is_symlink() else task.output
        self._product.write(made, task.airs_file, target)
        seal(target, digest)
        log.info("Wrote %s", task.output)
