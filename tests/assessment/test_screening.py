"""Unflagged spikes and noise must not move the verdict, and real errors must."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.assessment.consistency import Consistency, keep_l1b
from airsmodis.assessment.details import by_contrast
from airsmodis.assessment.verdict import judge
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import read_product
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Faults, Settings
from tests.assessment.granules import simulated

NOISY = [129, 275, 606, 771, 1104, 1370, 2262]  # at the modules' ends, where the pairs are
FAULTS = Faults(spike_rate=0.001, noisy_channels=NOISY, popping_channels=[*range(5, 2378, 12)])


@cache
def clean():
    """The granule and its truth."""
    return read_l1b(simulated().airs), read_product(simulated().airs.parent / "truth.nc")


@pytest.fixture(scope="module")
def spiky(tmp_path_factory):
    settings = Settings(faults=FAULTS)
    return read_l1b(
        simulate_granule("2014-05-01.124", tmp_path_factory.mktemp("spiky"), settings, 8, False).airs
    )


def measured(airs, correction=None):
    """The measures of a granule, and its radiances with a correction: by default the ideal one."""
    truth = clean()[1]
    correction = truth.ideal_correction.values if correction is None else correction
    return Consistency(keep_l1b(airs), truth.scene_std.values), airs.radiance.values + correction


def test_the_screen_finds_what_was_put_in(spiky):
    airs = clean()[0]
    before, kept = keep_l1b(airs), keep_l1b(spiky)
    assert np.isin(NOISY, before.channels + 1).sum() >= 5
    assert set(before.channels + 1) & set(NOISY) <= set(before.channels + 1) - set(kept.channels + 1)
    added = abs((spiky.radiance - airs.radiance) / airs.nen).values[..., kept.channels]
    assert (added > 12).sum() > 30
    assert np.isnan(kept.radiance[added > 12]).mean() > 0.95
    unflagged = (airs.channel_quality.values[:, None, kept.channels] == 0) & (added == 0)
    assert np.isnan(kept.radiance[unflagged]).mean() < 2e-4


def test_errors_at_cloud_edges_are_not_screened():
    airs, truth = clean()
    kept = keep_l1b(airs)
    error = abs(truth.ideal_correction / airs.nen).values[..., kept.channels]
    large = (error > 8) & (airs.channel_quality.values[:, None, kept.channels] == 0)
    assert large.sum() > 200
    assert np.isnan(kept.radiance[large]).mean() < 0.005


def test_the_verdict_and_its_curves_stay(spiky):
    expected, found = measured(clean()[0]), measured(spiky)
    assert judge(*found).before_k == pytest.approx(judge(*expected).before_k, rel=0.1)
    assert judge(*found).after_k == pytest.approx(judge(*expected).after_k, rel=0.1)
    assert by_contrast(*found).after_k.values == pytest.approx(by_contrast(*expected).after_k.values, rel=0.2)


def test_a_reversed_correction_is_worse_despite_spikes(spiky):
    assert judge(*measured(spiky, -clean()[1].ideal_correction.values)).outcome == "worse"


@pytest.mark.parametrize("channels", [slice(769, 936), 2253], ids=["a module", "one channel"])
def test_harm_to_three_footprints_is_worse_even_if_it_looks_like_spikes(spiky, channels):
    consistency, radiance = measured(spiky, 0)
    scan, footprint = np.divmod(consistency.rough[:3], 90)
    radiance[scan, footprint, channels] *= 1.5 if isinstance(channels, slice) else 10
    assert judge(consistency, radiance).outcome == "worse"


@pytest.mark.filterwarnings("error")
def test_fill_values_and_a_lack_of_noise_estimates_leave_the_screen_working(spiky):
    airs = spiky.copy(deep=True).assign(nen=xr.full_like(spiky.nen, np.nan))
    first, second = keep_l1b(clean()[0]).channels[[20, 40]]
    airs.radiance.values[2] = airs.radiance.values[:4, :, first] = np.nan
    airs.radiance.values[5, 7, second] = 1e6
    kept = keep_l1b(airs)
    assert np.isnan(kept.radiance[5, 7, kept.channels == second]).item()
    assert np.isnan(kept.radiance[4:]).mean() < 0.02


@pytest.mark.slow
def test_spikes_in_the_rich_case(shared, tmp_path):
    def verdict(case):
        airs_file = next(case.glob("AIRS*.hdf"))
        return airsmodis.assess(airsmodis.correct(airs_file, case, method="multiband"), airs_file)

    rich = shared / "cases" / "rich"
    flaws = [sys.executable, shared / "tools" / "add_flaws.py", rich, tmp_path / "case", "--only", "spikes"]
    subprocess.run(flaws, check=True)
    expected, found = verdict(rich), verdict(tmp_path / "case")
    assert (found.before_k, found.after_k) == pytest.approx((expected.before_k, expected.after_k), rel=0.08)
