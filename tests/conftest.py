import os
from pathlib import Path

import pytest
from hypothesis import settings

from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.settings import Settings
from tests.correction.cases import Case

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real files and the reference case, beside the checkout."""
    if not (SHARED / "data").is_dir():
        reason = "needs the real instrument files and the reference case in ../shared"
        if os.environ.get("AIRSMODIS_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


@pytest.fixture(scope="session")
def reference(shared):
    return shared / "cases" / "reference"


@pytest.fixture(scope="session")
def simulated_ancillary(tmp_path_factory):
    return write_ancillary(tmp_path_factory.mktemp("ancillary"), Settings())


@pytest.fixture(scope="session")
def cloudy(tmp_path_factory, simulated_ancillary):
    return Case.simulate(tmp_path_factory.mktemp("cloudy"), simulated_ancillary)
