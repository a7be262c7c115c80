import struct

import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.tables import monochromatic
from airsmodis.formats.tables.monochromatic import read_monochromatic

TEXT = "700.00 60.5\n700.25 61.25\n700.50 0.125\n"


def write_kcarta(path, order="<", kind=3):
    """Two chunks of four points, each with two spectra and a block of optical depths."""
    records = [b"v1.18".ljust(80), struct.pack(f"{order}i", 100), b"comment".ljust(120)]
    for chunk in range(2):
        header = struct.pack(f"{order}i3f", 4, 605 + chunk, 605.75 + chunk, 0.25)
        records += [struct.pack(f"{order}3i", 2, 1, 1), header, np.full(4, 999, f"{order}f4").tobytes()]
        records += [struct.pack(f"{order}3i", kind, 1, 2), header]
        records += [(np.arange(4) + 4 * chunk + 10 * row).astype(f"{order}f4").tobytes() for row in range(2)]
    marks = [struct.pack(f"{order}i", len(record)) for record in records]
    path.write_bytes(b"".join(mark + record + mark for mark, record in zip(marks, records, strict=True)))
    return path


def test_the_real_kcarta_file(shared):
    spectra = read_monochromatic(shared / "data/spectra/regress_id20_f77_out.dat")
    assert spectra.shape == (1, 890_000)
    np.testing.assert_allclose(spectra["wavenumber"], 605 + 0.0025 * np.arange(890_000), rtol=0, atol=1e-9)
    np.testing.assert_allclose(spectra.values[0, [0, 10_000]], [102.5947, 40.09228], rtol=1e-6)


@pytest.mark.parametrize("order", "<>")
def test_kcarta_gives_radiance_blocks_alone_in_either_byte_order(tmp_path, order):
    spectra = read_monochromatic(write_kcarta(tmp_path / "run.dat", order))
    assert spectra["spectrum"].values.tolist() == ["run 1", "run 2"]
    np.testing.assert_array_equal(spectra["wavenumber"], 605 + np.arange(8) / 4)
    np.testing.assert_array_equal(spectra, [np.arange(8), np.arange(8) + 10])


def test_kcarta_truncated_or_without_radiance_is_refused(tmp_path):
    path = write_kcarta(tmp_path / "run.dat")
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="break off"):
        read_monochromatic(path)
    with pytest.raises(InputError, match="no complete radiances"):
        read_monochromatic(write_kcarta(path, kind=1))


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        b"Radiance,Wavenumber\n60.5,700\n61.25,700.25\n0.125,700.5\n",
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        ("# made in 2004\nwavenumber,radiance\n" + TEXT.replace(" ", ",") + ",\n").encode("utf-8-sig"),
        TEXT.replace(" ", ";").replace(".", ",").encode(),
        b"  7.005D+02\t1.25d-1\n\n 700.25 61.25 # a line\n700 60.5",
        TEXT.replace("\n", " 250.1\n").encode(),
        b"700 60.5 a remark\n700.25 61.25\n700.5 0.125 ok\n",
        b"1 700 60.5\n2 700.25 61.25\n3 700.5 0.125\n",
        b"Profile 1 of 49\nrun 700 60.5\nrun 700.25 61.25\nrun 700.5 0.125\n",
        b",wavenumber,radiance\n7,700,60.5\n9,700.25,61.25\n11,700.5,0.125\n",
        b"# nu [cm-1]  BT (K)  rad (mW/(m2 sr))\n700 nan 60.5\n700.25 251 61.25\n700.5 252 0.125\n",
    ],
)
def test_text_as_people_save_it(tmp_path, data):
    path = tmp_path / "my spectrum.txt"
    path.write_bytes(data)
    spectra = read_monochromatic(path)
    assert spectra["spectrum"].values.tolist() == ["my spectrum"]
    assert spectra["wavenumber"].values.tolist() == [700, 700.25, 700.5]
    assert spectra.values.tolist() == [[60.5, 61.25, 0.125]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT + "701 oops\n", "line 4"),
        ("700,1,250\n701,1,250\n702,,250\n", "line 3"),
        (TEXT + "701 .25 1\n", "line 4"),
        ("699 n/a\n" + TEXT, "line 1"),
        (TEXT + TEXT, "stands twice"),
        ("only words\n", "no spectrum"),
    ],
)
def test_bad_text_is_refused(tmp_path, text, message):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_monochromatic(tmp_path / "bad.txt")


@pytest.mark.parametrize("text", ['999.5,2.5\n"1,000.5",3.5\n', "999,5;2,5\n1 000,5;3,5\n"])
def test_grouped_thousands_are_no_extra_column(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert read_monochromatic(tmp_path / "a.csv").wavenumber.values.tolist() == [999.5, 1000.5]


def test_a_skipped_first_row_and_a_choice_of_columns_are_logged(tmp_path, caplog):
    (tmp_path / "a.txt").write_text("x699 60 250\n" + TEXT.replace("\n", " 250\n"))
    assert read_monochromatic(tmp_path / "a.txt").size == 3
    assert "skipped line 1, 'x699 60 250'" in caplog.text and "2 as radiance" in caplog.text


def test_netcdf_in_any_axis_order_with_names_and_fill(tmp_path, monkeypatch):
    path = tmp_path / "set.nc"
    dataset = xr.Dataset(
        {"Radiance": (("point", "atmosphere"), [[1, 2], [3, np.nan]]), "wnum": ("point", [701.0, 700.0])},
        {"atmosphere": ["tropical", "polar"]},
    )
    dataset.to_netcdf(path, encoding={"Radiance": {"_FillValue": -9999.0}})
    spectra = read_monochromatic(path)
    assert spectra["spectrum"].values.tolist() == ["tropical", "polar"]
    np.testing.assert_array_equal(spectra, [[3, 1], [np.nan, 2]])
    monkeypatch.setattr(monochromatic, "MAX_VALUES", 3)
    with pytest.raises(InputError, match="limit"):
        read_monochromatic(path)
    dataset.drop_vars("wnum").to_netcdf(path)
    with pytest.raises(InputError, match="no variable wavenumber"):
        read_monochromatic(path)
