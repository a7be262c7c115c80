"""A run's ledger, results/<run>/provenance: what each job read and wrote. It outlasts the files.

`steps/<id>.json` is one job's record. Its name is its own hash and it never changes, so a chain of
inputs stays true when an upstream job runs again. `files/` notes each file's latest hash and step.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from airsmodis.errors import InputError
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.products.manifest import MANIFEST_NAME, read_manifest

FORMAT_VERSION = 1
FOLDER = "provenance"
ID_LENGTH = 20
ALWAYS_HASH_BYTES = 1 << 20
# Snakemake touches a job's outputs when it ends, so their times move a little after they are hashed.
TOUCH_GRACE_S = 60.0

Record = dict[str, Any]


class AlteredRecordError(InputError):
    """A step's record no longer has the hash that names it."""


def sha256_of(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_json(record: Record, path: Path) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(_encode(record))


def _encode(record: Record) -> bytes:
    return (json.dumps(record, indent=1) + "\n").encode()


def _step_id(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:ID_LENGTH]


def files_in(path: str | Path) -> list[Path]:
    """A file itself, or a folder's files together with those that its granule manifest names."""
    path = Path(os.path.normpath(Path(path).absolute()))
    if not path.is_dir():
        return [path] if path.exists() else []
    inside = [file for file in sorted(path.rglob("*")) if not file.name.startswith(".")]
    named = read_manifest(path).paths if (path / MANIFEST_NAME).is_file() else []
    return [file for file in dict.fromkeys(inside + named) if file.is_file()]


class Ledger:
    def __init__(self, results: str | Path) -> None:
        self.results = Path(os.path.normpath(Path(results).absolute()))
        self.folder = self.results / FOLDER
        self._steps: dict[str, Record] = {}

    def name(self, path: str | Path) -> str:
        """A path as records give it: from the results folder if inside it, so that the folder can move."""
        path = Path(os.path.normpath(Path(path).absolute()))
        return (path.relative_to(self.results) if path.is_relative_to(self.results) else path).as_posix()

    def _note_path(self, name: str) -> Path:
        if Path(name).is_absolute():
            name = f"outside/{_step_id(os.fsencode(name))}"
        return self.folder / "files" / f"{name}.json"

    def note(self, name: str) -> Record:
        """What was last noted of a file; empty if nothing was."""
        try:
            note = json.loads(self._note_path(name).read_bytes())
        except (OSError, ValueError):
            return {}
        return note if isinstance(note, dict) and {"sha256", "bytes", "mtime"} <= set(note) else {}

    def write_note(self, entry: Record, step: str | None, mtime: tuple[float, float]) -> None:
        write_json({**entry, "step": step, "mtime": mtime}, self._note_path(entry["path"]))

    def describe(self, path: Path, written: bool = False) -> Record:
        """A file's path, sha256, bytes, simulated, and the step that made it (None for a source).

        A large file is hashed once, and then known by its size and time. `written` says that this job
        has just made it.
        """
        name, status = self.name(path), path.stat()
        note = {} if written else self.note(name)
        known = (
            note.get("bytes") == status.st_size and note["mtime"][0] <= status.st_mtime <= note["mtime"][1]
        )
        sha256 = note["sha256"] if known and status.st_size > ALWAYS_HASH_BYTES else sha256_of(path)
        same = sha256 == note.get("sha256")
        step = note.get("step")
        simulated = note["simulated"] if same else bool(step and note["simulated"]) or _marked(path)
        entry = {"path": name, "sha256": sha256, "bytes": status.st_size, "simulated": simulated}
        if not written and not (known and same):
            self.write_note(entry, step, (status.st_mtime, status.st_mtime))
        return {**entry, "step": step}

    def add_step(self, step: Record) -> str:
        step = {"format_version": FORMAT_VERSION, **step}
        identity = _step_id(_encode(step))
        write_json(step, self.step_path(identity))
        now = time.time()
        for entry in step["outputs"]:
            mtime = (self.results / entry["path"]).stat().st_mtime
            self.write_note(entry, identity, (mtime, max(mtime, now) + TOUCH_GRACE_S))
        return identity

    def step_path(self, identity: str) -> Path:
        return self.folder / "steps" / f"{identity}.json"

    def step(self, identity: str) -> Record:
        """Raises FileNotFoundError if the record is gone, and AlteredRecordError if it has changed."""
        if identity not in self._steps:
            path = self.step_path(identity)
            content = path.read_bytes()
            if _step_id(content) != identity:
                raise AlteredRecordError(
                    f"{path}: this record was altered. Restore it, or run with --forceall."
                )
            step = json.loads(content)
            if step["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path}: this record is from a later release. Upgrade airsmodis.")
            self._steps[identity] = step
        return self._steps[identity]

    def upstream(self, inputs: Iterable[Record]) -> Iterator[tuple[str, Record]]:
        """Each step behind these inputs, once, nearest first."""
        queue = list(dict.fromkeys(entry["step"] for entry in inputs if entry["step"]))
        seen = set(queue)
        for identity in queue:
            try:
                step = self.step(identity)
            except FileNotFoundError:
                raise InputError(
                    f"{self.step_path(identity)}: this record is gone, so the results cannot be traced. "
                    "Restore it, or run with --forceall."
                ) from None
            yield identity, step
            for entry in step["inputs"]:
                if entry["step"] and entry["step"] not in seen:
                    seen.add(entry["step"])
                    queue.append(entry["step"])


def _marked(path: Path) -> bool:
    from airsmodis.formats.mark import is_simulated

    return is_simulated(path)
