"""Time `airsmodis correct` on ten different granules, and compare its memory on 30 with that on 3.

The floor is the mean of benchmarks/correction.py's over the ten. The 30 are the ten under three dates.
"""

import shutil
import sys
from pathlib import Path
from statistics import mean

from correction_baselines import floor_command
from harness import CORRECT, Usage, benchmark_parser, measure, simulated, typical

from airsmodis.numerics.parallel import thread_count

# Most of two orbits, by day and night. No two share a MODIS file.
GRANULES = [f"2014-05-01.{number:03}" for number in range(112, 142, 3)]
MEMORY_GROWTH = 1.1


def under_other_dates(files: list[Path], folder: Path) -> list[Path]:
    folder.mkdir()
    for day in ("02", "03"):
        for file in files:
            (folder / file.name.replace("2014.05.01", f"2014.05.{day}")).symlink_to(file)
    return sorted(folder.iterdir())


def main() -> int:
    parser = benchmark_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--no-memory", action="store_true", help="skip the runs on 30 granules, which are slow"
    )
    arguments = parser.parse_args()
    with simulated(arguments, GRANULES) as (scratch, ancillary, folders):
        ten, output = [next(folder.glob("AIRS*.hdf")) for folder in folders], scratch / "out"

        def correct(files: list[Path], flags: list[str | Path]) -> Usage:
            table = ["--channel-properties", str(ancillary["channel_properties"])]
            usage = measure([*CORRECT, *files, "--modis", *folders, "-o", f"{output}/", *table, *flags])
            shutil.rmtree(output)
            return usage

        def floor_s(folder: Path) -> float:
            (scratch / "floor.nc").unlink(missing_ok=True)
            return measure(floor_command(folder, scratch / "floor.nc")).wall_s

        given: list[str | Path] = ["--psf", ancillary["tophats"], "--pointing", "nominal"]
        # Each with its limit, in times the floor.
        cases: dict[str, tuple[list[str | Path], float]] = {
            "paper, PSF file, nominal pointing": ([*given, "--method", "paper"], 1.5),
            "multiband, PSF file, nominal pointing": ([*given, "--method", "multiband"], 2.75),
            "multiband, learned PSFs, fitted pointing": (
                ["--method", "multiband", "--pointing", "fit"],
                2.75,
            ),
        }
        for flags, _ in cases.values():  # fills numba's cache
            correct(ten[:1], flags)
        floors, runs = list[float](), {name: list[Usage]() for name in cases}
        for _ in range(arguments.rounds):
            floors += map(floor_s, folders)
            for name, (flags, _) in cases.items():
                runs[name].append(correct(ten, flags))

        print(f"SIMULATED, {arguments.scans} scans, {thread_count()} threads, median of {arguments.rounds}")
        print(f"{'for each granule: floor':42}{mean(floors):6.2f} s")
        met = True
        for name, (_, limit) in cases.items():
            usage = typical(runs[name])
            wall_s, cpu_s = usage.wall_s / len(ten), usage.cpu_s / len(ten)
            ratio = wall_s / mean(floors)
            print(f"{name:42}{wall_s:6.2f} s {cpu_s:6.2f} CPU s {ratio:5.2f} x floor  (limit {limit} x)")
            met &= ratio <= limit
        if not arguments.no_memory:
            thirty = ten + under_other_dates(ten, scratch / "links")
            for name, (flags, _) in cases.items():
                few, many = (correct(files, flags).memory_gb for files in (ten[:3], thirty))
                print(f"{name:42}{few:6.2f} GB for 3, {many / few:.3f} x for 30  (limit {MEMORY_GROWTH} x)")
                met &= many / few <= MEMORY_GROWTH
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
