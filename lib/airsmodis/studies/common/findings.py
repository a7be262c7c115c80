"""The few claims of a study with which the report opens."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd


class Finding(NamedTuple):
    """A claim's number, as published and as found. `injected` is what the simulator put in, if it ran."""

    claim: str
    unit: str
    published: float | None
    this_run: float | None
    injected: float | None = None
    note: str = ""


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """The study's `findings` table. The difference is this run's value minus the published one."""
    table = pd.DataFrame(list(findings), columns=list(Finding._fields))
    table = table.astype(dict.fromkeys(["published", "this_run", "injected"], float))
    table.insert(4, "difference", table.this_run - table.published)
    return table
