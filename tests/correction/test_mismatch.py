"""Scans that are wrong, but carry no failure code."""

import numpy as np
import pytest

from airsmodis.correction.flags import Flag
from tests.correction.cases import rms

pytestmark = pytest.mark.slow

SPOILT = {
    "displaced": lambda radiance: np.roll(radiance, 200, axis=-1),
    "slightly displaced": lambda radiance: np.roll(radiance, 4, axis=-1),
    "low": lambda radiance: 0.7 * radiance,
    "slightly high": lambda radiance: 1.02 * radiance,
}


@pytest.fixture(scope="module")
def clean(cloudy):
    return cloudy.correct(method="multiband", psf="learn")


def with_wrong_scans(case, spoil, count, bands=slice(None)):
    """MODIS with `count` scans spoilt, and the rows from each AIRS scan's centre to the nearest of them."""
    modis, first = case.modis.copy(deep=True), case.pixel_under(4, 45)[0] // 10 * 10
    rows = (bands, slice(first, first + 10 * count))
    modis.radiance.values[rows] = SPOILT[spoil](modis.radiance.values[rows])
    centre = np.array([[case.pixel_under(scan, 45)[0]] for scan in range(case.airs.sizes["scan"])])
    return modis, np.maximum(first - centre, centre - (first + 10 * count - 1)).ravel()


def error_ratio(case, corrected, clean):
    """The error in the footprints that were corrected, over that of the `clean` result in the same ones."""
    return rms(case.errors(corrected)[1]) / rms(
        case.errors(clean.assign(correction_flag=corrected.correction_flag))[1]
    )


@pytest.mark.parametrize(
    ("spoil", "count"), [("displaced", 3), ("slightly displaced", 2), ("low", 1), ("slightly high", 2)]
)
def test_the_footprints_under_wrong_modis_scans_are_flagged(cloudy, clean, spoil, count):
    modis, distance = with_wrong_scans(cloudy, spoil, count)
    corrected = cloudy.correct(modis=modis, method="multiband", psf="learn")
    flag = corrected.correction_flag.values
    assert (flag[distance <= 0, 45] == Flag.SCAN_MISMATCH).all()
    assert not flag[distance > 25].any()
    np.testing.assert_array_equal(
        corrected.radiance.values[flag != 0], cloudy.airs.radiance.values[flag != 0]
    )
    assert error_ratio(cloudy, corrected, clean) < 1.3
    assert corrected.pointing_track_deg == pytest.approx(clean.pointing_track_deg, abs=0.002)


def test_the_papers_method_flags_them_too(cloudy):
    modis, distance = with_wrong_scans(cloudy, "low", 2)
    flag = cloudy.correct(modis=modis).correction_flag.values
    assert (flag[distance <= 0, 45] == Flag.SCAN_MISMATCH).all()
    assert not flag[distance > 25].any()


def test_a_scan_that_is_wrong_in_another_band_counts_as_a_failure_of_that_band(cloudy):
    modis, _ = with_wrong_scans(cloudy, "displaced", 1, bands=11)
    failed = modis.assign(radiance=modis.radiance.where(modis.radiance == cloudy.modis.radiance))
    corrected, expected = (cloudy.correct(modis=each, method="multiband") for each in (modis, failed))
    assert not corrected.correction_flag.any()
    assert error_ratio(cloudy, corrected, expected) < 1.1


@pytest.mark.parametrize(("km", "with_satellite"), [(2, False), (5, True), (60, False)])
def test_an_airs_scan_with_wrong_positions_is_flagged(cloudy, clean, km, with_satellite):
    airs = cloudy.airs.copy(deep=True)
    airs.latitude[4] += km / 111
    airs.satellite_latitude[4] += with_satellite * km / 111
    corrected = cloudy.correct(airs, method="multiband", psf="learn")
    flag = corrected.correction_flag.values
    assert flag[4].all() and not np.delete(flag, 4, axis=0).any()
    assert error_ratio(cloudy, corrected, clean) < 1.2
