import pytest

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import read_product
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings
from tests.once import shared_ancillary, shared_granule


@pytest.fixture(scope="package")
def ancillary():
    return shared_ancillary()


@pytest.fixture(scope="package")
def granule():
    """Six cloudy scans with no faults, and an L1C file."""
    return shared_granule("2014-05-01.148", 6, l1c=True)


@pytest.fixture(scope="package")
def l1b(granule):
    return read_l1b(granule.airs)


@pytest.fixture(scope="package")
def truth(granule):
    return read_product(granule.airs.parent / "truth.nc")


@pytest.fixture
def simulate(tmp_path_factory):
    """simulate(granule, scans, modis, **the config's simulation section)"""

    def run(granule="2014-05-01.148", scans=1, modis=True, **section):
        folder = tmp_path_factory.mktemp("simulated")
        return simulate_granule(granule, folder, Settings.from_config(section), scans, modis)

    return run
