from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.studies.nonuniform import claims, selection, tables
from airsmodis.studies.nonuniform.figures.statistics import plot_comparisons
from airsmodis.studies.nonuniform.geometries import summarise_other_geometry, with_other_geometry
from airsmodis.studies.nonuniform.granule import summarise_granule
from airsmodis.studies.nonuniform.versions import Granule, example_spectra, marking_erratic, train_basis
from tests.studies.nonuniform.made_up import BLACK_BODIES, granule, in_channel

SCENE = [[250, 260, 270], [280, 290, 300]]
CONTRAST = [[10, 10, 1], [20, np.nan, 1]]


@pytest.fixture
def small():
    """Channel 10 is off by 6, -6, 0, 3 and -3 K, and by a sixth of that less 0.05 K once corrected.

    Channel 20 is right, until the correction puts 4 K into the third footprint.
    """
    error = in_channel(9, [[6, -6, 0], [3, 50, -3]])
    residual = error / 6 - in_channel(9, np.full((2, 3), 0.05)) + in_channel(19, [[0, 0, 4], [0, 0, 0]])
    return granule(SCENE, CONTRAST, error, residual, l1c_k=error / 2)


def summarise(made):
    return summarise_granule(made, train_basis(made, BLACK_BODIES, 100), 10, 2.0)


def test_channel_statistics_by_hand(small):
    row = tables.channel_table(summarise(small)).set_index("channel").loc[10]
    sigma = np.sqrt(90 / 4)
    assert row["footprints"] == 5
    assert row["delta_t_k"] == pytest.approx(sigma - sigma / 6)
    assert row["bias_k"] == pytest.approx(-0.05)
    assert row["spread_k"] == pytest.approx(sigma * 5 / 6)


def test_the_comparisons_by_hand(small):
    table = tables.spread_by_footprint(summarise(small)).set_index("footprint")
    # Two values that differ by d have a standard deviation of d / sqrt(2). The disc reads 1 and 2 K warm.
    expected = {
        "l1b_disc": 4,
        "l1b": 3,
        "corrected": 0.5,
        "nasa_l1c": 1.5,
        "l1c_like": 0,
        "reconstruction": 0,
    }
    assert (table.loc[1] * np.sqrt(2)).to_dict() == pytest.approx(expected, abs=0.01)
    assert table.loc[2].isna().all()


def test_replacements_and_the_worst_served_footprint_by_hand(small):
    summary = summarise(small)
    np.testing.assert_array_equal(summary["net_harmed"], [[-1, -1, 1], [-1, np.nan, -1]])
    assert selection.worst_served(summary["outliers"].values, summary["net_harmed"].values) == 2
    # Outliers gained decide, then harm; a footprint that was not corrected is never chosen.
    harmed = np.array([40, 2, 3, np.nan])
    assert selection.worst_served(np.array([[5, 3, 3, 0], [1, 4, 4, 9]]), harmed) == 2
    assert selection.worst_served(np.array([[5, 3, 3, 0], [1, 3, 3, 0]]), harmed) == 0
    table = tables.replacement_table(summary, (1, 3)).set_index("Values")
    assert table.loc["Outlier in a nonuniform scene"].tolist() == [3, 0, 100]
    assert table.loc["Outlier in a uniform scene"].tolist() == [1, 1, 0]
    assert table.loc["All replacements"].tolist() == [4, 1, 75]
    assert table.loc["Outliers in the footprint of Figure 11"].tolist() == pytest.approx(
        [0, 1, np.nan], nan_ok=True
    )
    assert tables.channels_replaced_more(summary) == 1


