"""The code of release 0.1.0, so that tests can have it write version 1 files.

run_released("from airsmodis.formats.manifest import write_manifest; ...", tmp_path)  # sys.argv[1]
"""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
from functools import cache
from pathlib import Path

RELEASE = "4eb57f4"
ROOT = Path(__file__).resolve().parents[1]


@cache
def released_tree():
    """The release's checkout, unpacked once for each test process. Read it, and write elsewhere."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    assert archive.returncode == 0, f"needs a clone with its history: {archive.stderr.decode()}"
    folder = Path(tempfile.mkdtemp(prefix="airsmodis-released-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def released_python(*arguments, cwd=None):
    """The stdout of `python ARGUMENTS`, such as `-m airsmodis correct ...`, on the release library."""
    tree = released_tree()
    process = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd or tree,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tree / "lib"), str(tree)])},
        capture_output=True,
        text=True,
    )
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def run_released(code, *arguments, cwd=None):
    """Run Python source, which may be indented and may import the release's `tests` helpers."""
    return released_python("-c", textwrap.dedent(code), *arguments, cwd=cwd)
