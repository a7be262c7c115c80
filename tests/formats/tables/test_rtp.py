import numpy as np
import pytest
from pyhdf.HDF import HC, HDF
from pyhdf.VS import VS

from airsmodis.errors import InputError
from airsmodis.formats.tables.rtp import read_rtp, standard_atmospheres

REAL = "data/spectra/feb2002_raw_op_airs.rad.constemiss.rtp"


def write_rtp(path, field="rcalc"):
    file = HDF(str(path), HC.WRITE | HC.CREATE)
    tables = VS(file)
    for name, fields, records in (
        ("header", [("ichan", HC.INT32, 2), ("vchan", HC.FLOAT32, 2)], [[[9, 4], [700.0, 650.0]]]),
        ("profiles", [("stemp", HC.FLOAT32, 1), (field, HC.FLOAT32, 2)], [[280, [1, 2]], [290, [-9999, 4]]]),
    ):
        table = tables.create(name, fields)
        table.write(records)
        table.detach()
    tables.end()
    file.close()
    return path


def test_the_real_file_equals_its_independent_conversion(shared):
    spectra, converted = read_rtp(shared / REAL), np.load(shared / "data/spectra/sarta49_nadir.npz")
    np.testing.assert_array_equal(spectra, converted["radiance"])
    np.testing.assert_array_equal(spectra["wavenumber"], converted["wavenumber"])
    # The surface temperatures of the six standard atmospheres (Anderson et al. 1986).
    rows = [
        (converted["radiance"] == row).all(axis=1).argmax() for row in standard_atmospheres(spectra).values
    ]
    np.testing.assert_allclose(
        converted["stemp"][rows], [299.7, 294.2, 272.2, 287.2, 257.2, 288.2], atol=0.01
    )


def test_channels_are_sorted_fill_is_nan_and_another_set_is_used_whole(tmp_path):
    spectra = read_rtp(write_rtp(tmp_path / "two.rtp"))
    np.testing.assert_array_equal(spectra, [[2, 1], [4, np.nan]])
    assert spectra["wavenumber"].values.tolist() == [650, 700]
    assert standard_atmospheres(spectra)["profile"].values.tolist() == ["profile 1", "profile 2"]


def test_a_file_without_computed_radiances_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no rcalc"):
        read_rtp(write_rtp(tmp_path / "observed.rtp", "robs1"))


def test_other_and_truncated_files_are_refused(shared, tmp_path):
    with pytest.raises(InputError, match="not an RTP file"):
        read_rtp(next((shared / "data/modis/myd03").iterdir()))
    (tmp_path / "cut.rtp").write_bytes((shared / REAL).read_bytes()[:500_000])
    with pytest.raises(InputError, match=r"cut\.rtp"):
        read_rtp(tmp_path / "cut.rtp")
