"""Everything that reaches beneath Snakemake's documented interface, each use with its reason.

Tested with the version in envs/requirements.txt. Callers catch `CHANGED`, warn, and go on without.
This file imports nothing of airsmodis, because `verify` runs it by its path beside another copy's library.
"""

import inspect
import json
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeAlias

CHANGED = (AttributeError, ImportError)  # what the loss of an internal raises
SnakemakeJob: TypeAlias = Any
Workflow: TypeAlias = Any


def is_module(workflow: Workflow) -> bool:
    """A module is handed a config, and must not read the importing workflow's command line."""
    return not workflow.modifier.is_main_snakefile()


def command_line_config(workflow: Workflow) -> tuple[list[Path], dict[str, Any]]:
    """The files and the overrides apart. In `config` they are merged, and YAML 1.1 has made 010 into 8."""
    return list(workflow.overwrite_configfiles), dict(workflow.config_settings.config)


def with_module_prefix(workflow: Workflow, path: str) -> str:
    """A module's `prefix` moves the rules' files, and jobs must know where their ledger has gone."""
    return str(workflow.modifier.modify_path(path))


def targets(workflow: Workflow) -> set[str]:
    """`onsuccess` is not told what was asked for."""
    return set(workflow.dag_settings.targets)


def reach_python_through_path() -> None:
    """Snakemake starts scripts without quoting `sys.executable`, which fails if its path has a space."""
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ.update(PATH=os.pathsep.join([folder, *os.get_exec_path()]))


def start_with(workflow: Workflow, action: Callable[[], None]) -> None:
    """Snakemake ignores a module's `onstart`, without which downloads would fill the disk."""
    earlier = workflow._onstart

    def both(log: object) -> None:
        earlier(log)
        action()

    workflow._onstart = both


def force_files(workflow: Workflow, find: Callable[[], Iterable[str]]) -> None:
    """Make these files again, if the targets need them. `--forcerun` would make them targets too."""
    build = workflow._build_dag

    def forcing() -> None:
        if workflow.is_main_process and not workflow.touch:
            workflow.dag.forcefiles.update(find())
        build()

    workflow._build_dag = forcing


@dataclass(frozen=True)
class Rule:
    """A script is told neither which outputs are temporary, nor its rule's name before `use rule ... as`."""

    name: str  # as written
    known_as: str
    script: str | None
    outputs: list[str]
    temporary: list[int]  # indices of outputs
    params: list[str]
    add_params: Callable[..., None]


def own_rules(workflow: Workflow) -> Iterator[Rule]:
    """The rules of the Snakefile being read, and not those of a workflow that imports it."""
    from snakemake.io import is_flagged

    for name, proxy in workflow.globals["rules"]._rules.items():
        rule = proxy.rule
        temporary = [index for index, path in enumerate(rule.output) if is_flagged(path, "temp")]
        outputs, params = list(map(str, rule.output)), list(rule.params.keys())
        yield Rule(name, rule.name, rule.script, outputs, temporary, params, rule.set_params)


