import gc
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import absent, is_absent, read_product, write_product
from airsmodis.studies.daily import latitudes, tables
from airsmodis.studies.daily.summary import extremes, merge, train_and_summarise
from tests.released import run_released
from tests.studies.nonuniform.made_up import BLACK_BODIES, NU, granule, in_channel


def summarise(made, count=2, spectra=BLACK_BODIES):
    return train_and_summarise(made, spectra, 100, count, 2.0)


def small(**options):
    error = in_channel(9, [[0.3, 4, -0.1], [99, 8, 99]])
    return granule(np.full((2, 3), 270), [[1, 9, 2], [5, 12, np.nan]], error, **options)


def test_extremes_never_overlap():
    contrast = np.array([3, np.nan, 1, 9, 5, 7])
    assert [rows.tolist() for rows in extremes(contrast, 1)] == [[2], [3]]
    assert [rows.tolist() for rows in extremes(contrast, 50)] == [[2, 0], [5, 3]]


def test_bias_and_rms_by_hand():
    made = small(l1c_k=1.0)
    made.airs["radiance"][0, 1, 30] = -0.01
    made.airs["channel_quality"][1, 31] = 4
    merged = merge([summarise(made)])
    low, high = (
        tables.by_channel(merged, group).set_index(["method", "channel"]) for group in ("low", "high")
    )
    for table, method, bias, rms in [
        (high, "corrected", -6, np.sqrt(40)),
        (high, "nasa_l1c", -5, np.sqrt(29)),
        (high, "l1c_like", -6, np.sqrt(40)),
        (high, "pc20", -6, np.sqrt(40)),
        (low, "corrected", -0.1, np.sqrt(0.05)),
        (low, "l1c_like", 0, 0),
    ]:
        assert table.loc[(method, 10), ["bias_k", "rms_k"]].tolist() == pytest.approx([bias, rms], abs=0.005)
    assert high.loc["corrected"].loc[[31, 32], ["footprints", "not_positive"]].values.tolist() == [
        [1, 1],
        [1, 0],
    ]
    assert (int(merged["scan"]), int(merged["footprint"])) == (2, 2)
    row = tables.overview(merged).set_index(["Contrast", "Method"]).loc["high", "corrected"]
    assert row.tolist()[:9] == [1, 10.5, 0, 6, 0, 6.325, 1, 2 * NU.size - 2, 1]


