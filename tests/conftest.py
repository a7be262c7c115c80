import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from tests.correction.cases import Case
from tests.once import made_once, shared_ancillary, shared_granule
from tests.released import RELEASES

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """.ci/run sets AIRSMODIS_FORBID_SKIPS, so that no test goes unrun there."""
    report = yield
    if report.skipped and os.environ.get("AIRSMODIS_FORBID_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here. {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of real files and the reference case, beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real instrument files and the reference case in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def reference(shared):
    return shared / "cases" / "reference"


@pytest.fixture(scope="session")
def flawed(shared):
    """The rich case, with the flaws that the instruments have in flight."""

    def make(folder):
        tool = [sys.executable, "-B", shared / "tools/add_flaws.py", shared / "cases/rich", folder / "flawed"]
        subprocess.run(tool, check=True)
        return folder / "flawed"

    return made_once("flawed", make)


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def simulated_ancillary():
    return shared_ancillary()


@pytest.fixture(scope="session")
def cloudy(simulated_ancillary):
    return Case.read(shared_granule().airs.parent, simulated_ancillary)
