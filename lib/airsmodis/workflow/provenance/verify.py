"""Check a run's figures, tables and report, and everything behind them, against the ledger."""

from dataclasses import dataclass, field
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.workflow.provenance.changes import changed_plans
from airsmodis.workflow.provenance.ledger import FOLDER, AlteredRecordError, Ledger, Record, sha256_of

REPORT_NAME = "report.html"
PUBLISHED_FOLDERS = ("figures", "tables")
OUTPUT_SUFFIXES = (".png", ".pdf", ".csv", ".nc", ".md", ".json")


@dataclass
class Verdict:
    problems: dict[str, tuple[str, str]] = field(default_factory=dict)  # by path: kind, reason
    notes: list[str] = field(default_factory=list)  # what could not be checked
    checked: int = 0
    deleted: int = 0

    def add(self, path: str, kind: str, reason: str) -> None:
        self.problems.setdefault(path, (kind, reason))

    def lines(self) -> list[str]:
        ordered = sorted(self.problems.items(), key=lambda item: (item[1][0], item[0]))
        lines = [f"{kind}: {path}: {reason}" for path, (kind, reason) in ordered]
        lines += [f"note: {note}" for note in self.notes]
        summary = (
            f"{self.checked} files checked; {self.deleted} more, not on disk, are known by their records."
        )
        if not self.problems:
            return [*lines, f"Verified: {summary}"]
        return [
            *lines,
            f"FAILED, {len(self.problems)} problem(s): {summary}",
            "Remake a missing or altered output with `snakemake --force FILE` and your usual options.",
            "Then run the workflow again, which remakes what is stale.",
        ]


def verify(results: str | Path, workflow: Path | None = None) -> Verdict:
    """`workflow` is the folder with the Snakefile; by default it is found from the results."""
    ledger = Ledger(results)
    if not ledger.folder.is_dir():
        runs = sorted(str(path.parent) for path in Path(results).glob(f"*/{FOLDER}"))
        remedy = f"Did you mean {' or '.join(runs)}?" if runs else "Give one run's, such as results/demo."
        raise InputError(f"{results}: not a results folder, as it has no {FOLDER}/ in it. {remedy}")
    if workflow is not None and not (workflow / "Snakefile").is_file():
        raise InputError(f"{workflow}: has no Snakefile. Give --workflow the folder that holds it.")
    return _Audit(ledger, workflow).run()


