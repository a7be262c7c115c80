"""What other programs need of our netCDF files: CF, the attributes for discovery, and joining in xarray."""

import json
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from airsmodis.commands.cli import main
from airsmodis.formats.products.netcdf import read_product, write_product
from tests.archive.conftest import isolate
from tests.formats.version8_files import as_version8, version8_name, write_version8

# Prints the messages of the checks that a file fails. The checker's own script reports only a score.
CHECK = """
import json, sys
from compliance_checker.suite import CheckSuite
suite = CheckSuite()
suite.load_all_available_checkers()
failures = {}
for path in sys.argv[1:]:
    [(groups, errors)] = suite.run_all(suite.load_dataset(path), ["cf:1.10"]).values()
    assert groups
    failed = [group for group in groups if group.value[0] < group.value[1]]
    failures[path] = [f"{group.name}: {group.msgs}" for group in failed] + list(map(repr, errors.items()))
print(json.dumps(failures))
"""
COMMANDS = {
    "paper": "correct {airs} --psf model --channel-properties {table}",
    "multiband": "correct {airs} --method multiband --compress",
    "version 8": "correct {eight} --method multiband --pointing nominal",
    "copy of version 8": "correct {eight} --method multiband --format l1b",
    "collocation": "collocate {airs} --pixels",
    "collocation of version 8": "collocate {eight} --pointing nominal",
    "learn": "learn {airs}",
}


@pytest.mark.slow
def test_every_netcdf_output_passes_the_cf_checker_offline(
    cloudy, simulated_ancillary, tmp_path, monkeypatch
):
    pytest.importorskip("compliance_checker", reason="it is installed only on Linux for x86-64")
    granule = as_version8(cloudy.files.airs).sortby("wnum")[["rad", "nedn", "obs_time_tai93", "lat", "lon"]]
    granule.attrs |= {"Conventions": "CF-1.10", "title": "SIMULATED", "history": "so that it passes too"}
    for name in ("rad", "obs_time_tai93"):
        granule[name].attrs["coordinates"] = "lat lon"
    granule.obs_time_tai93.attrs["units"] = "s"
    eight = write_version8(granule, tmp_path / version8_name(cloudy.files.airs))
    inputs = {"airs": cloudy.files.airs, "eight": eight, "table": simulated_ancillary["channel_properties"]}
    outputs = [str(tmp_path / f"{name}.nc") for name in COMMANDS]
    for command, output in zip(COMMANDS.values(), outputs, strict=True):
        words = [word.format(**inputs) for word in command.split()]
        assert main([*words, "--modis", *map(str, cloudy.files.modis), "-o", output]) == 0

    attempts = isolate(monkeypatch, tmp_path)
    checked = subprocess.run([sys.executable, "-c", CHECK, *outputs], stdout=subprocess.PIPE, check=True)
    assert json.loads(checked.stdout) == {output: [] for output in outputs}
    assert not attempts.exists()


def swath(longitude, **attributes):
    place = ("scan", "footprint")
    time = np.array([["2014-05-01T12:00:01.5", "NaT", "2014-05-01T12:06"]], "datetime64[ns]")
    return xr.Dataset(
        {"radiance": (place, np.ones((1, 3))), "correction_flag": (place, np.zeros((1, 3), "u1"))},
        {"latitude": (place, [[-3, np.nan, 7]]), "longitude": (place, [longitude]), "time": (place, time)},
        {"Conventions": "CF-1.10", "title": "A swath", **attributes},
    )


@pytest.mark.parametrize(
    ("longitude", "bounds"),
    [([20, 99, -5], (-5, 20)), ([-170, 0, 175], (175, -170)), ([350, 0, 10], (-10, 10))],
    ids=["plain", "date line", "from 0 to 360"],
)
def test_the_bounds_for_discovery(tmp_path, longitude, bounds):
    write_product(swath(longitude), tmp_path / "out.nc")
    about = read_product(tmp_path / "out.nc").attrs
    assert (about["geospatial_lon_min"], about["geospatial_lon_max"]) == bounds
    assert (about["geospatial_lat_min"], about["geospatial_lat_max"]) == (-3, 7)
    assert (about["time_coverage_start"], about["time_coverage_duration"]) == (
        "2014-05-01T12:00:01.500Z",
        "PT358.500S",
    )


def test_a_swath_round_the_pole_has_every_longitude(tmp_path):
    dataset = swath([0, 0, 0]).isel(footprint=[0] * 90)
    dataset["longitude"].values[0] = np.arange(-178, 180, 4)
    write_product(dataset, tmp_path / "out.nc")
    about = read_product(tmp_path / "out.nc").attrs
    assert (about["geospatial_lon_min"], about["geospatial_lon_max"]) == (-180, 180)


def test_writing_leaves_the_dataset_alone_and_may_be_repeated(tmp_path):
    dataset = swath([1, 2, 3], simulated=1)
    write_product(dataset, tmp_path / "once.nc")
    assert dataset.identical(swath([1, 2, 3], simulated=1))
    once = read_product(tmp_path / "once.nc")
    write_product(once, tmp_path / "twice.nc")
    assert read_product(tmp_path / "twice.nc").identical(once)
    assert once.Conventions == "CF-1.10, ACDD-1.3"
    assert once.summary.startswith("SIMULATED. A swath")
    kinds = [once[name].coverage_content_type for name in ("radiance", "correction_flag", "time")]
    assert kinds == ["physicalMeasurement", "qualityInformation", "coordinate"]
