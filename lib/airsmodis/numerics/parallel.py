"""Threads over fixed pieces of work, so that results do not depend on the number of cores."""

import ctypes
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # malloc.h
MAX_THREADS = 8  # each holds a column of scenes, and memory bandwidth is spent by then
_blas_lock, _blas_limit, _blas_users = threading.Lock(), ExitStack(), 0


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


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread: its own threads would compete with ours, and change the rounding.

    MKL's limit is each thread's own. OpenBLAS's is the whole process's, so it stays until the last thread
    leaves such a block. Only the thread that set it may lift it, so one is started for that.
    """
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            keeper = _blas_limit.enter_context(ThreadPoolExecutor(1))
            limit = keeper.submit(_controller().limit, limits=1, user_api="blas").result()
            _blas_limit.callback(keeper.submit, limit.restore_original_limits)
        _blas_users += 1
    try:
        with _controller().limit(limits=1, user_api="blas"):
            yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()


def map_threads(work: Callable[[Item], Result], items: Sequence[Item], label: str = "") -> list[Result]:
    """`work` on each item, in order. With a label, a terminal shows a progress bar."""
    with serial_blas(), ThreadPoolExecutor(thread_count()) as pool:
        results = pool.map(work, items)
        if label and sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            return list(tqdm(results, desc=label, total=len(items), leave=False))
        return list(results)


def side_by_side(first: Callable[[], Result], second: Callable[[], Item]) -> tuple[Result, Item]:
    """Two independent tasks. Given more than one thread, each uses the cores that the other leaves idle."""
    if thread_count() == 1:
        return first(), second()
    with serial_blas(), ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def _glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux" and (call := getattr(ctypes.CDLL(None), function, None)):
        call(*arguments)


def share_one_heap() -> None:
    """Before a long run. glibc gives threads heaps of their own, which fragment, so the run would grow.

    The one heap keeps freed arrays of up to 32 MB for reuse, since fresh pages are slow to get.
    """
    _glibc("mallopt", _M_ARENA_MAX, 1)
    _glibc("mallopt", _M_MMAP_THRESHOLD, 32 << 20)
    _glibc("mallopt", _M_TRIM_THRESHOLD, 128 << 20)


def release_memory() -> None:
    """Between granules: hand back what was freed."""
    gc.collect()
    _glibc("malloc_trim", 0)


def slices(length: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]
