"""Figures 1-3: the spectral bands, the convolution corrections and the circular footprints."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from airsmodis.collocation.earth import east_north_km
from airsmodis.drawing import style
from airsmodis.drawing.coastlines import coastlines
from airsmodis.drawing.empty import say_empty
from airsmodis.drawing.remarks import note, shows
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.dates import nearest_paper_day
from airsmodis.studies.uniform.figures.common import Days, Drawn, band_axis, shared_legend
from airsmodis.studies.uniform.notes import correction_notes

REGIONS = ((640, 1240), (1200, 1640), (2150, 2780))  # cm-1
CASE_MARKERS = {
    "tropical": "s",
    "midlatitude summer": "o",
    "midlatitude winter": "D",
    "subarctic summer": "+",
    "subarctic winter": "x",
    "us standard": "*",
}
MIN_HALF_WIDTH_KM = 30.0
NO_EXAMPLE = "No usable footprint that MODIS covers"


def spectrum_and_responses(day: xr.Dataset, responses: dict[int, xr.DataArray]) -> Drawn:
    """Figure 1."""
    figure, panels = style.new_figure(len(REGIONS), height=6.2)
    wavenumber = day["wavenumber"].values
    spectrum = np.full(wavenumber.size, np.nan)
    if "example_spectrum" in day:
        spectrum = day["example_spectrum"].where(day["retained"]).values
        figure.suptitle(_place(day, "example_spectrum"), fontsize=9)
    good = np.isfinite(spectrum)
    tables = [pd.DataFrame({"curve": "AIRS (K)", "wavenumber": wavenumber[good], "value": spectrum[good]})]
    centres = {}
    for band, response in responses.items():
        nu, value = response["wavenumber"].values, response.values / response.values.max()
        tables.append(pd.DataFrame({"curve": f"MODIS band {band}", "wavenumber": nu, "value": value}))
        centres[band] = np.average(nu, weights=value * np.gradient(nu))
    for axes, (low, high) in zip(panels, REGIONS, strict=True):
        twin = axes.twinx()
        labels: dict[float, str] = {}
        for (band, centre), table in zip(centres.items(), tables[1:], strict=True):
            if low < centre < high:
                twin.fill_between(
                    table["wavenumber"], table["value"], color=style.SKY, alpha=0.3, linewidth=0
                )
                twin.plot(table["wavenumber"], table["value"], color=style.BLUE, linewidth=0.4)
                place = next((other for other in labels if abs(other - centre) < 10), centre)
                labels[place] = f"{labels[place]}, {band}" if place in labels else str(band)
        for place, label in labels.items():
            twin.text(
                place,
                1.02 + 0.08 * (label in ("35", "33")),
                label,
                ha="center",
                va="bottom",
                fontsize=7,
                color=style.BLUE,
            )
        twin.set(ylim=(0, 1.22), yticks=(0, 0.5, 1), ylabel="MODIS response")
        inside = good & (wavenumber > low) & (wavenumber < high)
        style.plot_spectrum(axes, wavenumber[inside], spectrum[inside], color=style.BLACK, linewidth=0.5)
        axes.set(xlim=(low, high), ylabel="AIRS temperature (K)", zorder=1)
        axes.patch.set_visible(False)
        if inside.any():
            coldest, warmest = spectrum[inside].min(), spectrum[inside].max()
            axes.set_ylim(coldest - 3, warmest + 0.24 * (warmest - coldest) + 2)
        else:
            say_empty(axes, NO_EXAMPLE)
    panels[-1].set_xlabel(style.WAVENUMBER_LABEL)
    shows(
        figure, "The {} retained channels of this spectrum run from {:.0f} to {:.0f} K.",
        good.sum(), *tables[0]["value"].agg(["min", "max"]),
    )  # fmt: skip
    note(figure, _stand_in(day), day.attrs["made_with"])
    return figure, pd.concat(tables, ignore_index=True)


def convolution_corrections(days: Days) -> Drawn:
    """Figure 2, as applied to the run's days."""
    cases = {day.attrs["day"]: day["case_correction"].to_pandas() for day in days}
    channels = [int(day["retained"].sum()) for day in days]
    figure, data = corrections_by_atmosphere(cases, channels, bool(days[0].attrs["simulated"]))
    if days[0].attrs["correction"] == "published":
        data["applied (published)"] = np.concatenate([day["constant"].values for day in days])
    note(figure, *correction_notes(days))
    return figure, data


