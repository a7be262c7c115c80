"""What a figure's caption says of this run: one sentence of what it shows, and notes on how it was made.

A drawing function attaches them to its figure, and `save_figure` writes them into the figure's record.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isfinite
from typing import Any
from weakref import WeakKeyDictionary

TOO_FEW = "This run has too few data to give a number here."


@dataclass
class Remarks:
    shows: str = ""
    notes: list[str] = field(default_factory=list)


_remarks: WeakKeyDictionary[Any, Remarks] = WeakKeyDictionary()


def remarks_of(figure: Any) -> Remarks:
    return _remarks.setdefault(figure, Remarks())


def listed(parts: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = list(parts) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def sentence(template: str, *values: Any) -> str:
    """`template.format(*values)` with minus signs; or TOO_FEW, if a value is None or is not finite."""
    plain = [value.item() if hasattr(value, "item") else value for value in values]
    if any(value is None or (isinstance(value, float) and not isfinite(value)) for value in plain):
        return TOO_FEW
    return re.sub(r"(?<![\w.])-(?=\d)", "−", template.format(*plain))


def shows(figure: Any, template: str, *values: Any) -> None:
    """Say in one sentence what this run shows, as in `shows(figure, "The bias is {:.2f} K.", bias)`."""
    remarks_of(figure).shows = sentence(template, *values)


def note(figure: Any, *sentences: str) -> None:
    """Add to the caption how the figure was made, what stands in for a paper's input, or what is left out."""
    remarks_of(figure).notes.extend(filter(None, sentences))
