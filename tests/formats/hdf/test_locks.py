"""The readers beside other threads."""

import subprocess
import sys

# One thread waits for the library's lock within a property. The other holds it, and needs that property too.
CROSSED = """
import sys, threading, time
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.hdf.locks import HDF4_LOCK

with open_hdf4(sys.argv[1]) as one, open_hdf4(sys.argv[1]) as other:
    waiting = threading.Thread(target=other.has, args=["absent"])
    with HDF4_LOCK:
        waiting.start()
        time.sleep(0.2)
        assert not one.has("absent")
    waiting.join()
"""


def test_two_files_in_two_threads_do_not_deadlock(cloudy):
    subprocess.run([sys.executable, "-c", CROSSED, cloudy.files.airs], check=True, timeout=60)
