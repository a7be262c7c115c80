"""One footprint's spectrum before and after correction."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.labels import METHODS
from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.spectrum_inset import draw_scene_inset, draw_spectra

WINDOW_CM = (790.0, 1000.0)
FEWEST_IN_WINDOW = 100  # channels; a sparser subset is drawn whole, as points


def draw_worst_footprint(summary: xr.Dataset) -> Figure:
    figure, (window, whole) = style.new_figure(2, 1, height=5.2, height_ratios=(2.4, 1))
    wavenumber, about = summary.wavenumber.values, summary.attrs
    spectra = {
        "Level 1B": summary.level_1b.values,
        f"Corrected ({METHODS.get(about['method'], about['method'])})": summary.corrected.values,
    }
    change = (summary.corrected - summary.level_1b).values
    shown = np.isfinite(change)
    dense = np.histogram(wavenumber[shown], WINDOW_CM)[0][0] >= FEWEST_IN_WINDOW
    draw_spectra(window, wavenumber, spectra, WINDOW_CM if dense else None)
    style.plot_spectrum(whole, wavenumber[shown], change[shown], color=style.BLUE)
    for line in () if dense else (*window.lines, *whole.lines):
        line.set_marker(".")
    whole.axhline(0, color=style.GREY, linewidth=0.5, zorder=1)
    whole.set(xlabel=style.WAVENUMBER_LABEL, ylabel="Corrected − Level 1B (K)")
    window.set_title(
        f"Granule {about['granule']}, scan {about['scan']}, footprint {about['footprint']}: "
        f"contrast {about['contrast_k']:.1f} K"
    )
    if "scene" in summary:
        low, high = window.get_ylim()
        window.set_ylim(low, high + 1.15 * (high - low))  # room for the inset
        draw_scene_inset(window, summary.scene.values, (0.75, 0.58, 0.2, 0.35))
    window.legend(loc="upper left" if "scene" in summary else "best")
    size = np.where(shown, np.abs(change), -1)
    shows(
        figure, "The correction changes this spectrum by up to {:.1f} K, at {:.0f} cm-1.",
        size.max() if shown.any() else None, wavenumber[size.argmax()],
    )  # fmt: skip
    note(figure, about.get("made_with", ""))
    return figure
