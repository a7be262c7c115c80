"""One run of every study from config/tiny.yaml, and what must then be true of it."""

import json
import os
import re
from html.parser import HTMLParser
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.colors import to_rgb
from PIL import Image

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.products.manifest import read_manifest
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.uniform.plan import FROM_TABLES
from airsmodis.workflow.provenance.captions import output_names, read_captions
from airsmodis.workflow.provenance.copy import copy_workflow
from airsmodis.workflow.provenance.figures import BANNER_COLOUR
from airsmodis.workflow.study_files import caption_files
from tests.workflow.runs import ROOT, add_comment, edited, flip_one_byte, rules_to_run, snakemake

pytestmark = pytest.mark.slow

CAPTIONED = [
    output_names(ROOT, kind, study, name)
    for study in caption_files(ROOT)
    for kind in ("figures", "tables")
    for name in read_captions(ROOT, study)[kind]
    if name not in FROM_TABLES  # these need the real tables
]
FIGURE = "figures/correction/fig01_worst_footprint"


def options(root):
    return "--snakefile", root / "Snakefile", "--configfile", root / "config/tiny.yaml"


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny run")
    snakemake(folder, *options(ROOT))
    return folder


@pytest.fixture(scope="session")
def results(project):
    return project / "results/tiny"


@pytest.fixture(scope="session")
def steps(results):
    return [json.loads(path.read_text()) for path in results.glob("provenance/steps/*.json")]


@pytest.fixture(scope="session")
def source_copy(tmp_path_factory):
    """The workflow's source, to edit. It is dated long ago, so only its content can cause a rerun."""
    folder = tmp_path_factory.mktemp("source")
    copy_workflow(folder)
    for path in folder.rglob("*"):
        os.utime(path, (1e9, 1e9))
    return folder


def test_outputs_are_exactly_those_captioned(results):
    made = {
        path.relative_to(results).as_posix()
        for kind in ("figures", "tables")
        for path in results.glob(f"{kind}/*/*")
    }
    assert made == {name for names in CAPTIONED for name in names}


def test_every_figure_shows_the_mark(results):
    colour = np.round(np.multiply(to_rgb(BANNER_COLOUR), 255))
    for path in results.glob("figures/*/*.png"):
        with Image.open(path) as image:
            strip = np.asarray(image.convert("RGB"))[:35]
            assert "SIMULATED" in image.text["Title"]
        assert (strip == colour).all(axis=-1).sum() > 300, path.name
        assert b"SIMULATED" in path.with_suffix(".pdf").read_bytes().replace(b"\0", b""), path.name


def test_every_table_and_data_file_is_marked(results):
    texts = [
        *results.glob("figures/*/*.csv"),
        *results.glob("tables/*/*.csv"),
        *results.glob("tables/*/*.md"),
    ]
    marked = [path for path in texts if "SIMULATED" in path.read_text(encoding="utf-8")]
    assert {path.stem for path in set(texts) - set(marked)} == {"published_error_by_module"}  # uses no data
    for path in (path for path in marked if path.suffix == ".csv"):
        frame = pd.read_csv(path)
        assert set(frame.data_origin) == {"SIMULATED"} if len(frame) else "SIMULATED" in frame, path.name
    data = [path for path in results.rglob("*") if path.suffix in (".nc", ".hdf", ".anc", ".det")]
    assert len(data) > 20
    assert [path for path in data if not is_simulated(path)] == []


def test_every_job_is_recorded_with_its_code_and_log(project, steps):
    for step in steps:
        assert step["simulated"] == (step["rule"] != "tabulate_published_errors"), step["rule"]
        assert step["script"] in step["code"], step["rule"]
        assert list(project.glob(f"logs/tiny/{step['rule']}*")), step["rule"]


def test_each_rule_hashes_its_own_script():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    pairs = re.findall(r'code=code\("(\w+\.py)"\).*?"\.\./scripts/(\w+\.py)"', text, re.DOTALL)
    assert len(pairs) > 30
    assert [pair for pair in pairs if pair[0] != pair[1]] == []


def test_figures_are_drawn_from_summaries(results):
    for path in results.glob("figures/*/*.json"):
        inputs = [entry["path"] for entry in json.loads(path.read_text())["inputs"]]
        assert [name for name in inputs if re.match("granules/|corrected/|work/", name)] == [], path.name


def test_a_figure_leads_to_its_granules_through_deleted_files(results):
    record = json.loads((results / f"{FIGURE}.json").read_text())
    paths = {entry["path"] for step in record["chain"].values() for entry in step["inputs"]}
    for product in ("L1B.AIRS_Rad", "MYD021KM", "MYD03"):
        assert any(product in path for path in paths)
    assert any(not (results / path).exists() for path in paths)


