"""Correct granules from file to file. One thread reads and writes, in turn, while another computes."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from airsmodis import __version__
from airsmodis.api import Corrector, Observations, read_granule
from airsmodis.archive.catalogue import Catalogue
from airsmodis.commands.outputs import Digests
from airsmodis.correction.history import history, option_files, settings
from airsmodis.correction.options import Options
from airsmodis.errors import InputError
from airsmodis.formats.atomic import OutputError, remove_leftovers
from airsmodis.formats.destination import output_file
from airsmodis.formats.names import ModisPair
from airsmodis.formats.products.corrected import Storage, write_corrected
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

    def __init__(self, catalogue: Catalogue, options: Options, storage: Storage) -> None:
        self._catalogue, self._options, self._storage = catalogue, options, storage
        self._digests = Digests([__version__, settings(options), storage])

    def correct_one(self, task: Task) -> None:
        """Replaces the output, whatever it holds. Bad input raises InputError."""
        modis = self._catalogue.pairs_for(task.airs_file)
        with ThreadPoolExecutor(1) as files:
            reading = files.submit(read_granule, task.airs_file, modis, self._options)
            digest = files.submit(self._digest, task, modis)
            corrector = Corrector(self._options)
            corrected = corrector.correct(reading.result())
        self._write(task, corrected, digest.result())

    def correct_all(
        self, tasks: Sequence[Task], progress: Callable[[], object] = lambda: None
    ) -> BatchResult:
        """Goes on past a bad granule, and skips a whole output that is up to date. A full disk ends it."""
        corrector, result = Corrector(self._options), BatchResult()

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

        def read(task: Task) -> tuple[list[Observations], str] | None:
            """The granule is in a list, so that it can be handed on with no reference left behind."""
            with step(task):
                remove_leftovers(task.output)
                modis = self._catalogue.pairs_for(task.airs_file)
                digest = self._digest(task, modis)
                if not is_whole_and_from(task.output, digest):
                    output_file(task.output, task.output.suffix, option_files(self._options).values())
                    return [read_granule(task.airs_file, modis, self._options)], digest
                result.skipped.append(task)
            return None

        def write(task: Task, corrected: xr.Dataset, digest: str) -> None:
            with step(task):
                self._write(task, corrected, digest)
                result.written.append(task)

        def compute(task: Task, loaded: tuple[list[Observations], str] | None) -> Future[None] | None:
            if loaded:
                with step(task):
                    return files.submit(write, task, corrector.correct(loaded[0].pop()), loaded[1])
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

    def _digest(self, task: Task, modis: list[ModisPair]) -> str:
        return self._digests.of([task.airs_file, *chain(*modis), *option_files(self._options).values()])

    def _write(self, task: Task, corrected: xr.Dataset, digest: str) -> None:
        corrected.attrs.update(history=history(corrected.attrs, self._options), made_from=digest)
        target = task.output.resolve() if task.output.is_symlink() else task.output
        write_corrected(corrected, task.airs_file, target, self._storage)
        seal(target, digest)
        log.info("Wrote %s", task.output)
