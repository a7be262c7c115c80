"""What was written against release 0.1.0 still works: its configs, targets and documented Python."""

import re
import shutil
from importlib import import_module
from textwrap import dedent

import pytest

from airsmodis.workflow.provenance.captions import output_names, read_captions
from airsmodis.workflow.provenance.copy import copy_workflow
from airsmodis.workflow.provenance.verify import verify
from airsmodis.workflow.settings.load import load_config
from airsmodis.workflow.settings.schema import read_schema, schema_keys
from airsmodis.workflow.study_files import caption_files
from tests.released import released_python, released_tree, run_released
from tests.workflow.runs import ROOT, edited, snakemake

TARGETS = "all check coverage correct tophats comparison nonuniform daily uniform boresight polarization"


def examples(page):
    text = (released_tree() / page).read_text()
    return [dedent(code) for code in re.findall(r"```python\n(.*?) *```", text, re.DOTALL)]


@pytest.mark.parametrize("name", ["config", "tiny", "papers", "first-granule"])
def test_its_configs_load_with_the_same_sections(name):
    files = [released_tree() / "config" / f"{name}.yaml"]
    assert load_config(ROOT, files, {}).keys() >= load_config(released_tree(), files, {}).keys()


def test_its_config_keys_are_all_still_known():
    then, now = (dict(schema_keys(read_schema(root))) for root in (released_tree(), ROOT))
    assert len(then) > 80
    assert then.keys() - now.keys() == set()


def test_the_imports_in_its_docs_are_there():
    pages = ["README.md", *(f"docs/{path.name}" for path in released_tree().glob("docs/*.md"))]
    code = "".join(example for page in pages for example in examples(page))
    imports = re.findall(r"^from (airsmodis\S*) import (.*)", code, re.MULTILINE)
    assert len(imports) > 8
    for module, names in imports:
        for name in names.split(", ") if "glint" not in module else ():
            assert hasattr(import_module(module), name), (module, name)


def test_its_targets_outputs_and_example_of_a_new_study(tmp_path):
    release = released_tree()
    copy_workflow(tmp_path)
    rules, script = examples("docs/architecture.md")
    drawing = """rule draw_glint:
        input: GLINT.format(granule="2014-05-01.007")
        output: figures("glint", "fig01_map")
        shell: "true"
    """
    for name, text in {
        "workflow/rules/glint.smk": re.sub(r"# \.\.\. and a rule.*", drawing, rules),
        "workflow/scripts/summarise_glint.py": script,
        "workflow/captions/glint.yaml": "{title: Glint, figures: {fig01_map: {title: A, caption: B}}}",
        "config/schema/glint.yaml": "{properties: {day: {format: day}, threshold: {default: 2}}}",
        "own.yaml": (release / "config/tiny.yaml").read_text()
        + "glint: {day: {date: 1 May 2014, granules: 7}}",
    }.items():
        (tmp_path / name).write_text(text)
    last = 'include: "workflow/rules/granules.smk"'
    text = (tmp_path / "Snakefile").read_text()
    (tmp_path / "Snakefile").write_text(text.replace(last, f'include: "workflow/rules/glint.smk"\n{last}'))

    said = snakemake(tmp_path, *TARGETS.split(), "glint", "--dry-run", "--configfile", "own.yaml").stdout
    made = set(re.findall(r"results/tiny/([^,\s]+)", "\n".join(re.findall(r" output: .*", said))))
    expected = {
        path
        for study in caption_files(release)
        for kind in ("figures", "tables")
        for name in read_captions(release, study)[kind]
        for path in output_names(release, kind, study, name)
    }
    expected |= {"corrected/2014-05-01.124.nc", "granules/2014-05-01.007", "statistics/uniform/2014-05-01.nc"}
    assert expected - made == set()
    assert "glint/fig01_map.png" in re.search(r"rule write_report:\n.*", said)[0]
    assert "summaries/glint/2014-05-01.007.nc" in re.search(r"rule tabulate_coverage:\n.*", said)[0]


def test_a_run_that_it_made_verifies_until_a_setting_changes(tmp_path):
    project = tmp_path / "project"
    run_released(
        "import sys, pathlib, tests.provenance.toy as t; t.lay_out(pathlib.Path(sys.argv[1]))", project
    )
    released_python("-m", "snakemake", "--cores", "1", "results/demo/tables/toy/values.csv", cwd=project)
    shutil.rmtree(project / ".snakemake")
    verdict = verify(project / "results/demo")
    assert (verdict.problems, verdict.notes) == ({}, [])
    with edited(project / "config/config.yaml", lambda text: text.replace(b"gain: 2", b"gain: 3")):
        assert "gain was 2.0, is 3.0" in "".join(verify(project / "results/demo").lines())
