"""On loopback, with granules assembled from what Jülich's reader made of the real ones."""

import subprocess
from datetime import date

import numpy as np
import pytest
import xarray as xr

from airsmodis.commands.cli import main
from airsmodis.commands.flight import files
from airsmodis.commands.flight.comparison import compare
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.simulation.writers.airs import write_airs
from tests.archive.conftest import loopback_only, nasa  # noqa: F401
from tests.archive.server import answer

FIRST, SECOND = files.GRANULES


@pytest.fixture(scope="module")
def assembled(shared, tmp_path_factory):
    """Channel 1291 and the one spectrum are the real ones. Elsewhere Elliott's channels alone have values."""
    folder, source = tmp_path_factory.mktemp("assembled"), shared / "data/airs"
    orbit, table = np.loadtxt(source / "orbit.tab").reshape(135, 90, 5), np.loadtxt(source / "qual.tab")
    image = xr.load_dataset(source / "pert.nc", decode_timedelta=False)
    filled = np.array([760, 774, 844, 857, 1247, 1291, 2254, 2282]) - 1
    for index, name in enumerate(files.GRANULES):
        part, nu = image.isel(NTRACK=slice(135 * index, 135 * (index + 1))), table[filled, 5]
        kelvin = part.bt_8mu.values[..., None].astype(float)
        kelvin = kelvin + 1e-3 * (1290 - filled) * np.gradient(kelvin, axis=0) / 20
        radiances = np.zeros((135, 90, 2378), "f4")
        radiances[..., filled] = 1.19104259e-5 * nu**3 / np.expm1(1.43877506 * nu / kelvin)
        if index == 0:
            radiances[60, 44] = 1e3 * table[:, 6]
        arrays = {
            "radiances": radiances,
            "Latitude": part.lat.values,
            "Longitude": part.lon.values,
            "Time": part.time.values + 220838400,
            "state": np.zeros((135, 90), "i4"),
            "sat_lon": orbit[:, 0, 1],
            "sat_lat": orbit[:, 0, 2],
            "nominal_freq": table[:, 5],
            "ExcludedChans": table[:, 9].astype("u1"),
            "CalChanSummary": table[:, 10].astype("u1"),
            "CalFlag": np.tile(table[:, 11].astype("u1"), (135, 1)),
        }
        write_airs(folder, "L1B", date(2003, 1, 12), 166 + index, arrays, {}).rename(folder / name)
    return folder


@pytest.fixture
def server(nasa, shared, assembled):  # noqa: F811
    for name, (source, _) in files.REFERENCES.items():
        nasa.tables[f"{files.TESTS}/{source}/{name}"] = (shared / "data/airs" / name).read_bytes()
    for name in files.GRANULES:
        nasa.tables[f"{files.TESTS}/data/{name}"] = (assembled / name).read_bytes()
    return nasa


def flight_check(server, folder):
    return main(["flight-check", "-o", str(folder), "--base-url", server.base_url])


@pytest.mark.slow
def test_the_pins_are_those_stated(shared):
    stated = (shared / "data/README.md").read_text()
    assert all(f"`{name}` | {pin}" in stated for name, pin in files.GRANULES.items())
    assert f"slcs-jsc/airs, {files.TESTS.split('/')[2]}" in stated


@pytest.mark.slow
def test_the_whole_check_passes_and_downloads_once(server, assembled, tmp_path, monkeypatch, capsys):
    for name in files.GRANULES:
        pin = subprocess.check_output(["git", "hash-object", assembled / name], text=True).strip()
        monkeypatch.setitem(files.GRANULES, name, pin)
    assert flight_check(server, tmp_path / "my check") == 0
    listed = capsys.readouterr().out.partition("paste this list")[2]
    assert listed.count("PASS") == 10 and listed.endswith("All 10 checks passed\n")
    assert "SIMULATED" in listed and "chunks of (1, 4, 2378)" in listed and str(tmp_path) not in listed
    assert len(list(tmp_path.glob("my check/figures/*.png"))) == 10
    requests = server.seen("tables")
    assert len(requests) == 5 and not any("Authorization" in headers for headers in requests)
    files.fetch_all(tmp_path / "my check", server.base_url)
    assert len(server.seen("tables")) == 5


@pytest.mark.slow
def test_another_file_than_the_pinned_one_fails(server, shared, tmp_path, capsys):
    other = next((shared / "data/airs").glob("*AMSU*")).read_bytes()
    server.tables[f"{files.TESTS}/data/{FIRST}"] = server.tables[f"{files.TESTS}/data/{SECOND}"] = other
    assert flight_check(server, tmp_path) == 1
    listed = capsys.readouterr().out
    assert f"FAIL  {FIRST} has the blob id" in listed and f"FAIL  reading {SECOND}: it has no field" in listed
    assert listed.endswith("4 of 4 checks FAILED\n") and str(tmp_path) not in listed


def test_a_file_that_cannot_be_had(server, tmp_path, capsys):
    server.fail("tables", answer(404))
    assert flight_check(server, tmp_path) == 2
    assert f"orbit.tab another way and put it in {tmp_path}" in capsys.readouterr().err


@pytest.mark.slow
def test_each_comparison_notices_one_wrong_value(shared, assembled):
    granules = [read_l1b(assembled / name) for name in files.GRANULES]
    for granule, name, place, change, noticed in [
        (1, "latitude", (5, 5), 1e-6, "footprint positions"),
        (1, "tai93", (5, 5), 1e-3, "times"),
        (0, "satellite_latitude", 7, 2e-3, "satellite positions"),
        (1, "radiance", (5, 5, 1290), 0.01, "image of channel 1291"),
        (1, "state", (5, 5), 1, "image of channel 1291"),
        (0, "radiance", (60, 44, 2300), 1e-4, "one spectrum"),
        (0, "radiance", (60, 44, 0), np.nan, "one spectrum"),
        (0, "wavenumber", 3, 0.01, "wavenumbers"),
        (0, "channel_quality", (60, 0), 4, "its flags"),
    ]:
        values = granules[granule][name].values
        kept = values[place]
        values[place] += change
        failed = [check.text for check in compare(granules, shared / "data/airs") if not check.passed]
        assert len(failed) == 1 and failed[0].startswith(f"{noticed}: 1 of")
        values[place] = kept
