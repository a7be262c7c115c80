"""Lay out a self-contained copy of the workflow, which remembers the commit it came from."""

import json
import shutil
from pathlib import Path

import airsmodis
from airsmodis.errors import InputError
from airsmodis.formats.atomic import partial_path
from airsmodis.workflow.provenance.context import ORIGIN_NAME, git_state
from airsmodis.workflow.provenance.ledger import FORMAT_VERSION, sha256_of, write_json

PACKAGE = Path(airsmodis.__file__).resolve().parent
BUNDLE = PACKAGE / "_workflow"  # in a wheel; pyproject.toml puts it there
PARTS = ("Snakefile", "workflow", "config", "envs", "docs")


def _files(top: Path) -> list[Path]:
    files = [top] if top.is_file() else sorted(path for path in top.rglob("*") if path.is_file())
    return [path for path in files if "__pycache__" not in path.relative_to(top).parts]


def copy_workflow(folder: Path) -> None:
    source = BUNDLE if BUNDLE.is_dir() else PACKAGE.parents[1]
    if not (source / "Snakefile").is_file():
        raise InputError(f"{PACKAGE}: this installation has no workflow. Install airsmodis again.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder.")
    if taken := [part for part in (*PARTS, "lib") if (folder / part).exists()]:
        raise InputError(f"{folder}: already has {', '.join(taken)}. Name a new or empty folder.")

    files = {path.relative_to(source): path for part in PARTS for path in _files(source / part)}
    files.pop(Path("workflow", ORIGIN_NAME), None)
    for path in _files(PACKAGE):
        if not path.is_relative_to(BUNDLE):
            files["lib" / path.relative_to(PACKAGE.parent)] = path
    built = source / ORIGIN_NAME
    origin = json.loads(built.read_text(encoding="utf-8")) if built.is_file() else git_state(source)
    # Settings are recorded with each job, so an edited config leaves the copy clean.
    hashes = {
        name.as_posix(): sha256_of(path)
        for name, path in files.items()
        if name.parts[0] in ("Snakefile", "workflow", "lib")
    }
    # Copied aside, and then moved in, so that a run that is stopped leaves nothing in the next one's way.
    with partial_path(folder / "workflow") as draft:
        for name, path in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, draft / name)
        write_json(
            {"format_version": FORMAT_VERSION, **origin, "files": hashes}, draft / "workflow" / ORIGIN_NAME
        )
        for part in list(draft.iterdir()):
            part.rename(folder / part.name)
