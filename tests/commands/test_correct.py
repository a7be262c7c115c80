"""`airsmodis correct`, as a user meets it."""

import contextlib
import os
import pty
import shutil
import subprocess
import sys

import netCDF4
import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.psf import read_psf


@pytest.fixture
def folder(cloudy, tmp_path):
    return shutil.copytree(cloudy.files.airs.parent, tmp_path / "my granules")


def words(folder, *more):
    airs = next(folder.glob("AIRS*"), folder / "AIRS.hdf")
    return [str(word) for word in ("correct", airs, "--modis", folder, "-o", folder / "out.nc", *more)]


def test_the_output_has_the_listed_variables_and_is_the_functions_result(folder, cloudy):
    assert main(words(folder, "--method", "Multiband")) == 0
    with netCDF4.Dataset(folder / "out.nc") as file:
        assert file["radiance"].dimensions == ("scan", "footprint", "channel")
        assert file["channel_quality"].dimensions == ("scan", "channel")
        assert file["channel"][0] == 1
        assert file["correction_flag"].flag_meanings.split()[0] == "corrected"
        assert {"modis_radiance", "modis_bt_std", "latitude", "centroid_track", "fit_r2"} < set(
            file.variables
        )
        assert (file.pointing, file.format_version, file.modis_collection) == ("fit", 1, "6.1")
        assert "SIMULATED" in file.data_origin
    written = xr.load_dataset(folder / "out.nc")
    returned = airsmodis.correct(cloudy.files.airs, cloudy.files.modis, method="multiband")
    xr.testing.assert_equal(written.drop_vars("time"), returned.drop_vars("time"))
    # Granule 124 starts 123 x 6 minutes after 00:05:31, less eight leap seconds.
    assert abs(written.time[0, 0] - np.datetime64("2014-05-01T12:23:23")) < np.timedelta64(1, "ms")
    window = written.radiance.sel(channel=slice(740, 800)).mean("channel")
    assert np.median(written.modis_radiance / window) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
def test_results_do_not_depend_on_the_number_of_threads(cloudy, monkeypatch):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(cloudy.correct(method="multiband", psf="learn", pointing="fit"))
    xr.testing.assert_identical(*results)


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(folder):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "airsmodis", *words(folder)],
        stderr=theirs,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"},
    )
    os.close(theirs)
    shown = b""
    with os.fdopen(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
        while chunk := terminal.read(4096):
            shown += chunk
    assert process.wait() == 0
    assert b"Resampling MODIS" in shown


def truncate(folder, pattern):
    path = next(folder.glob(pattern))
    path.write_bytes(path.read_bytes()[:100000])


def flipped_tophats(folder, case):
    write_product(
        read_psf(case.ancillary["tophats"])[:, ::-1].drop_vars("track_offset").to_dataset(), folder / "p.nc"
    )
    return ["--psf", folder / "p.nc"]


BAD = {
    "AIRS.hdf": lambda folder, _: next(folder.glob("AIRS*")).unlink(),
    "AIRS.2014": lambda folder, _: truncate(folder, "AIRS*"),
    "MYD021KM": lambda folder, _: truncate(folder, "MYD021KM*"),
    "MYD03": lambda folder, _: next(folder.glob("MYD03*")).unlink(),
    "--channel-properties": lambda *_: ["--psf", "model"],
    "wrong shape": lambda folder, _: ["--psf", folder / "truth.nc"],
    "'sideways' is not known": lambda *_: ["--orientation", "sideways"],
    "--orientation flip-track ": flipped_tophats,
    "one of the inputs": lambda folder, _: ["--psf", folder / "out.nc"],
    "not a folder that can be written": lambda folder, _: ["-o", folder / "truth.nc" / "out.nc"],
}


@pytest.mark.parametrize("named", BAD)
def test_bad_input_is_named_and_leaves_no_output(folder, cloudy, named, capsys):
    more = BAD[named](folder, cloudy) or []
    before = set(folder.iterdir())
    assert main(words(folder, *more)) == 2
    assert named in capsys.readouterr().err
    assert set(folder.iterdir()) == before


def test_the_function_names_a_mistyped_choice(cloudy):
    with pytest.raises(airsmodis.InputError, match=r"method: 'multi' .* paper or multiband"):
        airsmodis.correct(cloudy.files.airs, cloudy.files.modis, method="multi")
