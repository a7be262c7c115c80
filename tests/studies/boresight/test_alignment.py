import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.psf import OFFSETS_DEG, aperture
from airsmodis.studies.boresight import published, tables
from airsmodis.studies.boresight.alignment import (
    coregistration,
    extrapolate_past_stop,
    find_outliers,
    offsets_note,
    summarise_alignment,
)
from airsmodis.studies.boresight.figures.alignment import plot_tophat
from airsmodis.studies.boresight.scene_noise import gradient_k_per_km, offset_deg


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("pair_offset_deg", 0.036),
        ("pair_offset_m", 450),
        ("pair_noise_k", 0.25),
        ("gradient_k_per_km", 1.3),
        ("scene_noise_k", 0.36),
        ("scene_noise_3x3_k", 0.12),
    ],
)
def test_the_papers_inputs_give_the_papers_figures(name, printed):
    assert tables.published_budget()[name] == pytest.approx(printed, rel=0.1)


def test_the_overlapping_pair_and_a_pair_without_offset():
    assert offset_deg(published.CENTROID_DEG[2254], published.CENTROID_DEG[2282]) == pytest.approx(
        0.12, abs=0.005
    )
    assert np.isnan(gradient_k_per_km(0.3, 0.0))


def test_coregistration_of_boxes_is_their_overlap():
    boxes = np.zeros((4, 39, 39))
    boxes[0, 5:15, 5:15], boxes[1, 5:15, 7:17], boxes[2, 20:30, 20:30] = 1, 3, 1
    cij = coregistration(boxes)
    np.testing.assert_allclose(cij[:3, :3], [[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]], atol=1e-12)
    assert np.isnan(cij[3]).all()


def test_outliers_do_not_hide_one_another():
    centroid = np.random.default_rng(0).uniform(-0.02, 0.02, (500, 2))
    centroid[7, 0], centroid[8, 1], centroid[9, 0], centroid[10] = 3.0, -0.1, 0.1, np.nan
    assert np.flatnonzero(find_outliers(centroid)).tolist() == [7, 8, 9]


def test_a_tilt_is_carried_past_the_field_stop():
    tilt = 1 + 0.5 * OFFSETS_DEG
    np.testing.assert_allclose(extrapolate_past_stop(aperture() * tilt), aperture(False) * tilt, atol=1e-12)


def test_the_extrapolation_keeps_what_was_measured_inside_the_stop():
    tophat = aperture() * (1 + 0.3 * np.cos(20 * OFFSETS_DEG))[:, None]
    middle = np.s_[10:29, 15:24]
    assert np.ptp(extrapolate_past_stop(tophat)[middle] / tophat[middle]) < 1e-9


@pytest.fixture(scope="module")
def real(shared, reference):
    """The first 800 channels of the reference tophats, and of the real channel properties."""
    first = {"channel": slice(800)}
    properties = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")
    return read_psf(reference / "tophats.nc").isel(first), properties.isel(first)


def test_the_reference_tophats_have_the_listed_centroids(real):
    alignment = summarise_alignment(*real, 774)
    centroid = alignment.centroid_deg.sel(channel=[760, 774])
    np.testing.assert_allclose(centroid, [[[-0.0072, -0.0347], [0.018, -0.0834]]] * 2, atol=0.002)
    assert tables.pair_offset(alignment, (760, 774)) == pytest.approx(0.0548, abs=0.002)
    assert "not measured" in plot_tophat(alignment, "before_stop")[0].axes[0].get_title()


def test_the_papers_x_stands_beside_the_tables_x(shared):
    """In both pairs, the step between the two channels must point the same way in the paper and the table."""
    table = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")
    for pair in ((760, 774), (2254, 2282)):
        printed = np.subtract(*(published.CENTROID_DEG[channel] for channel in pair))
        listed = (
            -table[["centroid_x", "centroid_y"]]
            .sel(channel=list(pair))
            .diff("channel")
            .to_array()
            .values[:, 0]
        )
        assert np.sign(printed).tolist() == np.sign(listed).tolist()
        assert printed[0] == pytest.approx(listed[0], rel=0.2)


def test_learned_tophats_do_not_stand_for_pre_flight_ones(real):
    tophats, properties = (each.isel(channel=slice(755, 780)) for each in real)
    alike = tophats.copy(data=np.broadcast_to(aperture(), tophats.shape))
    learned = xr.Dataset(
        {f"centroid_{axis}_uncertainty": ("channel", np.full(25, 0.004)) for axis in ("scan", "track")}
    )
    truth = xr.Dataset(
        {"centroid_scan": 2 * properties.centroid_x, "centroid_track": 2 * properties.centroid_y}
    )
    alignment = summarise_alignment(alike, properties, 1, learned=learned, truth=truth)
    offsets = [tables.pair_offset(alignment, (760, 774), source) for source in (None, "tophats", "injected")]
    assert offsets == pytest.approx([0.0548, 0, 0.1097], abs=1e-4)
    assert "v6.8.1, epoch 2003-11-19" in offsets_note(alignment)
    assert (tables.centroid_table(alignment).query("source == 'tophats'").scan_uncertainty_deg == 0.004).all()


def test_the_count_against_the_specification_by_hand():
    cij = [[1, 0.995, 0.96, 1], [0.995, 1, 0.85, 1], [0.96, 0.85, 1, 1], [1, 1, 1, 1]]
    alignment = xr.Dataset(
        {
            "cij": (("channel", "other_channel"), cij),
            "l2_ignore": ("channel", [0, 0, 0, 1]),
            "centroid_deg": (("source", "channel", "axis"), [[[0, 0], [0, -0.021], [0, 0.023], [1, 1]]]),
        },
        coords={"source": ["tophats"], "channel": [1, 2, 3, 4]},
    )
    table = tables.specification_table(alignment)
    assert (table.meeting.tolist(), table.tested.tolist()) == ([1, 1, 2, 2, 2], [3] * 5)


def test_measured_and_in_flight_responses_are_named_as_such(real):
    tophats, properties = (each.isel(channel=slice(5)) for each in real)
    alignment = summarise_alignment(
        tophats.expand_dims(footprint=90), properties, 2, raw=xr.ones_like(tophats)
    )
    assert (alignment.before_stop == 1).all()
    titles = [plot_tophat(alignment, name)[0].axes[0].get_title() for name in ("before_stop", "after_stop")]
    assert titles == ["Channel 2 without the field stop", "Channel 2 in flight, at nadir"]
    with pytest.raises(InputError, match="tophat_channel"):
        summarise_alignment(tophats.where(tophats.channel != 2), properties, 2)
