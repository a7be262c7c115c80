"""The page of `airsmodis assess`."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from airsmodis import __version__
from airsmodis.assessment import details
from airsmodis.assessment import panels as plots
from airsmodis.assessment.consistency import Consistency
from airsmodis.assessment.footprint import footprint_summary
from airsmodis.assessment.footprint_figure import draw_worst_footprint
from airsmodis.assessment.pairs import KINDS
from airsmodis.assessment.verdict import Verdict
from airsmodis.drawing import style
from airsmodis.drawing.html import Picture, embed, render
from airsmodis.drawing.labels import format_number
from airsmodis.instrument.psf import AXES

TEMPLATE = "assessment.html"
DPI = 200
ORIENTATION_CHECKS = {
    "confirmed": "this granule confirms it",
    "chosen": "this granule chose it",
    "undetermined": "this granule can neither confirm nor refute it",
    "contradicted": "the PSFs fit this granule in no orientation, so expect harm",
}
Figures = dict[str, Figure]


def render_assessment(
    verdict: Verdict,
    consistency: Consistency,
    airs: xr.Dataset,
    corrected: xr.Dataset,
    modis: xr.Dataset | None,
) -> str:
    radiance = corrected.radiance.values
    simulated = bool(airs.attrs["simulated"] or corrected.attrs.get("simulated"))
    by_contrast, by_seam = details.by_contrast(consistency, radiance), details.by_seam(consistency, radiance)
    spreads = {
        KINDS[str(kind)]: plots.draw_against_contrast(rows, KINDS[str(kind)])
        for kind, rows in by_contrast.groupby("kind", sort=False)
    }
    seams = {
        title: [
            (
                row["where"],
                [f"{row.wavenumber:.0f}", *(format_number(row[name], 2) for name in details.SPREADS)],
            )
            for _, row in by_seam[by_seam.kind == kind].iterrows()
        ]
        for kind, title in KINDS.items()
        if (by_seam.kind == kind).any()
    }
    maps, spectrum = _changes(airs, corrected, modis)
    centroids, centroid_note = _centroids(airs, corrected)
    pointing = {
        f"Pointing along {axis}": plots.draw_pointing(details.pointing_mdeg(corrected, axis), axis)
        for axis in AXES
        if corrected.attrs.get("pointing") == "fit"
    }
    figures = {
        "spreads": spreads,
        "maps": maps,
        "spectrum": spectrum,
        "pointing": pointing,
        "centroids": centroids,
    }
    return render(
        __package__,
        TEMPLATE,
        verdict=verdict,
        stored=str(corrected.attrs.get("verdict", verdict.outcome)),
        granule=airs.attrs["granule"],
        simulated=simulated,
        facts=_facts(airs, corrected),
        seams=seams,
        has_scene=modis is not None,
        centroid_note=centroid_note,
        constant_pointing="pointing_scan" not in corrected,
        version=__version__,
        **{
            part: {name: _picture(figure, simulated) for name, figure in group.items()}
            for part, group in figures.items()
        },
    )


def _picture(figure: Figure, simulated: bool) -> Picture:
    style.footnote(figure, "SIMULATED" if simulated else "")
    figure.savefig(stream := io.BytesIO(), format="png", dpi=DPI)
    return embed(stream)


def _facts(airs: xr.Dataset, corrected: xr.Dataset) -> dict[str, str]:
    about, done = corrected.attrs, corrected.correction_flag.values == 0
    ways = {"method": "method", "geometry": "geometry", "psf": "PSFs"}
    check = str(about.get("psf_orientation_check", "not checked"))
    checked = ORIENTATION_CHECKS.get(check, check)
    return {
        "Granule": f"{airs.attrs['granule']}, from {airs.attrs['file_name']}",
        "Corrected": f"{done.sum()} of {done.size} footprints; "
        + "; ".join(f"{word}: {about.get(name, 'unknown')}" for name, word in ways.items()),
        "Pointing": _pointing(about),
        "PSF orientation": f"{about.get('psf_orientation', 'unknown')}: {checked}",
    }


def _pointing(about: Mapping[str, Any]) -> str:
    if about.get("pointing") != "fit":
        reason = "this granule could not fix it" if about.get("pointing") == "undetermined" else "not fitted"
        return f"nominal: {reason}"
    offsets = [
        f"{about[f'pointing_{axis}_deg']:+.4f}° ± {about[f'pointing_{axis}_uncertainty_deg']:.4f}° in {axis}"
        for axis in AXES
    ]
    return f"At nadir, AIRS looks {' and '.join(offsets)} from where its geolocation says"


def _changes(airs: xr.Dataset, corrected: xr.Dataset, modis: xr.Dataset | None) -> tuple[Figures, Figures]:
    """The maps, and the most changed spectrum with its scene."""
    flag = corrected.correction_flag
    words = str(flag.attrs.get("flag_meanings", "")).split()
    values = np.ravel(flag.attrs.get("flag_values", [])).tolist()
    meanings = {value: word.replace("_", " ") for value, word in zip(values, words, strict=False)}
    flags = {"Flags": plots.draw_flags(flag.fillna(-1).values.astype(int), meanings)}
    change = details.change_k(airs, corrected)
    if np.isnan(change).all():
        return flags, {}

    footprint = footprint_summary(airs, corrected, int(np.nanargmax(change)), modis)
    marked = (footprint.attrs["footprint"], footprint.attrs["scan"])
    spectrum = {"The spectrum before and after": draw_worst_footprint(footprint)}
    fields = {"Size of the correction (K)": (change, "inferno_r")}
    if "modis_bt" in corrected:
        fields = {"MODIS band 31 (K)": (corrected.modis_bt.values, style.SEQUENTIAL)} | fields
        spectrum["The footprints around it"] = plots.draw_surroundings(corrected.modis_bt.values, marked)
    maps = {
        title: plots.draw_map(title, kelvin, marked, colours) for title, (kelvin, colours) in fields.items()
    }
    return maps | flags, spectrum


def _centroids(airs: xr.Dataset, corrected: xr.Dataset) -> tuple[Figures, str]:
    usable = (corrected.get("channel_quality", airs.channel_quality).values == 0).mean(axis=0) > 0.5
    frames = {axis: details.centroids_mdeg(corrected, axis, usable) for axis in AXES}
    label = "Learned" if "centroid_scan_uncertainty" in corrected else "PSFs used"
    figures = {
        f"Centroids along {axis}": plots.draw_centroids(frame, axis, label)
        for axis, frame in frames.items()
        if len(frame)
    }
    note = "The centroids of the usable channels' tophats"
    note += (
        f", where learned to {1000 * details.WELL_LEARNED_DEG:g} millidegrees." if label == "Learned" else "."
    )
    if "table_centroid_scan" not in corrected:
        return figures, f"{note} With `--channel-properties`, JPL's are drawn beside them."
    note += " The table's x is drawn as scan and its y as track, with signs that differ between its versions."
    for axis, frame in frames.items():
        known = frame[["learned_mdeg", "tabulated_mdeg"]].dropna()
        if (known.nunique() > 2).all():
            note += f" Along {axis} their rank correlation is {known.rank().corr().iloc[0, 1]:+.2f}."
    return figures, note
