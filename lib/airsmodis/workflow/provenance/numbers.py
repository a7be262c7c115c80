"""Write a table's numbers as CSV that is the same on every run and safe in a spreadsheet."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airsmodis.formats.atomic import atomic_path

MARK = "SIMULATED"
MARK_COLUMN = "data_origin"
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Text such as "-0.05 ± 0.02" or "+1.5 K" starts like a formula, but can call nothing.
SIGNED_NUMBER = re.compile(r"[-+][-+\d.,\s±%]*(?:[eE][-+]?\d+)?(?: [\w ,.%/-]*)?")


def guard_cell(value: Any) -> Any:
    """Put a quote before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and (value.startswith(FORMULA_STARTS) or value.lstrip().startswith("=")):
        return value if SIGNED_NUMBER.fullmatch(value) else f"'{value}"
    return value


def flatten(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy with a meaningful index as columns, and float32 values as the decimals they print as."""
    meaningful = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    frame = frame.reset_index(drop=not meaningful)
    for name in frame.columns[frame.dtypes == np.float32]:
        frame[name] = frame[name].to_numpy().astype(str).astype(np.float64)
    return frame


def write_csv(frame: pd.DataFrame, path: str | Path, simulated: bool) -> None:
    """The mark is a last column, so that the file loads as any other CSV does."""
    frame = flatten(frame).rename(columns=guard_cell)
    for name in frame.select_dtypes(exclude=["number", "bool", "datetime"]):
        frame[name] = frame[name].astype(object).map(guard_cell)
    if simulated:
        frame[MARK_COLUMN if len(frame) else MARK] = MARK
    with atomic_path(path) as partial:
        frame.to_csv(partial, index=False, float_format="%.12g", lineterminator="\n", encoding="utf-8")
