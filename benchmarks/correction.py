"""Time whole `airsmodis correct` processes on one chunked granule, against baselines in the same run."""

import sys
from math import inf
from pathlib import Path

from correction_baselines import floor_command, paper_procedure_s, pyresample_s
from harness import CORRECT, GRANULE, apart, benchmark_parser, compare_with_floor, simulated

PAPER_SPEEDUP = 40
OTHER = "other: "
PAPER = "paper, PSF file, nominal pointing"


def main() -> int:
    parser = benchmark_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument(
        "--no-baselines", action="store_true", help="skip griddata and pyresample, which are slow"
    )
    parser.add_argument(
        "--against", type=Path, metavar="CHECKOUT", help="also time that checkout's library, turn by turn"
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
        cases = {
            PAPER: ([*given, "--method", "paper"], 2.5),
            "paper, learned PSFs, fitted pointing": ([*learned, "--method", "paper"], 3.5),
            "multiband, PSF file, nominal pointing": ([*given, "--method", "multiband"], 3.5),
            "multiband, learned PSFs, fitted pointing": ([*learned, "--method", "multiband"], 3.5),
        }
        ours = dict(cases)
        if arguments.against:
            other: list[str | Path] = ["env", f"PYTHONPATH={arguments.against.absolute() / 'lib'}"]
            cases = {}
            for name, (command, limit) in ours.items():
                cases |= {name: (command, limit), OTHER + name: ([*other, *command], inf)}
        usage, met = compare_with_floor(floor_command(folder, output), cases, output, arguments)
        for name in ours if arguments.against else ():
            ratio = usage[name].wall_s / usage[OTHER + name].wall_s
            print(f"{name:42}{ratio:6.2f} of the other checkout's time (at most 1)")
            met &= ratio <= 1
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
