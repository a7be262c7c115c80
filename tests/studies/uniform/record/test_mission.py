"""A small SIMULATED mission. tools/check_mission.py runs a larger one through the workflow."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from airsmodis.formats.products.netcdf import absent, read_product, write_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.simulation.ageing import sampled_day
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Settings
from airsmodis.studies.uniform.figures import record as plots
from airsmodis.studies.uniform.record.drift import fit_record
from airsmodis.studies.uniform.record.reduce import reduce_record
from airsmodis.studies.uniform.record.sampling import sampled_granules
from airsmodis.studies.uniform.record.tables import TABLES, largest_drift
from airsmodis.studies.uniform.summary import summarise_granule
from airsmodis.workflow.settings.load import load_config
from tests.workflow.runs import ROOT

pytestmark = pytest.mark.slow

AGEING = {
    "modis_drift": {24: -0.1, 27: -0.25, 31: 0.05, 36: 0.15},
    "modis_step": {30: 0.2},
    "step_date": "2012-06-01",
    "detector_offsets": {32: [0, 0, 0.3, 0, 0, 0, 0, 0, 0, 0]},
    "stray_sunlight": {22: 0.3},
    "failing_channels": 300,
}
DAYS = sampled_granules("2002-09-06", "2026-11-30", 400, 3)
EMPTY = list(DAYS)[4]


@pytest.fixture(scope="module")
def mission(uniform_run, tmp_path_factory):
    """Ten bands have no drift. The instruments' tables are those of `uniform_run`, with a later epoch."""
    given = {"seed": 5, "faults": uniform_run.faults, "channel_epochs": ["2009-01-01"], "ageing": AGEING}
    simulation = load_config(ROOT, [], {"run": "r", "simulation": given})["simulation"]
    first = read_channel_properties(uniform_run.ancillary["channel_properties"])
    later = first.assign(l2_ignore=("channel", (~channels(1).usable).astype(int)))
    paths = {day: [tmp_path_factory.mktemp("mission") / "summary.nc"] for day in DAYS}
    for day, granules in DAYS.items():
        summary = absent(granules[0], "not in the archive")
        if day != EMPTY:
            seen = sampled_day(granules, Settings.from_config(simulation))
            summary = summarise_granule(*seen, first if day < "2009" else later, uniform_run.responses)
        write_product(summary, paths[day][0])
    write_product(reduce_record(paths, uniform_run.spectra), path := paths[EMPTY][0].with_name("record.nc"))
    return SimpleNamespace(paths=paths, record=fit_record(read_product(path), simulation["ageing"]))


def misses(record):
    """By band, in stated standard deviations."""
    table = TABLES["drift"](record)[0].set_index("band")
    injected = -pd.Series(AGEING["modis_drift"]).reindex(table.index, fill_value=0)
    return ((table["drift_k_per_decade"] - injected) / table["uncertainty_k_per_decade"]).abs()


def test_injected_drifts_are_recovered_and_no_others_found(mission):
    miss, sigma = misses(mission.record), mission.record["drift_uncertainty"]
    assert (miss < 2).sum() >= 12 and (miss < 3).all()
    assert sigma.sel(band=[31, 32]).max() < 0.03


def test_the_step_is_dated_and_no_other_detected(mission):
    steps = TABLES["steps"](mission.record)[0]
    (step,) = steps[steps["detected"]].itertuples()
    assert step.band == 30 and step.last_day_before < AGEING["step_date"] <= step.first_day_after
    assert step.step_k == pytest.approx(-0.2, abs=0.02) and step.injected_k == -0.2
    assert steps[~steps["detected"]]["events"].str.contains("frequencies shift").sum() == 14


def test_without_the_allowances_airs_failures_pass_for_drift_in_modis(mission, uniform_run):
    steady = {number: uniform_run.spectra.bands[number] for number in (25, 32, 33)}
    record = fit_record(
        reduce_record(mission.paths, replace(uniform_run.spectra, bands=steady), allow_for=[])
    )
    assert misses(record).max() > 3
    assert "NOT allowed for: AIRS's failing channels" in TABLES["drift"](record)[1][0]


