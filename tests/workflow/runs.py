"""Run Snakemake and the command line as a user would, in a folder of the test's own."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(module, *words, cwd, check=True):
    process = subprocess.run(
        [sys.executable, "-m", module, *map(str, words)],
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert not check or process.returncode == 0, process.stdout[-6000:]
    return process


def snakemake(folder, *words, check=True):
    return run("snakemake", "--cores", "2", *words, cwd=folder, check=check)


def rules_to_run(folder, *words):
    """The rules in a dry run's job table, without the target."""
    output = snakemake(folder, "--dry-run", "--quiet", "rules", *words).stdout
    if "Nothing to be done" in output:
        return set()
    return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"all", "total"}


@contextmanager
def edited(path, change):
    """Pass a file's bytes through `change`, or delete it if None; then put it back. Its time stays."""
    status, content = path.stat(), path.read_bytes()
    try:
        if change is None:
            path.unlink()
        else:
            assert change(content) != content
            path.write_bytes(change(content))
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
        yield path
    finally:
        path.write_bytes(content)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def flip_one_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def add_comment(content):
    return content + b"# edited\n"


def copy_project(source, target):
    return Path(shutil.copytree(source, target, symlinks=True))
