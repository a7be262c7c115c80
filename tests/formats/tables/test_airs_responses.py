import numpy as np
import pytest
import xarray as xr
from pyhdf.SD import SD, SDC

from airsmodis.errors import InputError
from airsmodis.formats.tables.airs_responses import read_airs_responses

TABLE = {
    "chanid": np.array([1.0, 2.0]),
    "freq": np.array([650.0, -9999.0]),
    "width": np.array([0.5, 0.6]),
    "fwgrid": np.array([-1.0, 0.0, 2.0]),
    "srfval": np.array([[0.0, 1.0, 0.1], [0.0, 1.0, 0.2]]),
}


def write_hdf4(path, table):
    file = SD(str(path), SDC.WRITE | SDC.CREATE)
    for name, values in table.items():
        values = values.reshape(len(values), -1)
        file.create(name, SDC.FLOAT64, values.shape).set(values)
    file.end()


def write_netcdf(path, table):
    variables = {name: ([f"n{size}" for size in values.T.shape], values.T) for name, values in table.items()}
    xr.Dataset(variables).to_netcdf(path)


@pytest.mark.parametrize("write", [write_hdf4, write_netcdf])
def test_both_formats_and_axis_orders_leave_out_filled_rows(tmp_path, write):
    write(tmp_path / "table", TABLE)
    table = read_airs_responses(tmp_path / "table")
    assert table["channel"].values.tolist() == [1]
    assert (table["centre"] + table["width"] * table["offset"]).values.tolist() == [[649.5, 650, 651]]
    assert table["response"].values.tolist() == [[0, 1, 0.1]]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({name: TABLE[name] for name in ("chanid", "freq")}, "no variable width"),
        (TABLE | {"fwgrid": np.arange(4.0)}, "does not fit"),
        (TABLE | {"fwgrid": np.zeros(3)}, "does not ascend"),
        (TABLE | {"srfval": np.zeros((2, 3))}, "no channel"),
    ],
)
def test_bad_tables_are_refused(tmp_path, table, message):
    write_netcdf(tmp_path / "table.nc", table)
    with pytest.raises(InputError, match=message):
        read_airs_responses(tmp_path / "table.nc")