def test_a_day_without_data_is_listed_and_skipped(mission):
    table = TABLES["record_days"](mission.record)[0].set_index("day")
    assert table.index[table["status"] != "used"].tolist() == [EMPTY]
    assert table.loc[EMPTY, "missing"].endswith("not in the archive")
    drift, notes = TABLES["drift"](mission.record)
    assert f"Skipped for want of data: {EMPTY}." in notes and drift["days"].max() == len(DAYS) - 1


def test_the_tidy_table_holds_the_injected_drift_and_scan_bias(mission, uniform_run):
    rows = TABLES["differences"](mission.record)[0].query("band == 31 and footprints > 3")
    decades = (pd.to_datetime(rows["day"]) - pd.Timestamp("2002-09-01")).dt.days / 3652.4
    injected = -0.05 * decades - uniform_run.faults["scan_angle_bias"][31] * rows["scan_angle_deg"] / 55
    assert len(rows) > 30 and np.abs(rows["difference_k"] - injected).mean() < 0.02 < injected.std() / 4


def test_the_injected_detector_offset_is_found(mission):
    departure = TABLES["detectors"](mission.record)[0].query("band == 32").groupby("detector")["departure_k"]
    assert departure.mean()[3] - departure.mean().drop(3).mean() == pytest.approx(-0.3, abs=0.03)


def test_the_figure_marks_events_and_says_what_was_allowed_for(mission):
    figure, data = plots.drift(mission.record)
    assert {"Aqua's safe mode", "detected step"} <= {text.get_text() for text in figure.legends[0].texts}
    said = " ".join(" ".join(text.get_text().split()) for text in figure.texts)
    assert "failing channels" in said and "cannot tell which instrument moved" in said
    assert len(data) == 14 * len(DAYS)


@pytest.mark.parametrize("days", [list(DAYS)[::20], [EMPTY]])
def test_too_few_days_give_a_statement_and_no_number(mission, uniform_run, days):
    spectra = replace(uniform_run.spectra, bands={31: uniform_run.spectra.bands[31]})
    record = fit_record(reduce_record({day: mission.paths[day] for day in days}, spectra))
    tables = {name: make(record) for name, make in TABLES.items()}
    drift = tables["drift"][0]
    assert drift[["drift_k_per_decade", "uncertainty_k_per_decade"]].isna().all(axis=None)
    assert (
        largest_drift(record).startswith("The record has too few days") and "too few days" in drift["note"][0]
    )
    assert "too few days" in plots.drift(record)[0].axes[0].get_title()
    assert len(plots.detectors(record)[1]) == 12 * len(set(days) - {EMPTY})


def test_a_day_or_granule_that_lacks_most_of_a_band_does_not_cost_the_others_its_channels(
    uniform_run, tmp_path
):
    spectra = replace(uniform_run.spectra, bands={36: uniform_run.spectra.bands[36]})
    airs = uniform_run.airs.copy(deep=True)
    airs["radiance"] = xr.where(airs["wavenumber"] < 708, np.nan, airs["radiance"]).transpose(..., "channel")
    summary = summarise_granule(airs, uniform_run.modis, spectra.properties, uniform_run.responses)
    write_product(summary, tmp_path / "bad.nc")
    good = {"2003-01-01": uniform_run.paths[-2:]}
    alone, both = (
        reduce_record(good | more, spectra) for more in ({}, {"2004-01-01": [tmp_path / "bad.nc"]})
    )
    np.testing.assert_allclose(both["difference"][0], [alone["difference"].item(), np.nan])
    assert both["channels"].values.tolist() == [[alone["channels"].item(), 0]]
    mixed = reduce_record({"2003-01-01": [*uniform_run.paths[-4:], tmp_path / "bad.nc"]}, spectra)
    assert mixed["channels"].item() == alone["channels"].item() and mixed["footprints"].item() > 0
