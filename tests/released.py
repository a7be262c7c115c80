"""The code of earlier releases, so that tests can have it write its files.

run_released("from airsmodis.formats.manifest import write_manifest; ...", tmp_path)  # sys.argv[1]

The `release` fixture gives each release in turn.
"""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.once import made_once

RELEASES = {"0.1.0": "4eb57f4", "0.2.0": "1cc9769"}
FIRST = "0.1.0"
ROOT = Path(__file__).resolve().parents[1]


def released_tree(release=FIRST):
    """A release's files. Read them, and write elsewhere."""

    def unpack(folder):
        command = ["git", "--git-dir", ROOT / ".git", "archive", RELEASES[release]]
        archive = subprocess.run(command, capture_output=True)
        if archive.returncode:
            pytest.skip(f"needs release {release} from the git history; try `git fetch --unshallow`")
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        return folder

    return made_once(f"release {release}", unpack)


def released_python(*arguments, cwd=None, release=FIRST):
    """The stdout of `python ARGUMENTS`, such as `-m airsmodis correct ...`, on a release's library."""
    tree = released_tree(release)
    process = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd or tree,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tree / "lib"), str(tree)])},
        capture_output=True,
        text=True,
    )
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def run_released(code, *arguments, cwd=None, release=FIRST):
    """Run Python source, which may be indented and may import the release's `tests` helpers."""
    return released_python("-c", textwrap.dedent(code), *arguments, cwd=cwd, release=release)
