import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.tables.training_spectra import read_training_spectra


def write(path, radiance, name="radiance"):
    xr.Dataset({name: (("spectrum", "channel"), radiance)}).to_netcdf(path)
    return path


def test_the_sarta_file_matches_its_independent_conversion(shared):
    spectra = read_training_spectra(shared / "data/spectra/feb2002_raw_op_airs.rad.constemiss.rtp")
    np.testing.assert_array_equal(spectra, np.load(shared / "data/spectra/sarta49_nadir.npz")["radiance"])


def test_fill_becomes_nan(tmp_path):
    radiance = np.full((2, 2378), 30.0)
    radiance[1, 4] = -9999
    assert np.argwhere(np.isnan(read_training_spectra(write(tmp_path / "a b.nc", radiance)))).tolist() == [
        [1, 4]
    ]


@pytest.mark.parametrize(
    ("shape", "value", "name", "message"),
    [
        ((2, 2645), 30.0, "radiance", "2378 L1B channels"),
        ((2, 2378), 30.0, "rcalc", "no array named radiance"),
        ((2, 2378), 0.03, "radiance", "Give them in mW"),
        ((2, 2378), 260.0, "radiance", "Give them in mW"),
    ],
)
def test_other_contents_are_refused(tmp_path, shape, value, name, message):
    with pytest.raises(InputError, match=message):
        read_training_spectra(write(tmp_path / "spectra.nc", np.full(shape, value), name))
