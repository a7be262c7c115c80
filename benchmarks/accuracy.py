"""Score multiband against the simulator's truth, from each prior and from pooled granules.

The PSFs are pooled from two granules by day and one by night, and scored on the demo's two.
"""

import sys
from pathlib import Path

from harness import benchmark_parser, simulated

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import airsmodis
from airsmodis.formats.products.netcdf import write_product
from tests.correction.cases import Case, coverage, rms

LEARNED_FROM = ["2014-05-01.025", "2014-05-01.191", "2014-05-01.100"]
SCORED = ["2014-05-01.124", "2014-05-01.148"]
POOLED_K, POOLED_SHARE = 0.014, 1 / 25  # the aim for the pooled PSFs' error is either of these
HARM_K = 0.010


def main() -> int:
    arguments = benchmark_parser(__doc__).parse_args()
    with simulated(arguments, LEARNED_FROM + SCORED) as (scratch, ancillary, folders):
        taught, pooled = folders[: len(LEARNED_FROM)], scratch / "pooled.nc"
        write_product(
            airsmodis.learn(taught, taught, channel_properties=ancillary["channel_properties"]), pooled
        )
        priors = {"true": ancillary["tophats"], "pre-flight": ancillary["preflight_tophats"],
                  "model": "model", "none": "learn", "pooled": pooled}  # fmt: skip
        met = True
        for folder in folders[len(LEARNED_FROM) :]:
            case = Case.read(folder, ancillary)
            for name, psf in priors.items():
                corrected = case.correct(method="multiband", psf=psf)
                (before, after, sigmas), harm_k = case.errors(corrected), case.harm_k(corrected)
                one, two = coverage(sigmas)
                print(f"SIMULATED {folder.name}, {name:11}{rms(before):.3f} to {rms(after):.4f} K; most harm "
                      f"{1000 * harm_k:.1f} mK; {one:.0%} within 1 sigma, {two:.0%} within 2")  # fmt: skip
                met &= harm_k < HARM_K and (
                    name != "pooled" or rms(after) <= max(POOLED_K, POOLED_SHARE * rms(before))
                )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
