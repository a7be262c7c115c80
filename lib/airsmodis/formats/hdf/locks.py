"""Neither the HDF4 library nor HDF5's, which netCDF4 and h5py use, is thread-safe.

Code that may run beside another thread holds the library's lock while it calls it. The granules' readers hold
one only to look up a field, never while they inflate chunks. Code that holds HDF4's never takes HDF5's.
"""

from threading import RLock

HDF4_LOCK = RLock()
HDF5_LOCK = RLock()