def test_negative_radiances_are_counted_and_fills_and_pops_left_out(small):
    small.airs["radiance"][0, 0, 30] = small.corrected["radiance"][0, 0, 30] = -0.01
    small.airs["radiance"][..., 31] = small.corrected["radiance"][..., 31] = np.nan
    small.airs["channel_quality"][1, 32] = 4
    small.airs["channel_quality"][:, 33] = 1
    rows = tables.channel_table(summarise(small)).iloc[30:34]
    assert rows["not_positive"].tolist() == [1, 0, 0, 0]
    assert rows["footprints"].tolist() == [4, 0, 3, 5]
    assert rows["usable"].tolist() == [True, False, True, False]
    example = example_spectra(small, 0, None, 2.0).sel(version="l1b")
    assert example["example_not_positive"] == 1
    assert np.flatnonzero(np.isnan(example["temperature"].values)).tolist() == [30, 31, 33]


def test_a_dead_studied_channel_is_refused(small):
    small.airs["radiance"][..., 9] = np.nan
    with pytest.raises(InputError, match="channel 10 has no valid radiance"):
        summarise(small)


def test_a_tile_with_nothing_corrected_is_passed_over():
    contrast = np.where(np.arange(45) < 15, np.nan, 1.0)
    summary = summarise(granule([np.linspace(220, 300, 45)], [contrast]))
    assert (summary["footprints"] == 30).all()
    assert (summary["p_value"] == 1).all()


def test_without_l1c_its_comparison_is_omitted():
    assert "nasa_l1c" not in tables.spread_by_contrast(summarise(granule(SCENE, CONTRAST)))


def test_an_l1c_of_another_shape_is_refused(small):
    with pytest.raises(InputError, match="L1C file has shape"):
        Granule(small.airs, small.corrected, small.l1c.isel(scan=[0]))


def test_a_subset_of_channels_is_refused(small):
    with pytest.raises(InputError, match="holds only 9 channels"):
        Granule(small.airs, small.corrected.isel(channel=slice(9)))


def two_populations():
    """54 smooth footprints, and 6 rough ones in which the first three comparisons spread as 12 : 10 : 2."""
    rough = np.arange(60) >= 54
    sign = np.where(np.arange(60) % 2, 1.0, -1.0)
    return granule(
        np.full((1, 60), 270),
        [np.where(rough, 20 - sign * 10, 0.5)],
        in_channel(9, [np.where(rough, 5, 0.1) * sign]),
        in_channel(9, [np.where(rough, 1, 0.1) * sign]),
    )


def test_contrast_bins_by_hand():
    table = tables.spread_by_contrast(summarise(two_populations()))
    # Three footprints at 30 K are too few, so they join the three at 10 K.
    assert table["footprints"].tolist() == [54, 6]
    assert table["contrast_k"].tolist() == [0.5, 20]
    assert table["l1b"].tolist() == pytest.approx([0.1 * np.sqrt(54 / 53), 5 * np.sqrt(6 / 5)])


def with_truth(made, ideal):
    """`ideal` is the granule that a perfect correction would give."""
    return replace(
        made, truth=xr.Dataset({"ideal_correction": ideal.airs["radiance"] - made.airs["radiance"]})
    )


def test_claims_by_hand():
    made = two_populations()
    ideal = granule(np.full((1, 60), 270), np.zeros((1, 60)), in_channel(9, [0.5 * (-1) ** np.arange(1, 61)]))
    summary = summarise(with_truth(made, ideal))
    replaced, bands = tables.replacement_table(summary, (1, 60)), pd.DataFrame({"Change (%)": [3.0, 7.0]})
    example = example_spectra(granule([[270]], [[9]], in_channel(100, [[8]]) + in_channel(9, [[20]])), 0,
                              train_basis(made, BLACK_BODIES, 100), 2.0)  # fmt: skip
    table = claims.claim_table(summary, replaced, bands, claims.largest_residual_k(example))
    delta = np.sqrt(150.54 / 59) - np.sqrt(6.54 / 59)
    expected = ["6.0", "20", "0", "0.00", f"{delta:.2f}", "0", "0", "100.0", "100.0", "0", "1 and 0", "7"]
    # One channel of 240 is affected, which is too few to affect a scene. Channel 10 lies outside Figure 2.
    assert table["This run"].tolist() == [*expected, "0.0", "0.4", "8.0", "4.0"]
    assert table["Injected"][[0, 5, 15]].tolist() == ["12.0", "", "4.5"]
    first = claims.findings(summary, replaced).iloc[0]
    assert first[["published", "this_run", "difference", "injected"]].tolist() == pytest.approx([5, 6, 1, 12])
    assert claims.findings(summarise(made), replaced)["injected"].isna().all()


