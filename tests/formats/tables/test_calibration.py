import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.tables import calibration as calibration_tables
from airsmodis.formats.tables.calibration import read_coefficients, read_roll_table, read_space_view_table

VIEWS = """time,channel,wavenumber,view1,view2,view3,view4,gain,nen,mirror_temperature_k
2010-03-14T06:00,844,938.3,10.5,20.5,30.5,40.5,0.01,0.2,252.5
2010-03-14T06:00,7,651.1,1.5,2.5,-9999,4.5,0.02,0.6,252.5
2010-03-14T18:00,844,938.3,11.5,21.5,31.5,41.5,0.01,0.2,253.5
"""


def saved(folder, text, encoding="utf-8"):
    path = folder / "my table.csv"
    path.write_bytes(text.encode(encoding))
    return path


def test_csv(tmp_path):
    table = read_space_view_table(saved(tmp_path, VIEWS))
    assert table.channel.values.tolist() == [7, 844]
    assert table.time.dt.hour.values.tolist() == [6, 18]
    np.testing.assert_array_equal(table.counts.sel(channel=7), [[1.5, 2.5, np.nan, 4.5], [np.nan] * 4])
    assert table.counts.sel(channel=844, view=3).values.tolist() == [30.5, 31.5]
    assert table.mirror_temperature_k.values.tolist() == [252.5, 253.5]
    assert (table.scans.values.tolist(), table.attrs["simulated"]) == ([135, 135], 0)


def test_a_spreadsheet_export_reads_the_same(tmp_path):
    clean = read_space_view_table(saved(tmp_path, VIEWS))
    text = VIEWS.upper().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    text = text.replace("2010-03-14T06:00", "14.03.2010 6:00").replace(
        "2010-03-14T18:00", "3/14/2010 6:00 PM"
    )
    xr.testing.assert_identical(read_space_view_table(saved(tmp_path, text, "utf-16")), clean)


def test_netcdf_in_any_order_reads_as_the_csv(tmp_path):
    clean = read_space_view_table(saved(tmp_path, VIEWS))
    clean.drop_vars(["scans", "moon"]).sel(view=[3, 4, 1, 2]).transpose("channel", ...).to_netcdf(
        tmp_path / "t.nc"
    )
    xr.testing.assert_identical(read_space_view_table(tmp_path / "t.nc"), clean)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("253.5", "-19.6", "line 4: mirror_temperature_k is -19.6"),
        (",7,", ",0,", "line 3: channel is 0"),
        (",7,", ",844,", "line 3: its time, channel occur twice"),
        ("0.6,252.5", "0.6,251", "line 3: mirror_temperature_k differs"),
        ("21.5", "high", "line 4: view2 is 'high'"),
        ("2010-03-14T18:00", "", "line 4: time"),
        ("2010-03-14T18:00", "03/04/2010", "reads two ways"),
        ("T18:00", "T28:00", "not a time"),
        (",nen,", ",noise,", "no column nen"),
    ],
)
def test_bad_csv(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_space_view_table(saved(tmp_path, VIEWS.replace(old, new)))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.drop_vars("gain"), r"lacks gain\(sample, channel\)"),
        (lambda table: table.drop_vars("view"), "coordinate `view`"),
        (lambda table: table.assign(time=("sample", [1.0, 2.0])), "CF units"),
        (lambda table: table.assign_coords(channel=[0, 1]), "channel is 0"),
    ],
)
def test_bad_netcdf(tmp_path, spoil, message):
    spoil(read_space_view_table(saved(tmp_path, VIEWS))).to_netcdf(tmp_path / "t.nc")
    with pytest.raises(InputError, match=message):
        read_space_view_table(tmp_path / "t.nc")


def test_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(calibration_tables, "MAX_CELLS", 3)
    with pytest.raises(InputError, match="2 samples of 2 channels"):
        read_space_view_table(saved(tmp_path, VIEWS))


def test_roll_table_in_both_formats(tmp_path):
    text = """# SIMULATED
time,scan_angle_deg,channel,wavenumber,counts,gain,mirror_temperature_k,scans
2016-01-20,48.9,844,938.3,-55,0.01,252,40
2016-01-20,47.8,844,938.3,-57,0.01,252,
"""
    table = read_roll_table(saved(tmp_path, text))
    assert table.counts.values.tolist() == [[-57], [-55]]
    assert (table.scans.values.tolist(), table.attrs["simulated"]) == ([1, 40], 1)
    table.to_netcdf(tmp_path / "t.nc")
    xr.testing.assert_identical(read_roll_table(tmp_path / "t.nc"), table)


def test_coefficients(tmp_path):
    frame = read_coefficients(saved(tmp_path, "channel,amplitude,phase_deg\n9,0.01,-3\n10,,\n"))
    assert frame.to_dict("index") == {9: {"amplitude": 0.01, "phase_deg": -3}}
