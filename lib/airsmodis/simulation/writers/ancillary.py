"""Ancillary files in their real formats, marked SIMULATED: channel properties, MCST responses, kCARTA."""

import struct
from collections.abc import Mapping
from datetime import date
from pathlib import Path

import numpy as np

from airsmodis.formats.atomic import atomic_path
from airsmodis.instrument.modis import ROWS_PER_SCAN
from airsmodis.simulation.writers.hdf4 import MARK

# The columns of a channel-properties file after the channel number, with their formats.
_PROPERTY_COLUMNS = {
    "wavenumber": "{:9.3f}",
    "module": " {:<5}",
    "calibration_index": "{:5d}",
    "nedt": "{:7.4f}",
    "fwhm": "{:6.3f}",
    "cij": "{:8.4f}",
    "centroid_x": "{:8.1f}",
    "centroid_y": "{:8.1f}",
    "rta_error": "{:6.3f}",
    "ab_state": "{:3d}",
    "quality": "{:3d}",
    "l2_ignore": "{:3d}",
    "comment": " {:<8}",
}
KCARTA_STEP, KCARTA_CHUNK = 0.0025, 10_000


def _write_lines(path: Path, lines: list[str]) -> None:
    with atomic_path(path) as partial:
        partial.write_text("\n".join(lines) + "\n", encoding="ascii")


def write_channel_properties(path: Path, columns: Mapping[str, np.ndarray], epoch: date) -> None:
    """An .anc file. Centroids are in millidegrees."""
    header = [
        f"!  L2 IR Channel Properties {MARK}, VERSION v0.0.1, Effective {epoch:%m/%d/%Y}",
        "!  Columns: channel, " + ", ".join(_PROPERTY_COLUMNS),
    ]
    layout = "{:5d}" + "".join(_PROPERTY_COLUMNS.values())
    rows = zip(*(columns[name].tolist() for name in _PROPERTY_COLUMNS), strict=True)
    _write_lines(path, header + [layout.format(number, *row) for number, row in enumerate(rows, 1)])


def write_modis_response(folder: Path, band: int, wavenumber: np.ndarray, response: np.ndarray) -> None:
    """MCST's table for one band, with the same response for each detector, in rising nanometres."""
    order = np.argsort(-wavenumber)
    rows = [
        f"{band:2d} {detector:2d} {1e7 / nu:10.4f} {value:8.6f}"
        for detector in range(1, ROWS_PER_SCAN + 1)
        for nu, value in zip(wavenumber[order], response[order], strict=True)
    ]
    _write_lines(folder / f"{band}.tv.1pct.det", [f"#| {MARK}", "#| Band Channel Wavelength RSR", *rows])


def write_kcarta(path: Path, wavenumber: np.ndarray, radiance: np.ndarray) -> None:
    """One spectrum as kCARTA's little-endian Fortran records, interpolated to its step of 0.0025 cm-1.

    The data records are kCARTA's. Of its header only the opening comment and the spectral range are kept.
    """
    chunks = round((wavenumber[-1] - wavenumber[0]) / (KCARTA_STEP * KCARTA_CHUNK))
    grid = (wavenumber[0] + KCARTA_STEP * np.arange(chunks * KCARTA_CHUNK)).reshape(chunks, -1)
    records = [MARK.ljust(80).encode("ascii"), struct.pack("<2f", grid[0, 0], grid[-1, -1])]
    for nu in grid:
        records.append(struct.pack("<3i", 3, 1, 1))  # one radiance spectrum of one atmosphere
        records.append(struct.pack("<i3f", KCARTA_CHUNK, nu[0], nu[-1], KCARTA_STEP))
        records.append(np.interp(nu, wavenumber, radiance).astype("<f4").tobytes())
    with atomic_path(path) as partial, partial.open("wb") as file:
        for record in records:
            length = struct.pack("<i", len(record))
            file.write(length + record + length)
