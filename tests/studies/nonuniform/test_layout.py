import numpy as np
import pytest

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.collocation.earth import east_north_km
from airsmodis.collocation.grids import build_grids
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.instrument.psf import STEP_DEG, aperture
from airsmodis.studies.nonuniform.layout import (
    describe_ground,
    half_maximum_outline,
    scan_pattern,
)


def test_local_positions_cross_the_date_line_and_the_pole():
    # A tenth of a degree is 11.13 km along the equator, and 11.17 km along a meridian at the pole.
    np.testing.assert_allclose(east_north_km(0, -179.95, (0, 179.95)), [11.13, 0], atol=0.01)
    np.testing.assert_allclose(east_north_km(89.95, 180, (89.95, 0)), [0, 11.17], atol=0.01)


def test_the_outline_of_a_disc_is_its_edge():
    radius_deg = np.hypot(*(half_maximum_outline(aperture(field_stop=False)) - 19)) * STEP_DEG
    np.testing.assert_allclose(radius_deg, 0.55, atol=0.01)


@pytest.mark.slow
def test_the_ground_layout_of_the_reference_case(reference):
    airs = read_l1b(next(reference.glob("AIRS*.hdf")), channels=[776])
    grids = build_grids(airs)
    outline = scan_pattern(grids, np.tile(aperture(field_stop=False), (90, 1, 1))).values
    assert np.ptp(outline[1, 44], axis=0) == pytest.approx([13.5, 13.5], rel=0.03)
    assert np.ptp(outline[1, 89], axis=0) == pytest.approx([41, 21.5], rel=0.06)
    assert outline[1, 0, :, 0].max() < -750
    assert outline[2, 44, :, 1].mean() == pytest.approx(18, rel=0.03)  # 8/3 s at 6.75 km/s

    ground = describe_ground(airs, read_overlapping_modis(airs, reference), grids, 15, 60, 1)
    assert np.abs(ground["grid_position"][19, 19]).max() < 0.5
    assert ground["modis_position"].shape == (40, 40, 2)
    assert np.abs(ground["modis_position"].mean(["window_row", "window_column"])).max() < 4
