"""Columns of numbers in a text file that need have no header, among whatever other columns it has."""

import logging
import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.text import is_number, split_fields

log = logging.getLogger(__name__)

_HEADER_LINES = 200  # a header is sought this far down


def read_columns(path: Path, text: str, names: Mapping[str, tuple[str, ...]]) -> np.ndarray:
    """(row, column). `names` gives each wanted column's description, and the words that may head it.

    Without a header that names them all, they are the first columns of numbers, after any that counts the
    rows. Comments and empty lines are passed over; so are lines above the numbers, which are logged.
    """
    text = re.sub(
        r"(?<=[\d.])[dD](?=[+-]?\d)", "e", unicodedata.normalize("NFKC", text)
    )  # Fortran's exponents
    lines = text.replace("|", ";").split("\n")
    rows = {
        number: fields
        for number, line in enumerate(lines, 1)
        if (fields := split_fields(line.partition("#")[0])) and fields[0][:1] not in "!%`"
    }
    full = [number for number, fields in rows.items() if sum(map(is_number, fields)) >= len(names)]
    if not full:
        return np.empty((0, len(names)))
    typical = rows[full[len(full) // 2]]
    numeric = [place for place, field in enumerate(typical) if is_number(field)]

    def fits(fields: list[str], places: list[int]) -> bool:
        """Remarks may follow the numbers. But a number more or fewer may have shifted the columns."""
        aligned = len(fields) == len(typical) or sum(map(is_number, fields)) == len(numeric)
        return aligned and all(place < len(fields) and is_number(fields[place]) for place in places)

    places = _named_places(lines[: min(full[len(full) // 2], _HEADER_LINES)], names, len(typical))
    first = next((number for number in full if fits(rows[number], places or numeric[: len(names)])), full[0])
    if places is None:
        counts = [rows[number][numeric[0]] for number in full if number >= first][:50]
        counted = any(counts == [str(start + n) for n in range(len(counts))] for start in (0, 1))
        places = numeric[counted and len(numeric) > len(names) :][: len(names)]
        if len(numeric) > len(names):
            taken = ", ".join(f"{place + 1} as {name}" for place, name in zip(places, names, strict=True))
            log.warning("%s: no header names its columns, so these are taken: %s", path, taken)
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


def _named_places(above: list[str], names: Mapping[str, tuple[str, ...]], width: int) -> list[int] | None:
    """By the last line, comment or not, that names every wanted column."""
    for line in above[::-1]:
        line = re.sub(r"\(([^()]|\([^()]*\))*\)|\[[^\]]*\]", "", line[:1000].lower()).lstrip("#!% ")  # units
        cells = re.split(r"[,;\t]", line.rstrip(",;\t ")) if re.search(r"[,;\t]", line) else line.split()
        words = [re.findall(r"[a-z]+", cell)[:1] for cell in cells]
        if len(words) > width:  # rows drop their empty cells; else an empty heading is that of a row count
            words = list(filter(None, words))
        found = [[n for n, word in enumerate(words) if set(word) & set(heads)] for heads in names.values()]
        if all(found) and len(words) == width:
            return [places[0] for places in found]
    return None