def test_an_error_in_the_runs_own_mean_psf_does_not_enter_the_ideal_correction():
    made, sign = two_populations(), (-1.0) ** np.arange(1, 61)
    ideal = granule(np.full((1, 60), 270), np.zeros((1, 60)), in_channel(9, [0.5 * sign]))
    truth = with_truth(made, ideal).truth.assign(
        made.corrected[["modis_bt", "modis_disc_bt"]].copy(deep=True)
    )
    right = claims.measure(summarise(replace(made, truth=truth)), "ideal")
    made.corrected["modis_bt"] = made.corrected["modis_bt"] - sign
    summary = summarise(replace(made, truth=truth))
    assert claims.measure(summary, "corrected")["gain"] == pytest.approx(3)
    assert claims.measure(summary, "ideal") == pytest.approx(right) and right["gain"] == pytest.approx(12)


def test_the_other_geometry_is_measured_and_drawn_as_the_runs_own():
    made, worse = two_populations(), two_populations()
    worse.corrected["radiance"] = (made.airs["radiance"] + made.corrected["radiance"]) / 2
    made.corrected.attrs["geometry"], worse.corrected.attrs["geometry"] = "line-of-sight", "paper"
    summary = with_other_geometry(summarise(made), summarise_other_geometry(worse, 10))
    other, expected = claims.measure(summary, "other_geometry"), claims.measure(summarise(worse), "corrected")
    for name in ("gain", "weighting_percent", "bias_mk", "lowest_k", "highest_k"):
        assert other[name] == pytest.approx(expected[name], abs=1e-4)
    rows = claims.findings(summary, tables.replacement_table(summary, (1, 60)))[:2]
    assert rows.this_run.tolist() == pytest.approx([6, 2], abs=0.01)
    assert rows.verdict.tolist() == ["agrees", "differs"]
    figure = plot_comparisons(tables.spread_by_contrast(summary), "contrast_k", summary.attrs)
    assert [axes.get_title() for axes in figure.axes] == [
        "With the line of sight",
        "With the paper's geometry",
    ]


def test_an_extreme_in_a_channel_that_is_not_recommended_is_marked(small):
    small.corrected["channel_quality"] = small.airs["channel_quality"] + np.uint8(64) * (
        small.airs["channel"] == 10
    )
    summary = summarise(small)
    notes = claims.findings(summary, tables.replacement_table(summary, (1, 3))).set_index("claim")["note"]
    assert (
        "channel 10, which is not recommended. The recommended ones reach 0 K"
        in notes["Highest improvement (ΔT) of any channel"]
    )
    assert notes["Lowest improvement (ΔT) of any channel"].endswith("It is in channel 20.")


def test_scenes_affected_by_hand():
    error = np.zeros((1, 50, 240))
    error[0, :2, :3], error[0, 2, :2], error[0, 3, :100] = 2.5, 9, 1.5
    found = claims.measure(summarise(granule(np.full((1, 50), 270), np.full((1, 50), 9), error)), "corrected")
    assert [found["scenes_percent"], found["channels_percent"]] == pytest.approx([4, 100 * 3 / 240])


