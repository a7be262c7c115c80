"""Time and memory of the simulator: python benchmarks/simulate.py

Processor time is given in seconds, and as a ratio to reading back the radiances that it wrote.
"""

import resource
import sys
import time
from datetime import date
from tempfile import TemporaryDirectory

from pyhdf.SD import SD

from airsmodis.formats.products.manifest import GranuleFiles
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.survey import survey
from airsmodis.simulation.tables import build_tables

GRANULE = "2014-05-01.124"


def read_back(files: GranuleFiles) -> None:
    for path in files.paths:
        file = SD(str(path))
        for name in {"radiances", "EV_1KM_Emissive", "Latitude", "Longitude"} & set(file.datasets()):
            file.select(name).get()
        file.end()


def main() -> None:
    print("case                     seconds  x reading  files, MB  peak, MB")
    for label, scans, l1c in (
        ("first call, 1 scan", 1, False),
        ("1 scan", 1, False),
        ("12 scans", 12, False),
        ("135 scans, with L1C", 135, True),
    ):
        with TemporaryDirectory() as folder:
            start = time.process_time()
            files = simulate_granule(GRANULE, folder, Settings(), scans, l1c=l1c)
            written = time.process_time()
            read_back(files)
            ratio = (written - start) / (time.process_time() - written)
            size = sum(path.stat().st_size for path in files.paths) / 1e6
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        print(f"{label:<24}{written - start:8.1f}{ratio:11.1f}{size:11.0f}{peak:10.0f}")
    start = time.process_time()
    survey(date(2014, 5, 1), range(0, 2200, 110), Settings(), build_tables({}))
    print(f"{'survey, 20 scans':<24}{time.process_time() - start:8.1f}")


if __name__ == "__main__":
    main()
