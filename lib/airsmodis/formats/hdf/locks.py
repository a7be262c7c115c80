"""Neither the HDF4 library nor HDF5's, which netCDF4 and h5py use, is thread-safe.

Code that may run beside another thread holds the library's lock while it calls it. The readers hold one
only to look up a field, never while they inflate chunks. No code holds both.
"""

from threading import RLock

HDF4_LOCK = RLock()
HDF5_LOCK = RLock()
