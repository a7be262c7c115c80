from datetime import date

import numpy as np
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.timing import airs_granule_start
from airsmodis.simulation.writers.airs import write_airs

DAY = date(2010, 3, 4)


def granule(folder, mirror=-20.0, **changes):
    """The counts of view n are 1000 + n."""
    ones = np.ones(CHANNELS)
    arrays = {
        "input_space_counts.mean": 1000 + np.outer([3, 4, 1, 2], ones),
        "input_space_counts.dev": np.full((4, CHANNELS), 20.0),
        "CalFlag": np.zeros((9, CHANNELS), np.uint8),
        "Gain": 0.01 * ones,
        "NeN": 0.2 * ones,
        "nominal_freq": np.linspace(650, 2660, CHANNELS),
    } | changes
    attributes = {"start_Time": np.float64(airs_granule_start(DAY, 1))}
    if mirror is not None:
        attributes["input_scan_mirror_temp.mean"] = np.float32(mirror)
    return write_airs(folder, "L1B", DAY, 1, {k: v for k, v in arrays.items() if v is not None}, attributes)


@pytest.mark.parametrize("mirror", [-20.0, 253.15])
def test_views_are_put_in_order_and_the_mirror_in_kelvin(tmp_path, mirror):
    views = read_space_views(granule(tmp_path, mirror)).isel(sample=0)
    assert views.counts.values[:, 0].tolist() == [1001, 1002, 1003, 1004]
    assert float(views.mirror_temperature_k) == pytest.approx(253.15)
    assert (int(views.scans), int(views.moon), views.attrs["simulated"]) == (9, 0, 1)
    assert views.time.values == np.datetime64("2010-03-04T00:05:24")


def test_another_order_can_be_stated(tmp_path):
    views = read_space_views(granule(tmp_path), (2, 3, 4, 1))
    assert views.counts.values[0, :, 0].tolist() == [1002, 1003, 1004, 1001]


def test_a_gain_in_counts_per_radiance_is_inverted(tmp_path):
    views = read_space_views(granule(tmp_path, Gain=np.full(CHANNELS, 100.0)))
    np.testing.assert_allclose(views.gain, 0.01)


def test_fill_and_flags(tmp_path):
    flags, gain = np.zeros((9, CHANNELS), np.uint8), np.full(CHANNELS, 0.01)
    flags[3, 5], flags[4, 6], flags[0, 7], gain[8] = 16, 32, 4, -9999
    views = read_space_views(granule(tmp_path, CalFlag=flags, Gain=gain)).isel(sample=0)
    assert np.flatnonzero(views.counts.isnull().any("view")).tolist() == [5, 6]
    assert np.flatnonzero(views.gain.isnull()).tolist() == [8]
    assert views.moon == 1


@pytest.mark.parametrize("step", [0.0, 100.0, 3000.0])
def test_a_dc_restore_keeps_its_channels_with_a_noise_that_covers_it(tmp_path, step):
    """Every scan's counts, with the step between the second and the third view of scan 41."""
    counts = np.random.default_rng(0).normal(1000, 20, (135, 4, CHANNELS))
    counts.reshape(-1, CHANNELS)[4 * 40 + 2 :, 274:] += step
    flags = np.zeros((135, CHANNELS), np.uint8)
    flags[40, 274:] = 8
    fields = {"input_space_counts.mean": counts.mean(axis=0), "input_space_counts.dev": counts.std(axis=0)}
    views = read_space_views(granule(tmp_path, CalFlag=flags, **fields)).isel(sample=0)
    assert views.counts.notnull().all()
    np.testing.assert_allclose(views.nen[:274], 0.2)
    np.testing.assert_allclose(views.nen[274:].median(), 0.01 * np.hypot(20, step / np.sqrt(135)), rtol=0.03)
    error = (
        (views.counts.sel(view=1) - views.counts.sel(view=4)) * views.gain / (views.nen * np.sqrt(2 / 135))
    )
    assert np.sqrt((error**2).mean()) < 1.05


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"input_space_counts.mean": None}, "lacks input_space_counts.mean"),
        ({"Gain": None, "mirror": None}, "lacks Gain, input_scan_mirror_temp.mean"),
        ({"mirror": -9999.0}, "no mirror temperature"),
        ({"Gain": np.full(CHANNELS, 1e-5)}, "not in radiance per count"),
    ],
)
def test_what_makes_no_sense_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_space_views(granule(tmp_path, **changes))


def test_the_reference_granule_has_no_space_views(reference):
    with pytest.raises(InputError, match="lacks input_space_counts"):
        read_space_views(next(reference.glob("AIRS*.hdf")))
