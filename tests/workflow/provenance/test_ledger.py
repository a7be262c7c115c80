import hashlib
import os
import subprocess

import pytest

from airsmodis.errors import InputError
from airsmodis.workflow.provenance import ledger as module
from airsmodis.workflow.provenance.context import git_state
from airsmodis.workflow.provenance.copy import copy_workflow
from airsmodis.workflow.provenance.ledger import Ledger


@pytest.fixture
def hashed(monkeypatch):
    paths, real = [], module.sha256_of
    monkeypatch.setattr(module, "sha256_of", lambda path: paths.append(path) or real(path))
    return paths


def test_a_large_source_is_hashed_once_until_it_changes(tmp_path, hashed):
    path = tmp_path / "granule.hdf"
    for count, content in enumerate((bytes(2 << 20), b"x" * (2 << 20)), 1):
        path.write_bytes(content)
        os.utime(path, (count, count))
        for _ in range(3):
            assert Ledger(tmp_path / "run").describe(path)["sha256"] == hashlib.sha256(content).hexdigest()
        assert len(hashed) == count


def test_a_large_product_is_hashed_once_though_snakemake_touches_it(tmp_path, hashed):
    path, ledger = tmp_path / "product.bin", Ledger(tmp_path)
    path.write_bytes(bytes(2 << 20))
    step = ledger.add_step({"inputs": [], "outputs": [ledger.describe(path, written=True)]})
    os.utime(path, (path.stat().st_mtime + 5,) * 2)
    assert Ledger(tmp_path).describe(path)["step"] == step
    assert hashed == [path]


def test_a_chain_deeper_than_pythons_stack_is_followed(tmp_path):
    ledger, step = Ledger(tmp_path), None
    for _ in range(1500):
        step = ledger.add_step({"inputs": [{"step": step}, {"step": step}], "outputs": []})
    assert len(list(Ledger(tmp_path).upstream([{"step": step}]))) == 1500


def test_git_state(tmp_path):
    assert git_state(tmp_path) == {"commit": None, "clean": None}
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    subprocess.run([*git, "commit", "-q", "--no-gpg-sign", "--allow-empty", "-m", "Start"], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    assert git_state(tmp_path) == {"commit": commit, "clean": True}
    (tmp_path / "new.py").touch()
    assert git_state(tmp_path) == {"commit": commit, "clean": False}


def test_a_copy_remembers_its_commit_and_replaces_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "airsmodis.workflow.provenance.copy.git_state", lambda root: {"commit": "abc", "clean": True}
    )
    copy_workflow(tmp_path)
    assert git_state(tmp_path) == {"commit": "abc", "clean": True}
    (tmp_path / "lib/airsmodis/errors.py").write_text("mine")
    assert git_state(tmp_path) == {"commit": "abc", "clean": False}
    with pytest.raises(InputError, match="already has Snakefile"):
        copy_workflow(tmp_path)
    assert (tmp_path / "lib/airsmodis/errors.py").read_text() == "mine"
