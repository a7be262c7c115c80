"""One small run of the workflow, on a SIMULATED granule's files, beside the command."""

import json

import xarray as xr

from airsmodis.commands.cli import main
from airsmodis.workflow.provenance.verify import verify
from tests.correction.cases import rms
from tests.workflow.runs import ROOT, snakemake


def test_the_command_and_the_workflow_agree(cloudy, tmp_path):
    airs = cloudy.files.airs
    psf, properties = (str(cloudy.ancillary[name]) for name in ("tophats", "channel_properties"))
    words = ["--method", "multiband", "--psf", psf, "--channel-properties", properties]
    assert main(["correct", str(airs), "--modis", str(airs.parent), *words, "-o", f"{tmp_path}/out.nc"]) == 0

    settings = {
        "source": "local",
        "archive": {"folders": [str(airs.parent)]},
        "ancillary": {"channel_properties": properties},
        "correction": {"method": "multiband", "psf": psf},
    }
    (tmp_path / "mine.yaml").write_text(json.dumps(settings))
    snakemake(tmp_path, "--snakefile", ROOT / "Snakefile", "--configfile", "mine.yaml")

    results = tmp_path / "results/mine"
    corrected = xr.load_dataset(results / "corrected/2014-05-01.124.nc")
    xr.testing.assert_equal(corrected, xr.load_dataset(tmp_path / "out.nc"))
    before, after, _ = cloudy.errors(corrected)
    assert rms(after) < 0.1 * rms(before)
    assert "figures/correction/fig01_worst_footprint.pdf" in (results / "report.html").read_text("utf-8")
    assert verify(results).problems == {}
