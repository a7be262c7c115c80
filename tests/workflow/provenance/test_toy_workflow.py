"""Records, marks, reruns and `verify`, through real Snakemake runs of a toy study."""

import hashlib
import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from PIL import Image

from airsmodis.errors import InputError
from airsmodis.workflow.provenance.verify import verify
from tests.workflow.provenance.toy import lay_out
from tests.workflow.runs import add_comment, copy_project, edited, flip_one_byte, rules_to_run, snakemake

pytestmark = pytest.mark.slow

FIGURE = "results/demo/figures/toy/fig01_line"
TABLE = "results/demo/tables/toy/values"
ALL_STALE = {
    "fig01_line.png": "stale",
    "fig02_grid.png": "stale",
    "values.csv": "stale",
    "report.html": "stale",
}


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("toy") / "a project")
    (folder / "said.txt").write_text(snakemake(folder).stdout)
    return folder


def problems(results):
    return {path.rsplit("/", 1)[-1]: kind for path, (kind, _) in verify(results).problems.items()}


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def replace(old, new):
    return lambda content: content.replace(old.encode(), new.encode())


def test_run_ends_by_naming_the_report(toy):
    assert f"Open {toy}/results/demo/report.html" in (toy / "said.txt").read_text()


def test_record_traces_deleted_and_local_granules(toy):
    record = json.loads((toy / f"{FIGURE}.json").read_text())
    assert not (toy / "results/demo/granules/2014-05-01.001").exists()
    hashes = {entry["path"]: entry["sha256"] for step in record["chain"].values() for entry in step["inputs"]}
    assert hashes["granules/2014-05-01.001/2014-05-01.001.txt"] == sha256(toy / "archive/2014-05-01.001.txt")
    assert hashes[str(toy / "archive/local.txt")] == sha256(toy / "archive/local.txt")
    assert record["granules"] == ["2014-05-01.001", "2014-05-01.002"]
    assert (record["paper"], record["paper_number"], record["rule"]) == ("A test", "Figure 1", "draw")
    assert record["files"]["fig01_line.csv"] == sha256(toy / f"{FIGURE}.csv")
    assert record["code"]["lib/airsmodis/plots/toy.py"] == sha256(toy / "lib/airsmodis/plots/toy.py")
    assert record["versions"]["numpy"] == np.__version__
    assert {"gain": 2} in [step["settings"] for step in record["chain"].values()]


def test_figures_carry_a_short_form(toy):
    with Image.open(toy / f"{FIGURE}.png") as image:
        short = json.loads(image.text["Description"])
    assert (short["rule"], short["simulated"]) == ("draw", True)
    assert short["data_sha256"] == sha256(toy / f"{FIGURE}.csv")
    assert short["data_sha256"].encode() in (toy / f"{FIGURE}.pdf").read_bytes()


def test_mark_follows_the_inputs(toy):
    assert pd.read_csv(f"{toy / FIGURE}.csv").to_dict("list") == {
        "value": [3, 8.5],
        "data_origin": ["SIMULATED"] * 2,
    }
    assert "SIMULATED" in (toy / f"{TABLE}.md").read_text()
    assert "SIMULATED" in xr.load_dataset(toy / "results/demo/figures/toy/fig02_grid.nc").data_origin
    # This script writes with plain xarray, and so forgets the mark.
    first, second = (xr.load_dataset(path) for path in sorted(toy.glob("results/demo/summaries/*.nc")))
    assert first.simulated == 1
    assert "simulated" not in second.attrs


def test_jobs_keep_to_their_threads(toy):
    assert xr.load_dataset(toy / "results/demo/summaries/2014-05-01.001.nc").threads == ["1", "1"]


