"""`airsmodis correct FILES... -o FOLDER/`."""

import errno
import logging
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
import weakref

import pytest
import xarray as xr

from airsmodis.api import Corrector
from airsmodis.commands import batch, outputs, products
from airsmodis.commands.cli import main
from airsmodis.formats.products.corrected import corrected_attributes
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings

pytestmark = pytest.mark.slow

FIRST, SECOND = "2014-05-01.124", "2014-05-01.130"


@pytest.fixture(scope="module")
def two_granules(simulated_ancillary, tmp_path_factory):
    folder = tmp_path_factory.mktemp("two")
    for granule in (FIRST, SECOND):
        simulate_granule(granule, folder / granule, Settings(), 2)
    shutil.copy(simulated_ancillary["channel_properties"], folder / "table.anc")
    return folder


@pytest.fixture
def data(two_granules, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(two_granules, tmp_path / "my data"))
    return tmp_path / "my data"


@pytest.fixture
def computed(monkeypatch):
    """Stands in for the arithmetic, and lists the granules that reach it."""
    granules = []

    def correct(_, granule):
        granules.append(granule.airs.attrs["granule"])
        return xr.Dataset(attrs={"airs_file": granule.airs.attrs["file_name"], "modis_files": "MYD"})

    monkeypatch.setattr(Corrector, "correct", correct)
    return granules


def words(*more, inputs=(FIRST, SECOND), output="out/"):
    quick = ["--psf", "model", "--psf-as-given", "--channel-properties", "table.anc", "--pointing", "nominal"]
    return ["correct", *map(str, inputs), "--modis", FIRST, SECOND, "-o", output, *quick, *more]


