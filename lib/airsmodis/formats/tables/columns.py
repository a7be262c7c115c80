"""Columns of numbers in a text file that need have no header, among whatever other columns it has."""

import logging
import re
import unicodedata
from pathlib import Path

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.tables.headings import Names, check_places, find_headings
from airsmodis.formats.text import is_disabled_row, is_number, log_dropped, split_fields

log = logging.getLogger(__name__)

_HEADER_LINES = 200  # a header is sought this far down


def read_columns(path: Path, text: str, names: Names) -> np.ndarray:
    """(row, column). `names` gives each wanted column's description, and the words that may head it.

    Without a header that names them all, they are the first columns of numbers, after any that counts the
    rows. Comments and empty lines are passed over; so are lines above the numbers, which are logged.
    """
    text = re.sub(
        r"(?<=[\d.])[dD](?=[+-]?\d)", "e", unicodedata.normalize("NFKC", text)
    )  # Fortran's exponents
    lines = [line.strip("| ").replace("|", ";") for line in text.split("\n")]
    rows = {
        number: fields
        for number, line in enumerate(lines, 1)
        if (fields := split_fields(line.partition("#")[0])) and fields[0][:1] not in "!%`"
    }
    full = [number for number, fields in rows.items() if sum(map(is_number, fields)) >= len(names)]
    if not full:
        return np.empty((0, len(names)))
    middle = full[len(full) // 2]
    headings = find_headings(
        path, lines[: min(middle - 1, _HEADER_LINES)], lines[middle - 1].partition("#")[0], names
    )
    places = None
    if headings and len(headings.places) == len(names):
        places = [headings.places[name] for name in names]
        for number, fields in rows.items() if headings.delimiter else ():
            line = lines[number - 1].partition("#")[0]
            if " " in line or line.count(headings.delimiter) != len(fields) - 1:  # empty cells, or phrases
                rows[number] = headings.cells(line)
    typical = rows[middle]
    numeric = [place for place, field in enumerate(typical) if is_number(field)]

    def fits(fields: list[str], places: list[int]) -> bool:
        """Remarks may follow the numbers. But a number more or fewer may have shifted the columns."""
        aligned = len(fields) == len(typical) or sum(map(is_number, fields)) == len(numeric)
        return aligned and all(place < len(fields) and is_number(fields[place]) for place in places)

    first = next((number for number in full if fits(rows[number], places or numeric[: len(names)])), full[0])
    if places is None:
        counts = [rows[number][numeric[0]] for number in full if number >= first][:50]
        counted = any(counts == [str(start + n) for n in range(len(counts))] for start in (0, 1))
        places = numeric[counted and len(numeric) > len(names) :][: len(names)]
        if headings:
            check_places(path, headings, dict(zip(names, places, strict=True)))
        elif len(numeric) > len(names):
            taken = ", ".join(f"{place + 1} as {name}" for place, name in zip(places, names, strict=True))
            log.warning("%s: no header names its columns, so these are taken: %s", path, taken)
    disabled = (line for number, line in enumerate(lines, 1) if number >= first - 1 and number not in rows)
    log_dropped(path, sum(map(is_disabled_row, disabled)), "they are marked as comments")
    values: list[str] = []
    for number, fields in rows.items():
        if number >= first and fits(fields, places):
            values += [fields[place] for place in places]
        elif number >= first or (is_number(fields[0]) and (len(fields) == len(typical) or number in full)):
            raise InputError(
                f"{path}, line {number}: {lines[number - 1].strip()[:60]!r} is unlike the other rows. "
                f"Give {', '.join(names)} on each line."
            )
        else:
            level = logging.WARNING if any(map(is_number, fields)) else logging.INFO
            log.log(level, "%s: skipped line %d, %r", path, number, lines[number - 1].strip()[:60])
    return np.array(values, dtype=float).reshape(-1, len(names))
