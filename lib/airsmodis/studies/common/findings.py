"""A study's main results, each judged against its reference, and the sentences that open the report.

The reference of a simulated run is what was injected, and that of a flight run is what was published.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from airsmodis.drawing.labels import format_number
from airsmodis.drawing.remarks import sentence

AGREES, DIFFERS, NOT_TESTED = "agrees", "differs", "not tested"
RELATIVE_TOLERANCE = 0.25
COLUMNS = ["claim", "unit", "published", "this_run", "difference", "injected", "note"]
COLUMNS += ["difference_from_injected", "tolerance", "verdict", "statement"]
_UNITS = {"%": "%", "degree": "°", "times": " times", "channels": "", "granules": "", "of 14": ""}


class Finding(NamedTuple):
    """A claim's number, as published and as found. `injected` is what the simulator put in, if it ran."""

    claim: str
    unit: str
    published: float | None
    this_run: float | None
    injected: float | None = None
    note: str = ""
    says: str = ""  # a sentence for the report's opening, with no full stop; {} takes the value and its unit
    tolerance: float | None = None  # the largest difference that agrees; by default 25% of the reference
    bound: Literal["", "at least", "at most"] = ""  # if the published value is a bound
    comparable: bool = True  # false if the published value measures something else, and so tests nothing


def findings_table(
    findings: Iterable[Finding], simulated: bool = False, injected_is: str = "the injected"
) -> pd.DataFrame:
    """The study's `findings` table. Only the difference from the run's own reference is given."""
    rows = [_judged(finding, simulated, injected_is) for finding in findings]
    numbers = ["published", "this_run", "difference", "injected", "difference_from_injected", "tolerance"]
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(numbers, float))


def _judged(finding: Finding, simulated: bool, injected_is: str) -> dict[str, object]:
    given = finding.injected if simulated else finding.published if finding.comparable else None
    found, reference = (np.nan if value is None else float(value) for value in (finding.this_run, given))
    difference, bound = found - reference, "" if simulated else finding.bound
    tolerance = RELATIVE_TOLERANCE * abs(reference) if finding.tolerance is None else finding.tolerance
    excess = {"at least": -difference, "at most": difference, "": abs(difference) - tolerance}[bound]
    verdict = NOT_TESTED if np.isnan(excess) else AGREES if excess <= 1e-9 else DIFFERS

    statement = ""
    if finding.says and (np.isfinite(found) or "{}" not in finding.says):
        statement = finding.says.replace("{}", _quantity(found, finding.unit))
        if verdict != NOT_TESTED:
            whose = injected_is if simulated else "the published" + f" value of {bound}" * bool(bound)
            verb = "agrees with" if verdict == AGREES else "differs from"
            statement += f", which {verb} {whose} {_quantity(reference, finding.unit)}"
            if verdict == AGREES and not bound and finding.tolerance is not None:
                statement += f" to within {_quantity(tolerance, finding.unit)}"
        statement = sentence("{}.", statement)
    return finding._asdict() | {
        "difference_from_injected" if simulated else "difference": difference,
        "tolerance": np.nan if bound or verdict == NOT_TESTED else tolerance,
        "verdict": verdict,
        "statement": statement,
    }


def _quantity(value: float, unit: str) -> str:
    """To three significant digits from 1 upward, to two below, and to no more than three decimals."""
    digits = format_number(value if abs(value) >= 1 else round(float(f"{value:.2g}"), 3))
    return digits + _UNITS.get(unit, f"{'' if unit.startswith('%') else ' '}{unit}".rstrip())
