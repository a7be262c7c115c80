"""What the benchmarks share: whole simulated granules, and fresh processes to measure in."""

import argparse
import multiprocessing
import os
import resource
import subprocess
import sys
import time
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any, NamedTuple

GRANULE = "2014-05-01.124"
CORRECT = (sys.executable, "-m", "airsmodis", "correct")
MEMORY_GB = 1.5

Command = Sequence[str | Path]


class Usage(NamedTuple):
    wall_s: float
    cpu_s: float
    memory_gb: float


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run in a fresh process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_gb(usage: resource.struct_rusage | None = None) -> float:
    """Of a finished process; by default of this one."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def measure(command: Command) -> Usage:
    """A whole process."""
    start = time.perf_counter()
    with TemporaryFile("w+") as said:
        process = subprocess.Popen(command, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            raise SystemExit(f"failed: {' '.join(map(str, command))}\n{said.read()}")
    return Usage(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_gb(usage))


def typical(runs: Sequence[Usage]) -> Usage:
    """The median times, and the greatest memory."""
    wall_s, cpu_s, memory_gb = zip(*runs, strict=True)
    return Usage(median(wall_s), median(cpu_s), max(memory_gb))


def compare_with_floor(
    floor: Command, cases: Mapping[str, tuple[Command, float]], output: Path, arguments: argparse.Namespace
) -> tuple[dict[str, Usage], bool]:
    """Time and print each case, which has a limit in times the floor. Also says whether all are met."""
    from airsmodis.numerics.parallel import thread_count

    commands = {"floor": floor} | {name: command for name, (command, _) in cases.items()}
    runs: dict[str, list[Usage]] = {name: [] for name in commands}
    for number in range(1 + arguments.rounds):  # the first round fills the disk's cache and numba's
        # A process's time depends on the memory that the one before it freed, so the order alternates.
        for name, command in list(commands.items())[:: -1 if number % 2 else 1]:
            output.unlink(missing_ok=True)
            runs[name].append(measure(command))
    usage, met = {name: typical(each[1:]) for name, each in runs.items()}, True

    print(f"SIMULATED, {arguments.scans} scans, {thread_count()} threads, median of {arguments.rounds}")
    for name, (wall_s, cpu_s, memory_gb) in usage.items():
        ratio, limit = wall_s / usage["floor"].wall_s, cases[name][1] if name in cases else None
        target = f"  (limits {limit} x, {MEMORY_GB} GB)" if limit else ""
        print(f"{name:42}{wall_s:6.2f} s {cpu_s:6.2f} CPU s {ratio:5.2f} x floor {memory_gb:.2f} GB{target}")
        met &= limit is None or (ratio <= limit and memory_gb < MEMORY_GB)
    return usage, met


def benchmark_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep simulated granules here, and reuse them"
    )
    parser.add_argument("--scans", type=int, default=135, help="fewer, to try the benchmark out")
    return parser


def _simulate(
    folder: Path, granules: Sequence[str], scans: int, section: Mapping[str, Any]
) -> dict[str, Path]:
    from airsmodis.formats.products.manifest import MANIFEST_NAME
    from airsmodis.simulation.ancillary import write_ancillary
    from airsmodis.simulation.granule import simulate_granule
    from airsmodis.simulation.settings import Settings

    for granule in granules:
        if not (folder / granule / MANIFEST_NAME).exists():  # it is written last
            print(f"Simulating {granule}", file=sys.stderr)
            simulate_granule(granule, folder / granule, Settings.from_config(section), scans)
    return write_ancillary(folder / "ancillary", Settings())


@contextmanager
def simulated(
    arguments: argparse.Namespace, granules: Sequence[str], most_scans: int = 135, **section: Any
) -> Iterator[tuple[Path, dict[str, Path], list[Path]]]:
    """A scratch folder, ancillary files, and each granule's folder. Keywords go to the simulator."""
    scans = min(arguments.scans, most_scans)
    name = f"{scans}-scans" + f"-{zlib.crc32(repr(section).encode()):08x}" * bool(section)
    with TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch)).absolute() / name
        ancillary = apart(_simulate, folder, granules, scans, section)
        yield Path(scratch), ancillary, [folder / granule for granule in granules]


@contextmanager
def whole_granule(description: str | None) -> Iterator[tuple[Path, dict[str, Path], Path]]:
    """As `simulated`, for a benchmark of GRANULE that has no flags of its own."""
    with simulated(benchmark_parser(description).parse_args(), [GRANULE]) as (scratch, ancillary, folders):
        yield scratch, ancillary, folders[0]
