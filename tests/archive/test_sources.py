"""Real studies give the same numbers whatever the source. tools/compare_runs.py does so for all of them."""

import re
import subprocess
import sys

import pytest

from airsmodis.formats.products.netcdf import read_product
from tests.archive import runs
from tests.archive.granules import DAY
from tests.archive.simulated import differences, numbers, served, write_archive
from tests.formats.spoil import flip_a_compressed_bit

pytestmark = pytest.mark.slow


def test_local_on_one_core_equals_downloaded_on_two(nasa, tmp_path):
    settings = write_archive(tmp_path, {f"{DAY}.{number}": {"scans": 2} for number in (123, 124, 126)})
    damaged = flip_a_compressed_bit(next(tmp_path.glob("granules/AIRS*.126.*")))
    settings["uniform"] = {"days": [{"date": DAY, "granules": [123, 124, 126, 200]}]}
    settings["ancillary"]["base_url"] = nasa.base_url
    runs.snakemake(tmp_path / "local", settings, "coverage", cores=1)
    assert not nasa.requests
    runs.snakemake(tmp_path / "served", served(nasa, settings), "coverage", cores=2)

    local, downloaded = (tmp_path / name / "results" / "run" for name in ("local", "served"))
    assert len(numbers(local)) == 5
    assert differences(local, downloaded) == ["tables/coverage/granules.csv"]  # it says where it looked
    coverage = (downloaded / "tables/coverage/granules.csv").read_text()
    assert "SIMULATED" in coverage
    assert re.search(rf'{DAY}.126,missing,"?{damaged.name}: the file is damaged', coverage)
    assert read_product(local / f"summaries/uniform/{DAY}.124.nc").modis_collection == "6.1"
    assert not runs.raw_files(downloaded)
    subprocess.run([sys.executable, "-m", "airsmodis", "verify", downloaded], check=True)
