"""Threads over fixed pieces of work, so that results do not depend on the number of cores."""

import ctypes
import gc
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_M_ARENA_MAX = -8  # malloc.h
MAX_THREADS = 8  # each holds a column of scenes, and memory bandwidth is spent by then


def thread_count() -> int:
    """OMP_NUM_THREADS, which Snakemake sets for each job; else the cores this process may use."""
    setting = os.environ.get("OMP_NUM_THREADS", "")
    if setting.isdigit() and int(setting) > 0:
        return min(int(setting), MAX_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_THREADS)


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def serial_blas() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread: its own threads would compete with ours, and change the rounding."""
    return _controller().limit(limits=1, user_api="blas")


def map_threads(work: Callable[[Item], Result], items: Sequence[Item], label: str = "") -> list[Result]:
    """`work` on each item, in order. With a label, a terminal shows a progress bar."""
    with serial_blas(), ThreadPoolExecutor(thread_count()) as pool:
        results = pool.map(work, items)
        if label and sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            return list(tqdm(results, desc=label, total=len(items), leave=False))
        return list(results)


def _glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux" and (call := getattr(ctypes.CDLL(None), function, None)):
        call(*arguments)


def share_one_heap() -> None:
    """Before a long run. glibc gives threads heaps of their own, which fragment, so the run would grow."""
    _glibc("mallopt", _M_ARENA_MAX, 1)


def release_memory() -> None:
    """Between granules: hand back what was freed."""
    gc.collect()
    _glibc("malloc_trim", 0)


def slices(length: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]