def test_a_channel_that_comes_closer_to_band_31_but_gains_error_is_not_called_better():
    """The last 40 channels see none of the cloud, yet the correction gives one of them some."""
    random = np.random.default_rng(0)
    cloud, opaque = random.normal(0, 10, (30, 90)), np.arange(240) >= 200
    right = -cloud[..., None] * opaque
    error = right + in_channel(9, random.normal(0, 1, cloud.shape))
    made = granule(270 + cloud, np.full(cloud.shape, 5), error, right + in_channel(220, 0.05 * cloud))
    ideal = granule(270 + cloud, np.zeros(cloud.shape), right)
    basis = train_basis(made, ideal.radiance("l1b", np.arange(300)), 100)
    channels = tables.channel_table(summarise_granule(with_truth(made, ideal), basis, 10, 2.0))
    rows = channels.iloc[[9, 220]]
    assert rows["delta_t_sign"].tolist() == [1, 1]
    assert rows["verdict"].tolist() == ["better", "unclear"]
    assert rows["true_error_before_k"].tolist() == pytest.approx([1, 0], abs=0.05)
    assert rows["true_error_after_k"].tolist() == pytest.approx([0, 0.5], abs=0.03)
    assert tables.verdict_counts(channels)["Better, but harmed"].tolist() == [1, 1, 1, 0, 0, 0]


def test_only_a_channel_that_is_wrong_in_uniform_scenes_is_erratic():
    contrast = np.where(np.arange(30) < 10, 0.5, 9)[None]
    made = granule(
        np.full((1, 30), 270), contrast, in_channel(9, 0.8 * contrast) + in_channel(19, [[40] * 30])
    )
    marked = marking_erratic(made, train_basis(made, BLACK_BODIES, 100), 2.0)
    assert np.flatnonzero(~marked.usable).tolist() == [19]


def test_verdicts_by_hand():
    """For four tests, Benjamini and Yekutieli's limits are 0.006, 0.012, 0.018 and 0.024."""
    columns = {
        "delta_t_k": [0.01, -0.2, -0.3, 0.1, -5],
        "low_k": [0.005, -0.3, -0.55, -0.1, -6],
        "high_k": [0.015, -0.1, -0.05, 0.3, -4],
        "p_value": [0.001, 0.011, 0.02, 0.4, 0],
        "usable": [True, True, True, True, False],
        "residual_gain_k": [0.1, -0.1, -0.1, 0.1, -1],
        "residual_p_value": [0, 0, 0, 0, 0],
    }
    columns |= dict.fromkeys(("wavenumber", "footprints", "not_positive", "bias_k", "spread_k"), np.ones(5))
    channels = tables.channel_table(xr.Dataset({name: ("channel", value) for name, value in columns.items()}))
    assert channels["verdict"].tolist() == ["unclear", "worse", "unclear", "unclear", "not tested"]
    assert tables.verdict_counts(channels)[["Better", "Worse", "Neither"]].values.tolist() == [
        [1, 2, 1],
        [1, 1, 2],
        [0, 1, 3],
        [2, 2, 0],
        [0, 1, 3],
    ]


def test_footprints_are_found_or_named(small):
    # The roughest hundredth is the last two footprints. The last is rougher, but undisturbed.
    error = in_channel(9, [[9] * 198 + [5, 0]])
    made = granule(np.full((1, 200), 270), [np.arange(200)], error)
    assert selection.worst_of_roughest(made, train_basis(made, BLACK_BODIES, 100), 2.0) == 198
    assert selection.warm_and_uniform(small.contrast_k, small.field("modis_bt")) == 5
    assert selection.named_footprints(small, {"worst_served": [2, 1]}) == {"worst_served": 3}
    with pytest.raises(InputError, match=r"footprints.descending: scan 3, footprint 1 is outside"):
        selection.named_footprints(small, {"descending": [3, 1]})
    with pytest.raises(InputError, match="was not corrected"):
        selection.named_footprints(small, {"descending": [2, 2]})
    with pytest.raises(InputError, match="no footprint"):
        selection.require_corrected(granule([[250]], [[np.nan]]), "ascending")
