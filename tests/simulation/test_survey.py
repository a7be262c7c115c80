"""The survey is a cheaper look at the same Earth, through the same instruments."""

from datetime import date

import numpy as np
import pytest

from airsmodis.instrument.modis import band_temperature
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.survey import survey
from airsmodis.simulation.tables import build_tables
from tests.simulation.reading import cartesian, modis_of

pytestmark = pytest.mark.slow


def test_a_surveyed_scan_is_the_granules_where_the_scene_is_uniform(granule, l1b, truth):
    sounder, imager = survey(date(2014, 5, 1), [147 * 135 + 3, 155 * 135], Settings(), build_tables({}))
    assert sounder.descending.values.tolist() == [True, False]
    assert sounder.latitude.values[0] == pytest.approx(l1b.latitude.values[3], abs=1e-5)
    uniform, usable = truth.scene_std.values[3] < 1, truth.scored.values == 1
    assert uniform.sum() > 3
    noise = ((sounder.radiance.values[0] - l1b.radiance.values[3]) / l1b.nen.values)[uniform][:, usable]
    assert noise.std() == pytest.approx(2**0.5, rel=0.15)
    assert abs(noise.mean()) < 0.5  # the two PSFs differ, and the scenes vary by up to 1 K

    whole = modis_of(granule, [31, 36])
    first = 10 * abs(whole.scan_tai93.values - imager.scan_tai93.values[0]).argmin()
    whole, part = whole.isel(row=slice(first, first + 50)), imager.isel(row=slice(50)).sel(band=[31, 36])
    assert abs(part.latitude - whole.latitude).max() < 0.002
    assert np.array_equal(np.isnan(part.radiance), np.isnan(whole.radiance))
    difference = np.subtract(*(band_temperature(31, each.radiance.values[0]) for each in (part, whole)))
    assert abs(np.median(difference)) < 0.005
    assert np.median(abs(difference)) < 0.2
    ends = cartesian(part.latitude[[0, -1]], part.longitude[[0, -1]]).reshape(-1, 3)
    centres = cartesian(sounder.latitude[0], sounder.longitude[0])
    assert np.linalg.norm(centres[:, None] - ends, axis=-1).min() > 15
