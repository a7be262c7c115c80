from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import absent
from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.channels import channels
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import load_tables
from airsmodis.studies.boresight import tables
from airsmodis.studies.boresight.differences import (
    channel_images,
    matching_channels,
    misregistration_k,
    pair_samples,
    proportion,
    statistics,
)
from airsmodis.studies.boresight.figures.images import plot_difference
from airsmodis.studies.boresight.figures.offsets import plot_against_offset, plot_gradients
from airsmodis.studies.boresight.findings import findings
from airsmodis.studies.boresight.scene_noise import ground_km, offset_deg

PAIR = (760, 774)


@pytest.fixture
def sloping():
    """Two channels 0.04 degrees apart, with 0.2 K of noise each, over gradients of 2 K/km RMS."""
    random, wavenumber = np.random.default_rng(3), np.array([900.0, 912.0])
    bt = 280 + random.normal(0, 0.2, (100, 90, 2))
    bt[..., 0] += random.normal(0, 2, (100, 90)) * ground_km(0.04)
    airs = xr.Dataset(
        {
            "radiance": (("scan", "footprint", "channel"), planck(wavenumber, bt)),
            "state": (("scan", "footprint"), np.zeros((100, 90))),
            "nen": ("channel", 0.2 * planck_slope(wavenumber, 280)),
        },
        coords={"channel": list(PAIR), "wavenumber": ("channel", wavenumber)},
        attrs={"granule": "2005-01-14.200"},
    )
    alignment = xr.Dataset(
        {
            "centroid_deg": (("source", "channel", "axis"), [[[0, 0], [0.024, 0.032]]]),
            "cij": (("channel", "other_channel"), np.eye(2)),
        },
        coords={"source": ["tophats"], "channel": list(PAIR), "other_channel": list(PAIR)},
    )
    return airs, alignment


def test_a_known_gradient_is_recovered_and_bad_footprints_are_left_out(sloping):
    airs, alignment = sloping
    airs.state[0], airs.radiance[0], airs.radiance[1, :5, 0] = 2, 1e4, -1
    images = channel_images(airs, PAIR)
    samples = tables.named_samples(images, [images, images, absent("2005-01-31.001", "no file")], PAIR)
    table = tables.gradient_table(samples, alignment, PAIR)
    assert table.footprints.tolist() == [8905, 0, 2 * 8905, 0]
    assert table.noise_k[0] == pytest.approx(0.2 * 2**0.5, rel=0.01)
    assert table.noise_free_gradient_k_per_km[2] == pytest.approx(2, rel=0.03)
    assert table.gaussian_k[0] == pytest.approx(table.spread_k[0], rel=0.03)
    assert table.gradient_k_per_km[[1, 3]].isna().all()
    figure, histogram = plot_gradients(samples, 0.04)
    published_sigma = 1.3 * 705 * np.tan(np.radians(0.04))
    peak = figure.axes[0].lines[0].get_ydata().max()
    assert peak == pytest.approx(1 / (published_sigma * np.sqrt(2 * np.pi)))
    assert histogram.iloc[:, 1].sum() * histogram.difference_k.diff().mean() == pytest.approx(1, abs=0.002)


def test_one_wild_footprint_leaves_a_days_gaussian_equivalent_budget_alone(sloping):
    airs, alignment = sloping
    airs.radiance[5, 5, 0] = 1e3
    images = channel_images(airs, PAIR)
    gradients = tables.gradient_table(tables.named_samples(images, [images], PAIR), alignment, PAIR)
    alignment = alignment.assign(outlier=(("source", "channel"), [[False, False]]))
    budget = tables.budget_table(images, alignment, PAIR, tables.budget_spreads(gradients))
    gradient = budget.set_index("quantity").loc["gradient_k_per_km"]
    expected = np.hypot(2, 0.2 * 2**0.5 / ground_km(0.04))
    assert gradient["day 2005-01-14, Gaussian-equivalent"] == pytest.approx(expected, rel=0.03)
    assert gradient["day 2005-01-14"] > 2 * expected
    both = {
        "granule": [pair_samples(images, PAIR)[:, :9]],
        "day 1": [np.array([[-1.0] * 9, [0] * 9])],
        "day 2": [np.array([[3.0] * 9, [0] * 9])],
    }
    assert tables.typical_scatter(both)["gaussian_k"] == 2


