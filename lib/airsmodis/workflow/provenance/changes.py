"""Ask the workflow, as it is now, what settings and inputs it would give to jobs that have run."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.workflow.provenance.code import CodeIndex
from airsmodis.workflow.provenance.context import plan_digest
from airsmodis.workflow.provenance.job import plain_settings
from airsmodis.workflow.provenance.ledger import Ledger, Record
from airsmodis.workflow.running import internals
from airsmodis.workflow.settings.load import FILE_OVERRIDE, load_config


def changed_plans(
    steps: dict[str, Record], root: Path, workdir: Path, files: list[Path], overrides: Record
) -> dict[str, str]:
    """By step, why the workflow would no longer run it as it ran. Steps that still hold are left out."""
    settings = load_config(root, files, overrides)
    current = plan_digest(CodeIndex(root), settings)
    doubtful = {identity: step for identity, step in steps.items() if step["plan"] != current}
    if not doubtful:
        return {}
    with tempfile.TemporaryDirectory() as folder:
        workdir = workdir if os.access(workdir, os.W_OK) else Path(folder)
        answers = _ask(list(doubtful.values()), root, workdir, settings, Path(folder))
    ledger = Ledger(workdir / "results" / settings["run"])
    reasons = {
        identity: _difference(step, now, lambda path: ledger.name(workdir / path))
        for (identity, step), now in zip(doubtful.items(), answers, strict=True)
    }
    return {identity: reason for identity, reason in reasons.items() if reason}


def _ask(
    steps: list[Record], root: Path, workdir: Path, settings: Record, folder: Path
) -> list[Record | None]:
    """Load the workflow as a run would, in another process, because its library may not be this one."""
    config, question, answer = (folder / f"{name}.json" for name in ("config", "question", "answer"))
    jobs = [(step["rule"], step["wildcards"]) for step in steps]
    config.write_text(json.dumps(settings), encoding="utf-8")
    question.write_text(json.dumps({"config": {FILE_OVERRIDE: str(config)}, "jobs": jobs}), encoding="utf-8")
    command = [sys.executable, "-P", internals.__file__, str(root / "Snakefile"), str(question), str(answer)]
    process = subprocess.run(command, cwd=workdir, capture_output=True, text=True)
    if process.returncode:
        said = "".join((process.stdout + process.stderr).strip().splitlines()[-1:])
        raise InputError(f"{root}: the workflow does not load ({said}). Mend it, then verify again.")
    return json.loads(answer.read_bytes())


def _difference(step: Record, now: Record | None, recorded_name: Callable[[str], str]) -> str:
    if now is None:
        return f"the settings no longer ask for {step['rule']}"
    then, settings = (
        {name: value for name, value in params.items() if name not in now["derived"]}
        for params in (step["settings"], plain_settings(now["params"]))
    )
    if changes := setting_changes(then, settings):
        return f"settings of {step['rule']} changed: {'; '.join(changes[:3])}"
    if now["params"].get("captions") != step["captions"]:
        return f"a caption of {step['rule']} changed"
    if now["inputs"] is not None and sorted(map(recorded_name, now["inputs"])) != sorted(
        step["declared_inputs"]
    ):
        return f"the settings give {step['rule']} other inputs"
    return ""


def setting_changes(then: Record, now: Record, prefix: str = "") -> list[str]:
    changes = []
    for name in {**then, **now}:
        old, new = then.get(name), now.get(name)
        if isinstance(old, dict) and isinstance(new, dict):
            changes += setting_changes(old, new, f"{prefix}{name}.")
        elif old != new:
            changes.append(f"{prefix}{name} was {json.dumps(old):.60}, is {json.dumps(new):.60}")
    return changes
