"""The Snakefile as Snakemake's users meet it: alone, as a module, reordered, and on a cluster."""

import json
import re
from importlib import metadata
from types import SimpleNamespace

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from airsmodis.workflow.provenance.copy import copy_workflow
from airsmodis.workflow.provenance.verify import verify
from airsmodis.workflow.running.granules import Granules
from airsmodis.workflow.running.run import Run
from airsmodis.workflow.study_files import study_names
from tests.workflow.provenance.toy import lay_out
from tests.workflow.runs import ROOT, add_comment, edited, snakemake

PROFILE = ROOT / "config/profiles/slurm"
RULE_FILES = sorted(ROOT.glob("workflow/rules/*.smk"))
NOWHERE = {"cmr_url": "http://127.0.0.1:9/search/"}
HIDE = """
import pkgutil, sys
sys.modules.update(dict.fromkeys({}))
pkgutil.iter_modules = lambda *_: ()  # Snakemake finds its plugins with this
"""
IMPORTER = """
module airsmodis:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "theirs"

use rule * from airsmodis as airs_*
"""


def installed_with(name):
    requirements = map(Requirement, metadata.requires(name) or ())
    needed = [each.name for each in requirements if not each.marker or each.marker.evaluate({"extra": ""})]
    return {canonicalize_name(name)}.union(*map(installed_with, needed))


@pytest.fixture
def snakemake_alone(tmp_path, monkeypatch):
    """In child processes, hide every package that `pip install snakemake` does not bring."""
    present = installed_with("snakemake") | {"airsmodis", "pip", "setuptools"}
    hidden = [
        module
        for module, providers in metadata.packages_distributions().items()
        if not present & set(map(canonicalize_name, providers))
    ]
    assert {"numpy", "dateutil", "tqdm"} <= set(hidden)
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(HIDE.format(hidden))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))


def jobs(dry_run):
    """Each job's rule, files, wildcards and resources."""
    blocks = re.findall(r"^(?:local)?rule \w+:\n(?: .*\n)+", dry_run, re.MULTILINE)
    return sorted(re.sub(r" +(jobid|reason): .*\n", "", block) for block in blocks)


@pytest.mark.slow
def test_it_loads_with_snakemake_alone_and_its_includes_in_reverse(snakemake_alone, tmp_path):
    """Of any two rule files, each comes first in one of the two orders."""
    copy_workflow(project := tmp_path / "project")
    expected = jobs(snakemake(project, "--dry-run").stdout)
    text = (project / "Snakefile").read_text()
    block = re.search(r"^include: .*^include: .*?\n", text, re.MULTILINE | re.DOTALL)[0]
    names = " ".join(re.findall(r"rules/(\S+)\.smk", block)).format(name=" ".join(study_names())).split()
    assert sorted(names) == [path.stem for path in RULE_FILES]
    includes = "".join(f'include: "workflow/rules/{name}.smk"\n' for name in reversed(names))
    (project / "Snakefile").write_text(text.replace(block, includes))
    assert jobs(snakemake(project, "--dry-run").stdout) == expected
    assert len(expected) > 90


@pytest.mark.slow
def test_it_loads_with_snakemake_alone_as_a_module(snakemake_alone, tmp_path):
    place = {"date": "2005-01-14", "latitude": -10, "longitude": 75, "node": "night"}
    config = {"source": "nasa", "archive": NOWHERE, "comparison": {"granule": place}}
    (tmp_path / "Snakefile").write_text(IMPORTER.format(snakefile=str(ROOT / "Snakefile"), config=config))
    said = snakemake(tmp_path, "--dry-run", "--config", "a_key_of_theirs=1").stdout
    assert (
        "rule airs_keep_granule:\n    output: theirs/results/custom/granules/2005-01-14.10S075E-night" in said
    )
    assert "airs_plot_daily" not in said