def test_a_corrected_subset_is_matched_by_channel_number(sloping):
    airs, _ = sloping
    corrected = airs[["radiance"]].sel(channel=[774]).assign(correction_flag=airs.state)
    bt = channel_images(airs, PAIR, corrected).bt
    assert bt.sel(stage="corrected", channel=760).isnull().all()
    np.testing.assert_array_equal(*bt.sel(channel=774))


def test_a_channel_that_had_no_psf_is_not_shown_as_corrected(sloping):
    airs, _ = sloping
    flags = {"flag_meanings": "l2_ignore no_psf", "flag_masks": np.uint8([64, 128])}
    quality = (("scan", "channel"), np.tile(np.uint8([128, 64]), (100, 1)), flags)
    corrected = airs[["radiance"]].assign(correction_flag=airs.state, channel_quality=quality)
    assert channel_images(airs, PAIR, corrected).bt.sel(stage="corrected").count(
        ["scan", "footprint"]
    ).values.tolist() == [0, 9000]


def test_the_gradient_is_also_given_at_the_papers_offset_and_only_that_is_judged(sloping):
    airs, alignment = sloping
    alignment = alignment.assign(
        outlier=(("source", "channel"), [[False, False]]), l2_ignore=("channel", [0, 0])
    )
    rows = findings(channel_images(airs, PAIR), alignment, [PAIR], {"spread_k": 0.6, "gaussian_k": 0.5})[:2]
    assert rows.this_run.tolist() == pytest.approx([0.6 / 0.443, 0.6 / 0.492], abs=0.002)
    assert rows.verdict.tolist() == ["agrees", "not tested"]


def test_the_injected_scatter_is_that_of_the_ideal_correction(sloping):
    airs, _ = sloping
    ideal = planck(airs.wavenumber.values, np.array([280.0, 280.0])) - airs.radiance
    expected = np.hypot(2 * ground_km(0.04), 0.2 * np.sqrt(2))
    assert misregistration_k(airs, xr.Dataset({"ideal_correction": ideal}), PAIR) == pytest.approx(
        expected, rel=0.02
    )


def test_without_a_correction_its_figures_say_so(sloping):
    airs, alignment = sloping
    images = channel_images(airs, PAIR)
    figure, _ = plot_difference(images, PAIR, 0.04, "corrected", 1.0)
    assert figure.axes[0].texts[0].get_text() == "No footprint has a value"
    pairs, no_matches = (tables.pair_table(images, alignment, each) for each in ([PAIR], []))
    figure, data = plot_against_offset(pairs, no_matches, 774, "corrected")
    figure.draw_without_rendering()
    assert data.largest_k.notna().tolist() == [True, False]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """One cloudy scene through the channels' own PSFs, the same corrected, and through identical PSFs."""
    folder, settings = tmp_path_factory.mktemp("boresight"), Settings(short_scans=9)
    ancillary = write_ancillary(folder, settings)
    spectra = load_tables(ancillary["tables"])
    own, same = (
        simulate_granule(
            "2014-05-01.124",
            folder / name,
            replace(settings, identical_tophats=alike),
            modis=not alike,
            tables=spectra,
        )
        for name, alike in (("own", False), ("same", True))
    )
    corrected = airsmodis.correct(own.airs, own.modis, psf=ancillary["tophats"])
    return read_l1b(own.airs), corrected, read_l1b(same.airs)


@pytest.mark.slow
def test_differences_grow_in_proportion_to_offset(simulated):
    matched = matching_channels(simulated[0], 774)
    images = channel_images(simulated[0], [774, *matched])
    offset = offset_deg(channels().centroid[773], channels().centroid[np.array(matched) - 1])
    size = np.array([statistics(pair_samples(images, (774, other)))["scene_k"] for other in matched])
    assert len(matched) > 15
    assert np.sqrt(np.mean((size - proportion(offset, size) * offset) ** 2)) < 0.2 * size.mean()
    assert np.corrcoef(offset, size)[0, 1] > 0.9


@pytest.mark.slow
def test_the_corrected_spread_is_that_of_identical_psfs(simulated):
    own, corrected, same = simulated
    images = channel_images(own, PAIR, corrected)
    before, after = (
        statistics(pair_samples(images, PAIR, stage))["spread_k"] for stage in ("l1b", "corrected")
    )
    ideal = statistics(pair_samples(channel_images(same, PAIR), PAIR))["spread_k"]
    assert before > 1.5 * ideal
    assert after == pytest.approx(ideal, rel=0.15)
