"""Neither the HDF4 library nor HDF5's, which netCDF4 and h5py use, is thread-safe.

Code that may run beside another thread holds the library's lock while it calls it. The granules' readers hold
one only to look up a field, never while they inflate chunks. Code that holds HDF4's never takes HDF5's.
"""

from collections.abc import Callable
from threading import RLock
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

HDF4_LOCK = RLock()
HDF5_LOCK = RLock()


class CachedProperty(Generic[Value]):
    """As `functools.cached_property`, for the readers.

    In Python 3.11 that holds one lock for all instances. A thread that holds it and waits for a library's
    lock deadlocks with one that holds the library's lock and asks another file for the same property.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            raise AttributeError(self._compute.__name__)
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
