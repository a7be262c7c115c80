"""The simulator's files: names, marks, reproducibility, and the settings that make them."""

import json
import os
import subprocess
import sys
from dataclasses import asdict
from datetime import date
from pathlib import Path

import numpy as np
import pytest
import yaml

from airsmodis.archive.overlap import find_modis
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.airs.l1c import read_l1c
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.simulation import orbit, scene
from airsmodis.simulation.airs_view import lines_of_sight
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import build_tables, load_tables, radiances
from tests.simulation.reading import cartesian, modis_of, stored

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]


def test_every_file_is_marked(granule, ancillary):
    folders = (granule.airs.parent, ancillary["tophats"].parent)
    files = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    assert len(files) == 6 + 27
    assert [path.name for path in files if not is_simulated(path)] == []


def test_the_same_bytes_from_another_process_with_two_threads(tmp_path, simulate, ancillary):
    """That process also shows that the simulator loads none of the code that it is to test."""
    script = f"""
import sys
from airsmodis.simulation import ancillary, granule, settings, tables
loaded = tables.load_tables({str(ancillary["tables"])!r})
granule.simulate_granule("2014-05-01.148", {str(tmp_path / "a b")!r}, settings.Settings(), 1, tables=loaded)
tested = ("airsmodis.collocation", "airsmodis.correction", "airsmodis.instrument.psf")
sys.exit([name for name in sys.modules if name.startswith(tested)] or 0)
"""
    threads = {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", script], check=True, env=os.environ | threads)
    for path in simulate().paths:
        assert path.read_bytes() == (tmp_path / "a b" / path.name).read_bytes(), path.name
    assert np.array_equal(load_tables(ancillary["tables"]).modis, build_tables({}).modis)


def test_a_shorter_granule_is_the_start_of_a_longer_one_and_a_seed_changes_it(simulate, l1b):
    def noise_units(files):
        return np.nanmax(abs(read_l1b(files.airs).radiance[0] - l1b.radiance[0]) / l1b.nen)

    assert noise_units(simulate(modis=False)) <= 0.25
    assert noise_units(simulate(modis=False, seed=1)) > 10


def test_collection_7_holds_the_same_radiances(simulate):
    old, new = simulate(), simulate(modis_collection=7)
    assert [path.suffix for path in new.modis] == [".nc", ".nc"]
    assert modis_of(new, [31]).radiance.equals(modis_of(old, [31]).radiance)


def test_modis_files_are_cut_at_five_minutes_and_cover_the_granule(simulate):
    files = simulate("2002-09-06.240", 13)  # starts at 23:59:26
    assert files.airs.name.startswith("AIRS.2002.09.06.240.L1B.AIRS_Rad.v5.")
    assert [path.name[-35:-22] for path in files.modis] == 2 * ["A2002249.2355"] + 2 * ["A2002250.0000"]
    l1b, imager = read_l1b(files.airs, ()), modis_of(files, [31])
    assert len(find_modis([files.airs.parent], l1b.start_tai93, l1b.end_tai93)) == 2
    assert np.diff(imager.scan_tai93) == pytest.approx(1.4772, abs=1e-5)
    corners = cartesian(l1b.latitude, l1b.longitude)[[0, 0, -1, -1], [0, -1, 0, -1]]
    ends = cartesian(imager.latitude[[0, -1]], imager.longitude[[0, -1]]).reshape(-1, 3)
    assert np.linalg.norm(corners[:, None] - ends, axis=-1).min() > 25


@pytest.mark.parametrize(("number", "terminator"), [("113", True), ("124", False)])
def test_day_and_night(simulate, number, terminator):
    l1b = read_l1b(simulate(f"2014-05-01.{number}", modis=False).airs, ())
    assert l1b.solar_zenith.min() < 88
    assert (l1b.solar_zenith.max() > 92) == terminator
    assert l1b.satellite_zenith.values[0, [0, 44]] == pytest.approx([57.2, 0.6], abs=0.7)


def test_flags_and_properties_agree_with_the_radiances(granule, l1b, truth, ancillary):
    table = read_channel_properties(ancillary["channel_properties"])
    assert np.array_equal(table.l2_ignore == 0, truth.scored == 1)
    assert np.array_equal(np.isnan(l1b.radiance).any(("scan", "footprint")), table.quality == 4)
    assert not l1b.channel_quality.values[:, table.l2_ignore == 0].any()
    assert set(table.quality.values[stored(granule.airs, "CalFlag").any(axis=0)]) == {3}
    tophats, alive = read_psf(ancillary["tophats"]), table.quality.values != 4
    for offset, name in (("scan_offset", "centroid_x"), ("track_offset", "centroid_y")):
        centroid = (tophats * tophats[offset]).sum(("scan_offset", "track_offset"))
        assert centroid.values[alive] == pytest.approx(table[name].values[alive], abs=6e-5)


def observed_mean(l1b):
    """The scene along each footprint's central ray."""
    tai93, world = l1b.tai93.values, scene.make_world(0, date(2014, 5, 1), Settings().scene)
    position, axes = lines_of_sight(tai93, Settings())
    sun = orbit.sun_direction(tai93.ravel())
    return scene.sample(world, position.reshape(-1, 3), axes.reshape(-1, 3, 3), np.eye(1, 3), sun)[:, 0]


def test_l1c_replaces_bad_channels_and_keeps_the_psf_error(granule, l1b, truth):
    native, l1c = read_l1c(granule.l1c, native=True), read_l1c(granule.l1c)
    assert (np.diff(native.wavenumber) > 0).all()
    assert np.isfinite(native.radiance).all()
    reason, usable = l1c.synth_reason.values, truth.scored.values == 1
    # What is kept changes only by the move to the fixed grid, which is the slope times the shift.
    moved = np.where(reason == 0, l1c.radiance - l1b.radiance, np.nan)[..., usable]
    tables, samples = build_tables({}), observed_mean(l1b)
    expected = radiances(samples, tables.fixed_grid[..., :2378] - tables.airs).mean(axis=0)[usable]
    nen = l1b.nen.values[usable]
    kept = np.isfinite(moved).mean(axis=(0, 1)) > 0.99
    assert abs(expected / nen).max() > 0.5
    # Rounding L1C can take up to an eighth of the noise.
    assert abs((np.nanmean(moved[..., kept], axis=(0, 1)) - expected[kept]) / nen[kept]).max() < 0.15
    assert np.isin(reason[..., usable], (9, 10, 11, 12)).mean() < 0.05
    # Outliers are the large PSF errors.
    error = abs(truth.ideal_correction.values) / l1b.nen.values
    assert np.median(error[np.isin(reason, (9, 10, 11, 12))]) > 5
    # Dead channels and gaps in the window read like their neighbours.
    kelvin = brightness_temperature(native.wavenumber.values, native.radiance.values)[truth.scene_std < 1]
    window = (native.wavenumber > 895) & (native.wavenumber < 915)
    filled = (native.synth_reason > 0).all(("scan", "footprint"))
    assert (window & filled).sum() > 10
    step = np.median(kelvin[:, window & filled], axis=1) - np.median(kelvin[:, window & ~filled], axis=1)
    assert abs(step).max() < 0.5
    assert abs(l1c.inhomogeneity.values[truth.scene_std < 1]).max() < 0.84
    # It repairs the misregistered channel 776, and leaves the sound module M-09 alone.
    left = (l1c.radiance - l1b.radiance - truth.ideal_correction).sel(channel=776)
    assert left.std() < 0.35 * truth.ideal_correction.sel(channel=776).std()
    assert np.isin(reason[..., 441:608], (9, 10, 11, 12)).mean() < 0.02


def test_settings_have_the_schemas_keys_and_defaults():
    def defaults(node):
        return {
            key: defaults(each) if "properties" in each else each["default"]
            for key, each in node["properties"].items()
        }

    section = defaults(yaml.safe_load((ROOT / "config/schema/simulation.yaml").read_text()))
    ours = asdict(Settings())
    assert set(section) == set(ours)
    assert set(section["faults"]) == set(ours["faults"])
    section["polarization"] = section["ageing"] = {}  # their defaults are in the schema alone
    assert json.dumps(asdict(Settings.from_config(section))) == json.dumps(ours)


@pytest.mark.parametrize(
    ("granule", "scans", "section", "message"),
    [
        ("2005-01-14.10S075E-night", 1, {}, "cannot choose by place"),
        ("2014-05-01.241", 1, {}, "from 1 to 240"),
        ("2014-05-01.001", 136, {}, "1 to 135"),
        ("2014-05-01.001", 0, {}, "1 to 135"),
        ("2014-05-01.001", 1, {"scene": {"clouds": 1}}, "simulation.scene.clouds"),
        ("2014-05-01.001", 1, {"faults": {"modis_shifts": {"26": 1}}}, "not a MODIS thermal band"),
        ("2014-05-01.001", 1, {"faults": {"modis_blur": 0.5}}, "Use 0 to 0.4"),
        ("2014-05-01.001", 1, {"modis_collection": 6}, "Use 6.1 or 7"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, granule, scans, section, message):
    with pytest.raises(InputError, match=message):
        simulate_granule(granule, tmp_path, Settings.from_config(section), scans)
    assert not list(tmp_path.iterdir())
