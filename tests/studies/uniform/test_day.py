"""Closure tests on a SIMULATED day, and the tables made from it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import read_product
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.convolution import band_weights
from airsmodis.studies.common.footnotes import epoch_warning
from airsmodis.studies.uniform import published, tables
from airsmodis.studies.uniform.asymmetry import OFF_NADIR_DEG, Asymmetry
from airsmodis.studies.uniform.dates import PAPER_DAYS, shown_days
from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.findings import findings
from airsmodis.studies.uniform.record.drift import fit_record
from airsmodis.studies.uniform.record.reduce import reduce_record
from airsmodis.studies.uniform.record.tables import TABLES as RECORD_TABLES
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.studies.uniform.statistics import Moments
from tests.released import run_released


def few_bands(spectra, *numbers):
    return replace(spectra, bands={number: spectra.bands[number] for number in numbers})


@pytest.mark.slow
def test_injected_shifts_are_recovered_and_no_others_found(uniform_run):
    injected = uniform_run.faults["modis_shifts"]
    for band, row in tables.shift_results(uniform_run.day).iterrows():
        assert row["significant"] == (band in injected), band
        assert row["injected_shift_per_cm"] == injected.get(band, 0)
        if band in injected:
            assert row["shift_per_cm"] == pytest.approx(injected[band], rel=0.1, abs=0.1), band


@pytest.mark.slow
def test_the_shift_removes_band_35s_bias_and_spread(uniform_run):
    row = tables.shift_results(uniform_run.day).loc[35]
    assert abs(row["difference_shifted_k"]) < 0.1 < 0.4 < abs(row["difference_k"])
    assert row["deviation_shifted_k"] < row["deviation_k"]


@pytest.mark.slow
def test_the_days_channel_set_drops_the_erratic_channel_alone(uniform_run):
    table, notes = tables.coverage([uniform_run.day])
    assert table.loc[0, "channels_often_lacking"] == "300"
    assert table.loc[0, "missing_granules"] == "2002-09-06.240"
    assert "2002-09-06.240: not in the archive" in notes
    tolerant = reduce_day(
        "2002-09-06", uniform_run.paths, few_bands(uniform_run.spectra, 34), often_lacking=1
    )
    assert 0 < tolerant["count"].values[0, 0] < uniform_run.day["count"].sel(band=34).values[0]
    lost = 1 - tolerant["count"].values[0, 0] / uniform_run.day["count"].sel(band=34).values[0]
    assert any(f"left out in band 34 ({lost:.0%})" in note for note in tables.table1([tolerant])[1])
    assert not any("left out" in note for note in notes)


@pytest.mark.slow
def test_table_1_equals_the_papers_steps_taken_literally(uniform_run):
    spectra, airs = few_bands(uniform_run.spectra, 33), uniform_run.airs
    day = reduce_day("2002-09-06", uniform_run.paths[-2:], spectra, correction="published")
    summary, band = read_product(uniform_run.paths[-2]).sel(band=33), spectra.bands[33].band
    weights = band_weights(band, airs["wavenumber"].values, spectra.recommended)
    airs_k = band.temperature(airs["radiance"].values[..., weights > 0] @ weights[weights > 0]) + 0.28
    difference = airs_k - band.temperature(summary["modis_radiance"].values)
    uniform, doubled = (summary["modis_spread_mk"].values < limit for limit in (200, 400))
    expected = [airs_k[uniform].mean(), 0.28, 0.22, difference[uniform].mean(), 0.11]
    expected += [difference[uniform].std(ddof=1), uniform.sum()]
    np.testing.assert_allclose(tables.band_results(day).loc[33], expected, rtol=0, atol=0.001)
    row, notes = tables.doubled_threshold([day])
    assert row.loc[0, "footprints_doubled"] == doubled.sum() > uniform.sum()
    assert row.loc[0, "difference_doubled_k"] == pytest.approx(difference[doubled].mean(), abs=0.001)
    assert "published values" in " ".join(notes)


@pytest.mark.slow
def test_every_uniform_footprint_is_in_each_kind_of_bin(uniform_run):
    day = uniform_run.day.sel(correction="constant")
    assert (day["count"] > 100).all()
    for name in ("scene_temperature", "scan_angle", "solar_zenith", "window_contrast"):
        np.testing.assert_array_equal(day[f"{name}_count"].sum(name), day["count"])
    mapped = day["map_count"].sel(quantity="difference").sum(["node", "latitude", "longitude"])
    np.testing.assert_array_equal(mapped, day["count"])


@pytest.mark.slow
def test_a_band_without_uniform_footprints_has_an_empty_row_and_a_note(uniform_run):
    spectra = few_bands(uniform_run.spectra, 21, 31)
    day = reduce_day("2002-09-06", uniform_run.paths, spectra, fire_threshold_k=0.001, correction="scene")
    table, notes = tables.table1([day])
    assert table["difference_k_2002-09-06"].isna().tolist() == [True, False]
    assert "2002-09-06: no uniform footprint in band 21; the row is empty." in notes


@pytest.mark.slow
def test_a_channel_that_the_summaries_never_held_leaves_the_set(uniform_run):
    spectra = few_bands(uniform_run.spectra, 31)
    properties, channels = spectra.properties.copy(deep=True), spectra.bands[31].channels
    assert not spectra.recommended[channels].all()
    properties["l2_ignore"].values[channels] = 0
    days = [
        reduce_day("2002-09-06", uniform_run.paths[:2], replace(spectra, properties=each))
        for each in (spectra.properties, properties)
    ]
    np.testing.assert_array_equal(*(day["retained"] for day in days))
    np.testing.assert_array_equal(*(day["mean"] for day in days))


@pytest.mark.slow
def test_a_band_without_channels_is_empty_too(uniform_run):
    spectra = few_bands(uniform_run.spectra, 31, 32)
    properties = spectra.properties.copy(deep=True)
    properties["l2_ignore"].values[spectra.bands[32].channels] = 1
    day = reduce_day("2002-09-06", uniform_run.paths[:3], replace(spectra, properties=properties))
    assert "2002-09-06: no retained AIRS channel in band 32; the row is empty." in tables.table1([day])[1]
    assert (day["count"].sel(band=32) == 0).all()


@pytest.mark.slow
def test_two_days_give_a_change_beside_the_published_one(uniform_run):
    first = uniform_run.day
    second = first.assign(mean=first["mean"] + 0.25).assign_attrs(day="2004-02-18")
    table = tables.table1([first, second])[0]
    np.testing.assert_allclose(table["change_k"], 0.25, atol=0.0011)
    beside = tables.table1_published([first, second])[0].set_index(["quantity", "band", "published_day"])
    assert beside.loc[("correction_k", 34, "2004-02-18"), "published"] == -0.49
    row = beside.loc[("change_k", 27, "change"), ["this_run", "published", "difference"]]
    assert row.tolist() == pytest.approx([0.25, -0.38, 0.63])
    assert set(beside.index[:28].get_level_values("quantity")) == {"difference_k"}
    means = (table.loc[13, f"difference_k_{day}"] for day in PAPER_DAYS)
    cells = table.loc[13, "difference_text"].replace("−", "-").split("/")
    assert [float(cell.split()[0]) for cell in cells] == pytest.approx(list(means), abs=0.0051)
    steady = findings([first, second]).iloc[-1]
    assert (steady["published"], steady["this_run"]) == (11, (table["change_uncertainty_k"] >= 0.15).sum())


@pytest.mark.slow
def test_findings_keep_injected_and_published_values_apart(uniform_run):
    corrections = pd.DataFrame(
        {"day": list("aabc"), "difference_k": [1, -7, 4, 9], "right_epoch": [True] * 3 + [False]}
    )
    rows = findings([uniform_run.day], corrections).set_index("claim")
    shift, edge = rows.loc["Shift of band 35's response"], rows[rows.index.str.startswith("Band 36")].iloc[0]
    assert (shift["published"], shift["injected"]) == (0.8, uniform_run.faults["modis_shifts"][35])
    assert np.isnan(shift["difference"]) and abs(shift["difference_from_injected"]) < 0.1
    assert edge["this_run"] == pytest.approx(edge["injected"], abs=0.06) and edge["injected"] > 0.3
    nominal = rows[rows.index.str.startswith("Band 36")].iloc[1]  # the shift adds the limb's cooling
    assert np.isnan(edge["published"]) and nominal["published"] == 0.25
    assert nominal["this_run"] > edge["this_run"] + 0.1
    assert rows["this_run"].iloc[0] == 5
    flight = reduce_day("2002-09-06", uniform_run.paths[:1], few_bands(uniform_run.spectra, 35))
    assert flight["injected_shift"].isnull().all() and flight["injected_scan_bias"].isnull().all()


def test_an_asymmetry_that_reverses_between_day_and_night_does_not_cancel():
    angle, asymmetry = scan_angles_deg(), Asymmetry()
    airs = 250 + np.concatenate([0.01 * angle, -0.01 * angle])
    asymmetry.add(np.stack([airs, airs]), np.arange(180), np.ones((2, 90), bool), np.array([False, True]))
    found = asymmetry.variables()
    np.testing.assert_allclose(found["asymmetry_mean"][1], 0, atol=1e-9)
    np.testing.assert_allclose(
        found["asymmetry_mean_by_node"][1][:, 0], np.outer([0.02, -0.02], OFF_NADIR_DEG)
    )


def test_asymmetry_pairs_mirror_footprints_that_are_both_clear():
    angle, asymmetry = scan_angles_deg(), Asymmetry()
    clear = np.ones((2, 90), bool)
    clear[1, 0] = False
    for weather in (0.01, 0.03):  # K per degree, in two granules
        airs = np.tile(250 - 0.002 * angle**2 + weather * angle, 2)
        airs[-1] = 300  # its mirror image is cloudy
        asymmetry.add(
            np.stack([airs, airs - 0.005 * np.tile(angle, 2)]), np.arange(180), clear, np.array([False, True])
        )
    found = {name: values for name, (_, values) in asymmetry.variables().items()}
    assert found["asymmetry_pairs"].tolist() == [20] * 8 + [18]
    np.testing.assert_allclose(found["asymmetry_mean"], np.outer([0.04, 0.03], OFF_NADIR_DEG), rtol=0.01)
    np.testing.assert_allclose(found["asymmetry_uncertainty"][0], 0.02 * OFF_NADIR_DEG, rtol=0.01)


@pytest.mark.slow
def test_a_summary_that_a_release_wrote_reduces_as_it_did(shared, reference, tmp_path, release):
    tables_given = [shared / "data" / name for name in ("airs/L2.I.channel_properties.anc", "modis/rsr")]
    monochromatic = shared / "data/spectra/regress_id20_f77_out.dat"
    code = """
        import sys
        from dataclasses import replace
        from pathlib import Path
        from airsmodis.formats.modis_responses import read_modis_responses
        from airsmodis.formats.product import write_product
        from airsmodis.studies.uniform import day, spectra, summary
        case, properties, responses, monochromatic, out = map(Path, sys.argv[1:])
        given = spectra.read_spectra(properties, responses, [monochromatic])
        granule = summary.read_granule(next(case.glob("AIRS*")), [case])
        tables = given.properties, read_modis_responses(responses)
        write_product(summary.summarise_granule(*granule, *tables), out)
        found = day.reduce_day("2014-05-01", [out], replace(given, bands={36: given.bands[36]}))
        print(*found["mean"].values[0], found["count"].values[0, 0])
    """
    printed = run_released(
        code, reference, *tables_given, monochromatic, tmp_path / "old.nc", release=release
    )
    spectra = few_bands(read_spectra(*tables_given, [monochromatic]), 36)
    day = reduce_day("2014-05-01", [tmp_path / "old.nc"], spectra)
    found = [*day["mean"].values[0], day["count"].values[0, 0]]
    assert found == pytest.approx([float(word) for word in printed.split()], abs=1e-6) and found[-1] > 20
    assert "uncertainties are missing" in " ".join(tables.table1([day])[1])
    record = fit_record(reduce_record({"2014-05-01": [tmp_path / "old.nc"]}, spectra))
    assert record["difference"].item() == pytest.approx(day["mean"].sel(correction="scene").item(), abs=0.02)
    table, notes = RECORD_TABLES["detectors"](record)
    assert table["difference_k"].isna().all() and "from an earlier release" in notes[0]


def test_published_changes_follow_from_the_published_means():
    before, after = (published.TABLE[day]["difference_k"] for day in PAPER_DAYS)
    misprint = np.where(before.index == 21, -1, 1)
    np.testing.assert_allclose(after - before, published.CHANGE["change_k"] * misprint, atol=0.0101)


@pytest.mark.parametrize(
    ("epoch", "day", "wrong"),
    [
        ("2002-10-22", "2002-09-06", False),
        ("2003-11-19", "2004-02-18", False),
        ("2003-11-19", "2002-09-06", True),
        ("2003-11-19", "2003-11-01", True),
        ("2002-10-22", "2004-02-18", True),
        ("2005-03-01", "2014-05-01", True),
    ],
)
def test_the_wrong_epoch_is_named_with_the_day(epoch, day, wrong):
    warning = epoch_warning(epoch, day)
    assert (epoch in warning and day in warning) if wrong else warning == ""


@pytest.mark.slow
def test_the_epoch_warning_is_logged_and_noted(uniform_run, caplog):
    spectra = few_bands(uniform_run.spectra, 31)
    spectra = replace(spectra, properties=spectra.properties.assign_attrs(epoch="2003-11-19", simulated=0))
    day = reduce_day("2002-09-06", uniform_run.paths[:1], spectra)
    assert "epoch 2003-11-19 are used for 2002-09-06" in caplog.text
    assert "epoch 2003-11-19 are used for 2002-09-06" in " ".join(tables.table1([day])[1])


@pytest.mark.slow
def test_a_threshold_beyond_what_summaries_keep_is_refused(uniform_run):
    with pytest.raises(InputError, match=r"0-0\.5 K"):
        reduce_day("2002-09-06", uniform_run.paths, uniform_run.spectra, threshold_k=0.6)


def test_which_days_are_shown():
    assert shown_days(["2010-01-01"]) == ["2010-01-01"]
    assert shown_days(["2012-01-01", "2003-01-01", "2004-02-18"]) == ["2003-01-01", "2012-01-01"]
    assert shown_days(["2012-01-01", *PAPER_DAYS]) == list(PAPER_DAYS)


def test_moments_gathered_in_parts_equal_numpys():
    random = np.random.default_rng(0)
    values, index, moments = random.normal(size=(2, 300)), random.integers(-1, 3, 300), Moments(2, 4)
    values[0, ::7] = np.nan
    for part in np.split(np.arange(300), 3):
        moments.add(values[:, part], index[part])
    np.testing.assert_allclose(moments.mean[:, 2], np.nanmean(values[:, index == 2], axis=1))
    np.testing.assert_allclose(moments.deviation[:, 0], np.nanstd(values[:, index == 0], axis=1, ddof=1))
    assert np.isnan(moments.mean[:, 3]).all()
