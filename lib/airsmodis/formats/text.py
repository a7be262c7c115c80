"""Text as people save and type it: any common encoding, line ending, delimiter or date spelling.

`charset-normalizer` is not used: it takes short Windows-1252 tables for Chinese or UTF-16. `pandas.read_csv`
is not, since it must be told where the header is, and loses the line numbers that errors give.
"""

import codecs
import csv
import io
import logging
import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsInt

from airsmodis.errors import InputError
from airsmodis.formats.kinds import describe, file_kind

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

MAX_TEXT_BYTES = 64 * 2**20
_TITLE_LINES = 200  # the header of a table is sought this far down
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(\1\d{3})*(?!\1)[.,]\d+"  # as 1,234.5 or 1.234,5
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}


def decode(data: bytes) -> str:
    """Bytes to text with "\\n" line ends. What is not Unicode is taken as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    text = re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text
    return text.replace("\ufeff", "").rstrip("\x1a")


def read_text(path: str | Path, limit: int = MAX_TEXT_BYTES) -> str:
    """A text file of at most `limit` bytes."""
    kind = file_kind(path)
    if kind != "other":
        raise InputError(f"{path}: this is {describe(kind)}. Give a plain text file.")
    if Path(path).stat().st_size > limit:
        raise InputError(f"{path}: larger than the limit of {limit / 2**20:g} MiB. Is it the right file?")
    text = decode(Path(path).read_bytes())
    if "\0" in text:
        raise InputError(f"{path}: this is binary data. Give a plain text file.")
    return text


def log_dropped(path: str | Path, count: SupportsInt, reason: str) -> None:
    """Every reader of a table says how many of its rows it does not use."""
    if int(count):
        log.warning("%s: %d of its rows are dropped, as %s.", path, int(count), reason)


def is_disabled_row(line: str) -> bool:
    """Whether a comment is a row of numbers: one switched off, or one that starts with #N/A."""
    fields = split_fields(line.lstrip().lstrip("#!%"))
    return line.lstrip().startswith(("#", "!", "%")) and 2 * sum(map(is_number, fields)) >= len(fields) > 1


def split_fields(line: str) -> list[str]:
    """The fields of a line of numbers and single words, set apart by spaces, tabs, semicolons or commas."""
    if ";" in line or '"' in line:  # a field that is marked off may group its thousands
        line = re.sub(rf'(?<![^;"]){_GROUPED}(?![^;"])', lambda match: match[0].replace(match[1], ""), line)
    line = line.replace("\u2212", "-").replace('"', " ")
    if "," in line and ";" not in line and ("." in line or len(line.split()) == 1):
        return line.replace(",", " ").split()
    return [field.strip(",").replace(",", ".") for field in line.replace(";", " ").split()]


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def read_table(
    path: str | Path, columns: Sequence[str], optional: Sequence[str] = (), numbers: Sequence[str] = ()
) -> "pd.DataFrame":
    """The named columns of a CSV file, and those of `optional` that it has, indexed by line number.

    Names match in any letter case and punctuation. Titles above the header, empty rows and lines
    that start with # are passed over. A column of numbers becomes numeric, with NaN for empty
    cells. Any other column stays text, which is an error for those named in `numbers`.
    """
    import pandas as pd

    lines = read_text(path).split("\n")
    start, delimiter, header = _find_header(path, lines, columns)
    names = [*columns, *(name for name in optional if _key(name) in header)]
    for name in names:
        if header.count(_key(name)) > 1:
            raise InputError(f"{path}: the column {name} stands twice. Keep one.")
    rows = {}
    body = ("" if line.lstrip().startswith(("#", "```")) else line for line in lines[start + 1 :])
    disabled = (
        line for line in lines[start + 1 :] if line.lstrip().startswith("#") and is_disabled_row(line)
    )
    log_dropped(path, sum(1 for _ in disabled), "they start with #")
    if others := [key for key in header if key and key not in map(_key, names)]:
        log.info("%s: these columns are not used: %s", path, ", ".join(others))
    reader = _reader("\n".join(body), delimiter)
    try:
        for row in reader:
            number, cells = start + 1 + reader.line_num, [cell.strip() for cell in row]
            if any(cells[len(header) :]):
                raise InputError(f"{path}, line {number}: more cells than the header has. Mend that line.")
            if any(cells) and [_key(cell) for cell in cells] != header:
                cells += [""] * (len(header) - len(cells))
                rows[number] = [cells[header.index(_key(name))] for name in names]
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV table ({error}). Check its quotation marks.") from None
    if not rows:
        raise InputError(f"{path}: no rows below the header. Add the data.")
    frame = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="line"), columns=names)
    for name in names:
        cells = [_plain_number(cell, delimiter) for cell in frame[name]]
        wrong = [
            line for line, cell in zip(rows, cells, strict=True) if not (cell is None or is_number(cell))
        ]
        if not wrong:
            frame[name] = pd.to_numeric(pd.Series(cells, index=frame.index, dtype=object))
        elif name in numbers:
            cell = frame[name][wrong[0]]
            raise InputError(f"{path}, line {wrong[0]}: {name} is {cell!r}. Write a number, such as 1234.5.")
    return frame


