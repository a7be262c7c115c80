"""The study in the manual's recipe, added as the recipe says."""

import re
from textwrap import dedent

import pandas as pd
import pytest

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.workflow.provenance.copy import copy_workflow
from tests.workflow.runs import ROOT, snakemake


@pytest.mark.slow
def test_the_recipe_adds_a_study_that_runs_on_local_files_and_corrects_none(cloudy, tmp_path):
    copy_workflow(tmp_path)
    recipe = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    files = re.findall(r"```\w+\n +# (\S+)\n(.*?) *```", recipe, re.DOTALL)
    assert len(files) == 5
    for name, text in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(dedent(text))
    with (tmp_path / "lib/airsmodis/studies/studies.yaml").open("a") as names:
        names.write("- warmth\n")
    (tmp_path / "mine.yaml").write_text(f"""
        source: local
        archive: {{folders: ["{cloudy.files.airs.parent}"]}}
        warmth: {{day: {{date: 1 May 2014, granules: [124]}}}}
    """)

    snakemake(tmp_path, "--configfile", "mine.yaml")
    results = tmp_path / "results/mine"
    expected = read_l1b(cloudy.files.airs).radiance.sel(channel=776).values.mean()
    assert pd.read_csv(results / "tables/warmth/means.csv").radiance.tolist() == pytest.approx([expected])
    assert "Mean radiances" in (results / "report.html").read_text(encoding="utf-8")
    assert not (results / "corrected").exists()
