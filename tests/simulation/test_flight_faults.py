"""The attitude error against closed forms, and the unflagged noise against its stated distributions."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import read_product
from airsmodis.instrument import airs
from airsmodis.simulation import orbit
from airsmodis.simulation.airs_l1b import measure
from airsmodis.simulation.airs_view import footprint_times, lines_of_sight, pointing_deg
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Faults, Settings

ANGLE_DEG = airs.scan_angles_deg()
COS, SIN = np.cos(np.radians(ANGLE_DEG)), np.sin(np.radians(ANGLE_DEG))


@pytest.mark.parametrize(
    ("faults", "scan", "track"),
    [
        ({"pointing": (0.03, -0.02)}, 0.03, -0.02),
        ({"attitude": (0.1, 0, 0)}, -0.1, 0),
        ({"attitude": (0, 0.1, 0)}, 0, 0.1 * COS),
        ({"attitude": (0, 0, 0.1)}, 0, -0.1 * SIN),
        ({"scan_scale_error": 0.002}, 0.002 * ANGLE_DEG, 0),
    ],
    ids=["offset", "roll", "pitch", "yaw", "scale"],
)
def test_each_term_has_its_first_order_form(faults, scan, track):
    along_scan, along_track = pointing_deg(ANGLE_DEG, Faults(**{"pointing": (0, 0)} | faults))
    assert along_scan == pytest.approx(scan, abs=1e-4)
    assert along_track == pytest.approx(track, abs=1e-4)


def test_a_large_attitude_error_is_a_true_rotation():
    roll, pitch, yaw = 5, -10, 20
    faults = Faults(pointing=(0, 0), jitter=0, attitude=(roll, pitch, yaw))
    tai93 = footprint_times(7e8, 2)
    frame = orbit.satellite_frame(tai93)
    body = np.stack([frame.forward, frame.right, frame.down], axis=-1)
    axes = lines_of_sight(tai93, Settings(faults=faults))[1] @ body
    rotation = Rotation.from_euler("ZYX", [yaw, pitch, roll], degrees=True)
    for axis, nominal in enumerate(
        [(0 * SIN, SIN, COS), (0 * SIN, COS, -SIN), (1 + 0 * SIN, 0 * SIN, 0 * SIN)]
    ):
        assert axes[1, :, axis] == pytest.approx(rotation.apply(np.transpose(nominal)), abs=1e-12)


def test_a_granule_records_its_pointing_and_keeps_its_geolocation(simulate):
    faults = {"attitude": [0.02, 0.05, -0.08], "scan_scale_error": 0.001}
    plain, turned = (simulate(modis=False, faults=each).airs for each in ({}, faults))
    truth = read_product(turned.parent / "truth.nc")
    assert truth.pointing_scan.values == pytest.approx(0.03 - 0.02 + 0.001 * ANGLE_DEG, abs=2e-4)
    assert truth.pointing_track.values == pytest.approx(0.015 + 0.05 * COS + 0.08 * SIN, abs=2e-4)
    assert (truth.pointing_scan_deg, truth.pointing_track_deg) == pytest.approx((0.01, 0.065), abs=1e-4)
    plain, turned = read_l1b(plain), read_l1b(turned)
    assert plain.latitude.equals(turned.latitude)
    assert abs((plain.radiance - turned.radiance) / plain.nen).max() > 5


def added_noise(scans, **faults):
    """(scan, footprint, channel) in NeN: measurements with the faults, minus the same without."""
    table, results = channels(), []
    for settings in (Settings(faults=Faults(**faults)), Settings()):
        radiance, random = np.zeros((scans, airs.FOOTPRINTS, airs.CHANNELS), "f4"), np.random.default_rng(0)
        results.append((radiance, [measure(line, table, 2, random, settings) for line in radiance]))
    (faulty, flags), (plain, plain_flags) = results
    assert np.array_equal(flags, plain_flags)
    return np.nan_to_num((faulty - plain) / table.nen)


def test_spikes_have_their_rate_and_sizes():
    noise = added_noise(5, spike_rate=0.005)
    spikes = noise[noise != 0]
    assert spikes.size / noise.size == pytest.approx(0.005, rel=0.06)
    assert 5.7 < abs(spikes).min() < abs(spikes).max() < 301
    assert np.median(abs(spikes)) == pytest.approx(2 / (1 / 6 + 1 / 300), rel=0.05)
    assert np.mean(spikes > 0) == pytest.approx(0.5, abs=0.03)


def test_only_the_named_channels_are_noisy_or_pop():
    popping = np.flatnonzero(channels().usable)[1000:1200]
    noise = added_noise(10, noisy_channels=[776], popping_channels=popping + 1)
    assert not np.delete(noise, [775, *popping], axis=2).any()
    assert np.hypot(noise[..., 775].std(), 1) == pytest.approx(4, rel=0.07)
    last = noise[:, -1, popping]
    assert np.mean(last != 0) == pytest.approx(0.1, abs=0.02)
    assert last[last != 0].std() == pytest.approx(8, rel=0.15)


def test_module_noise_is_shared_within_a_module_alone():
    table = channels()
    some = np.flatnonzero(table.usable)[::20]
    noise = added_noise(10, module_noise=0.6).reshape(-1, airs.CHANNELS)[:, some]
    same_module = table.module[some, None] == table.module[some]
    assert np.cov(noise.T) == pytest.approx(0.36 * same_module, abs=0.07)
