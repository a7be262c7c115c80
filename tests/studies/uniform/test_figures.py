"""What the figures plot, on a SIMULATED day and on a day without any granule."""

import numpy as np
import pytest

from airsmodis.drawing.coastlines import coastlines
from airsmodis.formats.products.netcdf import read_product, write_product
from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.figures import causes, differences, extensions, maps, method, record
from airsmodis.studies.uniform.findings import findings
from airsmodis.studies.uniform.tables import TABLES

pytestmark = pytest.mark.slow


def test_an_injected_scan_angle_bias_appears_in_figure_9(uniform_run):
    _, data = differences.dependence([uniform_run.day], "scan_angle")
    for band in (31, 32):
        curve = data[data["band"] == band]
        # A cloud just outside one circle spoils a thin bin, and shows in that bin's uncertainty.
        weights = 1 / curve["uncertainty_k"]
        slope, at_nadir = np.polyfit(curve["scan_angle"] / 55, curve["difference_k"], 1, w=weights)
        at_modis_edge = -uniform_run.faults["scan_angle_bias"].get(band, 0)
        assert slope == pytest.approx(at_modis_edge, abs=0.04)
        assert abs(at_nadir) < 0.04
        np.testing.assert_allclose(curve["injected_k"], at_modis_edge * curve["scan_angle"] / 55)


def test_figure_12_is_drawn_with_the_correction_that_the_shift_was_fitted_with(uniform_run):
    _, data = maps.shifted_band(uniform_run.day)
    nominal, shifted = (data[f"{name}_difference_k"].std() for name in ("nominal", "shifted"))
    assert shifted < nominal / 5 and shifted < data["shifted_constant_difference_k"].std() / 2


def test_figure_11_holds_the_published_points(uniform_run):
    data = differences.mean_differences([uniform_run.day])[1].set_index("band")
    assert data.loc[27, ["published_difference_k", "published_uncertainty_k"]].tolist() == [1.05, 0.11]


def test_a_shift_shows_as_a_slope_against_the_window_contrast(uniform_run):
    data = causes.window_contrast([uniform_run.day])[1].query("band == 35")
    slopes = {
        name: np.polyfit(rows["window_contrast"], rows["difference_k"], 1, w=rows["footprints"] ** 0.5)[0]
        for name, rows in data.groupby("correction")
    }
    assert min(slopes["constant"], slopes["scene"]) > 0.005 > 5 * abs(slopes["scene_shifted"])


@pytest.mark.parametrize(
    ("date", "simulated", "drawn"), [("2002-09-06", 0, [0.8]), ("2004-02-18", 0, []), ("2002-09-06", 1, [])]
)
def test_the_published_shift_is_drawn_on_the_day_that_it_was_found(uniform_run, date, simulated, drawn):
    figure, _ = record.bias_and_shift([uniform_run.day.assign_attrs(day=date, simulated=simulated)])
    marks = [line for line in figure.axes[1].lines if line.get_label().startswith("published")]
    assert [line.get_ydata()[-2] for line in marks] == drawn  # band 35's
    assert {date, "injected"} <= {text.get_text() for text in figure.legends[0].texts}


def test_a_scan_bias_shows_in_modis_own_asymmetry(uniform_run):
    data = causes.scan_asymmetry([uniform_run.day])[1].query("pairs > 5")
    error = (data["modis_k"] - data["airs_k"] - data["injected_k"]).abs().groupby(data["band"]).mean()
    assert error[24] < 0.05 and error[36] < 0.1
    assert data.query("band == 36")["injected_k"].min() < -0.4


def test_figure_8_is_relative_to_each_bands_mean(uniform_run):
    _, data = differences.dependence([uniform_run.day], "scene_temperature")
    curve = data[data["band"] == 36]
    assert abs(np.average(curve["difference_k"], weights=curve["footprints"])) < 0.01
    assert np.ptp(curve["difference_k"]) > 0.5


def test_a_few_granules_are_mapped_in_large_cells_and_a_whole_day_by_night(uniform_run):
    day = uniform_run.day.sel(band=[31])
    sparse = maps.day_maps(day).sel(band=31, quantity="modis")
    assert sparse.shape == (30, 60)
    place = {name: float(uniform_run.airs[name][1, 45]) for name in ("latitude", "longitude")}
    assert 200 < sparse.sel(place, method="nearest") < 320
    assert sparse.notnull().mean() < 0.1
    whole = day.assign(
        map_count=day["map_count"] + 1,
        map_mean=day["map_mean"].fillna(1).where(day["node"] == "descending", 0),
    )
    dense = maps.day_maps(whole)
    assert dense.shape[-2:] == (180, 360)
    assert dense.median() == 1
    every_sixth_degree = whole["map_count"].where(day["latitude"] % 6 == 0.5, 0)
    assert maps.day_maps(whole.assign(map_count=every_sixth_degree)).shape[-2:] == (30, 180)


def test_a_day_without_granules_says_so_in_figures_and_tables(uniform_run, tmp_path):
    write_product(reduce_day("2002-09-06", uniform_run.paths[-1:], uniform_run.spectra), tmp_path / "day.nc")
    day = read_product(tmp_path / "day.nc")
    for figure, _ in (
        method.spectrum_and_responses(day, uniform_run.responses),
        method.circular_footprints(day),
        maps.one_band(day),
        maps.band_maps(day, maps.LONGWAVE_BANDS),
        maps.shifted_band(day),
        differences.histograms([day]),
        differences.dependence([day], "solar_zenith"),
        record.bias_and_shift([day]),
        causes.window_contrast([day]),
        causes.scan_asymmetry([day]),
        extensions.scene_corrections(day),
    ):
        texts = [text.get_text().lower() for axes in figure.axes for text in axes.texts]
        assert any(text.startswith(("no", "too few")) for text in texts)
    for make in TABLES.values():
        assert "2002-09-06: 1 of 1 granules are missing." in make([day])[1]
    assert findings([day])["this_run"].isna().all()


def test_coastlines_pass_known_capes_and_never_cross_the_map():
    points = coastlines()
    for cape in ((20.0, -34.8), (77.5, 8.1), (-80.5, 25.2)):  # Agulhas, Comorin, Florida
        assert np.nanmin(np.hypot(*(points - cape).T)) < 1
    assert np.nanmax(np.abs(np.diff(points, axis=0))) < 30
