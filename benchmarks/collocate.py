"""Time whole `airsmodis collocate` processes on one chunked granule, against baselines in the same run."""

import sys
import time
from pathlib import Path

import numpy as np
from correction_baselines import floor_command, read
from harness import GRANULE, apart, benchmark_parser, compare_with_floor, simulated

# A Gaussian as wide as a footprint at nadir, and enough neighbours to fill its radius there.
SIGMA_M, RADIUS_M, NEIGHBOURS = 6750.0, 10000.0, 320
BANDS = "all bands, fitted pointing"


def main() -> int:
    parser = benchmark_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--no-baselines", action="store_true", help="skip pyresample")
    arguments = parser.parse_args()
    with simulated(arguments, [GRANULE]) as (scratch, _, (folder,)):
        output = scratch / "out.nc"
        collocate: list[str | Path] = [sys.executable, "-m", "airsmodis", "collocate"]
        collocate += [next(folder.glob("AIRS*.hdf")), "-o", output, "--modis"]
        cases = {
            BANDS: ([*collocate, folder], 2.5),
            "all bands, fitted pointing, and pixels": ([*collocate, folder, "--pixels"], 2.5),
            "pixels and weights alone": (
                [*collocate, *folder.glob("MYD03*"), "--pixels", "--pointing", "nominal"],
                1.5,
            ),
        }
        usage, met = compare_with_floor(floor_command(folder, output), cases, output, arguments)
        if not arguments.no_baselines:
            seconds = apart(pyresample_s, folder)
            ratio = seconds / usage[BANDS].wall_s
            print(f"{'pyresample, Gaussian, 16 bands':42}{seconds:6.2f} s {ratio:6.1f} x our whole process")
    return int(not met)


def pyresample_s(folder: Path) -> float:
    """Seconds for the means of the 16 bands. Reading, writing and the spread are left out, in its favour."""
    from pyresample import SwathDefinition, kd_tree

    data = read(folder)
    bands = np.moveaxis(data["counts"], 0, -1).astype("f4", order="C")
    source = SwathDefinition(data["modis_lon"], data["modis_lat"])
    target = SwathDefinition(data["lon"].astype("f4"), data["lat"].astype("f4"))
    start = time.perf_counter()
    kd_tree.resample_gauss(source, bands, target, RADIUS_M, [SIGMA_M] * bands.shape[2], NEIGHBOURS)
    return time.perf_counter() - start


if __name__ == "__main__":
    sys.exit(main())
