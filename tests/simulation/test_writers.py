from datetime import datetime

import numpy as np
from pyhdf.SD import SD

from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.modis.granule import read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.instrument.planck import planck
from airsmodis.simulation import bands
from airsmodis.simulation.writers.modis import uncertainty_index, write_geolocation, write_radiances

START, OFFSETS = datetime(2014, 5, 1, 12, 30), np.full(16, bands.COUNT_OFFSET)
COUNTS = np.random.default_rng(0).integers(3000, 9000, (16, 20, 14)).astype("u2")


def write(folder, collection):
    row, column = np.mgrid[:20, :14]
    places = {"Latitude": 0.01 * row, "Longitude": 0.01 * column, "Height": 1.0 * row}
    return ModisPair(
        write_radiances(folder, START, COUNTS, bands.COUNT_SCALES, OFFSETS, places, bands.NOISE, collection),
        write_geolocation(folder, START, places, np.array([7e8, np.nan]), collection),
    )


def test_both_collections_hold_the_same_pixels_and_6_1_nasas_chunks(tmp_path):
    old, new = write(tmp_path, "6.1"), write(tmp_path, "7")
    assert new.geolocation.name == "MYD03.A2014121.1230.007.2014122120000.nc"
    assert read_modis([new]).equals(read_modis([old])) and read_modis([new]).simulated
    assert all(map(is_simulated, (*old, *new)))
    np.testing.assert_array_equal(SD(str(old.radiance)).select("EV_1KM_Emissive").get(), COUNTS)
    with open_hdf4(old.radiance) as radiance, open_hdf4(old.geolocation) as located:
        assert (radiance.chunk_shape("EV_1KM_Emissive"), located.chunk_shape("Height")) == (
            (1, 10, 14),
            (10, 14),
        )
    assert write(tmp_path / "again", "6.1").radiance.read_bytes() == old.radiance.read_bytes()


def test_index_15_marks_failures_and_cold_shortwave_pixels():
    radiance = planck(bands.CENTRES[:, None], [205, 225, 300]) * bands.PER_MICRON[:, None]
    counts = np.rint(radiance / bands.COUNT_SCALES[:, None] + bands.COUNT_OFFSET)
    counts = np.c_[counts, np.tile([65533, bands.COUNT_OFFSET - 1], (16, 1))].astype("u2")
    index = uncertainty_index(counts, OFFSETS, bands.NOISE / bands.COUNT_SCALES)
    assert (index[0] == 15).tolist() == [True, False, False, True, True]  # band 20
    assert index[10].tolist() == [0, 0, 0, 15, 15]  # band 31
