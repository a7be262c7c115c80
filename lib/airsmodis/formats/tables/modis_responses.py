"""Aqua MODIS spectral responses, as the MODIS Characterization Support Team tabulates them."""

import logging
import re
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.mark import text_is_simulated
from airsmodis.formats.tables.columns import read_columns
from airsmodis.formats.text import log_dropped, read_text
from airsmodis.instrument.modis import BANDS, CENTRE_WAVENUMBER

log = logging.getLogger(__name__)

_NAME = re.compile(r"(\d\d)\.tv\.1pct\.det(\.txt|\.csv)?|rsr\.(\d\d)\.inb\.final", re.IGNORECASE)
_REMEDY = "Give the folder of Aqua's NN.tv.1pct.det files."
_COLUMNS = {
    "band": ("band",),
    "detector": ("detector", "det", "channel", "chan"),
    "wavelength": ("wavelength", "wl", "lambda"),
    "response": ("response", "rsr", "srf"),
}
_MAX_BYTES = 4 * 2**20
_CENTRE_TOLERANCE = 0.02  # relative: less than a band's width, far more than any known shift


def read_modis_responses(folder: str | Path) -> dict[int, xr.DataArray]:
    """The response of each emissive band in the folder, on ascending wavenumbers (cm-1).

    It is the mean over detectors of their tabulated responses, each linear in wavenumber between
    its samples and zero outside them, on the union of those samples.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: {'not a' if folder.exists() else 'no such'} folder. {_REMEDY}")
    files: dict[int, Path] = {}
    for path, band in response_files(folder).items():
        if (first := files.setdefault(band, path)) != path:
            log.warning("%s and %s both hold band %d. The second is used.", first, path.name, band)
            files[band] = path
    if not files:
        raise InputError(f"{folder}: it holds no response of an emissive band. {_REMEDY}")
    return {band: _read_band(files[band], band) for band in sorted(files)}


def response_files(folder: Path) -> dict[Path, int]:
    """The folder's responses of emissive bands, each with its band."""
    matches = {path: _NAME.fullmatch(path.name) for path in sorted(folder.glob("*"))}
    return {
        path: band
        for path, match in matches.items()
        if match and (band := int(match[1] or match[3])) in BANDS
    }


def _read_band(path: Path, band: int) -> xr.DataArray:
    text = read_text(path, _MAX_BYTES)
    bands, detectors, wavelength, response = _parse_rows(path, text).T
    if np.any(bands != band):
        raise InputError(f"{path}: it holds band {bands[bands != band][0]:g}, not {band}. {_REMEDY}")
    wavenumber = np.where(wavelength > 100, 1e7, 1e4) / wavelength  # from nanometres or microns
    grid = np.unique(wavenumber)
    curves = []
    for detector in np.unique(detectors):
        nodes, first = np.unique(wavenumber[detectors == detector], return_index=True)
        curve = response[detectors == detector][first]
        if max(curve[0], curve[-1]) >= curve.max() / 2:
            raise InputError(
                f"{path}: the response of detector {detector:g} is cut short. Download it again."
            )
        curves.append(np.interp(grid, nodes, curve, left=0, right=0))
    repeats = len(wavenumber) - len(set(zip(detectors, wavenumber, strict=True)))
    log_dropped(path, repeats, "they repeat a detector's wavelength")
    mean = np.mean(curves, axis=0)
    centre = np.trapezoid(mean * grid, grid) / np.trapezoid(mean, grid)
    if abs(centre / CENTRE_WAVENUMBER[band] - 1) > _CENTRE_TOLERANCE:
        raise InputError(
            f"{path}: centred at {centre:.1f} cm-1, far from band {band}'s {CENTRE_WAVENUMBER[band]:.1f}. "
            "The columns must be band, detector, wavelength (nm), response."
        )
    return xr.DataArray(
        mean,
        coords={"wavenumber": ("wavenumber", grid, {"units": "cm-1"})},
        dims="wavenumber",
        name="response",
        attrs={"band": band, "detectors": len(curves), "simulated": int(text_is_simulated(text))},
    )


def _parse_rows(path: Path, text: str) -> np.ndarray:
    """(row, 4), without the rows that hold the fill -99."""
    table = read_columns(path, text, _COLUMNS)
    valid = (table[:, 2] > 0) & (table[:, 3] > -1)
    log_dropped(path, (~valid).sum(), "they hold fill")
    table = table[valid]
    if not len(table):
        raise InputError(f"{path}: it has no rows of band, detector, wavelength and response. {_REMEDY}")
    return table
