"""Columns are found by their headings, and rows that are dropped are counted."""

import netCDF4
import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.tables.calibration import read_coefficients
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.formats.tables.monochromatic import read_monochromatic
from airsmodis.formats.tables.psf import read_psf
from airsmodis.formats.tables.training_spectra import read_training_spectra
from tests.formats.files import WAVENUMBERS

NUMBER = np.arange(1, 2379)
TABLE = {
    "channel": NUMBER, "wavenumber": WAVENUMBERS.round(3), "module": ["M-12"] * 2378,
    "calibration_index": 2378 - NUMBER, "nedt": NUMBER * 0 + 0.25, "fwhm": NUMBER * 0 + 0.5,
    "cij": NUMBER * 0 + 0.98, "centroid_x": NUMBER % 50 + 0.5, "centroid_y": -(NUMBER % 30) - 0.5,
    "fit_error": NUMBER * 0 + 0.02, "ab_state": NUMBER % 7, "quality": NUMBER % 3, "l2_ignore": NUMBER % 2,
}  # fmt: skip
JPL = list(TABLE)
EXTRA = {
    "wavelength_um": (1e4 / WAVENUMBERS).round(4),
    "": NUMBER - 1,
    "remark": np.where(NUMBER % 4, "", "noisy since May"),
    "x_deg": TABLE["centroid_x"] / 1000,
}
SPELLED = {
    "channel": "Channel number", "wavenumber": "SRF centroid frequency (cm-1)", "nedt": "NeDT [K]",
    "calibration_index": "Calibration channel index", "centroid_x": "Centroid x (millidegrees)",
    "centroid_y": "Centroid y (millidegrees)", "ab_state": "AB_State", "quality": "Rad Qual",
}  # fmt: skip


def write(path, order, delimiter=",", headings=None, mark=""):
    rows = zip(*((TABLE | EXTRA)[name] for name in order), strict=True)
    head = (
        []
        if headings is False
        else [mark + delimiter.join((headings or {}).get(name, name) for name in order)]
    )
    path.write_text("\n".join([*head, *(delimiter.join(map(str, row)) for row in rows)]))
    return path


LAYOUTS = {
    "an added column": {"order": [*JPL[:2], "wavelength_um", *JPL[2:]]},
    "y before x": {"order": [*JPL[:7], JPL[8], JPL[7], *JPL[9:]]},
    "reversed, with spaces": {"order": JPL[::-1], "delimiter": " "},
    "in a comment": {"order": JPL[::-1], "delimiter": " ", "mark": "! "},
    "the module first": {"order": [JPL[2], *JPL[:2], *JPL[3:]], "delimiter": "\t"},
    "an index from pandas": {"order": ["", *JPL]},
    "mostly empty remarks": {"order": [*JPL[:3], "remark", *JPL[3:]], "delimiter": ";"},
    "only what is needed": {"order": [name for name in JPL if name not in (JPL[2], JPL[3], JPL[9])]},
    "in JPL's words": {"order": JPL[::-1], "headings": SPELLED},
    "in phrases, aligned by spaces": {"order": JPL[::-1], "headings": SPELLED, "delimiter": "   "},
    "in degrees": {"order": [*JPL[:7], "x_deg", *JPL[8:]], "headings": {"x_deg": "centroid x (deg)"}},
    "one unknown heading": {"order": JPL, "headings": {"nedt": "bruit"}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_channel_properties_are_found_by_their_headings(tmp_path, layout):
    table = read_channel_properties(write(tmp_path / "a.csv", **LAYOUTS[layout]))
    for name in ("wavenumber", "nedt", "fwhm", "cij", "ab_state", "quality", "l2_ignore"):
        np.testing.assert_array_equal(table[name], TABLE[name])
    for name in ("centroid_x", "centroid_y"):
        np.testing.assert_allclose(1000 * table[name], TABLE[name])


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        (
            {"order": [*JPL[:7], JPL[8], JPL[7], *JPL[9:]], "headings": SPELLED, "delimiter": " "},
            "another order",
        ),
        ({"order": JPL[:-1]}, "no column is headed l2_ignore. Its columns are channel, wavenumber"),
        ({"order": JPL[::-1], "headings": {"nedt": "bruit"}}, "no column is headed nedt"),
        ({"order": [*JPL[:4], "wavelength_um", *JPL[4:]], "headings": False}, "If its columns are not JPL's"),
    ],
)
def test_columns_that_cannot_be_told_apart_are_refused(tmp_path, layout, cause):
    with pytest.raises(InputError, match=cause):
        read_channel_properties(write(tmp_path / "a.csv", **layout))


