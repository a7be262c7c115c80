"""What the figures of the nonuniform and daily studies say when something is missing."""

import numpy as np
import pytest

from airsmodis.drawing.remarks import remarks_of
from airsmodis.studies.daily import tables as daily
from airsmodis.studies.daily.figures import plot_example, plot_statistic
from airsmodis.studies.daily.summary import merge, train_and_summarise
from airsmodis.studies.nonuniform.figures.labels import NO_L1C
from airsmodis.studies.nonuniform.figures.spectra import plot_overlap
from airsmodis.studies.nonuniform.figures.statistics import plot_comparisons
from airsmodis.studies.nonuniform.granule import summarise_granule
from airsmodis.studies.nonuniform.tables import spread_by_contrast
from airsmodis.studies.nonuniform.versions import VERSIONS, example_spectra, train_basis
from tests.studies.nonuniform.made_up import BLACK_BODIES, granule, in_channel


def notes_of(figure):
    return " ".join(remarks_of(figure).notes)


def made(l1c_k=None):
    return granule([[250, 260, 270, 280]], [[1, 2, 3, 9]], in_channel(9, [[0, 0, 0, 6]]), l1c_k=l1c_k)


@pytest.mark.parametrize("l1c_k", [None, 1.0])
def test_without_an_l1c_file_figures_omit_its_curve_and_say_so(l1c_k):
    one = made(l1c_k)
    day = merge([train_and_summarise(one, BLACK_BODIES, 100, 2, 2.0)])
    statistics = summarise_granule(one, train_basis(one, BLACK_BODIES, 100), 10, 2.0)
    for figure in (
        plot_example(day, (700, 1100)),
        plot_statistic(daily.by_channel(day, "high"), "rms_k", "", daily.coverage_notes(day), day.attrs),
        plot_comparisons(spread_by_contrast(statistics), "contrast_k", statistics.attrs),
    ):
        labels = [line.get_label() for line in figure.axes[0].lines] + [
            a.get_title("left") for a in figure.axes
        ]
        assert any("L1C product" in label for label in labels) == (l1c_k is not None)
        assert (NO_L1C in notes_of(figure)) == (l1c_k is None)


def test_a_cleaned_spectrum_is_marked_only_where_it_changed_and_negatives_are_counted():
    one = made()
    one.airs["radiance"][0, 3, 50] = -0.1
    figure = plot_example(merge([train_and_summarise(one, BLACK_BODIES, 100, 2, 2.0)]), (700, 1100))
    (cleaned,) = (line for line in figure.axes[0].lines if line.get_label().startswith("L1C-like"))
    np.testing.assert_allclose(cleaned.get_xydata(), [[one.wavenumber[9], 280]], atol=0.01)
    assert "not positive: 1." in notes_of(figure)


def test_figure_10_tells_the_modules_apart_and_draws_every_value_of_l1c():
    channel, wavenumber = [2250, 2251, 2252, 2280, 2281], [2559.0, 2560, 2561, 2560.5, 2561.5]
    temperature = np.full((len(VERSIONS), 5), 270.0)
    temperature[VERSIONS.index("nasa_l1c"), 2:4] = np.nan
    example = example_spectra(made(), 3, None, 2.0).isel(channel=slice(5))
    example = example.assign_coords(channel=channel, wavenumber=("channel", wavenumber)).assign(
        temperature=(("version", "channel"), temperature), scene=(("t", "s"), np.zeros((39, 39)))
    )
    figure = plot_overlap(example.assign_attrs(simulated=1))
    lines = figure.axes[0].lines
    assert [(len(line.get_xdata()), line.get_linestyle()) for line in lines[:2]] == [(3, "-"), (2, "--")]
    assert [x for line in lines if line.get_marker() == "D" for x in line.get_xdata()] == [2559, 2560, 2561.5]
    assert "the simulator's stand-in for NASA's; it is also resampled in frequency" in notes_of(figure)
