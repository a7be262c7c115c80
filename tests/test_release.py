"""What was written against an earlier release still works: its configs, targets, Python and files."""

import re
import shutil
from importlib import import_module
from textwrap import dedent

import pandas as pd
import pytest
import xarray as xr

import airsmodis
from airsmodis.formats.products.netcdf import read_product
from airsmodis.workflow.provenance.captions import output_names, read_captions
from airsmodis.workflow.provenance.copy import copy_workflow
from airsmodis.workflow.provenance.verify import verify
from airsmodis.workflow.settings.load import load_config
from airsmodis.workflow.settings.schema import read_schema, schema_keys
from airsmodis.workflow.study_files import caption_files
from tests.correction.cases import rms
from tests.released import released_python, released_tree, run_released
from tests.workflow.runs import ROOT, edited, snakemake

TARGETS = "all check coverage correct tophats comparison nonuniform daily uniform boresight polarization"

# The parts of a study `glint` that the manuals' recipes leave to the reader.
GLINT = {
    "config/schema/glint.yaml": "{properties: {day: {format: day}, threshold: {default: 2}}}",
    "workflow/captions/glint.yaml": "{title: Glint, figures: {fig01_map: {title: A, caption: B}}}",
    "lib/airsmodis/studies/glint.py": """
        from airsmodis.formats.airs import read_l1b

        def summarise(path, threshold):
            return read_l1b(path)[["latitude"]].assign(threshold=threshold)
    """,
    "lib/airsmodis/plots/glint.py": """
        from airsmodis.plots.style import new_figure

        def draw():
            return new_figure()[0]
    """,
    "workflow/scripts/draw_glint.py": """
        from airsmodis.formats.product import read_product
        from airsmodis.plots.glint import draw
        from airsmodis.provenance.figures import save_figure
        from airsmodis.provenance.job import Job, snakemake

        with Job(snakemake) as job:
            save_figure(job, "fig01_map", draw(), read_product(snakemake.input[0]).to_dataframe())
    """,
    "glint.yaml": "{simulation: {short_scans: 1}, glint: {day: {date: 1 May 2014, granules: 7}}}",
}
DRAW_GLINT = """rule draw_glint:
        input: GLINT.format(granule="2014-05-01.007")
        output: figures("glint", "fig01_map")
        script: "../scripts/draw_glint.py"
"""


def examples(page):
    return [dedent(code) for code in re.findall(r"```python\n(.*?) *```", page.read_text(), re.DOTALL)]


@pytest.mark.parametrize("name", ["config", "tiny", "papers", "first-granule"])
def test_its_configs_load_with_the_same_sections(release, name):
    tree = released_tree(release)
    files = [tree / "config" / f"{name}.yaml"]
    assert load_config(ROOT, files, {}).keys() >= load_config(tree, files, {}).keys()


def test_its_config_keys_are_all_still_known(release):
    then, now = (dict(schema_keys(read_schema(root))) for root in (released_tree(release), ROOT))
    assert len(then) > 80
    assert then.keys() - now.keys() == set()


def test_the_names_in_its_manual_can_be_imported(release):
    tree = released_tree(release)
    pages = [tree / "README.md", *tree.glob("docs/*.md")]
    code = "".join(example for page in pages for example in examples(page))
    in_code = [
        f"{module}:{name}"
        for module, names in re.findall(r"^from (airsmodis\S*) import (.*)", code, re.MULTILINE)
        for name in names.split(", ")
        if "glint" not in module
    ]
    in_prose = [
        f"airsmodis.{module}:{name}"
        for page in pages
        for module, name in re.findall(r"`(\w+\.\w+)\.(\w+)`", page.read_text())
        if (tree / "lib/airsmodis" / f"{module.replace('.', '/')}.py").is_file()
    ]
    command = re.findall(r'^airsmodis = "(.*)"', (tree / "pyproject.toml").read_text(), re.MULTILINE)
    assert len(in_code) > 8 and len(in_prose) > 2 and command
    for name in [*in_code, *in_prose, *command]:
        module, attribute = name.split(":")
        assert hasattr(import_module(module), attribute), name