@pytest.mark.parametrize(
    "text",
    [
        "Spectral radiance,Wavenumber\n60,700\n61,701\n",
        "wavenumber,radiance_error,radiance\n700,1,60\n701,2,61\n",
        "radiance uncertainty;mean radiance;wavenumber\n1;60;700\n2;61;701\n",
        "radiance,wavenumber,comment\n60,700,\n61,701,\n",
        "note,radiance,flag,wavenumber\n,60,,700\nok,61,1,701\n",
        "# radiance (mW / m2) wavenumber (1 / cm)\n60 700\n61 701\n",
        "| radiance | wavenumber |\n| 60 | 700 |\n| 61 | 701 |\n",
    ],
)
def test_a_spectrum_is_found_by_its_headings(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    spectrum = read_monochromatic(tmp_path / "a.txt")
    assert (spectrum.wavenumber.values.tolist(), spectrum.values.tolist()) == ([700, 701], [[60, 61]])


def test_a_heading_that_is_not_known_is_logged_and_one_out_of_place_refused(tmp_path, caplog):
    (path := tmp_path / "a.csv").write_text("wavelength,radiance\n700,60\n701,61\n")
    read_monochromatic(path)
    assert "'wavelength' as wavenumber" in caplog.text
    path.write_text("Radiance against wavenumber\n700 60\n701 61\n")
    assert read_monochromatic(path).values.tolist() == [[60, 61]]
    assert "taken for a title" in caplog.text
    path.write_text("wavenumber,radiance 1,radiance 2\n700,60,1\n701,61,2\n")
    assert read_monochromatic(path).values.tolist() == [[60, 61]]
    assert "several columns could be radiance" in caplog.text
    path.write_text("radiance,k\n60,700\n61,701\n")
    with pytest.raises(InputError, match="no column is headed wavenumber"):
        read_monochromatic(path)


def test_the_real_tables_give_no_warning(shared, caplog):
    for path in (shared / "data/airs").glob("*.anc"):
        assert read_channel_properties(path).sizes["channel"] == 2378
    assert len(read_modis_responses(shared / "data/modis/rsr")) == 16
    assert not caplog.text


def test_dropped_rows_are_counted(tmp_path, caplog):
    (path := tmp_path / "a.csv").write_text(
        "wavenumber,radiance\n700,60\n#N/A,61\n# 702,62\n# a remark\n703,63\n"
    )
    assert read_monochromatic(path).size == 2
    assert "2 of its rows are dropped, as they are marked as comments" in caplog.text

    path.write_text("channel,amplitude,phase_deg\n1,0.1,5\n2,,5\n3,0.1,\n4,NaN,\n#N/A,0.2,6\n")
    assert read_coefficients(path).index.tolist() == [1]
    assert "3 of its rows are dropped, as they lack" in caplog.text
    assert "1 of its rows are dropped, as they start with #" in caplog.text

    rows = "".join(f"31 1 {11000 + 100 * step} {1 - abs(step) / 4}\n" for step in (*range(-4, 5), 0))
    for name in ("31.tv.1pct.det", "rsr.31.inb.final"):
        (tmp_path / name).write_text(rows + "31 1 -99 -99\n" * 4)
    assert read_modis_responses(tmp_path)[31].size == 9
    for said in (
        "4 of its rows are dropped, as they hold fill",
        "1 of its rows are dropped, as they repeat",
        "both hold band 31",
    ):
        assert said in caplog.text


def test_arrays_follow_their_channel_numbers(tmp_path):
    shuffled = np.random.default_rng(0).permutation(NUMBER)
    xr.Dataset({"radiance": (("spectrum", "channel"), [shuffled / 50])}, {"channel": shuffled}).to_netcdf(
        tmp_path / "a.nc"
    )
    np.testing.assert_array_equal(read_training_spectra(tmp_path / "a.nc"), [NUMBER / 50])
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as file:
        file.createVariable("psf", "f4", ("channel", *(file.createDimension(name, 39).name for name in "ts")))
    with pytest.raises(InputError, match="its channels are not in the order of their numbers"):
        read_psf(tmp_path / "a.nc")
