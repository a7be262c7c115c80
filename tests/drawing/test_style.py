import numpy as np

from airsmodis.drawing import style
from airsmodis.drawing.spectrum_inset import draw_scene_inset, draw_spectra


def test_no_line_crosses_a_gap_an_overlap_or_a_run_of_missing_channels():
    wavenumber = np.concatenate([900 + 0.4 * np.arange(10), [903.0, 903.4, 950.0, 950.4]])
    values = np.ones(14)
    values[[1, 4, 5, 6, 7]] = np.nan
    _, axes = style.new_figure()
    draw_spectra(axes, wavenumber, {"L1B": values}, (800, 1000))
    nan = np.nan
    expected = [900, 900.8, 901.2, nan, 903.2, 903.6, nan, 903, 903.4, nan, 950, 950.4]
    np.testing.assert_allclose(axes.lines[0].get_xdata(), expected)


def test_a_scene_is_drawn_with_its_first_row_at_the_bottom():
    _, axes = style.new_figure()
    image = draw_scene_inset(axes, np.arange(39.0 * 39).reshape(39, 39), (0.1, 0.1, 0.3, 0.3)).images[0]
    assert (image.origin, list(image.get_extent())) == ("lower", [-0.78, 0.78, -0.78, 0.78])


def test_footnotes_fit_the_width_and_hide_nothing():
    figure, axes = style.new_figure(width=4.4)
    axes.plot([0, 1], label="A line")
    label = figure.supxlabel("Shared label")
    style.footnote(figure, "Channel properties of the epoch 2003-11-19 are used for 2014-05-01. " * 3, "")
    style.footnote(figure, "PSFs: the file $\\odd$.nc.")
    figure.draw_without_rendering()
    first, second = (text.get_window_extent() for text in figure.texts if text is not label)
    assert 0 <= second.y0 < second.y1 <= first.y0 < first.y1 <= label.get_window_extent().y0
    assert label.get_window_extent().y1 <= axes.get_tightbbox().y0
    assert 0.8 < first.x1 / figure.bbox.x1 < 1


def test_a_broken_detector_does_not_set_the_scale_of_the_centroids():
    _, axes = style.new_figure()
    centroid = np.array([[0.01, -0.75], [0.05, 0.02], [np.nan, np.nan]])
    axes.plot(centroid)
    assert style.limit_centroids(axes, centroid) == "Centroids beyond the scale: 1."
    assert axes.get_ylim() == (-0.2, 0.05 + 0.05 * 0.8)
