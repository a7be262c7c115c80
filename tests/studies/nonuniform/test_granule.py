import numpy as np
import pandas as pd
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.studies.nonuniform import selection, tables
from airsmodis.studies.nonuniform.granule import summarise_granule
from airsmodis.studies.nonuniform.versions import Granule, example_spectra, train_basis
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
    before, after = summary["misfit"].values
    assert selection.highest(after - before) == 2
    table = tables.replacement_table(summary, (1, 3)).set_index("Values")
    assert table.loc["Outlier in a nonuniform scene"].tolist() == [3, 0, 100]
    assert table.loc["Outlier in a uniform scene"].tolist() == [1, 1, 0]
    assert table.loc["All replacements"].tolist() == [4, 1, 75]
    assert table.loc["Outliers in the footprint of Figure 11"].tolist()[:2] == [0, 1]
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


def test_claims_by_hand():
    summary = summarise(two_populations())
    bands = pd.DataFrame({"Change (%)": [3.0, 7.0]})
    table = tables.claim_table(summary, tables.replacement_table(summary, (1, 60)), bands)
    delta = np.sqrt(150.54 / 59) - np.sqrt(6.54 / 59)
    expected = ["6.0", "20", "0", "0.00", f"{delta:.2f}", "0", "0", "100.0", "100.0", "0", "1 and 0", "7"]
    assert table["This run"].tolist() == expected


def test_verdicts_by_hand():
    """For four tests, Benjamini and Yekutieli's limits are 0.006, 0.012, 0.018 and 0.024."""
    columns = {
        "delta_t_k": [0.2, -0.01, -0.3, 0.1, -5],
        "low_k": [0.1, -0.015, -0.55, -0.1, -6],
        "high_k": [0.3, -0.005, -0.05, 0.3, -4],
        "p_value": [0.001, 0.011, 0.02, 0.4, 0],
        "usable": [True, True, True, True, False],
    }
    columns |= dict.fromkeys(("wavenumber", "footprints", "not_positive", "bias_k", "spread_k"), np.ones(5))
    channels = tables.channel_table(xr.Dataset({name: ("channel", value) for name, value in columns.items()}))
    assert channels["verdict"].tolist() == ["better", "worse", "unclear", "unclear", "not tested"]
    assert tables.verdict_counts(channels).values[:, 1:].tolist() == [[1, 2, 1], [1, 1, 2], [1, 0, 3]]


def test_footprints_are_found_or_named(small):
    assert selection.highest(small.contrast_k) == 3
    assert selection.warm_and_uniform(small.contrast_k, small.field("modis_bt")) == 5
    assert selection.named_footprints(small, {"worst_served": [2, 1]}) == {"worst_served": 3}
    with pytest.raises(InputError, match=r"footprints.descending: scan 3, footprint 1 is outside"):
        selection.named_footprints(small, {"descending": [3, 1]})
    with pytest.raises(InputError, match="was not corrected"):
        selection.named_footprints(small, {"descending": [2, 2]})
    with pytest.raises(InputError, match="no footprint"):
        selection.require_corrected(granule([[250]], [[np.nan]]), "ascending")
