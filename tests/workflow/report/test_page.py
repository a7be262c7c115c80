import json
import re

import pandas as pd
import pytest
import yaml
from PIL import Image

from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.workflow.provenance.captions import caption
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.report.page import render_report

ENTRY = {"title": "Title", "caption": "Set `psf` near 900 cm-1."}
CAPTIONS = {
    "paper": {
        "title": "A study",
        "authors": "First et al.",
        "figures": {"fig01": ENTRY | {"finding": "It <rises>.", "departures": "Fewer days."}},
        "tables": {"findings": ENTRY, "long": ENTRY},
    },
    "coverage": {"title": "Coverage", "tables": {"granules": ENTRY}},
}
TABLES = {
    ("paper", "findings"): findings_table([Finding("Bias", "K", 0.5, 0.128), Finding("Second", "", None, 7)]),
    ("paper", "long"): pd.DataFrame({"channel": range(1000, 3000)}),
    ("coverage", "granules"): pd.DataFrame(
        [["g1", "missing", "no <MODIS>"], ["g2", "missing", "no <MODIS>"], ["g3", "found", ""]],
        columns=["granule", "status", "reason"],
    ),
}
JOB = {"run": "trial", "commit": None, "clean": None, "simulated": False, "versions": {}}


def step(rule, **settings):
    return {"rule": rule, "script": f"{rule}.py", "settings": settings, "inputs": []}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    root = tmp_path_factory.mktemp("report")
    (root / "workflow/captions").mkdir(parents=True)
    for study, captions in CAPTIONS.items():
        (root / f"workflow/captions/{study}.yaml").write_text(yaml.safe_dump(captions))
    chain = {day: step("reduce", day=day, options={"method": "paper", "bands": [27, 28]}) for day in "ab"}
    for kind, study, name in [("figures", "paper", "fig01"), *(("tables", *key) for key in TABLES)]:
        path = root / "results" / kind / study / f"{name}.{'png' if kind == 'figures' else 'csv'}"
        path.parent.mkdir(parents=True, exist_ok=True)
        if kind == "figures":
            Image.new("RGB", (8, 8)).save(path)
        else:
            write_csv(TABLES[study, name], path, simulated=False)
        record = {
            "files": [path.name],
            "granules": ["g3"],
            "chain": chain,
            "notes": [],
            **JOB,
            **step("draw"),
        }
        path.with_suffix(".json").write_text(json.dumps(record | caption(root, kind, study, name)))
    return render_report(root, root / "results", (root / "results").rglob("*"), JOB, {"run": "trial"})


def words(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split())


def test_it_opens_with_each_papers_first_finding_and_what_was_left_out(page):
    opening = words(page[page.index("<main>") : page.index('<div class="card"')])
    assert "First et al. Bias K 0.50 0.13 -0.37" in opening
    assert "2 granules left out" in opening
    assert "Second" not in opening
    assert "Granules left out g1, g2 no &lt;MODIS&gt;" in words(page)


def test_a_figure_has_the_papers_finding_and_a_readable_history(page):
    figure = re.search('<article id="paper-fig01">.*?</article>', page, re.DOTALL)[0]
    assert "Set <code>psf</code> near 900 cm⁻¹." in figure
    assert "In the paper. It &lt;rises&gt;. Our departures. Fewer days." in words(figure)
    assert "From the rules reduce Settings method: paper; bands: 27, 28 Granules g3" in words(figure)


def test_a_long_table_is_cut_and_linked(page):
    assert 'The first 40 of 2000 rows. <a href="tables/paper/long.csv">' in page
    assert ">1039<" in page
    assert ">1040<" not in page
