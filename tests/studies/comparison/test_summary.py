import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from airsmodis.correction.options import Options
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.comparison import figures as plots
from airsmodis.studies.comparison import tables
from airsmodis.studies.comparison.summary import compare_methods
from airsmodis.studies.comparison.variants import (
    DEFAULTS,
    EQUATION_2,
    LEARNED,
    MISMEASURED,
    MULTIBAND,
    variants,
)
from tests.assessment.granules import simulated

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def summary(simulated_ancillary):
    files, ancillary = simulated(), simulated_ancillary
    options = Options(psf=ancillary["tophats"], channel_properties=ancillary["channel_properties"])
    truth = read_product(files.airs.parent / "truth.nc")
    return compare_methods(
        files.airs, files.modis, options, truth, mismeasured=ancillary["preflight_tophats"]
    )


def test_the_residual_ranks_modules_as_the_truth_does(summary):
    table = tables.channel_table(summary).query("usable == 1").set_index("module")
    squares = (table.filter(like="_k: ") ** 2).groupby("module").mean()
    residual, truth = squares["reconstruction_residual_k: none"], squares["error_k: none"]
    assert residual.idxmax() == truth.idxmax() == "M-08"
    assert residual["M-08"] > 4 * residual["M-09"]
    less_noise = residual - squares[f"reconstruction_residual_k: {LEARNED}"]
    assert less_noise.corr(truth, method="spearman") > 0.9


def test_the_measure_of_assess_ranks_methods_as_the_truth_does(summary):
    """Wherever their true errors differ by half."""
    rows = tables.method_table(summary).itertuples()
    apart = [(good, bad) for good, bad in permutations(rows, 2) if 1.5 * good.error_k < bad.error_k]
    assert len(apart) >= 10
    assert [(good.method, bad.method) for good, bad in apart if good.consistency_k >= bad.consistency_k] == []


def test_mismeasured_psfs_cost_accuracy_and_multiband_recovers_most_of_it(summary):
    error = tables.method_table(summary).set_index("method").error_k
    paper, as_given, refined = error[list(MISMEASURED)]
    assert paper > 1.5 * error[EQUATION_2] and as_given > 3 * refined > 3 * error[MULTIBAND]
    assert not {*tables.channel_errors(summary).variant.values} & MISMEASURED.keys()


def test_the_opening_says_how_many_channels_each_method_harms(summary):
    harmed = tables.method_table(summary).set_index("method").channels_harmed
    said = " ".join(tables.findings(summary).statement)
    counts = [int(count) for count in re.findall(r"harms (\d+) channel", said)]
    assert counts == harmed[[EQUATION_2, MULTIBAND, DEFAULTS, LEARNED]].tolist()
    assert counts[2] > 100 and counts[1] == 0
    assert "harm" not in " ".join(tables.findings(summary.drop_vars("error")).statement)


def test_no_figure_draws_psfs_learned_from_the_scored_granule(summary):
    assert {LEARNED, DEFAULTS} <= set(tables.method_table(summary).method)
    drawn = {*tables.channel_errors(summary).variant.values, *tables.seam_spreads(summary).method}
    assert MULTIBAND in drawn
    assert not drawn & {LEARNED, DEFAULTS}
    ways = variants(Options(psf="preflight.nc", orientation="flip-scan"), Path("pooled.nc"))
    assert ways.pop(DEFAULTS) == Options()
    assert all(way.psf_as_given for way in ways.values())
    assert (ways[LEARNED].psf, ways[LEARNED].orientation) == (Path("pooled.nc"), "as-given")


def test_a_flight_summary_without_the_newer_variables_is_drawn(summary):
    old = summary.drop_vars(["error", "consistency", "psfs", "drawn", "pair_noise", "edge_noise"])
    old = old.drop_sel(variant=[DEFAULTS, *MISMEASURED])
    assert len(plots.draw_errors(tables.channel_errors(old), "").axes) == 5
    figure = plots.draw_overlaps_and_edges(tables.seam_spreads(old), "")
    assert any(
        label.get_text().startswith("M-09 and M-08, 852") for label in figure.axes[0].get_yticklabels()
    )
    assert tables.method_table(old).error_k.isna().all()


def test_harm_is_counted_over_usable_channels():
    error = (("variant", "channel"), [[0.3, 0.0, 0.1], [0.0, 0.02, 9.0]])
    spread = (("variant", "pair"), [[3.0, 4.0], [1.0, np.nan]])
    summary = xr.Dataset(
        {"error": error, "reconstruction_residual": error, "pair_spread": spread, "edge_spread": spread,
         "usable": ("channel", [1, 1, 0])},
        coords={"variant": ["none", "some"]},
    )  # fmt: skip
    table = tables.method_table(summary)
    assert table.channels_harmed.tolist() == [0, 1]
    assert table.overlapping_pairs_k.tolist() == [3.5355, 1.0]
