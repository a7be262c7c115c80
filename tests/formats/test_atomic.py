import errno
import resource
import signal
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from airsmodis.formats.atomic import OutputError, atomic_path
from airsmodis.formats.products.netcdf import write_product

NOISE = np.random.default_rng(0).random(40_000)

WRITER = """
import signal, sys, threading
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.unfinished import stop_on_signals

signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, getattr(signal, sys.argv[2]))
threading.Thread(target=threading.Event().wait).start()  # an exception would wait for this for ever
with stop_on_signals(), atomic_path(sys.argv[1]) as partial:
    partial.write_text("half")
    print(flush=True)
    sys.stdin.read()
"""


@contextmanager
def half_written(path, hangup="SIG_DFL"):
    command = [sys.executable, "-c", WRITER, path, hangup]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def size_limit(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def write_text(path, text="new"):
    with atomic_path(path) as partial:
        partial.write_text(text)


def write_csv(path):
    with atomic_path(path) as partial:
        pd.Series(NOISE).to_csv(partial)


@pytest.mark.parametrize("write", [write_csv, lambda path: write_product(xr.Dataset({"x": NOISE}), path)])
def test_a_full_disk_is_one_line_and_keeps_the_old_file(tmp_path, write):
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(OutputError, match=f"^{path}: .*no space[^\n]*$"), size_limit(100_000):
        write(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_quota_is_named_and_a_bug_is_not_disguised(tmp_path):
    with pytest.raises(OutputError, match="quota"), atomic_path(tmp_path / "out"):
        raise OSError(errno.EDQUOT, "")
    with pytest.raises(ZeroDivisionError), atomic_path(tmp_path / "out"):
        raise ZeroDivisionError
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_run_and_leaves_nothing(tmp_path, number):
    with half_written(tmp_path / "out.nc") as process:
        process.send_signal(number)
        assert process.wait(30) == 128 + number
    assert not list(tmp_path.iterdir())


def test_nohup_is_respected(tmp_path):
    with half_written(tmp_path / "out.nc", hangup="SIG_IGN") as process:
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == 128 + signal.SIGTERM


@pytest.mark.parametrize("name", ["out [1].nc", "n" * 252 + ".nc"])
def test_a_rerun_removes_a_killed_runs_partial_file_but_not_a_live_ones(tmp_path, name):
    path = tmp_path / name
    with half_written(path):
        live = set(tmp_path.iterdir())
        write_text(path)
        assert set(tmp_path.iterdir()) == live | {path}
    assert len(live) == 2
    write_text(path)
    assert list(tmp_path.iterdir()) == [path]