def test_report_stands_alone_and_links_to_everything(results):
    links, sources, anchors = set(), [], set()

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            attributes = dict(attributes)
            assert tag not in ("script", "link", "iframe")
            links.add(unquote(attributes.get("href", "#run")))
            anchors.add(f"#{attributes.get('id')}")
            sources.extend([attributes["src"][:22]] if "src" in attributes else [])

    page = (results / "report.html").read_text(encoding="utf-8")
    Reader().feed(page)
    scripts = {link for link in links if link.endswith(".py")}
    assert links - anchors - scripts == {name for names in CAPTIONED for name in names}
    records = [json.loads(path.read_text()) for path in results.glob("[ft]*s/*/*.json")]
    assert {(results / link).resolve() for link in scripts} == {ROOT / each["script"] for each in records}
    pictures = len(list(results.glob("figures/*/*.png"))) + 1  # the opening repeats one
    assert sources == ["data:image/png;base64,"] * pictures
    assert "#coverage" in anchors
    assert "`" not in page


def test_every_figure_says_what_this_run_shows_and_every_finding_is_judged_against_the_injected(results):
    for path in results.glob("figures/*/*.json"):
        assert re.fullmatch(r"[A-ZΔ][^{}]*\.", (shows := json.loads(path.read_text())["shows"])), path
        assert not re.search(r"\bnan\b", shows), path
    for path in results.glob("tables/*/findings.csv"):
        table = pd.read_csv(path)
        assert table.difference.isna().all(), path
        assert (table.verdict != "not tested").equals(table.difference_from_injected.notna()), path


def test_the_collocation_is_that_of_the_function(results):
    kept, folder = read_product(results / "collocated/2014-05-01.124.nc"), results / "granules/2014-05-01.124"
    files, table = read_manifest(folder), next(results.glob("ancillary/*.anc"))
    made = airsmodis.collocate(files.airs, files.modis, channel_properties=table, pixels=True)
    assert kept.history == made.history
    xr.testing.assert_equal(kept.reset_coords(drop=True), made.reset_coords(drop=True))


def test_second_run_does_nothing(project):
    assert "Nothing to be done" in snakemake(project, *options(ROOT)).stdout


def test_verify_passes(results, capsys):
    assert main(["verify", str(results)]) == 0
    assert capsys.readouterr().out.startswith("Verified")


@pytest.mark.parametrize("pattern", [f"{FIGURE}.png", f"{FIGURE}.[cn][sc]*", "granules/*.148/MYD03*"])
def test_verify_names_one_changed_byte(results, capsys, pattern):
    with edited(next(results.glob(pattern)), flip_one_byte) as path:
        assert main(["verify", str(results)]) == 1
    assert re.findall("^altered: (.*?): ", capsys.readouterr().out, re.MULTILINE) == [str(path)]


def test_a_changed_setting_makes_stale_only_its_study(results, source_copy, capsys):
    with edited(source_copy / "config/tiny.yaml", lambda text: text + b"  equation: slides\n"):
        assert main(["verify", str(results), "--workflow", str(source_copy)]) == 1
    stale = re.findall(r"^stale: .*?(\w+)/[\w.]+: ", capsys.readouterr().out, re.MULTILINE)
    assert set(stale) == {"polarization", "tiny"}  # and the report


@pytest.mark.parametrize(
    ("name", "change", "expected"),
    [
        ("lib/airsmodis/commands/cli.py", add_comment, set()),
        ("lib/airsmodis/workflow/report/page.html", add_comment, {"write_report"}),
        (
            "lib/airsmodis/studies/daily/captions.yaml",
            lambda text: text.replace(b"LWIR", b"Longwave"),
            {"plot_daily", "write_report"},
        ),
    ],
)
def test_an_edit_reruns_exactly(project, source_copy, name, change, expected):
    with edited(source_copy / name, change):
        assert rules_to_run(project, *options(source_copy)) == expected


def test_an_edit_to_the_plots_reruns_every_plot_and_no_granule(project, source_copy, steps):
    plotting = {
        step["rule"] for step in steps if any(file["path"].endswith(".png") for file in step["outputs"])
    }
    with edited(source_copy / "lib/airsmodis/drawing/style.py", add_comment):
        assert rules_to_run(project, *options(source_copy)) == {*plotting, "write_report"}


def test_an_edit_to_the_correction_spares_the_studies_that_do_not_use_it(project, source_copy):
    with edited(source_copy / "lib/airsmodis/collocation/grids.py", add_comment):
        rules = rules_to_run(project, *options(source_copy))
    assert {"build_psf_grids", "correct_radiances", "plot_daily", "plot_nonuniform_spectra"} <= rules
    assert [rule for rule in rules if re.search("simulate|polarization|_uniform", rule)] == []
