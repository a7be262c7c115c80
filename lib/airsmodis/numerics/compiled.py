"""The decorator for every numba kernel. Its cache is a convenience, and never a reason to stop."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys


class _ForgivingCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba would first load its whole compiler, and scipy.linalg: 0.3 s that only compiling needs.
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except (OSError, EOFError):
            _advise()


class _NoCache(NullCache):
    def save_overload(self, sig: Any, cres: Any) -> None:
        _advise()


@cache
def _advise() -> None:
    logging.getLogger(__name__).info(
        "Compiled code cannot be kept, so every run compiles it again. "
        "To start faster, set NUMBA_CACHE_DIR to a folder that can be written to."
    )


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`@compiled` or `@compiled(fastmath=...)`: `numba.njit`, without the GIL and cached if possible."""
    if function is None:
        return partial(compiled, **options)
    kernel: Any = njit(nogil=True, **options)(function)
    try:
        kernel._cache = _ForgivingCache(function)
    except RuntimeError:  # no folder can be written to, as in a container
        kernel._cache = _NoCache()
    return kernel