def corrections_by_atmosphere(
    cases: dict[str, pd.DataFrame], channels: list[int], simulated: bool = False
) -> tuple[Figure, pd.DataFrame]:
    """A panel for each day's corrections (band, atmosphere) and number of channels.

    Simulated spectra have other lines than the real ones, so the published values are not drawn beside them.
    """
    figure, panels = style.new_figure(len(cases), height=1.0 + 2.1 * len(cases), sharey=True, squeeze=False)
    tables = {}
    for axes, (day, table), count in zip(panels[:, 0], cases.items(), channels, strict=True):
        places = band_axis(axes, table.index)
        for index, case in enumerate(table.columns):
            name = case.replace("_", " ")
            look = {"marker": ".", "color": style.GREY}
            if table.shape[1] <= len(style.COLOURS):
                marker = CASE_MARKERS.get(name.lower(), style.MARKERS[index])
                label = "US standard" if name.lower() == "us standard" else name.replace("$", r"\$")
                look = {"marker": marker, "color": style.COLOURS[index], "label": label}
            axes.plot(
                places - 0.12, table.iloc[:, index], linestyle="none", fillstyle="none", markersize=5, **look
            )
        paper = published.corrections(day).loc[table.index]
        axes.hlines(
            table.mean(axis=1), places - 0.36, places + 0.12, color=style.BLACK, linewidth=1, label="mean"
        )
        if not simulated:
            axes.errorbar(
                places + 0.24, paper["correction_k"], paper["range_k"] / 2, fmt="o", color=style.GREY,
                label="published mean (negated) and range",
            )  # fmt: skip
        printed = f"{published.CHANNELS[nearest_paper_day(day)]} in the paper"
        axes.set(title=f"{day}: {count} channels ({printed})", ylabel="Added to AIRS (K)")
        tables[day] = table.assign(mean=table.mean(axis=1)).join(paper.add_prefix("published_"))
    panels[-1, 0].set_xlabel("MODIS band")
    shared_legend(figure)
    data = pd.concat(tables, names=["day"]).reset_index()
    largest = data.iloc[data["mean"].abs().fillna(0).argmax()]
    words, values = "The largest mean correction is {:+.2f} K, in band {}", [largest["mean"], largest["band"]]
    if not simulated:
        words += ", and the corrections differ from the negated published ones by {:.3f} K RMS"
        values.append(np.sqrt(((data["mean"] - data["published_correction_k"]) ** 2).mean()))
    shows(figure, f"{words}.", *values)
    return figure, data


def circular_footprints(day: xr.Dataset) -> Drawn:
    """Figure 3, on the plane that touches the Earth at the scene's middle, where circles are circles."""
    figure, axes = style.new_figure(height=4.6, width=5.6)
    axes.set(xlabel="East (km)", ylabel="North (km)", aspect="equal")
    if "example_image" not in day:
        say_empty(axes, NO_EXAMPLE)
        shows(figure, "This run has no usable footprint that MODIS covers.")
        return figure, xr.Dataset()
    origin = float(day["example_latitude"]), float(day["example_longitude"])
    pixels = east_north_km(
        day["example_pixel_latitude"].values, day["example_pixel_longitude"].values, origin
    )
    east, north = pixels[..., 0], pixels[..., 1]
    image = day["example_image"].values
    good = np.isfinite(east + image)
    # Triangles, because overlapping scans make the image irregular.
    picture = axes.tripcolor(east[good], north[good], image[good], cmap="gray", rasterized=True)
    figure.colorbar(picture, label="Band 31 brightness temperature (K)", shrink=0.85)
    centres = east_north_km(
        day["example_circle_latitude"].values, day["example_circle_longitude"].values, origin
    ).T
    for x, y, diameter in zip(*centres, day["example_circle_diameter"].values, strict=True):
        axes.add_patch(Circle((x, y), diameter / 2, fill=False, color="magenta", linewidth=0.8))
    coast = coastlines("i", 0.0)
    near = np.where(np.abs(coast[:, 1] - origin[0]) < 5, 1.0, np.nan)
    near[np.cos(np.radians(coast[:, 0] - origin[1])) < 0.5] = np.nan
    if not day.attrs["simulated"]:
        axes.plot(
            *east_north_km(coast[:, 1] * near, coast[:, 0], origin).T, color=style.ORANGE, linewidth=0.8
        )
    ring = np.maximum(np.abs(east), np.abs(north))  # the square that the image fills
    half = np.fmax(np.fmin.reduce(np.r_[ring[0], ring[-1], ring[:, 0], ring[:, -1]]), MIN_HALF_WIDTH_KM)
    axes.set(xlim=(-half, half), ylim=(-half, half))
    axes.set_title(_place(day, "example"))
    names = [
        name for name in day.data_vars if str(name).startswith("example_") and "spectrum" not in str(name)
    ]
    diameter = day["example_circle_diameter"]
    shows(figure, "The circles in this scene are {:.1f} to {:.1f} km wide.", diameter.min(), diameter.max())
    note(figure, _stand_in(day))
    return figure, day[names].drop_attrs(deep=False)


def _stand_in(day: xr.Dataset) -> str:
    there = not day.attrs["simulated"] and bool(day.get("example_at_paper_place", True))
    return "" if there else "The paper's scene is off Florida; this one stands in for it."


def _place(day: xr.Dataset, prefix: str) -> str:
    latitude, longitude = float(day[f"{prefix}_latitude"]), float(day[f"{prefix}_longitude"])
    return (
        f"Granule {day['example_granule'].values}, {abs(latitude):.1f}°{'NS'[latitude < 0]} "
        f"{abs(longitude):.1f}°{'EW'[longitude < 0]}"
    )
