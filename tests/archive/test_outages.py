import pytest

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.gather import gather_local
from airsmodis.archive.selection import Request
from airsmodis.formats.products.manifest import read_manifest
from tests.formats.files import AIRS_NAME, airs_fields, modis_fields, write_hdf4, write_pair


@pytest.mark.parametrize(
    ("airs_observes", "modis_from_s", "missing"),
    [(True, 275, ""), (False, 275, "its L1B file holds no"), (True, 100, "no MODIS scan overlaps")],
)
def test_a_granule_without_observations_counts_as_missing(tmp_path, airs_observes, modis_from_s, missing):
    sds, vdata = airs_fields()
    if not airs_observes:
        sds["Time"][:] = -9999
    paths = [write_hdf4(tmp_path / AIRS_NAME, sds, vdata)]
    paths += write_pair(tmp_path, 25, modis_fields(25, first_s=modis_from_s))
    gather_local(
        Request("2014-05-01.125", modis=True, l1c=False), Catalogue.of_names(paths), tmp_path / "granule"
    )
    found = read_manifest(tmp_path / "granule").missing
    assert found.startswith(missing)
    assert bool(found) == bool(missing)
