import json
import re

import pandas as pd
import pytest
import yaml
from PIL import Image

from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.workflow.provenance.captions import caption, for_origin
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.report.page import render_report

ENTRY = {"title": "Title", "caption": "Set `psf` near 900 cm-1."}
FIGURE = {
    "finding": "It <rises>.",
    "departures": "Fewer days.",
    "if_simulated": "The clouds are invented.",
    "if_flight": "The version is newer.",
}
COLUMNS = {"method": {"heading": "Method", "labels": {"paper": "equation 2"}}, "k_*": {"heading": "On {}"}}
FINDINGS = [Finding("Bias", "K", 0.5, 0.128, says="The bias is {}"), Finding("Second", "", 7, 7)]
CAPTIONS = {
    "paper": {
        "title": "A study",
        "authors": "First et al.",
        "claimed": "The bias is small.",
        "if_simulated": "The sea is invented.",
        "figures": {"fig01": ENTRY | FIGURE},
        "tables": {"findings": ENTRY, "long": ENTRY, "days": ENTRY | {"columns": COLUMNS}},
    },
    "coverage": {"title": "Coverage", "tables": {"granules": ENTRY}},
}
TABLES = {
    ("paper", "findings"): findings_table(FINDINGS),
    ("paper", "days"): pd.DataFrame({"method": ["paper"], "k_1 May": [3], "k_2 May": [4]}),
    ("paper", "long"): pd.DataFrame({"channel": range(1000, 3000)}),
    ("coverage", "granules"): pd.DataFrame(
        [["g1", "missing", "no <MODIS>"], ["g2", "missing", "no <MODIS>"], ["g3", "found", ""]],
        columns=["granule", "status", "reason"],
    ),
}
JOB = {"run": "trial", "commit": None, "clean": None, "simulated": False, "versions": {}}


def step(rule, after=(), **settings):
    return {
        "rule": rule,
        "script": f"{rule}.py",
        "settings": settings,
        "inputs": [{"path": "x.nc", "step": key} for key in after],
    }


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    root = tmp_path_factory.mktemp("report")
    (root / "workflow/captions").mkdir(parents=True)
    for study, captions in CAPTIONS.items():
        (root / f"workflow/captions/{study}.yaml").write_text(yaml.safe_dump(captions, sort_keys=False))
    chain = {
        day: step("reduce", "c", day=day, options={"method": "paper", "bands": [27, 28]}) for day in "ab"
    }
    chain["c"] = step("survey", psfs={"psf": "learn"})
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
            "notes": ["Two are missing."],
            "shows": "It falls by 2 K.",
            **JOB,
            **step("draw"),
        }
        path.with_suffix(".json").write_text(
            json.dumps(record | for_origin(caption(root, kind, study, name), False))
        )
    return render_report(root, root / "results", (root / "results").rglob("*"), JOB, {"run": "trial"})


def words(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split())


def test_it_opens_with_the_claim_the_result_their_agreement_and_what_was_left_out(page):
    opening = words(page[page.index("<main>") : page.index("</section>")])
    assert (
        "The claim. The bias is small. This run. The bias is 0.13 K, which differs from the published 0.5 K. "
        "Agreement. Of 2 results that can be compared with what was published, 1 agrees. "
        "This one differs: bias."
    ) in opening
    assert "2 granules left out" in opening
    assert "Second" not in opening
    assert "Granules left out g1, g2 no &lt;MODIS&gt;" in words(page)


def test_a_figure_has_the_papers_finding_and_a_readable_history(page):
    figure = re.search('<article id="paper-fig01">.*?</article>', page, re.DOTALL)[0]
    assert "Set <code>psf</code> near 900 cm⁻¹." in figure
    assert "This run. It falls by 2 K. Set" in words(figure)
    assert "It &lt;rises&gt;. Our departures. Fewer days. The version is newer. Notes. Two are" in words(
        figure
    )
    assert "survey : psf = learn reduce (2 jobs) : method = paper; bands = 27, 28 draw Gran" in words(figure)
    assert '<a href="../draw.py">Script</a>' in figure


def test_text_about_the_simulator_is_not_shown_with_flight_data(page):
    assert "invented" not in page
    assert for_origin(FIGURE, True)["departures"] == "Fewer days. The clouds are invented."
    assert for_origin(FIGURE | {"departures": "", "caption": "A map."}, True)["caption"].endswith("invented.")


def test_a_caption_can_rename_values_and_head_a_column_for_each_day(page):
    assert "Method On 1 May On 2 May equation 2 3 4" in words(page)


def test_a_long_table_is_cut_and_linked(page):
    assert 'The first 40 of 2000 rows. <a href="tables/paper/long.csv">' in page
    assert ">1039<" in page
    assert ">1040<" not in page
