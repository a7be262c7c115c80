"""Check the mission record through the workflow. Each check prints its figures, and exits with 1 on a miss.

    python tools/check_mission.py closure FOLDER [--seed N] [--switch-off]
    python tools/check_mission.py downloads FOLDER

`closure` runs config/simulated-mission.yaml as it is, and with no drift or step in MODIS.
`--switch-off` then repeats the second without each allowance in turn, and without any.
`downloads` plans and checks config/mission.yaml, and runs a shortened copy, all against a loopback server.
"""

import argparse
import os
import re
import sys
import time
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from airsmodis.archive import times
from airsmodis.studies.uniform.record.reduce import ALLOWANCES
from airsmodis.studies.uniform.record.sampling import sampled_granules
from airsmodis.workflow.settings.load import merge
from airsmodis.workflow.settings.reading import read_yaml
from tests.archive import granules, runs, simulated
from tests.archive.server import TOKEN, Nasa

# Those of a day's 55 GB, in 240 AIRS files and 288 pairs of MODIS files.
TYPICAL_BYTES = {"AIRIBRAD": 57_000_000, "MYD021KM": 110_000_000, "MYD03": 33_000_000}


def record_of(folder: Path, settings: dict[str, Any]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The detected steps, and a run's scores."""
    results = Path("results", settings["run"])
    runs.snakemake(folder, settings, results / "tables/uniform/drift.csv", cores=1)
    names = ("tables/uniform/drift", "tables/uniform/steps", "figures/uniform/fig17_record")
    drift, steps, days = (pd.read_csv(folder / results / f"{name}.csv") for name in names)
    sigma = drift["uncertainty_k_per_decade"]
    miss = ((drift["drift_k_per_decade"] - drift["injected_k_per_decade"]) / sigma).abs()
    level = (days["difference_k"] - days["seasonal_k"]).groupby([days["day"] > "2025", days["band"]]).mean()
    steps = steps[steps["detected"].astype(bool)]
    return steps, {
        "within 2 sigma": (miss <= 2).sum(),
        "beyond 3 sigma": (~(miss <= 3)).sum(),
        "largest, in sigma": miss.max(),
        "sigma of 31, 32": sigma[drift["band"].isin([31, 32])].max(),
        "false steps": (steps["injected_k"] == 0).sum(),
        "band 22 since 2025, K": level[True, 22] - level[False, 22],
    }


def closure(folder: Path, seed: int, switch_off: bool) -> bool:
    given = merge(read_yaml(runs.ROOT / "config/simulated-mission.yaml"), {"simulation": {"seed": seed}})
    steps, injected = record_of(folder, given | {"run": f"injected-{seed}"})
    steady = {"modis_drift": None, "modis_step": None}
    null = merge(given, {"run": f"null-{seed}", "simulation": {"ageing": steady}})
    scores = {"drifts injected": injected, "none injected": record_of(folder, null)[1]}
    for off in [*([name] for name in ALLOWANCES), ALLOWANCES] if switch_off else ():
        without = merge(null, {"uniform": {"allow_for": [name for name in ALLOWANCES if name not in off]}})
        scores[f"none, without {off[0] if len(off) == 1 else 'any'}"] = record_of(folder, without)[1]
    print(tabulate(pd.DataFrame(scores).T, headers="keys", floatfmt=".3g"), steps.to_string(), sep="\n\n")
    dated = set(steps["band"][steps["injected_k"] != 0])  # the injected date lies between the two days
    return bool(
        injected["within 2 sigma"] >= 12
        and dated == set(map(int, given["simulation"]["ageing"]["modis_step"]))
        and not scores["none injected"]["beyond 3 sigma"]
        and max(injected["sigma of 31, 32"], scores["none injected"]["sigma of 31, 32"]) < 0.03
    )


def whole_plan(folder: Path, settings: dict[str, Any]) -> bool:
    """Time the planning, and have `check` add up records that give typical sizes."""
    with Nasa() as nasa:
        start = time.perf_counter()
        runs.snakemake(folder, runs.from_nasa(nasa, settings), "--dry-run", "--quiet", "rules", cores=1)
        planning_s = time.perf_counter() - start
        for day, some in sampled_granules(**settings["uniform"]["sampling"]).items():
            for granule in some:
                names = [granules.airs_name(int(granule[-3:]), day)]
                for slot in times.modis_granules(times.nominal_window(granule)):
                    names += granules.modis_names(slot[-5:].replace(":", ""), day=slot[:10])
                for record in granules.publish(nasa, *names):
                    size = TYPICAL_BYTES[record["CollectionReference"]["ShortName"]]
                    granules.details(record)["SizeInBytes"] = size
        said = runs.snakemake(folder, runs.from_nasa(nasa, settings), "check", cores=1)
    stated = re.findall(r"To download: \d+ files, ([\d.]+) GB.*", said)
    print(f"Planned in {planning_s:.0f} s.", *re.findall(r"Found .*|To download.*", said), sep="\n")
    return planning_s < 60 and float(stated[0]) < 500


def shortened(folder: Path, settings: dict[str, Any]) -> bool:
    """Three days, of which the second has no data; and then a fourth."""
    sampling = settings["uniform"]["sampling"] | {"last": "2003-01-31", "granules_a_day": 2}
    days = sampled_granules(**sampling)
    first, empty, third, added = days
    present = {granule: {"scans": 2} for day in (first, third, added) for granule in days[day]}
    with Nasa() as nasa:
        archive = simulated.served(nasa, simulated.write_archive(folder / "archive", present))
        held, fetched = runs.watch_disk(nasa, folder / "run"), []
        for last in (third, added):
            nasa.downloads.clear()
            short = merge(archive, {"uniform": {"sampling": sampling | {"last": last}}})
            runs.snakemake(folder / "run", runs.from_nasa(nasa, merge(settings, short)), cores=1)
            fetched.append(sorted(name for name in nasa.downloads.elements() if name.startswith("AIRS")))
            print(
                f"To {last}: {nasa.downloads.total()} files fetched, at most {max(map(len, held))} on disk."
            )
    listed = pd.read_csv(folder / "run/results/mission/tables/uniform/record_days.csv", index_col="day")
    print(listed[["status", "granules", "bands"]], *fetched[1], sep="\n")
    return (
        list(map(len, fetched)) == [4, 2]
        and all(added.replace("-", ".") in name for name in fetched[1])
        and listed.index[listed["status"] != "used"].tolist() == [empty]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=["closure", "downloads"])
    parser.add_argument("folder", type=lambda text: Path(text).absolute())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--switch-off", action="store_true")
    arguments = parser.parse_args()
    if arguments.check == "closure":
        return int(not closure(arguments.folder, arguments.seed, arguments.switch_off))
    os.environ["EARTHDATA_TOKEN"] = TOKEN
    settings = read_yaml(runs.ROOT / "config/mission.yaml")
    return int(
        not all([whole_plan(arguments.folder / "whole", settings), shortened(arguments.folder, settings)])
    )


if __name__ == "__main__":
    sys.exit(main())