class PendingJobs:
    """The jobs that Snakemake has decided to run, as they stand in `onstart`."""

    def __init__(self, workflow: Workflow) -> None:
        self._workflow, self._dag = workflow, workflow.dag
        self.jobs: list[SnakemakeJob] = [] if workflow.touch else list(self._dag.needrun_jobs())

    def files_read(self) -> set[str]:
        """The inputs that no job makes, whether or not the jobs that read them will run."""
        made = {str(path) for job in self._dag.jobs for path in job.output}
        return {str(path) for job in self._dag.jobs for path in job.input} - made

    def parents(self, job: SnakemakeJob) -> list[SnakemakeJob]:
        """What a job waits for. In a group, that is what any member waits for."""
        dag, members = self._dag, self._dag._group.get(job, [job])
        parents = (parent for member in members for parent in dag._dependencies[member])
        return [parent for parent in parents if dag.needrun(parent) and parent not in members]

    def children(self, job: SnakemakeJob) -> list[SnakemakeJob]:
        return list(filter(self._dag.needrun, self._dag.depending[job]))

    def group_consecutive(self, wildcard: str) -> None:
        """Deal the jobs of each group out again, so that those of neighbouring values stay together.

        `--group-components` joins jobs at random. Neighbouring granules would then be fetched hours apart,
        and the MODIS files that they share fetched twice.
        """
        dag, sizes = self._dag, self._workflow.group_settings.group_components
        update_groups, update_ready, ready = dag.update_groups, dag.update_ready, dag._ready_jobs
        for name, size in list(sizes.items()):
            members = [job for job in self.jobs if job.group == name]
            values = [job.wildcards.get(wildcard) for job in members]
            if values and all(values):
                place = {value: number for number, value in enumerate(sorted(set(values)))}
                for job, value in zip(members, values, strict=True):
                    job.group = f"{name}-{place[value] // size + 1}"
                    sizes[job.group] = len(members)
                update_groups()
                ready.clear()
                update_ready()

    def order(self, pairs: Iterable[tuple[SnakemakeJob, SnakemakeJob]]) -> None:
        """Make the second of each pair wait for the first.

        Snakemake has no input that only orders jobs: with ancient(), one deleted summary would fetch a
        second granule, and one study's target would run the others.
        """
        dag = self._dag
        parents, children, waits, ready = (
            dag._dependencies,
            dag.depending,
            dag._n_until_ready,
            dag._ready_jobs,
        )
        for first, then in pairs:
            if first not in parents[then]:
                parents[then][first] = children[first][then] = set()
                waits[then] += 1
                ready.discard(then)


def expand_jobs(snakefile: Path, config: dict[str, Any], jobs: list[Any]) -> list[dict[str, Any] | None]:
    """The params and inputs that each (rule, wildcards) would have now; None if there would be no such job.

    Snakemake's own list of changes needs its `.snakemake` folder, which does not travel with the results.
    """
    from snakemake.api import SnakemakeApi
    from snakemake.settings.types import ConfigSettings, ResourceSettings

    with SnakemakeApi() as api:
        loaded = api.workflow(ResourceSettings(cores=1), ConfigSettings(config=config), snakefile=snakefile)
        rules = {rule.name: rule for rule in loaded._workflow.rules}
        return [_expand(rules[name], wildcards) if name in rules else None for name, wildcards in jobs]


def _expand(rule: Any, wildcards: dict[str, str]) -> dict[str, Any] | None:
    expand_input, expand_output, expand_params = rule.expand_input, rule.expand_output, rule.expand_params
    job = SimpleNamespace(resources=SimpleNamespace(_cores=1))
    try:
        inputs, _, _, incomplete = expand_input(wildcards)
        params, _ = expand_params(wildcards, inputs, expand_output(wildcards)[0], job)
    except Exception:  # Snakemake has several errors for a wildcard that the settings lack
        return None
    aids = {"input", "output", "threads", "resources"}  # a param that takes one of these reruns nothing
    derived = [
        name
        for name, value in rule.params.items()
        if callable(value) and aids & set(inspect.signature(value).parameters)
    ]
    return {
        "params": dict(params.items()),
        "derived": derived,
        "inputs": None if incomplete else list(map(str, inputs)),
    }


if __name__ == "__main__":  # internals.py SNAKEFILE QUESTION ANSWER, the last two in JSON
    try:
        answer = expand_jobs(Path(sys.argv[1]), **json.loads(Path(sys.argv[2]).read_bytes()))
    except CHANGED as error:
        sys.exit(f"this version of Snakemake cannot be asked: {error}")
    text = json.dumps(answer, default=lambda value: sorted(value) if isinstance(value, set) else str(value))
    Path(sys.argv[3]).write_text(text, encoding="utf-8")
