"""Small simulated granules, made once for the tests of `assess` and of the comparison study."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Scene, Settings
from airsmodis.simulation.tables import build_tables


@cache
def _folder():
    folder = Path(tempfile.mkdtemp(prefix="airsmodis-assess-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@cache
def _tables():
    return build_tables({})


@cache
def simulated(contrast=1.0):
    """Its files. truth.nc lies beside them."""
    settings = Settings(scene=Scene(contrast=contrast))
    return simulate_granule("2014-05-01.124", _folder() / str(contrast), settings, 8, tables=_tables())
