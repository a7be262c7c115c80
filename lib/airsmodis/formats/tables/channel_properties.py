"""JPL's AIRS channel properties: the text table (.anc), or UMBC's MATLAB copy of it."""

import logging
import re
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.hdf.arrays import open_arrays
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.mark import text_is_simulated
from airsmodis.formats.tables.headings import check_places, find_headings, missing_columns
from airsmodis.formats.text import is_number, read_text, split_fields
from airsmodis.instrument.airs import CHANNELS, module_of_channel

log = logging.getLogger(__name__)

_REMEDY = "Give a whole L2.chan_prop file."
_MAX_BYTES = 4 * 2**20
# The table's columns, with their widths, and their names in the MATLAB copy.
_COLUMNS = {
    "channel": (5, "cnum"),
    "wavenumber": (9, "cfreq"),
    "module": (6, None),
    "calibration_index": (5, None),
    "nedt": (7, "nedt"),
    "fwhm": (6, "fwhm"),
    "cij": (8, "cij"),
    "centroid_x": (8, "cx"),
    "centroid_y": (8, "cy"),
    "fit_error": (6, None),
    "ab_state": (3, "abst"),
    "quality": (3, "qual"),
    "l2_ignore": (3, "l2ignore"),
}
_EDGES = np.cumsum([0, *(width for width, _ in _COLUMNS.values())]).tolist()
_USED = {name: matlab for name, (_, matlab) in _COLUMNS.items() if matlab}
# What may head each of those, without spaces or punctuation.
_HEADINGS = {
    "channel": ("channel", "channelnumber", "chan", "chanid", "cnum", "ch"),
    "wavenumber": ("wavenumber", "frequency", "freq", "cfreq", "wnum", "wn"),
    "nedt": ("nedt",),
    "fwhm": ("fwhm", "width"),
    "cij": ("cij",),
    "centroid_x": ("centroidx", "xcentroid", "cx", "x"),
    "centroid_y": ("centroidy", "ycentroid", "cy", "y"),
    "ab_state": ("abstate", "abst", "ab"),
    "quality": ("quality", "qual", "radqual"),
    "l2_ignore": ("l2ignore", "ignore", "l2skipflag", "l2skip"),
}
_FLAGS = ("ab_state", "quality", "l2_ignore")


def read_channel_properties(path: str | Path) -> xr.Dataset:
    """Properties by channel. Centroids are in degrees, signed as in the file; fills are NaN.

    `nedt` is in K at 250 K; the table's ceiling of 9.9999 stays, as a lower bound.
    """
    path = Path(path)
    binary = file_kind(path) in ("hdf5", "mat5")
    text = "" if binary else read_text(path, _MAX_BYTES)
    table = _read_matlab(path) if binary else _parse_table(path, text)
    order = np.argsort(table["channel"])
    table = {name: values[order] for name, values in table.items()}
    if not np.array_equal(table["channel"], np.arange(1, CHANNELS + 1)):
        raise InputError(
            f"{path}: it lists {order.size} channels, not each of 1 to {CHANNELS} once. {_REMEDY}"
        )
    limits = {"wavenumber": (600, 2800)} | dict.fromkeys(_FLAGS, (0, 99))
    for name, (low, high) in limits.items():
        fraction = table[name] % 1 != 0 if name in _FLAGS else False
        if (wrong := np.flatnonzero(~((table[name] >= low) & (table[name] <= high)) | fraction)).size:
            raise InputError(
                f"{path}: channel {wrong[0] + 1} has {name} {table[name][wrong[0]]:g}. {_REMEDY} "
                f"If its columns are not JPL's, head them {', '.join(_USED)}."
            )

    def valid(name: str, low: float, high: float) -> np.ndarray:
        return np.where((table[name] > low) & (table[name] < high), table[name], np.nan)

    fields: dict[str, tuple[np.ndarray, dict[str, str]]] = {
        "wavenumber": (table["wavenumber"], {"units": "cm-1"}),
        "module": (module_of_channel(), {}),
        "nedt": (valid("nedt", 0, np.inf), {"units": "K"}),
        "fwhm": (valid("fwhm", 0, 9.99), {"units": "cm-1"}),
        "cij": (valid("cij", -9, 9), {"units": "1"}),
        "centroid_x": (valid("centroid_x", -9000, 9000) / 1000, {"units": "degree"}),
        "centroid_y": (valid("centroid_y", -9000, 9000) / 1000, {"units": "degree"}),
    }
    fields |= {name: (table[name].astype(np.int8), {}) for name in _FLAGS}
    return xr.Dataset(
        {name: ("channel", *field) for name, field in fields.items()},
        coords={"channel": np.arange(1, CHANNELS + 1)},
        attrs={
            "file_name": path.name,
            "version": _version(text, path.name),
            "epoch": _epoch(text, path.name),
            "simulated": int(text_is_simulated(text)),
        },
    )


