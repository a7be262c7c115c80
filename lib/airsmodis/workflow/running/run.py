"""One start of the Snakefile: the settings and their plan, and what jobs are told of them."""

import json
import logging
import shlex
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import deepcopy
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

from airsmodis.archive.catalogue import Catalogue
from airsmodis.errors import InputError
from airsmodis.formats.names import AIRS_VERSIONS
from airsmodis.studies.planning.ancillary import ancillary
from airsmodis.studies.planning.layout import Lookups
from airsmodis.workflow.plan import Plan, make_plan
from airsmodis.workflow.provenance import context
from airsmodis.workflow.provenance.captions import output_names, read_captions
from airsmodis.workflow.provenance.code import CodeIndex, digest
from airsmodis.workflow.provenance.job import CONTEXT, ERROR_PREFIX
from airsmodis.workflow.running import internals
from airsmodis.workflow.settings.load import config_files, load_config

logger = logging.getLogger("snakemake.logging")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Stop with the message of an InputError, and no traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"{ERROR_PREFIX}{error}")


@contextmanager
def unless_snakemake_changed(consequence: str) -> Iterator[None]:
    """Around a use of `internals`."""
    try:
        yield
    except internals.CHANGED as error:
        logger.warning(
            f"airsmodis: warning: {consequence}, because this Snakemake differs from the tested one "
            f"({error}). Install the version in envs/requirements.txt."
        )


def _size(path: str) -> int | None:
    return Path(path).stat().st_size if Path(path).exists() else None


class StudyOutputs:
    """By study, the input of its target. One that is not configured says so, if it is asked for."""

    def __init__(self, plan: Plan, config_name: object) -> None:
        self.plan, self.config_name = plan, config_name

    def __getitem__(self, study: str) -> list[str] | Callable[[Any], None]:
        message = (
            f"{ERROR_PREFIX}{study}: {self.config_name} has no `{study}` section. "
            "Add one to run this study (see docs/configuration.md)."
        )
        return self.plan.outputs.get(study) or (lambda wildcards: sys.exit(message))


