"""Score each method and prior against the truth, on whole granules that no constant was tuned on.

The granules have an attitude error, spikes and correlated noise. No shift of the mean PSF is fitted to the
truth, except in the figures in brackets. PSFs are also pooled from 3 and from 12 other granules, and two
stated sigma must cover 90% of their errors. Multiband must harm no channel.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from harness import benchmark_parser, simulated

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import airsmodis
from airsmodis.formats.products.netcdf import write_product
from tests.correction.cases import Case, coverage, rms

SCORED = ["2019-09-20.057", "2019-09-20.080"]
FLAWS = {
    "attitude": (0.03, -0.06, 0.07),
    "scan_scale_error": 0.0008,
    "spike_rate": 0.0003,
    "module_noise": 0.4,
    "popping_channels": tuple(range(11, 2378, 80)),
    "noisy_channels": tuple(range(50, 2378, 80)),
}
# The first are whole granules, two by day and one by night. The rest have 30 scans each.
POOLED_WHOLE = [f"2014-05-01.{number:03}" for number in (25, 191, 100)]
POOLED_SHORT = [f"2014-05-01.{number:03}" for number in (10, 42, 58, 75, 91, 140, 173, 206, 223)]
HARM_K, POOLED_COVERAGE = 0.010, 0.9


def main() -> int:
    arguments = benchmark_parser(__doc__).parse_args()
    with (
        simulated(arguments, POOLED_WHOLE) as (scratch, ancillary, whole),
        simulated(arguments, POOLED_SHORT, 30) as (_, _, short),
        simulated(arguments, SCORED, seed=7, faults=FLAWS) as (_, _, scored),
    ):
        multiband = {"true PSFs": ancillary["tophats"], "pre-flight PSFs": ancillary["preflight_tophats"],
                     "model": "model", "learned": "learn"}  # fmt: skip
        for folders in (whole, whole + short):
            path = multiband[f"pooled from {len(folders)}"] = scratch / f"{len(folders)}.nc"
            write_product(
                airsmodis.learn(folders, folders, channel_properties=ancillary["channel_properties"]), path
            )
        ways: dict[str, dict[str, Any]] = {
            "the defaults": {"psf": "learn", "channel_properties": None},
            "paper, true PSFs": {},
            **{f"multiband, {name}": {"method": "multiband", "psf": psf} for name, psf in multiband.items()},
        }
        met = []
        for folder in scored:
            case = Case.read(folder, ancillary)
            light = "day" if case.airs.solar_zenith.mean() < 90 else "night"
            print(f"SIMULATED {folder.name}, by {light}")
            met += [score(case, name, choices) for name, choices in ways.items()]
    return int(not all(met))


def score(case: Case, name: str, choices: dict[str, Any]) -> bool:
    """Print one row, and say whether it meets its targets. The paper's method has none."""
    corrected = case.correct(**choices)
    (before, after, sigmas), (_, shifted, shifted_sigmas) = case.errors(corrected, 0), case.errors(corrected)
    rise = rms(after, 0) - rms(before, 0)
    harmed = int(np.sum(rise > HARM_K))
    row = f"  {name:28}{rms(before):.3f} to {rms(after):.4f} K ({rms(shifted):.4f} with the shift fitted); "
    row += f"{harmed} harmed, most by {1000 * np.nanmax(rise):.0f} mK"
    if sigmas is None:
        print(row)
        return True
    (one, two), shifted_two = coverage(sigmas), coverage(shifted_sigmas)[1]
    print(f"{row}; {one:.0%} within 1 sigma, {two:.1%} within 2 ({shifted_two:.1%})")
    return not harmed and ("pooled" not in name or min(two, shifted_two) >= POOLED_COVERAGE)


if __name__ == "__main__":
    sys.exit(main())
