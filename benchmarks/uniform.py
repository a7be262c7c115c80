"""Time one granule of the uniform-scene study against reading its files, and reduce a whole day.

    python benchmarks/uniform.py [GRANULE_FOLDER]

GRANULE_FOLDER holds a whole simulated granule and its manifest; without it, one is simulated.
The day is that granule's summary 240 times over, reduced in a process of its own.
"""

import sys
import time
from pathlib import Path

from harness import GRANULE, apart, peak_gb, whole_granule

from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import read_product, write_product
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY

REPEATS = 3
TIME_TARGET, MEMORY_TARGET_GB = 3.0, 2.0


def time_granule(ancillary: dict[str, Path], folder: Path, output: Path) -> tuple[float, float, float]:
    """The best seconds for reading alone, and for reading, summarising and writing; the peak memory."""
    from airsmodis.formats.tables.channel_properties import read_channel_properties
    from airsmodis.formats.tables.modis_responses import read_modis_responses
    from airsmodis.studies.uniform.summary import read_granule, summarise_granule

    files = read_manifest(folder)
    properties = read_channel_properties(ancillary["channel_properties"])
    responses = read_modis_responses(ancillary["modis_responses"])
    reading, whole = [], []
    for _ in range(REPEATS):
        start = time.process_time()
        airs, modis = read_granule(next(folder.glob("AIRS*L1B*.hdf")), list(files.modis))
        reading.append(time.process_time() - start)
        write_product(summarise_granule(airs, modis, properties, responses), output)
        whole.append(time.process_time() - start)
        del airs, modis
    return min(reading), min(whole), peak_gb()


def reduce_whole_day(ancillary: dict[str, Path], summary: Path) -> tuple[float, int, float]:
    """Seconds, footprints and peak memory."""
    from airsmodis.simulation.layout import ATMOSPHERES
    from airsmodis.studies.uniform.day import reduce_day
    from airsmodis.studies.uniform.spectra import read_spectra

    start = time.process_time()
    spectra = read_spectra(
        ancillary["channel_properties"],
        ancillary["modis_responses"],
        [ancillary[name] for name in ATMOSPHERES],
    )
    day = reduce_day(GRANULE[:10], [summary] * AIRS_GRANULES_PER_DAY, spectra)
    write_product(day, summary.with_name("day.nc"))
    footprints = AIRS_GRANULES_PER_DAY * read_product(summary)["usable"].size
    return time.process_time() - start, footprints, peak_gb()


def main() -> int:
    with whole_granule(__doc__) as (scratch, ancillary, folder):
        summary = scratch / "summary.nc"
        reading, whole, granule_gb = apart(time_granule, ancillary, folder, summary)
        print("SIMULATED granule; times are processor seconds")
        print(f"Reading its files: {reading:.2f} s")
        print(f"Reading, summarising, writing: {whole:.2f} s, {granule_gb:.2f} GB")
        print(f"Ratio: {whole / reading:.2f} (target {TIME_TARGET:g})")
        print(f"Summary: {summary.stat().st_size / 1e6:.1f} MB", flush=True)
        seconds, footprints, day_gb = apart(reduce_whole_day, ancillary, summary)
        print(f"{footprints:,} footprints: {seconds:.0f} s, {day_gb:.2f} GB (target {MEMORY_TARGET_GB:g})")
    return int(whole > TIME_TARGET * reading or day_gb > MEMORY_TARGET_GB)


if __name__ == "__main__":
    sys.exit(main())