def _parse_table(path: Path, text: str) -> dict[str, np.ndarray]:
    lines = [line.strip("|").replace("|", ";") for line in text.split("\n")]
    bare = [re.split("[!#`]", line, maxsplit=1)[0] for line in lines]
    first = next((index for index, line in enumerate(bare) if _is_row(split_fields(line))), len(lines))
    headings = find_headings(path, lines[:first], bare[first], _HEADINGS) if first < len(lines) else None
    places = {name: list(_COLUMNS).index(name) for name in _USED}
    if headings and not (lacking := [name for name in _USED if name not in headings.places]):
        places = {name: headings.places[name] for name in _USED}
    elif headings and len(headings.texts) not in (len(_COLUMNS), len(_COLUMNS) + 1):  # with the comments
        raise missing_columns(path, headings, lacking)
    elif headings:
        check_places(path, headings, places)
    rows: list[list[str]] = []
    for index in range(first, len(lines)):
        if not split_fields(bare[index]):
            continue
        # Wide values run together in the fixed columns.
        fixed = [bare[index][start:stop].strip() for start, stop in pairwise(_EDGES)]
        for fields in (headings.cells(bare[index]) if headings else split_fields(bare[index]), fixed):
            if all(place < len(fields) and is_number(fields[place]) for place in places.values()):
                rows.append([fields[place] for place in places.values()])
                break
        else:
            raise InputError(
                f"{path}, line {index + 1}: not a row of {len(_COLUMNS)} channel properties. {_REMEDY}"
            )
    table = dict(zip(_USED, np.array(rows, float).reshape(-1, len(_USED)).T, strict=True))
    if headings:
        for name in ("centroid_x", "centroid_y"):
            if re.search(r"(?<![a-z])deg", headings.texts[places[name]].lower().replace("milli", "m")):
                table[name] = np.where(np.abs(table[name]) < 9, 1000 * table[name], np.nan)
    elif rows and sum(map(is_number, split_fields(bare[first]))) > len(_COLUMNS) - 1:  # the module is a name
        log.warning(
            "%s: it has more columns of numbers than JPL's, and no headings. JPL's are taken to be first.",
            path,
        )
    return table


def _is_row(fields: list[str]) -> bool:
    """And not a title, which may hold a number or two."""
    numbers = list(map(is_number, fields))
    return numbers[:2] == [True, True] or sum(numbers) >= len(_USED)


def _read_matlab(path: Path) -> dict[str, np.ndarray]:
    table = {"cij": np.full(CHANNELS, np.nan)}
    with open_arrays(path, "AIRS channel properties") as (arrays, _):
        by_name = {name.lower().rpartition("/")[2]: array for name, array in arrays.items()}
        for name, matlab in _USED.items():
            if matlab in by_name and np.prod(by_name[matlab].shape) == CHANNELS:
                table[name] = by_name[matlab].read().ravel()
            elif name not in table:
                raise InputError(f"{path}: it has no variable {matlab} of {CHANNELS} values. {_REMEDY}")
    return table


def _version(text: str, file_name: str) -> str:
    """The header's version, or else the name's."""
    match = re.search(r"VERSION\s+v?(\d+(?:\.\d+)+)", text[:2000], re.IGNORECASE)
    match = match or re.search(r"\.v(\d+(?:\.\d+)+)", file_name, re.IGNORECASE)
    return f"v{match[1]}" if match else ""


def _epoch(text: str, file_name: str) -> str:
    """The day from which the properties hold. JPL's header puts the month first."""
    for pattern, source in (
        (r"Effective\s+(?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>\d{4})", text[:2000]),
        (r"Effective\s+(?P<year>\d{4})[-./](?P<month>\d\d?)[-./](?P<day>\d\d?)", text[:2000]),
        (r"(?P<year>\d{4})[-._](?P<month>\d\d)[-._](?P<day>\d\d)", file_name),
    ):
        if match := re.search(pattern, source, re.IGNORECASE):
            try:
                return date(**{part: int(value) for part, value in match.groupdict().items()}).isoformat()
            except ValueError:
                continue
    return ""
