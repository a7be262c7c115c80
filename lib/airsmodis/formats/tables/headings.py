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
_UNITS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]")
_SPACED = re.compile(rf'(?:"[^"]*"|[^\s,;(\[]+)(?:\s*(?:{_UNITS.pattern}))?')  # a word, with any units
_MOST_WORDS = 8  # of a heading
_MOST_IN_A_TITLE = 4  # of the columns' names
_COMMENT = ("#", "!", "%")
# With one of these words, a heading is that of another quantity.
_DERIVED = {"error", "err", "uncertainty", "std", "sigma", "sd", "noise", "flag", "calibration", "cal"}


class Headings(NamedTuple):
    texts: list[str]  # of every column, as written
    places: dict[str, int]  # of those that are recognised, by description
    delimiter: str  # empty for spaces
    in_doubt: tuple[str, ...] = ()  # the columns that several headings fit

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
    best, unaligned = None, ""
    for line in above[-_LINES_SEARCHED:]:
        found, aligned = _as_headings(line, row, names)
        most = len(found.places) > len(names) / 2
        if aligned and found.places and (most or not line.lstrip().startswith(_COMMENT)):
            best = max(found, best or found, key=lambda each: len(each.places))
        elif len(found.places) == len(names) and sorted(names, key=found.places.__getitem__) != list(names):
            unaligned = line.strip()[:80]
    if best is None and unaligned:
        cause = f"{unaligned!r} names the columns in another order, but has not one heading for each."
        if len(names) > _MOST_IN_A_TITLE:
            raise InputError(f"{path}: {cause} Set the columns apart by commas or tabs.")
        log.warning("%s: %s It is taken for a title, and the columns as %s.", path, cause, ", ".join(names))
    if best:
        for name in best.in_doubt:
            first = best.texts[best.places[name]]
            log.warning("%s: several columns could be %s. The first, %r, is used.", path, name, first)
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


def _as_headings(line: str, row: str, names: Names) -> tuple[Headings, bool]:
    """A line read as headings, and whether it has one for each of the row's cells."""
    line = line[:2000].strip(" ").lstrip("#!% ")
    delimiter = next((each for each in "\t;," if each in _UNITS.sub("", line) and each in row), "")
    cells = Headings([], {}, delimiter).cells(row)
    numbers = max((place + 1 for place, cell in enumerate(cells) if is_number(cell)), default=0)
    if delimiter:
        bare = _UNITS.sub(lambda units: units[0].replace(delimiter, " "), line)
        texts = [cell.strip() for cell in next(csv.reader([bare], delimiter=delimiter))]
    elif len(texts := re.split(r"\s{2,}|\t", line.strip())) not in (len(cells), numbers):
        texts = _SPACED.findall(line)
    # Remarks after the numbers need no heading, and a heading after them needs no cells.
    ends_in_remarks = len(texts) == numbers + 1 and re.match("comment|remark|note", texts[-1].lower())
    aligned = len(texts) in (len(cells), numbers) or bool(
        len(texts) > numbers and (delimiter or ends_in_remarks)
    )
    places, in_doubt = _places(texts, names)
    return Headings(texts, places, delimiter, in_doubt), aligned and not any(map(is_number, texts))


def _places(texts: list[str], names: Names) -> tuple[dict[str, int], tuple[str, ...]]:
    """A heading that is just a column's name comes before one that has the name among other words."""
    words = [re.findall(r"[a-z]+|\d+", _UNITS.sub("", text).lower())[:_MOST_WORDS] for text in texts]
    found: dict[str, list[int]] = {}
    for fits in (lambda some, heads: "".join(some) in heads, _names):
        for name, heads in names.items():
            taken = {places[0] for places in found.values()}
            if places := [at for at, some in enumerate(words) if at not in taken and fits(some, heads)]:
                found.setdefault(name, places)
    return {name: places[0] for name, places in found.items()}, tuple(
        name for name in found if found[name][1:]
    )


def _names(words: list[str], heads: tuple[str, ...]) -> bool:
    """Whether any run of a heading's words is one of `heads`."""
    runs = ("".join(words[start:end]) for end in range(len(words) + 1) for start in range(end))
    return not _DERIVED & set(words) and any(run in heads for run in runs)