@pytest.mark.slow
def test_its_targets_still_make_its_outputs(release, tmp_path):
    tree = released_tree(release)
    options = ["--snakefile", ROOT / "Snakefile", "--configfile", tree / "config/tiny.yaml"]
    said = snakemake(tmp_path, *TARGETS.split(), "--dry-run", *options).stdout
    made = set(re.findall(r"results/tiny/([^,\s]+)", "\n".join(re.findall(r" output: .*", said))))
    expected = {
        path
        for study in caption_files(tree)
        for kind in ("figures", "tables")
        for name in read_captions(tree, study)[kind]
        if name not in ("convolution_corrections", "fig02_corrections_from_tables")  # need the real tables
        for path in output_names(tree, kind, study, name)
    }
    assert len(expected) > 200
    expected |= {"corrected/2014-05-01.124.nc", "granules/2014-05-01.124", "statistics/uniform/2014-05-01.nc"}
    assert expected - made == set()


@pytest.mark.slow
def test_a_study_added_by_its_recipe_runs(release, tmp_path):
    copy_workflow(tmp_path)
    rules, script = examples(released_tree("0.1.0") / "docs/architecture.md")
    files = GLINT | {"workflow/scripts/summarise_glint.py": script}
    if release == "0.2.0":  # a plan module, listed in STUDIES, takes the place of need() and study()
        rules = re.sub(r" +(need|study)\(.*\n", "", rules)
        files["lib/airsmodis/plan/glint.py"] = examples(released_tree(release) / "docs/architecture.md")[0]
        with (tmp_path / "lib/airsmodis/workflow/plan.py").open("a") as plan:
            plan.write('from airsmodis.plan import glint\nSTUDIES["glint"] = glint.plan\n')
    files["workflow/rules/glint.smk"] = re.sub(r"# \.\.\. and a rule.*", DRAW_GLINT, rules)
    last = 'include: "workflow/rules/granules.smk"'
    files["Snakefile"] = (
        (tmp_path / "Snakefile").read_text().replace(last, f"{last.replace('granules', 'glint')}\n{last}")
    )
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(dedent(text))

    snakemake(tmp_path, "all", "glint", "--configfile", "glint.yaml")
    results = tmp_path / "results/glint"
    assert pd.read_csv(results / "figures/glint/fig01_map.csv").threshold.tolist() == [2] * 90
    assert "figures/glint/fig01_map.pdf" in (results / "report.html").read_text(encoding="utf-8")
    assert "2014-05-01" in "".join(path.read_text() for path in results.glob("tables/coverage/*.csv"))
    assert verify(results).problems == {}


@pytest.mark.slow
def test_a_run_that_it_made_verifies_until_a_setting_changes(release, tmp_path):
    project, target = tmp_path / "project", "results/demo/tables/toy/values.csv"
    lay_out = "import sys, pathlib, tests.provenance.toy as t; t.lay_out(pathlib.Path(sys.argv[1]))"
    run_released(lay_out, project, release=release)
    released_python("-m", "snakemake", "--cores", "1", target, cwd=project, release=release)
    shutil.rmtree(project / ".snakemake")
    verdict = verify(project / "results/demo")
    assert (verdict.problems, verdict.notes) == ({}, [])
    with edited(project / "config/config.yaml", lambda text: text.replace(b"gain: 2", b"gain: 3")):
        assert "gain was 2.0, is 3.0" in "".join(verify(project / "results/demo").lines())


@pytest.mark.slow
def test_the_psfs_and_corrected_granule_of_0_2_0_still_serve(cloudy, tmp_path):
    """The tests of `learn` and `assess` do the same for 0.1.0."""
    airs, psfs, corrected = cloudy.files.airs, tmp_path / "psfs.nc", tmp_path / "corrected.nc"
    inputs = [airs, "--modis", airs.parent, "--channel-properties", cloudy.ancillary["channel_properties"]]
    for words in (
        ["learn", "-o", psfs],
        ["correct", "--method", "multiband", "--psf", psfs, "-o", corrected],
    ):
        released_python("-m", "airsmodis", words[0], *inputs, *words[1:], release="0.2.0")
    stored = read_product(corrected)
    assert set(stored.variables) == set(xr.load_dataset(corrected).variables)
    assert airsmodis.assess(corrected, airs).outcome == "better"
    for result in (stored, cloudy.correct(method="multiband", psf=psfs)):
        before, after, _ = cloudy.errors(result)
        assert rms(after) < 0.12 * rms(before)
