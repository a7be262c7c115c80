"""Hold each rule's memory request to what its jobs used in a run, from their logs.

python tools/check_memory.py logs/demo
"""

import argparse
import re
import sys
from pathlib import Path

SNAKEMAKE_MB = 250  # in a cluster job, Snakemake's own two processes count against the request
LAST_LINE = re.compile(r"Finished\. Peak memory (\d+) MB; requested (\d+) MB")


def tightest_jobs(logs: Path) -> dict[str, tuple[int, int]]:
    """By rule: the peak and request, in MB, of the job with the least to spare."""
    jobs: dict[str, list[tuple[int, int]]] = {}
    for path in sorted(logs.rglob("*.log")):
        if match := LAST_LINE.search(path.read_text(errors="replace")):
            rule = path.relative_to(logs).parts[0].removesuffix(".log")
            jobs.setdefault(rule, []).append((int(match[1]), int(match[2])))
    return {rule: max(some, key=lambda job: job[0] - job[1]) for rule, some in jobs.items()}


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Exit with 1 if a peak, with 250 MB added, exceeds its request."
    )
    parser.add_argument("logs", type=Path, help="one run's logs, such as logs/demo")
    logs = parser.parse_args().logs
    if not (jobs := tightest_jobs(logs)):
        parser.error(f"{logs}: no finished job is logged there. Run the workflow first.")
    spare = {rule: request - peak - SNAKEMAKE_MB for rule, (peak, request) in jobs.items()}
    print(f"{'rule':<32}{'peak':>6}{'request':>9}{'spare':>7}")
    for rule in sorted(spare, key=spare.__getitem__):
        print(
            f"{rule:<32}{jobs[rule][0]:>6}{jobs[rule][1]:>9}{spare[rule]:>7}", "TOO LOW" * (spare[rule] < 0)
        )
    return int(min(spare.values()) < 0)


if __name__ == "__main__":
    sys.exit(main())