def test_users_text_stays_text(toy):
    assert pd.read_csv(f"{toy / TABLE}.csv").label[0] == "'=1+1 <script>|"
    assert r"=1+1 &lt;script>\|" in (toy / f"{TABLE}.md").read_text()
    page = (toy / "results/demo/report.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert "A &lt;b&gt;note&lt;/b&gt;." in page


def test_unmarked_inputs_give_no_mark_and_clean_runs_agree(tmp_path):
    runs = [lay_out(tmp_path / name, simulated=False) for name in ("one", "two")]
    for folder in runs:
        snakemake(folder, f"{TABLE}.csv")
    outputs = [path.relative_to(runs[0]) for path in runs[0].glob("results/demo/*/toy/*")]
    assert len(outputs) == 11
    for name in outputs:
        assert b"SIMULATED" not in (runs[0] / name).read_bytes()
        assert name.suffix == ".json" or (runs[0] / name).read_bytes() == (runs[1] / name).read_bytes()


def test_fresh_run_verifies_and_is_done(toy):
    verdict = verify(toy / "results/demo")
    assert (verdict.problems, verdict.notes, verdict.checked, verdict.deleted) == ({}, [], 15, 4)
    assert rules_to_run(toy) == set()


@pytest.mark.parametrize(
    "name", [f"{FIGURE}.{suffix}" for suffix in ("png", "pdf", "csv", "json")] + [f"{TABLE}.md"]
)
def test_verify_names_an_altered_or_missing_output(toy, name):
    for change, kind in ((flip_one_byte, "altered"), (None, "missing")):
        with edited(toy / name, change) as path:
            found = problems(toy / "results/demo")
        found.pop("report.html", None)
        assert found == {path.name: kind}


@pytest.mark.parametrize("name", ["results/demo/summaries/2014-05-01.002.nc", "archive/local.txt"])
def test_verify_names_an_altered_input_and_what_rests_on_it(toy, name):
    with edited(toy / name, flip_one_byte) as path:
        assert problems(toy / "results/demo") == {path.name: "altered", **ALL_STALE}


def test_verify_names_an_altered_or_missing_job_record(toy):
    steps = toy.glob("results/demo/provenance/steps/*.json")
    step = next(path for path in steps if json.loads(path.read_text())["rule"] == "fetch")
    for change, kind in ((flip_one_byte, "altered"), (None, "missing")):
        with edited(step, change):
            assert problems(toy / "results/demo") == {step.name: kind, **ALL_STALE}


def test_verify_names_a_figure_that_no_job_made(toy, tmp_path):
    results = copy_project(toy / "results/demo", tmp_path / "results")
    shutil.copy(toy / f"{FIGURE}.png", results / "figures/toy/fig03_extra.png")
    assert problems(results) == {"fig03_extra.png": "altered"}


@pytest.mark.parametrize(
    ("name", "change", "rules", "reason"),
    [
        ("lib/airsmodis/studies/toy_parse.py", add_comment, {"fetch", "summarise", "draw"}, "toy_parse.py"),
        ("lib/airsmodis/plots/toy.py", add_comment, {"draw"}, "code changed: lib/airsmodis/plots/toy.py"),
        ("workflow/captions/toy.yaml", replace("First", "New"), {"draw"}, "a caption"),
        (
            "config/config.yaml",
            replace("gain: 2", "gain: 3"),
            {"fetch", "summarise", "draw"},
            "gain was 2.0, is 3.0",
        ),
        ("config/config.yaml", replace(", 2014-05-01.002", ""), {"draw"}, "other inputs"),
    ],
)
def test_an_edit_reruns_and_makes_stale_what_depends_on_it(toy, name, change, rules, reason):
    with edited(toy / name, change):
        assert rules_to_run(toy) == {*rules, "write_report"}
        found = verify(toy / "results/demo").problems
    assert {path.rsplit("/", 1)[-1]: kind for path, (kind, _) in found.items()} == ALL_STALE
    assert reason in found[str(toy / f"{FIGURE}.png")][1]


def test_unrelated_edits_touch_only_the_report(toy):
    with (
        edited(toy / "config/config.yaml", lambda content: content + b"  unused: 1\n"),
        edited(toy / "lib/airsmodis/instrument/planck.py", add_comment),
    ):
        assert rules_to_run(toy) == {"write_report"}
        assert problems(toy / "results/demo") == {"report.html": "stale"}


def test_a_deleted_figure_is_drawn_again(toy):
    with edited(toy / f"{FIGURE}.pdf", None):
        assert rules_to_run(toy) == {"draw", "write_report"}


def test_moved_results_verify(toy, tmp_path):
    results = copy_project(toy / "results/demo", tmp_path / "sent to a reviewer")
    assert problems(results) == {}
    with edited(results / "figures/toy/fig02_grid.nc", flip_one_byte):
        assert problems(results)["fig02_grid.nc"] == "altered"
    with edited(toy / "lib/airsmodis/plots/toy.py", add_comment):
        assert problems(results) == ALL_STALE


def test_copied_project_is_held_to_its_own_files_and_a_rerun_mends_it(toy, tmp_path):
    copy = copy_project(toy, tmp_path / "copy")
    with edited(copy / "archive/local.txt", flip_one_byte):
        assert problems(copy / "results/demo")["local.txt"] == "altered"
    with edited(copy / "lib/airsmodis/studies/toy.py", add_comment):
        assert problems(copy / "results/demo") == ALL_STALE
        snakemake(copy)
        assert problems(copy / "results/demo") == {}


def test_verify_points_to_the_run(toy):
    with pytest.raises(InputError, match=r"Did you mean .*results/demo\?"):
        verify(toy / "results")


def test_bad_input_in_a_job_is_a_message(tmp_path):
    folder = lay_out(tmp_path)
    (folder / "archive/2014-05-01.001.txt").write_text("<html>")
    strict = ("--config", "archive={on_damage: error}")
    process = snakemake(folder, "results/demo/summaries/2014-05-01.001.nc", *strict, check=False)
    assert process.returncode == 1
    for text in (process.stdout, (folder / "logs/demo/summarise/2014-05-01.001.log").read_text()):
        assert "2014-05-01.001.txt: holds no number. Fetch it again." in text
        assert "Traceback" not in text
        assert '  File "' not in text
    assert "holds no number" in "".join(process.stdout.splitlines()[-6:])
    assert not list(folder.glob("results/demo/summaries/*"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--config", "toy={gian: 1}"], "toy.gian: unknown key. Did you mean 'gain'?"),
        (["absent"], "no `absent` section"),
    ],
)
def test_bad_request_is_a_message(toy, words, message):
    process = snakemake(toy, "--dry-run", *words, check=False)
    assert process.returncode == 1
    assert message in process.stdout
    assert 'File "' not in process.stdout


def test_own_config_stands_alone_under_its_own_name(toy, tmp_path):
    text = "toy:\r\n  granules: 1 May 2014 007\r\n  gain: 1\r\n  label: x\r\n"
    for encoding, option in (("utf-8-sig", "--configfile={}"), ("utf-16", "--config=configfile={}")):
        path = tmp_path / "my run.yaml"
        path.write_bytes(text.encode(encoding))
        output = snakemake(toy, "--dry-run", option.format(path)).stdout
        assert "results/my-run/summaries/2014-05-01.007.nc" in output
        assert "results/demo" not in output