class _Audit:
    def __init__(self, ledger: Ledger, workflow: Path | None) -> None:
        self.ledger, self.workflow, self.verdict = ledger, workflow, Verdict()
        self.steps: dict[str, Record] = {}
        self.parents: dict[str, set[str]] = {}
        self.stale: dict[str, str] = {}  # by step
        self.files: dict[str, bool] = {}  # by path: whether on disk
        self.sha256 = cache(sha256_of)
        self.note = cache(ledger.note)
        home = ledger.results.parents[1] if len(ledger.results.parents) > 1 else ledger.results
        self.home = home if ledger.results.parent.name == "results" else None

    def run(self) -> Verdict:
        outputs = self._published()
        self._follow(set(outputs.values()))
        for identity, step in self.steps.items():
            self._check_files(identity, step)
        if latest := [name for name in outputs if outputs[name] in self.steps]:
            newest = max(latest, key=lambda name: self.note(name)["mtime"][0])
            self._check_workflow(self.steps[outputs[newest]])
        for identity in TopologicalSorter(self.parents).static_order():
            for parent in sorted(self.parents.get(identity, ())):
                if parent in self.stale:
                    self.stale.setdefault(identity, self.stale[parent])
        for name, identity in outputs.items():
            if identity in self.stale and Path(name).suffix in (".png", ".md", ".html"):
                shown = str(Path(name).with_suffix(".csv")) if name.endswith(".md") else name
                self.verdict.add(self._shown(shown), "stale", self.stale[identity])
        self.verdict.checked = sum(self.files.values())
        self.verdict.deleted = len(self.files) - self.verdict.checked
        return self.verdict

    def _shown(self, name: str | Path) -> str:
        path = self.ledger.results / name
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)

    def _published(self) -> dict[str, str]:
        """The step behind each file of a figure, a table or the report."""
        results, notes = self.ledger.results, self.ledger.folder / "files"
        on_disk = {
            path.relative_to(results).as_posix()
            for folder in PUBLISHED_FOLDERS
            for path in (results / folder).glob("*/*")
            if path.suffix in OUTPUT_SUFFIXES and not path.name.startswith(".")
        } | ({REPORT_NAME} if (results / REPORT_NAME).exists() else set())
        noted = {
            path.relative_to(notes).with_suffix("").as_posix()
            for pattern in (
                *(f"{folder}/*/[!.]*.json" for folder in PUBLISHED_FOLDERS),
                f"{REPORT_NAME}.json",
            )
            for path in notes.glob(pattern)
        }
        if not on_disk | noted:
            raise InputError(f"{results}: has no figures or tables yet. Run the workflow first.")
        outputs = {}
        for name in sorted(on_disk | noted):
            if step := self.note(name).get("step"):
                outputs[name] = step
            else:
                self.verdict.add(self._shown(name), "altered", "no job of this run is recorded as its maker")
        return outputs

    def _load(self, identity: str) -> Record | None:
        shown = self._shown(self.ledger.step_path(identity))
        try:
            return self.ledger.step(identity)
        except FileNotFoundError:
            self.verdict.add(shown, "missing", "the record of a job")
        except AlteredRecordError:
            self.verdict.add(shown, "altered", "the record of a job is not as it was written")
        self.stale[identity] = f"{shown} cannot be used"
        return None

    def _written(self, name: str) -> tuple[str | None, str | None]:
        """The step that last wrote a file, and the hash it recorded."""
        identity = self.note(name).get("step")
        step = self._load(identity) if identity else None
        hashes = [entry["sha256"] for entry in step["outputs"] if entry["path"] == name] if step else []
        return identity, hashes[0] if hashes else None

    def _follow(self, roots: set[str]) -> None:
        pending = sorted(roots)
        while pending:
            identity = pending.pop()
            if identity in self.steps or (step := self._load(identity)) is None:
                continue
            self.steps[identity], self.parents[identity] = step, set()
            for entry in step["inputs"]:
                if entry["step"] and self._load(entry["step"]) is not None:
                    # A job that ran again and wrote the same bytes takes the place of the earlier one.
                    latest, sha256 = self._written(entry["path"])
                    self.parents[identity].add(
                        latest if latest and sha256 == entry["sha256"] else entry["step"]
                    )
                elif entry["step"]:
                    self.parents[identity].add(entry["step"])
            pending.extend(self.parents[identity])

    def _relocate(self, path: Path, old: str, new: Path | None) -> Path:
        """A path in a project folder that has since been moved or copied."""
        moved = new / path.relative_to(old) if new and path.is_relative_to(old) else path
        return moved if moved.exists() else path

    def _check_files(self, identity: str, step: Record) -> None:
        for role in ("outputs", "inputs"):
            for entry in step[role]:
                name = entry["path"]
                path = self.ledger.results / name
                if Path(name).is_absolute():
                    path = self._relocate(path, step["workdir"], self.home)
                shown, self.files[name] = self._shown(path), path.is_file()
                if not self.files[name]:
                    # A kept output inside the results must be there. Raw granules may always go.
                    kept = role == "outputs" and not entry["temporary"] and not Path(name).is_absolute()
                    if kept and not name.startswith("granules/"):
                        self.verdict.add(shown, "missing", f"written by {step['rule']}")
                elif self.sha256(path) != entry["sha256"]:
                    if self.sha256(path) != self._written(name)[1]:
                        self.verdict.add(shown, "altered", "its SHA-256 is not the recorded one")
                    if role == "inputs":
                        self.stale.setdefault(identity, f"its input {shown} changed")

    def _check_workflow(self, newest: Record) -> None:
        candidates = (self.workflow, self.home, Path(newest["root"]), Path.cwd())
        root = next(
            (path for path in candidates if path and (path / "workflow/rules/granules.smk").is_file()), None
        )
        if root is None:
            self.verdict.notes.append(
                "code and settings were not compared: name the workflow with --workflow"
            )
            return
        root = root.resolve()
        current = cache(lambda name: (root / name).is_file() and sha256_of(root / name))
        for identity, step in self.steps.items():
            if changed := [name for name, sha256 in step["code"].items() if current(name) != sha256]:
                self.stale.setdefault(identity, f"code changed: {', '.join(changed[:3])}")

        files = [self._relocate(Path(name), newest["root"], root) for name in newest["config"]["files"]]
        files = [self._relocate(path, newest["workdir"], self.home) for path in files]
        if gone := [str(path) for path in files if not path.is_file()]:
            self.verdict.notes.append(f"settings were not compared: {', '.join(gone)} is gone")
            return
        workdir = self.home or Path(newest["workdir"])
        for identity, reason in changed_plans(
            self.steps, root, workdir, files, newest["config"]["overrides"]
        ).items():
            self.stale.setdefault(identity, reason)