def test_merged_summaries_equal_one_pass():
    rng = np.random.default_rng(0)
    contrast = rng.uniform(0, 20, (5, 2, 6))
    error = rng.normal(size=(5, 2, 6, NU.size)) * 0.02 * contrast[..., None]
    summaries = [
        summarise(granule(rng.uniform(220, 300, (2, 6)), contrast[n], error[n], name=str(n)), count=3)
        for n in range(5)
    ]
    merged = merge(summaries)
    order = np.argsort(contrast.reshape(5, 12), axis=1)
    for group, rows in (("low", order[:, :3]), ("high", order[:, -3:])):
        change = -np.take_along_axis(error.reshape(5, 12, -1), rows[..., None], axis=1).reshape(15, -1)
        table = tables.by_channel(merged, group).query("method == 'corrected'")
        np.testing.assert_allclose(table["bias_k"], change.mean(axis=0), atol=1e-10)
        np.testing.assert_allclose(table["rms_k"], np.sqrt(np.mean(change**2, axis=0)), atol=1e-10)
    assert merged["granule"] == str(contrast.argmax() // 12)
    xr.testing.assert_allclose(merge([merge(summaries[3:]), merge(summaries[:3])]), merged)


def even(error_k, **options):
    """Twelve footprints, all with the same error in channel 10."""
    contrast = [[0.1] * 6 + [9] * 6]
    return granule(np.full((1, 12), 270), contrast, in_channel(9, np.full((1, 12), error_k)), **options)


def test_the_standard_error_is_that_of_the_granules_means():
    errors = [0.3, -0.9, 1.2, 0.4]
    summaries = [summarise(even(error)) for error in errors]
    row = tables.by_channel(merge([merge(summaries[:3]), summaries[3]]), "high").iloc[9]
    assert row["bias_error_k"] == pytest.approx(np.std(errors, ddof=1) / 2)
    assert tables.by_channel(summaries[0], "high")["bias_error_k"].isna().all()


def test_no_bias_is_judged_within_the_sampling_error_or_against_the_ideal_correction():
    errors = [0.3, -0.9, 1.2, 0.4]
    row = tables.findings(merge([summarise(even(error)) for error in errors])).iloc[0]
    one_channel = 1000 / np.sqrt(NU.size)
    assert row.this_run == pytest.approx(0.25 * one_channel)
    assert row.tolerance == pytest.approx(3.182 * np.std(errors, ddof=1) / 2 * one_channel, rel=1e-3)
    assert row.verdict == "agrees" and row.statement.startswith("The day has 4 granules of 1 scans each")
    assert tables.findings(merge([summarise(even(1.2))])).verdict[0] == "not tested"
    made = even(1.2)
    truth = xr.Dataset({"ideal_correction": even(0.2).airs["radiance"] - made.airs["radiance"]})
    row = tables.findings(merge([summarise(replace(made, truth=truth))]).assign_attrs(simulated=1)).iloc[0]
    assert [row.injected, row.difference_from_injected] == pytest.approx([one_channel, 0.2 * one_channel])


def test_footprints_are_split_by_their_own_latitude():
    made = granule(
        np.full((1, 6), 270),
        [[1, 1, 1, 9, 9, 9]],
        in_channel(9, [[0, 0, 0, 3, 4, 6]]),
        in_channel(9, [[0, 0, 0, 0, 4, 6]]),
    )
    made.airs["latitude"][0, 3:] = [29, -61, 80]
    channels = latitudes.by_zone_and_channel(merge([summarise(made, count=3)]))
    rows = channels[channels["channel"] == 10][
        ["footprints", "bias_k", "residual_before_k", "residual_after_k"]
    ]
    np.testing.assert_allclose(rows, [[1, -3, 3, 0], [2, 0, 26**0.5, 26**0.5]], rtol=0.04, atol=0.01)
    assert latitudes.by_zone(channels)["footprints"].tolist() == [1, 0, 2]


def test_a_granule_in_which_a_channel_is_erratic_or_flagged_does_not_set_its_statistics():
    flagged = even(50)
    flagged.airs["channel_quality"][:, 9] = 1
    merged = merge(map(summarise, [even(0.5), even(70), even(0.5), flagged, even(0.5)]))
    assert tables.overview(merged)["Largest RMS (K)"].max() == pytest.approx(0.5, abs=0.01)
    assert tables.coverage_notes(merged)[-1].endswith(": channel 10 in 1 of 5 granules.")
    assert not tables.by_channel(merge(map(summarise, [even(0.5), even(70)])), "low")["usable"][9]


def test_what_l1c_only_resampled_is_told_from_what_it_replaced():
    made = even(0, l1c_k=0.05 + in_channel(9, [[0] * 11 + [1]]))
    made.l1c["synth_reason"] = (made.l1c["radiance"].dims, 9 * in_channel(9, [[0] * 11 + [1]]))
    summary = merge([summarise(made)])
    row = tables.by_channel(summary, "high").set_index(["method", "channel"]).loc["nasa_l1c", 10]
    assert [row["bias_k"], row["kept_bias_k"]] == pytest.approx([0.55, 0.05])
    assert tables.findings(summary)["this_run"].tolist()[:3] == pytest.approx(
        [0, 0, 1000 * np.sqrt((239 * 0.05**2 + 0.55**2) / 240)]
    )


def test_the_count_of_channels_that_l1c_moves_says_how_many_it_only_resampled():
    made = even(0, l1c_k=in_channel(9, [[1] * 12]) + 0.2 * in_channel(20, [[1] * 12]))
    made.l1c["synth_reason"] = (made.l1c["radiance"].dims, 9 * in_channel(9, [[1] * 12]))
    row = tables.findings(merge([summarise(made)])).iloc[4]
    assert row["this_run"] == 2
    assert row["note"].endswith("0 are unusable, and resampling alone moves 1.")


@pytest.mark.slow
def test_summaries_of_a_release_merge_with_new_ones(tmp_path, release):
    run_released(
        """
        import sys
        import numpy as np
        from airsmodis.formats.product import write_product
        from airsmodis.studies.daily.summary import merge, train_and_summarise
        from tests.studies.nonuniform.made_up import BLACK_BODIES, granule, in_channel

        made = granule(np.full((1, 4), 270), [[1, 2, 8, 9]], in_channel(9, [[0, 0, 1, 1]]))
        one = train_and_summarise(made, BLACK_BODIES, 100, 2, 2.0)
        write_product(one, sys.argv[1] + "/one.nc")
        write_product(merge([one, one]), sys.argv[1] + "/two.nc")
        """,
        tmp_path,
        release=release,
    )
    old = [read_product(tmp_path / name) for name in ("one.nc", "two.nc")]
    assert tables.by_channel(old[1], "high")["bias_k"][9] == pytest.approx(-1)
    for summaries in ([*old, summarise(even(0.2))], [summarise(even(0.2)), *old]):
        write_product(merge(summaries), tmp_path / "all.nc")
        row = tables.by_channel(read_product(tmp_path / "all.nc"), "high").iloc[9]
        assert [row["bias_k"], row["footprints"]] == pytest.approx([-0.8, 8])


@pytest.mark.slow
def test_merging_ten_times_as_many_granules_takes_no_more_memory(tmp_path):
    write_product(summarise(small()).isel(channel=np.arange(2378) % NU.size), tmp_path / "summary.nc")

    def summaries(count):
        for _ in range(count):
            gc.collect()  # netCDF4 leaves a few kB in cycles, which Python frees only now and then
            yield read_product(tmp_path / "summary.nc")

    def peak(count):
        tracemalloc.start()
        merged = merge(summaries(count))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert merged["granules"] == count
        return most

    peak(1)
    few, many = peak(3), peak(30)
    print(f"Peak memory: {few / 1e6:.2f} MB for 3 granules, {many / 1e6:.2f} MB for 30")
    assert many < 1.03 * few


def test_missing_and_poor_granules_are_counted_and_named():
    untrained = summarise(small(l1c_k=1.0), spectra=None)
    uncorrected = summarise(granule([[250, 260]], [[np.nan, 1]]))
    assert is_absent(uncorrected)
    merged = merge([absent("a", "no MODIS"), untrained, uncorrected, summarise(small())])
    assert merged["granules_with"].values.tolist() == [2, 1, 1, 1]
    assert tables.coverage_notes(merged) == [
        "Granules: 2 used, 2 missing.",
        "They are short, with 2 scans on average in place of 135.",
        "The L1C product covers 1 of them.",
        "1 had too few footprints or channels for principal components.",
    ]
    assert "omitted" in tables.coverage_notes(merge([summarise(small())]))[2]
    with pytest.raises(InputError, match=r"no granule can be used .*no MODIS"):
        merge([absent("a", "no MODIS")])
