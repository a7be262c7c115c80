"""Time whole `airsmodis correct` processes on one chunked granule, against baselines in the same run."""

import sys
from pathlib import Path

from correction_baselines import floor_command, paper_procedure_s, pyresample_s
from harness import CORRECT, GRANULE, Usage, apart, benchmark_parser, measure, simulated, typical

from airsmodis.numerics.parallel import thread_count

MEMORY_GB = 1.5
PAPER_SPEEDUP = 40
PAPER = "paper, PSF file, nominal pointing"


def main() -> int:
    parser = benchmark_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument(
        "--no-baselines", action="store_true", help="skip griddata and pyresample, which are slow"
    )
    arguments = parser.parse_args()
    with simulated(arguments, [GRANULE]) as (scratch, ancillary, (folder,)):
        output = scratch / "out.nc"
        correct: list[str | Path] = [
            *CORRECT,
            next(folder.glob("AIRS*.hdf")),
            "--modis",
            folder,
            "-o",
            output,
        ]
        correct += ["--channel-properties", ancillary["channel_properties"]]
        given = [*correct, "--psf", ancillary["tophats"], "--pointing", "nominal"]
        learned = [*correct, "--psf", "learn", "--pointing", "fit"]
        # Each with its limit, in times the floor.
        cases = {
            "floor": (floor_command(folder, output), None),
            PAPER: ([*given, "--method", "paper"], 2.5),
            "paper, learned PSFs, fitted pointing": ([*learned, "--method", "paper"], 3.5),
            "multiband, PSF file, nominal pointing": ([*given, "--method", "multiband"], 3.5),
            "multiband, learned PSFs, fitted pointing": ([*learned, "--method", "multiband"], 3.5),
        }
        runs: dict[str, list[Usage]] = {name: [] for name in cases}
        for _ in range(1 + arguments.rounds):  # the first round fills the disk's cache and numba's
            for name, (command, _) in cases.items():
                output.unlink(missing_ok=True)
                runs[name].append(measure(command))
        usage = {name: typical(runs[name][1:]) for name in cases}

        print(f"SIMULATED, {arguments.scans} scans, {thread_count()} threads, median of {arguments.rounds}")
        met = True
        for name, (_, limit) in cases.items():
            wall_s, cpu_s, memory_gb = usage[name]
            ratio = wall_s / usage["floor"].wall_s
            target = f"  (limits {limit} x, {MEMORY_GB} GB)" if limit else ""
            print(
                f"{name:42}{wall_s:6.2f} s {cpu_s:6.2f} CPU s {ratio:5.2f} x floor {memory_gb:.2f} GB{target}"
            )
            met &= limit is None or (ratio <= limit and memory_gb < MEMORY_GB)
        if not arguments.no_baselines:
            met &= beats_baselines(folder, usage[PAPER].wall_s)
    return int(not met)


def beats_baselines(folder: Path, ours_s: float) -> bool:
    resampling_s, with_sums_s = apart(pyresample_s, folder)
    baselines = {
        "the paper's griddata procedure": (apart(paper_procedure_s, folder), PAPER_SPEEDUP),
        "pyresample, resampling alone": (resampling_s, 1),
        "pyresample with numpy's sums": (with_sums_s, 1),
    }
    for name, (seconds, limit) in baselines.items():
        print(f"{name:42}{seconds:6.2f} s {seconds / ours_s:6.1f} x our paper method (at least {limit} x)")
    return all(seconds / ours_s >= limit for seconds, limit in baselines.values())


if __name__ == "__main__":
    sys.exit(main())
