"""Check that the tiny workflow gives exactly the same numbers however it is run.

    python tools/compare_runs.py sources FOLDER   local files, and a loopback server on one core and on two
    tools/with_slurm.sh python tools/compare_runs.py slurm FOLDER [TARGET ...]   this machine, and Slurm

The runs are made in FOLDER, on SIMULATED granules. Nothing outside this machine is contacted.
"""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.archive import runs, simulated  # noqa: E402
from tests.archive.server import TOKEN, Nasa  # noqa: E402

# From files, each granule of the polarization sample is a job, so the sample is cut to these.
POLARIZATION = {
    "start": "2003-01-01",
    "end": "2006-12-31",
    "one_day": {"every_months": 12, "granules": [60]},
    "thirty_days": {"granules": []},
}


def run_sources(folder: Path, tiny: dict[str, Any]) -> list[str]:
    sizes = tiny.pop("simulation")
    granules = {
        granule: {
            "scans": sizes["whole_scans" if granule in sizes["whole_granules"] else "short_scans"],
            "l1c": True,
        }
        for granule in tiny["nonuniform"].values()
    }
    granules |= {f"{year}-01-01.060": {"scans": 1, "modis": False} for year in range(2003, 2007)}
    settings = tiny | simulated.write_archive(folder, granules) | {"polarization": POLARIZATION}
    settings["correction"]["psf"] = str(folder / "ancillary" / "tophats.nc")
    os.environ["EARTHDATA_TOKEN"] = TOKEN
    with Nasa() as nasa:
        settings["ancillary"]["base_url"] = nasa.base_url
        runs.snakemake(folder / "local", settings, cores=1)
        settings = simulated.served(nasa, settings)
        simulated.list_true_times(nasa)
        for cores in (1, 2):
            runs.snakemake(folder / f"server-{cores}-cores", settings, cores=cores)
    return ["local", "server-1-cores", "server-2-cores"]


def run_slurm(folder: Path, tiny: dict[str, Any], targets: list[str]) -> list[str]:
    runs.snakemake(folder / "here", tiny, *targets)
    # The trial cluster keeps no accounts, and its jobs are short.
    trial = [
        "--slurm-no-account",
        "--slurm-status-command=squeue",
        "--slurm-init-seconds-before-status-checks=2",
    ]
    profile = ROOT / "config/profiles/slurm"
    said = runs.snakemake(folder / "slurm", tiny, *targets, "--profile", profile, *trial, cores=1)
    print(f"{said.count('has been submitted')} Slurm jobs, of which {said.count('Group job')} groups")
    return ["here", "slurm"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("trial", choices=["sources", "slurm"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("targets", nargs="*", help="for the Slurm trial; by default, all")
    arguments = parser.parse_args()
    folder, tiny = arguments.folder.absolute(), yaml.safe_load((ROOT / "config" / "tiny.yaml").read_text())
    names = (
        run_sources(folder, tiny)
        if arguments.trial == "sources"
        else run_slurm(folder, tiny, arguments.targets)
    )
    first, *others = (folder / name / "results" / tiny["run"] for name in names)
    failed = False
    for name, other in zip(names[1:], others, strict=True):
        different = simulated.differences(first, other)
        print(f"{name} against {names[0]}: {len(different)} of {len(simulated.numbers(first))} files differ")
        print(*different, sep="\n")
        failed |= bool(different)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