@pytest.mark.slow
def test_a_run_made_as_a_module_verifies(tmp_path):
    ours = lay_out(tmp_path / "ours")
    toy = {"granules": ["2014-05-01.002"], "gain": 3, "label": "x", "archive": str(ours / "archive")}
    config = {"run": "r", "toy": toy}
    (tmp_path / "Snakefile").write_text(IMPORTER.format(snakefile="ours/Snakefile", config=config))
    results = tmp_path / "theirs/results/r"
    snakemake(tmp_path, "theirs/results/r/tables/toy/values.csv")
    record = json.loads((results / "tables/toy/values.json").read_text())
    assert (record["rule"], record["granules"]) == ("draw", toy["granules"])
    with edited(ours / "Snakefile", add_comment):  # so that the rules are asked again
        verdict = verify(results)
    assert (verdict.problems, verdict.notes) == ({}, [])


def test_rule_files_hold_rules_and_hardly_a_function():
    text = "".join(path.read_text() for path in [ROOT / "Snakefile", *RULE_FILES])
    assert re.findall(r"^ *(?:def |class |\w+ = \(?\s*lambda).*", text, re.MULTILINE) == []
    assert len(re.findall(r"\blambda\b", text)) <= 12


@pytest.mark.slow
def test_the_profile_groups_neighbours_and_the_disk_stays_bounded(tmp_path):
    day = {"date": "2014-04-01", "granules": "1-20"}
    config = {"source": "nasa", "archive": NOWHERE, "daily": {"day": day}, "uniform": {"days": [day]}}
    (tmp_path / "run.yaml").write_text(json.dumps(config))
    options = ["--snakefile", ROOT / "tests/workflow/running/started.smk", "--configfile", "run.yaml"]
    said = snakemake(tmp_path, "all", "--dry-run", "--profile", PROFILE, *options).stdout
    on_disk, most, groups = set(), 0, []
    for block in re.split(r"^\[.*?\]", said, flags=re.MULTILINE):
        numbers = {int(number) for number in re.findall(r"wildcards: granule=[\d-]+\.(\d+)", block)}
        if "Group job" in block:
            assert numbers <= on_disk
            groups.append(sorted(numbers))
            on_disk -= numbers
        elif "rule fetch_granule" in block:
            on_disk |= numbers
            most = max(most, len(on_disk))
    assert sorted(groups) == [list(range(1, 9)), list(range(9, 17)), list(range(17, 21))]
    assert most <= 8 + 1  # a group, and the neighbour that shares its last MODIS files


@pytest.mark.slow
def test_the_profile_limits_the_downloads_at_once(tmp_path):
    config = {"source": "nasa", "archive": NOWHERE, "daily": {"day": {"date": "2014-04-01", "granules": [1]}}}
    (tmp_path / "run.yaml").write_text(json.dumps(config))
    options = ["--snakefile", ROOT / "Snakefile", "--configfile", "run.yaml"]
    said = snakemake(tmp_path, "all", "--dry-run", "--profile", PROFILE, *options).stdout
    assert re.search(r"rule fetch_granule:(\n .*)*\n +resources: .*downloads=1", said)
    assert yaml.safe_load((PROFILE / "config.yaml").read_text())["resources"] == {"downloads": 4}


def test_the_profile_names_only_rules_that_exist():
    text = "".join(path.read_text() for path in RULE_FILES)
    grouped = yaml.safe_load((PROFILE / "config.yaml").read_text())["groups"]
    assert set(grouped) - set(re.findall(r"(?:rule|as) (\w+)(?: with)?:", text)) == set()


def test_without_snakemakes_internals_it_warns_and_asks_for_room_for_everything(caplog, monkeypatch):
    config = {
        "source": "nasa",
        "archive": NOWHERE,
        "daily": {"day": {"date": "2014-04-01", "granules": [1, 2]}},
    }
    checked = []
    monkeypatch.setattr(Granules, "_check", lambda self, requests, kept: checked.append(kept))
    run = Run(ROOT, SimpleNamespace(), config)
    run.brief_jobs()
    Granules(run).prepare()
    assert checked == [["2014-04-01.001", "2014-04-01.002"]]
    assert "not held to archive.granules_at_once" in caplog.text
    assert "records will lack" in caplog.text


def test_an_unknown_orientation_is_refused_before_any_job():
    with pytest.raises(SystemExit, match="orientation: 'upside-down' is not known"):
        Run(ROOT, SimpleNamespace(), {"correction": {"orientation": "upside-down"}})