def _plain_number(cell: str, delimiter: str) -> str | None:
    """A spreadsheet's spelling of a number as Python's; None for an empty cell."""
    cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    if cell.lower() in _MISSING:
        return None
    cell = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", cell)
    if grouped := re.fullmatch(_GROUPED, cell):
        cell = cell.replace(grouped[1], "")
    elif delimiter == "," and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell):
        return cell  # a thousand or a fraction
    return cell.replace(",", ".")


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def _reader(text: str, delimiter: str) -> Any:
    if delimiter == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _find_header(path: str | Path, lines: list[str], columns: Sequence[str]) -> tuple[int, str, list[str]]:
    lacking = list(columns)
    for number, line in enumerate(lines[:_TITLE_LINES]):
        for delimiter in ",;\t| ":
            if delimiter == " " and line.lstrip().startswith("#"):
                continue
            header = [_key(cell) for cell in next(_reader(line[:10_000], delimiter), [])]
            absent = [name for name in columns if _key(name) not in header]
            if not absent and (delimiter != " " or not re.search("[,;\t|]", line)):
                return number, delimiter, header
            lacking = min(lacking, absent or lacking, key=len)
    raise InputError(f"{path}: no column {', '.join(lacking)}. The header must name {', '.join(columns)}.")


def parse_date(value: object, key: str) -> date:
    """A day, however spelled. `key` says where it stood. 01/02/2014, which reads two ways, is refused."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    text = str(value).strip()
    try:
        readings = _date_readings(text)
    except (ValueError, OverflowError):
        readings = set()
    if not readings:
        raise InputError(f"{key}: {text!r} is not a date. Write it as YYYY-MM-DD, such as 2014-05-01.")
    if len(readings) > 1:
        raise InputError(f"{key}: {text!r} reads two ways. Write {' or '.join(sorted(map(str, readings)))}.")
    return readings.pop()


def _date_readings(text: str) -> set[date]:
    """`dateutil` reads all but the spellings that start with the year, whose month and day it may swap."""
    if match := re.fullmatch(r"(\d{4})[-/. _年]+(\d\d?)[-/. _月]+(\d\d?)日?([T\s]\s*\d\d?:\d\d.*)?", text):
        return {date(int(match[1]), int(match[2]), int(match[3]))}
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0|T\d{4,6}Z?)?", text):
        return {date(int(match[1]), int(match[2]), int(match[3]))}
    if match := re.fullmatch(r"A?((?:19|20)\d\d)[-/]?(\d{3})", text):  # year and day of year
        day = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        return {day} if day.year == int(match[1]) else set()
    if re.match(r"\d{4}[-/.]", text) and not re.search("[A-Za-z]{3}", text):
        return set()

    from dateutil import parser

    # Two defaults show up a missing day, month or year; the orders show up ambiguity.
    readings = [
        {
            parser.parse(text, default=default, dayfirst=day_first, ignoretz=True).date()
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
        }
        for day_first in (False, True)
    ]
    if any(len(reading) > 1 for reading in readings):
        return set()
    if not re.search(r"\d{4}|[A-Za-z]{3}", text):
        readings.append({parser.parse(text, yearfirst=True, ignoretz=True).date()})
    return set().union(*readings)
