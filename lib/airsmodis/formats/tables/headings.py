"""Finding a text table's columns by their headings."""

import csv
import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from airsmodis.errors import InputError
from airsmodis.formats.text import is_number, split_fields

log = logging.getLogger(__name__)

Names = Mapping[str, tuple[str, ...]]  # each column's description, and the lower-case words that may head it

_LINES_SEARCHED = 200  # above the first row
_UNITS = re.compile(r"\(([^()]|\([^()]*\))*\)|\[[^\]]*\]")
_COMMENT = ("#", "!", "%")
# With one of these words, a heading is that of another quantity.
_DERIVED = {"error", "err", "uncertainty", "std", "sigma", "sd", "noise", "flag", "calibration", "cal"}


class Headings(NamedTuple):
    texts: list[str]  # of every column, as written
    places: dict[str, int]  # of those that are recognised, by description
    delimiter: str  # empty for spaces

    def cells(self, line: str) -> list[str]:
        """A row's cells, one under each heading. An empty one keeps its place."""
        if not self.delimiter or self.delimiter not in line:
            return split_fields(line)
        cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=self.delimiter != "\t"))
        return [cell if is_number(cell) else " ".join(split_fields(f"{cell.strip()};")) for cell in cells]


def find_headings(path: Path, above: Sequence[str], row: str, names: Names) -> Headings | None:
    """The line above a typical `row` that heads most of these columns; of several, the last.

    A comment must head over half of them, since prose may hold a column's name by chance.
    """
    best = None
    for line in above[-_LINES_SEARCHED:]:
        if (found := _as_headings(path, line, row, names)) is None:
            continue
        enough = len(found.places) > len(names) / 2 or not line.lstrip().startswith(_COMMENT)
        if enough and len(found.places) >= (len(best.places) if best else 1):
            best = found
    return best


def check_places(path: Path, headings: Headings, assumed: Mapping[str, int]) -> None:
    """Before columns are taken by place: the headings that are known must agree, and the rest are logged."""
    unknown = [name for name in assumed if name not in headings.places]
    if any(assumed.get(name, place) != place for name, place in headings.places.items()):
        raise missing_columns(path, headings, unknown)
    taken = ", ".join(f"{headings.texts[assumed[name]]!r} as {name}" for name in unknown)
    log.warning(
        "%s: some headings are not known, so these columns are taken by their places: %s", path, taken
    )


def missing_columns(path: Path, headings: Headings, lacking: Sequence[str]) -> InputError:
    return InputError(
        f"{path}: no column is headed {', '.join(lacking)}. Its columns are {', '.join(headings.texts)}. "
        "Rename them, or add what is missing."
    )


def _as_headings(path: Path, line: str, row: str, names: Names) -> Headings | None:
    """None unless the line has a cell for each of the row's. The last ones may be empty in the row."""
    line = line[:2000].strip(" ").lstrip("#!% ")
    delimiter = next((each for each in "\t;," if each in _UNITS.sub("", line) and each in row), "")
    row_cells = Headings([], {}, delimiter).cells(row)
    if delimiter:
        bare = _UNITS.sub(lambda units: units[0].replace(delimiter, " "), line)
        texts = [cell.strip() for cell in next(csv.reader([bare], delimiter=delimiter))]
    else:
        texts = re.findall(r'(?:"[^"]*"|[^\s,;(\[]+)(?:\s*(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]))?', line)
    if any(map(is_number, texts)):
        return None
    numbers = max((place + 1 for place, cell in enumerate(row_cells) if is_number(cell)), default=0)
    places = _places(path, texts, names)
    complete = len(places) == len(names) and max(places.values()) < numbers
    if (
        len(texts) == len(row_cells)
        or len(texts) == numbers
        or (len(texts) > numbers and (delimiter or complete))
    ):
        return Headings(texts, places, delimiter)
    return None


def _places(path: Path, texts: list[str], names: Names) -> dict[str, int]:
    """A heading that is just a column's name comes before one that has the name among other words."""
    words = [re.findall(r"[a-z]+|\d+", _UNITS.sub("", text).lower()) for text in texts]
    places: dict[str, int] = {}
    for exact in (True, False):
        for name, heads in names.items():
            found = [
                place
                for place, some in enumerate(words)
                if place not in places.values()
                and (("".join(some) in heads) if exact else _names(some, heads))
            ]
            if found and name not in places:
                places[name] = found[0]
                if len(found) > 1:
                    log.warning(
                        "%s: several columns could be %s. The first, %r, is used.",
                        path,
                        name,
                        texts[found[0]],
                    )
    return places


def _names(words: list[str], heads: tuple[str, ...]) -> bool:
    """Whether any run of a heading's words is one of `heads`."""
    runs = ("".join(words[start:end]) for end in range(len(words) + 1) for start in range(end))
    return not _DERIVED & set(words) and any(run in heads for run in runs)
