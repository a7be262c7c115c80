"""Files that are slow to make, made once for a run of pytest and shared by all its workers.

Tests only read them. One that changes a file copies it first.
"""

import atexit
import fcntl
import hashlib
import os
import pickle
import shutil
import tempfile
from pathlib import Path

from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings

# pytest's first process imports this before it starts the workers, and they inherit the variable.
if "AIRSMODIS_TEST_FILES" not in os.environ:
    os.environ["AIRSMODIS_TEST_FILES"] = tempfile.mkdtemp(prefix="airsmodis-tests-")
    atexit.register(shutil.rmtree, os.environ["AIRSMODIS_TEST_FILES"], ignore_errors=True)
FOLDER = Path(os.environ["AIRSMODIS_TEST_FILES"]).resolve()


def made_once(key, make):
    """What `make(folder)` returned when it was first asked for by this key."""
    folder = FOLDER / hashlib.sha256(repr(key).encode()).hexdigest()[:16]
    result = folder.with_suffix(".pickle")
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not result.exists():
            folder.mkdir(exist_ok=True)
            result.write_bytes(pickle.dumps(make(folder)))
    return pickle.loads(result.read_bytes())


def shared_ancillary(**section):
    """The SIMULATED instruments' tables, by name. The keywords are the config's simulation section."""
    settings = Settings.from_config(section)
    return made_once(settings, lambda folder: write_ancillary(folder, settings))


def shared_granule(granule="2014-05-01.124", scans=10, modis=True, l1c=False, **section):
    """A SIMULATED granule's files. truth.nc lies beside them."""
    settings = Settings.from_config(section)
    return made_once(
        (granule, settings, scans, modis, l1c),
        lambda folder: simulate_granule(granule, folder, settings, scans, modis, l1c),
    )