class Run:
    """`config` is Snakemake's, and is left as it is. `self.config` has it checked, with its defaults."""

    @plain_errors()
    def __init__(self, root: Path, workflow: internals.Workflow, config: Mapping[str, Any]) -> None:
        self.root, self.workflow, self.started = root, workflow, time.time()
        self.is_module = False
        self.files, self.overrides = self._sources(config)
        self.settings = load_config(root, self.files, self.overrides)
        self.config = deepcopy(self.settings)
        self.results, self.logs = f"results/{self.settings['run']}", f"logs/{self.settings['run']}"
        with unless_snakemake_changed("a module's `prefix` is not followed"):
            self.results = internals.with_module_prefix(workflow, self.results)
            self.logs = internals.with_module_prefix(workflow, self.logs)
        lookups = Lookups(
            self._captioned, lambda: self.catalogue().granules(), _size, lambda: self.airs_version
        )
        self.plan = make_plan(self.settings, lookups)
        self.study_outputs = StudyOutputs(self.plan, self.files[-1] if self.files else "the config")
        for part in (self.plan.correction, self.plan.collocation):
            _check_orientation(part.options.get("orientation", "as-given"))
        self._code = CodeIndex(root)
        internals.reach_python_through_path()

    def _sources(self, config: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]]:
        """A cluster job has the same files and overrides on its command line, and so the same settings."""
        with unless_snakemake_changed("the config is taken as Snakemake read it"):
            self.is_module = internals.is_module(self.workflow)
            if not self.is_module:
                given, overrides = internals.command_line_config(self.workflow)
                return config_files(self.root, given, overrides), overrides
        overrides = json.loads(json.dumps(config, default=str))
        return config_files(self.root, [], overrides, demo=not overrides), overrides

    def _captioned(self, study: str, kind: str) -> dict[str, list[str]]:
        names = read_captions(self.root, study)[kind]
        return {name: output_names(self.root, kind, study, name) for name in names}

    def catalogue(self) -> Catalogue:
        return Catalogue.of_archive(tuple(self.settings["archive"]["folders"]), self.results)

    @cached_property
    def airs_version(self) -> str:
        """The one version of AIRS Level 1B in the whole run."""
        source, given = self.settings["source"], self.settings["archive"].get("airs_version")
        if given and source != "simulated":
            return str(given)
        return self.catalogue().commonest_airs_version() if source == "local" else AIRS_VERSIONS[0]

    def shell_prefix(self) -> str:
        """Jobs import this library, keep numba to their threads, and need no file locks from HDF5."""
        prefix = (
            "set -euo pipefail; export NUMBA_NUM_THREADS=$OMP_NUM_THREADS HDF5_USE_FILE_LOCKING=FALSE; "
            f"export PYTHONPATH={shlex.quote(str(self.root / 'lib'))}${{PYTHONPATH:+:$PYTHONPATH}}; "
        )
        return prefix.replace("{", "{{").replace("}", "}}")

    def code(self, script: str) -> str:
        """For `params`: changes when the script, or any library file it can import, does."""
        return digest(self._code.closure(self.root / "workflow" / "scripts" / script))

    @plain_errors()
    def ancillary(self, name: str, date: object = None) -> Any:
        return ancillary(self.plan.layout, name, date)

    def properties_of(self, wildcards: Any) -> str:
        """For `input`: the channel properties of the rule's granule or date."""
        return str(self.ancillary("channel_properties", wildcards.get("granule") or wildcards.date))

    def corrected(self, granule: str) -> str | Callable[[Any], str]:
        """For `input`: a corrected file, kept or temporary. "{granule}" stands for the rule's own."""
        path = self.plan.correction.corrected
        return (lambda wildcards: path(wildcards.granule)) if granule == "{granule}" else path(granule)

    def brief_jobs(self) -> None:
        """Once all rules stand: tie each to its captions, and tell jobs what their records must say."""
        described = {}
        with unless_snakemake_changed("records will lack the code's hashes, and captions rerun nothing"):
            for rule in internals.own_rules(self.workflow):
                if captions := context.captions_digest(self.root, rule.outputs):
                    rule.add_params(captions=captions)
                about = context.describe_rule(self._code, rule.script, rule.temporary, "code" in rule.params)
                described[rule.known_as] = {"name": rule.name, **about}
        self.config[CONTEXT] = {
            "root": str(self.root),
            "results": self.results,
            "config": {"files": [str(path) for path in self.files], "overrides": self.overrides},
            "plan": context.plan_digest(self._code, self.settings),
            "cases": self.plan.cases(),
            "snakemake": metadata.version("snakemake"),
            "rules": described,
            **context.git_state(self.root),
        }

    def say_where_results_are(self) -> None:
        report = self.plan.layout.report
        print(f"Results are in {Path(self.results).absolute()}", file=sys.stderr)
        with suppress(*internals.CHANGED):
            if internals.targets(self.workflow) <= {"all", "write_report", report} and Path(report).exists():
                print(f"Open {Path(report).absolute()}", file=sys.stderr)

    def repeat_job_errors(self) -> None:
        """The messages of the jobs that bad input has stopped in this run."""
        logs = (path for path in Path(self.logs).rglob("*.log") if path.stat().st_mtime >= self.started)
        lines = (line for path in logs for line in path.read_text(errors="replace").splitlines())
        for message in sorted({line[line.index(ERROR_PREFIX) :] for line in lines if ERROR_PREFIX in line}):
            print(message, file=sys.stderr)


def _check_orientation(text: str) -> None:
    """Before any download if numpy is here; else the first job that corrects will refuse it."""
    if text.lower() not in ("auto", "as-given"):
        with suppress(ImportError):
            from airsmodis.instrument.psf_orientation import Orientation

            Orientation.parse(text)
