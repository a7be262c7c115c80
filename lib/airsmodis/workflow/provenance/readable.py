"""A saved table as people read it: the columns, headings, digits and rows that its caption asks for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airsmodis.drawing.labels import format_number
from airsmodis.workflow.provenance.captions import BY_ROW
from airsmodis.workflow.provenance.numbers import FORMULA_STARTS, MARK, MARK_COLUMN

PLAIN_NUMBER = r"-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]\d+)?|inf)"  # as written to the CSV: "007" is a name


@dataclass(frozen=True)
class ReadableTable:
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    left_out: str  # a sentence, if only some rows are shown


def _row_decimals(values: pd.Series) -> int:
    """Two or three digits of the largest value; and all of the first, a published one, if it is short."""
    largest = values[np.isfinite(values)].abs().max()
    if not largest > 0 or (values.dropna() % 1 == 0).all():
        return 0
    printed = next(
        (decimals for decimals in range(4) if round(values.iloc[0], decimals) == values.iloc[0]), 0
    )
    return max(printed, int(np.ceil(1.4 - np.log10(largest))))


def _text(cell: str) -> str:
    """Without the quote that guards it in a spreadsheet."""
    cell = cell[1:] if cell.startswith("'") and cell[1:].startswith((*FORMULA_STARTS, " ")) else cell
    return {"True": "yes", "False": "no"}.get(cell, cell)


def _heading(name: str, column: Mapping[str, Any]) -> str:
    heading = column.get("heading") or _text(name).replace("_", " ")
    return f"{heading} ({column['unit']})" if column.get("unit") else str(heading)


def _columns(listed: Mapping[str, Any], present: pd.Index) -> dict[str, Any]:
    """A listed name that ends in * stands for each column that starts so; the rest of its name fills {}."""
    columns = {}
    for name, column in listed.items():
        if not name.endswith("*"):
            columns[name] = column or {}
            continue
        for match in present[present.str.startswith(name[:-1])]:
            columns[match] = column | {"heading": column["heading"].format(match.removeprefix(name[:-1]))}
    return columns


def readable_table(csv: Path, about: Mapping[str, Any]) -> ReadableTable:
    """`about` is the table's caption. A listed column that this run left absent or empty is not shown."""
    frame = pd.read_csv(csv, dtype=str, keep_default_na=False)
    frame = frame.drop(columns=[MARK, MARK_COLUMN], errors="ignore")
    columns = {
        name: column
        for name, column in _columns(
            about.get("columns") or dict.fromkeys(frame.columns), frame.columns
        ).items()
        if name in frame and (frame.empty or (frame[name] != "").any())
    }
    numbers = {
        name: frame[name].replace("", "nan").astype(float)
        for name in frame
        if frame[name].str.fullmatch(f"(?:{PLAIN_NUMBER})?").all()
    }

    rows, left_out = frame.index, ""
    if (shown := about.get("shown")) is not None and len(frame) > shown:
        if (largest := about.get("largest") or "") in numbers:
            rows = numbers[largest].abs().sort_values(ascending=False, kind="stable").index
            by = _heading(largest, columns.get(largest, {}))
            left_out = f"The {shown} of {len(frame)} rows that are largest in “{by}”."
        elif about.get("evenly"):
            rows = rows[np.linspace(0, len(rows) - 1, shown).round().astype(int)]
            left_out = f"These are {shown} of {len(frame)} rows, evenly spaced."
        else:
            left_out = f"The first {shown} of {len(frame)} rows."
        rows = rows[:shown]

    alike = pd.DataFrame({name: numbers[name] for name in columns if columns[name].get("digits") == BY_ROW})

    def cell(row: int, name: str) -> str:
        if name not in numbers:
            text = _text(frame[name][row])
            return str(columns[name].get("labels", {}).get(text, text))
        decimals = _row_decimals(alike.loc[row]) if name in alike else columns[name].get("digits")
        return format_number(numbers[name][row], decimals)

    return ReadableTable(
        headings=[_heading(name, column) for name, column in columns.items()],
        numeric=[name in numbers for name in columns],
        rows=[[cell(row, name) for name in columns] for row in rows],
        left_out=left_out,
    )
