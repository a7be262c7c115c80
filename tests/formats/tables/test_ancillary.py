"""Channel properties and MODIS spectral responses."""

import numpy as np
import pytest
from scipy.io import savemat

from airsmodis.errors import InputError
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.instrument.airs import MODULES
from airsmodis.instrument.modis import BANDS, CENTRE_WAVENUMBER
from tests.formats.files import WAVENUMBERS

ROWS = [
    f"{number:5d}{wavenumber:9.3f} M-12     0 0.2500 0.500  0.9800    12.5   -40.0 0.020  1  0  0"
    for number, wavenumber in enumerate(WAVENUMBERS, 1)
]
ROWS[1] = "    2  649.850 M-12  2376-1.0000 0.500  9.9999 -9999.0  9999.9 0.017  4  2  1 SRF Fit"
PROPERTIES = (
    "! Channel Properties, VERSION v1.2.3, Effective 03/01/2005\n! SIMULATED\n" + "\n".join(ROWS) + "\n"
)
# Two detectors with triangular responses, 40 nm apart.
RESPONSES = "# Band Channel Wavelength RSR\n" + "".join(
    f"31 {detector} {10950 + 40 * detector + 100 * step}.0 {1 - abs(step) / 4:.2f}\n"
    for detector in (1, 2)
    for step in range(-4, 5)
)


def spaced(text, delimiter):
    lines = text.replace("2376-1", "2376 -1").split("\n")
    return "\n".join(line if line.startswith(("!", "#")) else delimiter.join(line.split()) for line in lines)


VARIANTS = {
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "tabs": lambda text: spaced(text, "\t").encode(),
    "commas": lambda text: spaced(text, ",").encode(),
    "decimal commas": lambda text: spaced(text, ";").replace(".", ",").encode(),
    "title and gaps": lambda text: ("Table 3, 2014\n" + text.replace("\n", "  \n\n")).encode(),
}


def test_properties_have_their_units_and_fills(tmp_path):
    (tmp_path / "a.anc").write_text(PROPERTIES)
    table = read_channel_properties(tmp_path / "a.anc")
    np.testing.assert_array_equal(table.centroid_x[:2], [0.0125, np.nan])
    np.testing.assert_array_equal(table.centroid_y[:2], [-0.04, np.nan])
    np.testing.assert_array_equal([table.nedt[:2], table.cij[:2]], [[0.25, np.nan], [0.98, np.nan]])
    assert [int(table[name].sel(channel=2)) for name in ("ab_state", "quality", "l2_ignore")] == [4, 2, 1]
    assert (table.version, table.epoch, table.simulated) == ("v1.2.3", "2005-03-01", 1)


@pytest.mark.parametrize("variant", VARIANTS)
def test_saved_in_other_ways(tmp_path, variant):
    path = tmp_path / "31.tv.1pct.det"
    for text, read in (
        (PROPERTIES, lambda: read_channel_properties(path)),
        (RESPONSES, lambda: read_modis_responses(tmp_path)[31]),
    ):
        path.write_text(text)
        clean = read()
        path.write_bytes(VARIANTS[variant](text))
        assert read().equals(clean)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n".join(ROWS[:2000]), "lists 2000 channels"),
        ("\n".join(ROWS)[:-20], "line 2378"),
        (PROPERTIES.replace("  649.850", "   15.388"), "channel 2 has wavenumber"),
        (RESPONSES, "line 2"),
        ("notes", "lists 0 channels"),
    ],
    ids=range(5),
)
def test_bad_properties(tmp_path, text, cause):
    (tmp_path / "a.anc").write_text(text)
    with pytest.raises(InputError, match=rf"a\.anc.*{cause}"):
        read_channel_properties(tmp_path / "a.anc")


def test_properties_in_matlab_5(tmp_path):
    columns = dict.fromkeys(("nedt", "fwhm", "cx", "cy", "abst", "qual", "l2ignore"), np.ones(2378))
    savemat(tmp_path / "a.mat", columns | {"cnum": np.arange(1, 2379), "cfreq": WAVENUMBERS})
    assert (read_channel_properties(tmp_path / "a.mat").centroid_x == 0.001).all()
    savemat(tmp_path / "a.mat", columns)
    with pytest.raises(InputError, match="no variable cnum"):
        read_channel_properties(tmp_path / "a.mat")


@pytest.mark.parametrize(
    ("name", "usable", "version", "epoch"),
    [
        ("L2.I.channel_properties.anc", 2113, "v6.8.1", "2003-11-19"),
        ("L2.chan_prop.2003.11.19.v6.6.9.anc", 2102, "v6.7.0", "2003-11-19"),
        ("L2.chan_prop.2002.10.22.v9.5.3.mat", 2093, "v9.5.3", "2002-10-22"),
    ],
)
def test_real_properties(shared, name, usable, version, epoch):
    table = read_channel_properties(shared / "data/airs" / name)
    assert (int((table.l2_ignore == 0).sum()), table.version, table.epoch) == (usable, version, epoch)
    assert 0.2 < float(abs(table.centroid_y).max()) < 2
    assert table.simulated == 0


def test_modules_are_those_of_the_real_table(shared):
    path = shared / "data/airs/L2.I.channel_properties.anc"
    table = read_channel_properties(path)
    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("!")]
    assert list(table.module.values) == [row[2] for row in rows]
    for module in MODULES:
        assert tuple(table.wavenumber.sel(channel=[module.first, module.last]).values) == module[3:]


def test_a_response_is_the_mean_over_detectors(tmp_path):
    (tmp_path / "31.tv.1pct.det").write_text(RESPONSES + "31 2 -99 -99\n")
    response = read_modis_responses(tmp_path)[31]
    nanometres = 1e7 / response.wavenumber.values
    expected = np.mean([np.clip(1 - abs(nanometres - peak) / 400, 0, 1) for peak in (10990, 11030)], axis=0)
    np.testing.assert_allclose(response, expected, atol=1e-3)
    assert np.all(np.diff(response.wavenumber) > 0)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("notes.txt", RESPONSES, "holds no response"),
        ("32.tv.1pct.det", RESPONSES, "holds band 31, not 32"),
        ("32.tv.1pct.det", RESPONSES.replace("31 ", "32 "), "far from band 32"),
        ("31.tv.1pct.det", RESPONSES[:-8], "line 19"),
        ("31.tv.1pct.det", "\n".join(RESPONSES.split("\n")[:15]), "detector 2 is cut short"),
    ],
    ids=range(5),
)
def test_bad_responses(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_modis_responses(tmp_path)


def test_real_responses_are_centred_where_wisconsin_puts_them(shared):
    responses = read_modis_responses(shared / "data/modis/rsr")
    assert tuple(responses) == BANDS
    for band, response in responses.items():
        centre = (response * response.wavenumber).integrate("wavenumber") / response.integrate("wavenumber")
        assert float(centre) == pytest.approx(CENTRE_WAVENUMBER[band], abs=0.1)
