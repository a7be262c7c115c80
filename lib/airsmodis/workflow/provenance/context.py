"""What the Snakefile tells every job about the run, for its provenance record."""

import json
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from airsmodis.workflow.provenance.captions import caption
from airsmodis.workflow.provenance.code import CodeIndex, digest
from airsmodis.workflow.provenance.ledger import Record, sha256_of
from airsmodis.workflow.study_files import STUDIES_FOLDER, caption_files, study_names

ORIGIN_NAME = "origin.json"  # written by `airsmodis init`, for a copy that is not a checkout


def git_state(root: Path) -> Record:
    """The commit, and whether the tree is the same as it. Either is None where it cannot be known."""
    unknown = {"commit": None, "clean": None}
    if not (root / ".git").exists():
        origin = root / "workflow" / ORIGIN_NAME
        if not origin.is_file():
            return unknown
        record = json.loads(origin.read_text(encoding="utf-8"))
        files = record["files"].items()
        same = all((root / name).is_file() and sha256_of(root / name) == sha256 for name, sha256 in files)
        return {"commit": record["commit"], "clean": record["clean"] and same}
    git = ["git", "--no-optional-locks", "-C", str(root)]
    try:
        commit, changes = (
            subprocess.run([*git, *words], capture_output=True, text=True, check=True).stdout.strip()
            for words in (["rev-parse", "HEAD"], ["status", "--porcelain"])
        )
    except (OSError, subprocess.CalledProcessError):
        return unknown
    return {"commit": commit, "clean": not changes}


def plan_digest(index: CodeIndex, settings: Mapping[str, Any]) -> str:
    """Changes whenever the settings, rules, captions or planning code do, and so whenever a job might."""
    root = index.root
    files = [root / "Snakefile", *sorted(root.glob("workflow/rules/*.smk")), *caption_files(root).values()]
    code = sorted(root.glob("lib/airsmodis/workflow/running/*.py"))
    code += [root / STUDIES_FOLDER / name / "plan.py" for name in study_names(root)]
    return digest([settings, [*map(sha256_of, files), *map(index.closure, code)]])


def captions_digest(root: Path, outputs: list[str]) -> str | None:
    """Of the captions of the figures and tables among these outputs; None if there are none."""
    records = [Path(output) for output in outputs if output.endswith(".json")]
    named = [
        (*path.parts[-3:-1], path.stem)
        for path in records
        if path.parts[-3:-2] in (("figures",), ("tables",))
    ]
    return digest([caption(root, *name) for name in named]) if named else None


def describe_rule(index: CodeIndex, script: str | None, temporary: list[int], tracked: bool) -> Record:
    """`temporary` numbers the outputs that Snakemake deletes after use.

    A rule is `tracked` if it has a `code` param. One without, a download, does not depend on the code.
    """
    path = index.root / "workflow" / "scripts" / Path(script or "").name
    return {
        "script": path.relative_to(index.root).as_posix() if script else None,
        "code": index.closure(path) if tracked and path.is_file() else {},
        "temporary": temporary,
    }
