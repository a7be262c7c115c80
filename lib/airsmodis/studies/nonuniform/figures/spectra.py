"""Single footprints: Figures 2 and 8 to 11. `example` is one role of the study's examples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airsmodis.drawing import style
from airsmodis.drawing.remarks import note, shows
from airsmodis.drawing.spectrum_inset import draw_scene, draw_spectra
from airsmodis.instrument.airs import module_of_channel
from airsmodis.studies.nonuniform.figures.labels import LABELS, LINES, components_note, extreme_note, l1c_note
from airsmodis.studies.nonuniform.published import CONTRAST_RANGE
from airsmodis.studies.nonuniform.versions import CLEANED, HARM_K, moved_further_k

Limits = tuple[float, float]
# The ranges of the paper's figures, in cm-1.
WINDOW_RANGE, OVERLAP_RANGE = (800.0, 1140.0), (2540.0, 2580.0)
WHOLE_RANGE = (640.0, 2680.0)
REGIONS = (WINDOW_RANGE, (645.0, 785.0), (1210.0, 1620.0), (2175.0, 2670.0))
COMPARED = ("l1b", "corrected", "nasa_l1c", "l1c_like", "reconstruction")
CHANGED_K = 0.1
MODULE_LINES = (("solid", "o"), ((0, (2.5, 1.2)), "s"))


def title(example: xr.Dataset) -> str:
    return (
        f"Granule {example['granule'].item()}, scan {int(example['scan'])}, "
        f"footprint {int(example['footprint'])}: contrast {float(example['contrast']):.2f} K"
    )


def draw_versions(
    axes: Axes, example: xr.Dataset, versions: Sequence[str], limits: Limits, minus: str | None = None
) -> None:
    """Those of `versions` that have data; with `minus`, their differences from that version.

    A cleaned spectrum is mostly L1B, so only the values that it replaces are drawn.
    """
    temperature = dict(zip(example["version"].values, example["temperature"].values, strict=True))
    spectra, lines = {}, {}
    for name in versions:
        values, label = temperature[name], LABELS[name]
        if name == minus or np.isnan(values).all():
            continue
        if name in CLEANED:
            replaced = np.abs(values - temperature["l1b"]) > CHANGED_K
            if name == "nasa_l1c" and "kept_by_l1c" in example:
                replaced &= ~example["kept_by_l1c"].values
            values = np.where(replaced, values, np.nan)
            label += f", {(replaced & _inside(example, limits)).sum()} replaced"
        spectra[label], lines[label] = values - (0 if minus is None else temperature[minus]), LINES[name]
    draw_spectra(axes, example["wavenumber"].values, spectra, limits, lines)
    if minus is not None:
        axes.axhline(0, color=style.BLACK, linewidth=0.4)
        axes.set_ylabel(f"Minus {LABELS[minus].removeprefix('PC ')} (K)")


def _inside(example: xr.Dataset, limits: Limits) -> np.ndarray:
    return (example["wavenumber"].values >= limits[0]) & (example["wavenumber"].values <= limits[1])


def notes(example: xr.Dataset, l1c: bool = True) -> list[str]:
    """For the caption. `l1c` says whether the figure would show the L1C product."""
    found = [example.attrs.get("made_with", ""), components_note(example.attrs)]
    if l1c:
        found.append(l1c_note(example.attrs, bool(example["temperature"].sel(version="nasa_l1c").count())))
    if share := float(example.get("rougher_share", 0)):
        place = f"scan {int(example['scan'])}, footprint {int(example['footprint'])}"
        found.append(f"{share:.2%} of the granule has more contrast than {place}.")
    if count := int(example["example_not_positive"].sel(version="l1b")):
        found.append(f"L1B radiances left out as not positive: {count}.")
    return found


def distance_k(example: xr.Dataset, version: str, reference: str, limits: Limits) -> xr.DataArray:
    """The absolute difference between two versions, in the channels within `limits`."""
    temperature = example["temperature"].where(_inside(example, limits))
    return abs(temperature.sel(version=version) - temperature.sel(version=reference))


def plot_contrast(low: xr.Dataset, high: xr.Dataset) -> Figure:
    """Figure 2."""
    figure, axes = style.new_figure(2, 2, height=5.0, width_ratios=[4.2, 1])
    for (spectrum, scene), example in zip(axes, (low, high), strict=True):
        draw_versions(spectrum, example, ("l1b", "reconstruction"), CONTRAST_RANGE)
        spectrum.set_title(title(example))
        draw_scene(scene, example["scene"].values)
    style.legend_above(figure, axes[0, 0])
    shows(
        figure,
        "L1B departs from its reconstruction by up to {:.1f} K in the uniform scene, and {:.1f} K at high "
        "contrast.",
        *(distance_k(example, "l1b", "reconstruction", CONTRAST_RANGE).max() for example in (low, high)),
    )
    note(
        figure,
        extreme_note(high, distance_k(high, "l1b", "reconstruction", CONTRAST_RANGE)),
        *notes(high, l1c=False),
    )
    return figure


def _footprint_figure(example: xr.Dataset) -> tuple[Figure, Axes, Axes]:
    """The scene, with empty axes for the spectra and their differences from the reconstruction."""
    figure, axes = style.new_figure(2, 2, height=5.0, width_ratios=[4.2, 1], height_ratios=[1.5, 1])
    (spectrum, scene), (residual, unused) = axes
    unused.remove()
    spectrum.set_title(title(example))
    draw_scene(scene, example["scene"].values)
    return figure, spectrum, residual


def plot_footprint(example: xr.Dataset) -> Figure:
    """Figures 8 and 9."""
    figure, _ = _plot_versions(example, WINDOW_RANGE)
    distances = [distance_k(example, name, "reconstruction", WINDOW_RANGE) for name in ("l1b", "corrected")]
    shows(
        figure,
        "The correction takes the RMS difference from the reconstruction from {:.2f} to {:.2f} K, and the "
        "largest from {:.1f} to {:.1f} K.",
        *(np.sqrt((each**2).mean()) for each in distances),
        *(each.max() for each in distances),
    )
    note(figure, extreme_note(example, distances[0]))
    return figure


def plot_worst_served(example: xr.Dataset) -> Figure:
    """Figure 11. It shows the part of the spectrum that is harmed most."""
    further = moved_further_k(
        *example["temperature"].sel(version=["l1b", "corrected", "reconstruction"]).values
    )
    harmed = further > HARM_K
    limits = max(REGIONS, key=lambda region: harmed[_inside(example, region)].sum())
    figure, residual = _plot_versions(example, limits)
    corrected, rebuilt = example["temperature"].sel(version=["corrected", "reconstruction"]).values
    label, shown = f"Taken over {HARM_K:g} K further", harmed & _inside(example, limits)
    rings = residual.plot(
        example["wavenumber"][shown],
        (corrected - rebuilt)[shown],
        "o",
        color=style.VERMILION,
        markersize=2.5,
        zorder=5,
    )
    residual.legend(rings, [label], loc="lower right", fontsize=7.5)
    shows(
        figure,
        "The correction takes {} channels over {:g} K further from the reconstruction, {} of them between "
        "{:.0f} and {:.0f} cm-1, and brings {} as much closer.",
        harmed.sum(), HARM_K, shown.sum(), *limits, (further < -HARM_K).sum(),
    )  # fmt: skip
    return figure


def _plot_versions(example: xr.Dataset, limits: Limits) -> tuple[Figure, Axes]:
    """The figure, and its panel of differences."""
    figure, spectrum, residual = _footprint_figure(example)
    draw_versions(spectrum, example, COMPARED, limits)
    draw_versions(residual, example, COMPARED, limits, minus="reconstruction")
    if "outliers" in example:
        before, after = example["outliers"].values
        residual.set_title(
            f"Outliers in the whole spectrum: {before} in L1B, {after} once corrected", loc="left", fontsize=8
        )
    style.legend_above(figure, spectrum, columns=3, marker_scale=1.6)
    note(figure, *notes(example))
    return figure, residual


def plot_overlap(example: xr.Dataset) -> Figure:
    """Figure 10. Each module has its own line, and every value of the L1C product is drawn."""
    figure, spectrum, residual = _footprint_figure(example)
    shown = example.isel(channel=_inside(example, OVERLAP_RANGE))
    modules, temperature = module_of_channel(shown["channel"].values), shown["temperature"]
    rebuilt, legend = temperature.sel(version="reconstruction"), {}
    for name in ("l1b", "corrected", "reconstruction", "nasa_l1c"):
        for module, (dashes, marker) in zip(dict.fromkeys(modules), MODULE_LINES, strict=False):
            values = temperature.sel(version=name)[modules == module].dropna("channel")
            look: dict[str, Any] = {
                **LINES[name],
                "linewidth": 1.0,
                "linestyle": dashes,
                "marker": marker,
                "markersize": 2.2,
            }
            label = f"{LABELS[name]}, {module}"
            if name == "nasa_l1c":  # which has one channel at each wavenumber
                look, label = LINES[name] | {"markersize": 5, "markeredgewidth": 0.8}, LABELS[name]
            if values.size:
                (legend[label],) = spectrum.plot(values["wavenumber"], values, **look)
            if name != "reconstruction":
                residual.plot(values["wavenumber"], values - rebuilt, **look)
    residual.axhline(0, color=style.BLACK, linewidth=0.4)
    spectrum.set(xlim=OVERLAP_RANGE, xlabel=style.WAVENUMBER_LABEL, ylabel=style.TEMPERATURE_LABEL)
    residual.set(xlim=OVERLAP_RANGE, xlabel=style.WAVENUMBER_LABEL, ylabel="Minus reconstruction (K)")
    figure.legend(
        legend.values(), legend, loc="outside upper center", ncols=4, columnspacing=1.0, fontsize=7.5
    )
    means = [
        (temperature - rebuilt).where(modules == module).mean("channel") for module in dict.fromkeys(modules)
    ]
    shows(
        figure,
        "The two modules differ by {:.2f} K on average in L1B, and by {:.2f} K once corrected.",
        *(abs(means[0] - means[1]).sel(version=["l1b", "corrected"]) if len(means) > 1 else (None, None)),
    )
    note(figure, *notes(example))
    return figure
