import os
import subprocess
import sys
from pathlib import Path

import airsmodis

KERNEL = """
import logging
from airsmodis.numerics.compiled import compiled

@compiled
def square(x):
    return x * x

logging.basicConfig(level=logging.INFO)
print(square(7), sum(square.stats.cache_hits.values()))
"""


def run_kernel(folder, **environment):
    (folder / "kernel.py").write_text(KERNEL)
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, folder / "kernel.py"]
    return subprocess.run(command, env=inherited | environment, capture_output=True, text=True, check=True)


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    # A file in each folder's place stops even root.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    result = run_kernel(tmp_path, HOME=str(tmp_path / "home"), XDG_CACHE_HOME=str(tmp_path / "home"))
    assert result.stdout.split() == ["49", "0"]
    assert "NUMBA_CACHE_DIR" in result.stderr


def test_a_damaged_cache_is_made_again(tmp_path):
    run_kernel(tmp_path)
    (index,) = tmp_path.glob("__pycache__/*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert run_kernel(tmp_path).stdout.split() == ["49", "0"]
    assert run_kernel(tmp_path).stdout.split() == ["49", "1"]


def test_every_kernel_uses_the_decorator():
    sources = Path(airsmodis.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "njit" in path.read_text()] == ["compiled.py"]