def one(data, pattern):
    return min(data.glob(pattern))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def edit_in_place(path):
    """Change the last byte, but neither the size nor the date."""
    before, content = path.stat(), path.read_bytes()
    path.write_bytes(content[:-1] + (b" " if content[-1:] != b" " else b"\n"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_killed_batch_rerun_gives_a_clean_runs_bytes(data):
    assert main(words("--format", "l1b", output="clean")) == 0
    clean = contents(data / "clean")
    assert set(clean) == {f"{path.stem}.corrected.hdf" for path in data.glob("2014*/AIRS*.hdf")}

    with subprocess.Popen([sys.executable, "-m", "airsmodis", *words("--format", "l1b")]) as process:
        while process.poll() is None and not list(data.glob("out/.*.partial.hdf")):
            time.sleep(0.001)
        process.kill()
    assert main(words("--format", "l1b")) == 0
    assert contents(data / "out") == clean


def test_history_is_a_command_that_makes_the_same_file(data, monkeypatch):
    assert main(words("--compress")) == 0
    output = one(data, "out/*.130.*")
    monkeypatch.chdir(SECOND)
    shutil.copy(data / "table.anc", ".")
    command = corrected_attributes(output)["history"]
    assert main([*shlex.split(command)[1:], "-o", "again.nc"]) == 0
    assert (data / SECOND / "again.nc").read_bytes() == output.read_bytes()


def reprocess(data):
    path = one(data, f"{SECOND}/MYD03*")
    shutil.copy(path, path.with_name(".".join([*path.name.split(".")[:4], "2030001000000.hdf"])))


def edit_code(data, patch, name):
    patch.setattr(
        outputs,
        "LIBRARY",
        shutil.copytree(outputs.LIBRARY, data / "library", ignore=shutil.ignore_patterns("__pycache__")),
    )
    with (data / "library" / name).open("a") as stream:
        stream.write("# an edit\n")


def zero_a_block(path):
    with path.open("r+b") as stream:
        stream.seek(path.stat().st_size // 3)
        assert any(stream.read(64))
        stream.seek(-64, os.SEEK_CUR)
        stream.write(bytes(64))


CHANGES = {
    "nothing": (lambda data, _: None, []),
    "only a date": (lambda data, _: one(data, f"{FIRST}/AIRS*").touch(), []),
    "AIRS": (lambda data, _: edit_in_place(one(data, f"{FIRST}/AIRS*")), [FIRST]),
    "MODIS": (lambda data, _: edit_in_place(one(data, f"{SECOND}/MYD021KM*")), [SECOND]),
    "a newer MODIS file": (lambda data, _: reprocess(data), [SECOND]),
    "the table": (lambda data, _: edit_in_place(data / "table.anc"), [FIRST, SECOND]),
    "an option": (lambda *_: ["--geometry", "paper"], [FIRST, SECOND]),
    "the release": (lambda _, patch: patch.setattr(batch, "__version__", "9"), [FIRST, SECOND]),
    "the code": (lambda data, patch: edit_code(data, patch, "instrument/planck.py"), [FIRST, SECOND]),
    "a study's code": (lambda data, patch: edit_code(data, patch, "studies/__init__.py"), []),
    "an output's last byte": (lambda data, _: edit_in_place(one(data, "out/*.130.*")), [SECOND]),
    "an output cut short": (lambda data, _: os.truncate(one(data, "out/*.124.*"), 100), [FIRST]),
}


@pytest.mark.parametrize("changed", CHANGES)
def test_a_rerun_redoes_just_what_changed(data, computed, monkeypatch, changed):
    assert main(words()) == 0
    computed.clear()
    change, redone = CHANGES[changed]
    assert main(words(*change(data, monkeypatch) or [])) == 0
    assert computed == redone


def test_bad_granules_are_reported_and_the_rest_go_on(data, computed, capsys):
    damaged = one(data, f"{FIRST}/AIRS*")
    os.truncate(damaged, 100_000)
    assert main(words(inputs=["absent.hdf", FIRST, SECOND])) == 1
    assert computed == [SECOND]
    said = capsys.readouterr().err
    assert "1 corrected, 0 skipped as up to date, 2 failed" in said
    assert f"failed: {FIRST}/{damaged.name}" in said
    assert main(words(inputs=[FIRST])) == 2


@pytest.mark.parametrize("storage", [[], ["--compress"], ["--format", "l1b"]], ids=str)
def test_an_output_with_a_block_of_zeros_is_written_again(data, storage):
    assert main(words(*storage, inputs=[FIRST])) == 0
    whole = contents(data / "out")
    zero_a_block(one(data, "out/*"))
    assert main(words(*storage, inputs=[FIRST])) == 0
    assert contents(data / "out") == whole


def test_finished_outputs_stop_nothing(data, computed, monkeypatch, capsys):
    assert main(words(inputs=[FIRST])) == 0
    finished = one(data, "out/*").relative_to(data)
    protected = [finished]
    monkeypatch.setattr(
        os, "access", lambda path, mode: path not in protected
    )  # permissions do not bind root
    (data / "out/mine.corrected.nc").write_text("of a granule that is gone")
    assert main(words(inputs=[FIRST, SECOND, *data.glob("out/*")])) == 0
    assert computed == [FIRST, SECOND]

    assert main(words("--geometry", "paper")) == 1
    assert computed[2:] == [SECOND]
    assert f"(the earlier {finished} stays, unchecked)" in capsys.readouterr().err
    protected.append(data / "out")
    assert main(words(inputs=[FIRST])) == 0


@pytest.mark.parametrize("earlier", ["{}", "mine.hdf"])
def test_a_superseded_output_is_named(data, computed, monkeypatch, capsys, earlier):
    monkeypatch.setattr(outputs, "corrected_attributes", lambda path: {"granule": FIRST})
    first = one(data, f"{FIRST}/AIRS*")
    later = first.with_name(re.sub(r"\.G\d\d", ".G30", first.name))
    first = first.rename(first.with_name(earlier.format(first.name)))
    assert main(words()) == 0
    assert "uperseded" not in capsys.readouterr().err
    shutil.copy(first, later)
    assert main(words()) == 0
    said = capsys.readouterr().err
    assert "Superseded: 1 " in said
    assert f"superseded: out/{first.stem}.corrected.nc, by {later.stem}.corrected.nc" in said


def test_what_was_not_used_counts_in_the_summary_and_the_status(data, computed, capsys):
    (data / FIRST / "software.tar").touch()
    assert main(words()) == 0
    assert "0 failed. Not used: 1 " in capsys.readouterr().err
    (data / FIRST / "122").symlink_to("/unmounted")
    assert main(words()) == 1
    said = capsys.readouterr().err
    assert "Not used: 2 " in said and f"not used: {FIRST}/122" in said


def test_it_needs_no_terminal(data):
    command = shlex.join([sys.executable, "-m", "airsmodis", *words(inputs=[FIRST])])
    assert subprocess.run(f"{command} <&- >&- 2>&-", shell=True).returncode == 0
    assert corrected_attributes(one(data, "out/*"))["granule"] == FIRST


def test_a_full_disk_ends_the_batch_and_blames_no_granule(data, computed, monkeypatch, capsys, caplog):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail)
    assert main(words()) == 2
    assert "no space is left on the disk" in capsys.readouterr().err
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]
    assert not contents(data / "out")


def test_no_more_than_two_granules_are_held(data, computed, monkeypatch):
    source, read, held, most = one(data, f"{SECOND}/AIRS*"), products.read_granule, [], []
    for day in range(2, 7):
        source.with_name(source.name.replace("05.01", f"05.0{day}")).symlink_to(source)

    def watched(*arguments):
        granule = read(*arguments)
        held.append(weakref.ref(granule.airs))
        most.append(sum(reference() is not None for reference in held))
        return granule

    monkeypatch.setattr(products, "read_granule", watched)
    assert main(words(inputs=[SECOND])) == 0
    assert len(most) == 6
    assert max(most) <= 2


def test_what_the_output_path_means(data, computed, capsys):
    first, second = one(data, f"{FIRST}/AIRS*"), one(data, f"{SECOND}/AIRS*")
    assert main(words(inputs=[first], output="new/")) == 0
    assert (data / "new" / f"{first.stem}.corrected.nc").is_file()
    before = sorted(data.rglob("*"))
    for inputs, output, more, said in [
        ([first, second], "out.nc", [], "there are 2 granules"),
        ([second], str(first), ["--format", "l1b"], "would be lost"),  # -o AIRS*.hdf
        ([first], str(one(data, f"{FIRST}/MYD03*")), ["--format", "l1b"], "would be lost"),
        ([first], first.name, ["--format", "l1b"], "taken for NASA's"),
        ([first], "out.nc", ["--format", "l1b"], "says netCDF"),
        ([first], "table.anc", [], "one of the inputs"),
        (["a/granule.hdf", "b/granule.hdf"], "out/", [], "would both be written"),
    ]:
        assert main(words(*more, inputs=inputs, output=output)) == 2
        assert said in capsys.readouterr().err
    assert sorted(data.rglob("*")) == before
