import numpy as np
import pandas as pd
import pytest

from airsmodis.commands.cli import main
from airsmodis.instrument.planck import planck

# Table 1 of Tobin et al. (2006), as printed: each day's corrections and their ranges, by its channel table.
PRINTED = {
    "L2.chan_prop.2002.10.22.v9.5.3.mat": (
        [0.01, 0.00, -0.19, 0.00, -0.25, 0.57, -0.67, 0.93, 0.13, 0.00, -0.28, 0.11, -0.21, -0.12],
        [0.00, 0.00, 0.16, 0.03, 0.16, 0.21, 0.37, 0.24, 0.04, 0.05, 0.22, 0.04, 0.09, 0.11],
    ),
    "L2.chan_prop.2003.11.19.v6.6.9.anc": (
        [0.01, 0.00, -0.19, 0.08, -0.38, 0.57, -0.67, 0.91, 0.13, -0.01, -0.21, 0.49, -0.17, -0.12],
        [0.00, 0.00, 0.16, 0.04, 0.21, 0.21, 0.37, 0.25, 0.05, 0.02, 0.16, 0.23, 0.07, 0.11],
    ),
}
GRID = np.arange(650.0, 2700.0, 0.5)


@pytest.fixture
def run(shared, tmp_path):
    def command(*arguments, properties="L2.chan_prop.2002.10.22.v9.5.3.mat"):
        files = ["--channel-properties", shared / "data/airs" / properties]
        files += ["--modis-responses", shared / "data/modis/rsr", "-o", tmp_path / "out.csv"]
        return main(["convolution-correction", *map(str, [*files, "--monochromatic", *arguments])])

    return command


@pytest.mark.parametrize("properties", PRINTED)
def test_real_files_give_both_days_of_table_1_negated(run, shared, tmp_path, properties):
    spectra = shared / "data/spectra"
    computed = "--airs-spectra", next(spectra.glob("*.rtp"))
    assert run(spectra / "regress_id20_f77_out.dat", *computed, properties=properties) == 0
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table) == ["band", "correction_k", "range_k"]
    assert table["band"].tolist() == [21, 22, 23, 24, 25, 27, 28, 30, 31, 32, 33, 34, 35, 36]
    corrections, ranges = PRINTED[properties]
    for error in (table["correction_k"] + corrections, table["range_k"] - ranges):
        assert error.abs().max() < 0.12
        assert np.sqrt((error**2).mean()) < 0.05


def test_text_spectra_give_a_range_and_keep_their_mark(run, tmp_path):
    paths = [tmp_path / "cold.txt", tmp_path / "warm body.txt"]
    for path, temperature in zip(paths, (200, 320), strict=True):
        np.savetxt(path, np.c_[GRID, planck(GRID, temperature)], header="SIMULATED")
    assert run(*paths) == 0
    table = pd.read_csv(tmp_path / "out.csv", index_col="band")
    assert table["data_origin"].str.startswith("SIMULATED").all()
    # Band 23's gap lies at low wavenumbers, where a black body is brighter.
    assert table.loc[23, "correction_k"] > table.loc[23, "range_k"] > 0.1


@pytest.mark.parametrize(
    ("grid", "radiance", "message"),
    [
        (GRID, planck(GRID, 280) / 1000, "mW m-2"),
        (GRID, np.where(GRID == 900, -9999, planck(GRID, 280)), "fill or negative radiance at 900"),
        (GRID[:2000], planck(GRID[:2000], 280), "band 21 needs"),
        (GRID[::8], planck(GRID[::8], 280), "steps of at most"),
    ],
)
def test_bad_spectra_give_a_message_and_no_output(run, tmp_path, capsys, grid, radiance, message):
    np.savetxt(tmp_path / "bad.txt", np.c_[grid, radiance])
    assert run(tmp_path / "bad.txt") == 2
    error = capsys.readouterr().err
    assert message in error
    assert "bad.txt" in error
    assert not (tmp_path / "out.csv").exists()


def test_an_input_is_not_overwritten(run, tmp_path):
    (tmp_path / "out.csv").write_text("700 1\n")
    assert run(tmp_path / "out.csv") == 2
    assert (tmp_path / "out.csv").read_text() == "700 1\n"


@pytest.mark.parametrize("name", ["rsr.31.inb.final", "31.TV.1PCT.DET"])
def test_no_response_is_overwritten_whatever_its_name(tmp_path, capsys, name):
    (response := tmp_path / name).write_text("31 1 11000 1\n")
    words = [
        "--channel-properties",
        "a",
        "--monochromatic",
        "b",
        "--modis-responses",
        tmp_path,
        "-o",
        response,
    ]
    assert main(["convolution-correction", *map(str, words)]) == 2
    assert "one of the inputs" in capsys.readouterr().err
    assert response.read_text() == "31 1 11000 1\n"
