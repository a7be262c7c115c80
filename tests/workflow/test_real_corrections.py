"""The one result from real instrument data, in a run whose granules are simulated."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

from airsmodis.studies.uniform.plan import channel_set, from_tables
from airsmodis.workflow.provenance.captions import read_captions
from tests.workflow.runs import ROOT, snakemake
from tests.workflow.test_plan import LOCAL, plan

EARLY, LATE = "L2.chan_prop.2002.10.22.v9.5.3.mat", "L2.chan_prop.2003.11.19.v6.6.9.anc"


@pytest.mark.slow
def test_a_simulated_run_given_the_real_tables_reproduces_both_days_unmarked(shared, tmp_path):
    data = shared / "data"
    given = {
        "channel_properties": str(data / "airs" / LATE),
        "epochs": [
            {"first": "2002-09-01", "last": "2003-01-09", "channel_properties": str(data / "airs" / EARLY)}
        ],
        "modis_responses": str(data / "modis/rsr"),
        "monochromatic": [str(data / "spectra/regress_id20_f77_out.dat")],
        "airs_spectra": str(next((data / "spectra").glob("*.rtp"))),
    }
    settings = {"run": "own", "source": "simulated", "ancillary": given}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(settings))
    target = "results/own/tables/uniform/convolution_corrections.csv"
    snakemake(tmp_path, "uniform", "--snakefile", ROOT / "Snakefile", "--configfile", "own.yaml")
    table = pd.read_csv(tmp_path / target).set_index(["day", "band"])
    assert table.loc[("2004-02-18", 34), ["published_correction_k", "channels"]].tolist() == [-0.49, 2102]
    error = table["correction_k"] - table["published_correction_k"]
    np.testing.assert_allclose(table["difference_k"], error, atol=1e-4)
    rms = np.sqrt((error**2).groupby("day").mean())
    assert len(rms) == 2 and (rms < 0.08).all() and table["right_epoch"].all()
    assert "{:.3f} and {:.3f} K RMS".format(*rms) in read_captions(ROOT, "uniform")["real_data"]
    records = list((tmp_path / "results/own").glob("*/uniform/*.json"))
    assert len(records) == 2 and not any(json.loads(path.read_text())["simulated"] for path in records)
    assert "SIMULATED" not in (tmp_path / target).with_suffix(".md").read_text()


def test_a_run_on_flight_data_takes_the_papers_channel_set_for_its_epoch_alone():
    run = plan(uniform={}).layout
    names = [channel_set(run, date).rpartition("/")[2] for date in ("2002-09-06", "2004-02-18", "2014-05-01")]
    assert names == [EARLY, LATE, "L2.I.channel_properties.anc"]
    assert [path.rpartition("/")[2] for path in from_tables(run).inputs["properties"]] == [EARLY, LATE]
    assert channel_set(plan(ancillary={"channel_properties": "own.anc"}).layout, "2004-02-18") == "own.anc"


def test_nothing_is_downloaded_for_the_comparison_where_a_run_keeps_to_its_own_tables():
    epochs = [{"first": "2004-01-01", "last": "2004-12-31", "channel_properties": "epoch.anc"}]
    assert from_tables(plan(**LOCAL, uniform={}, ancillary={"epochs": epochs}).layout).days == ["2004-02-18"]
    assert from_tables(plan(source="simulated", ancillary={"epochs": epochs}).layout).days == []
    assert from_tables(plan().layout).days == []
