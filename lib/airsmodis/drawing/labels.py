"""How figures, tables and pages write numbers and the names of methods."""

import numpy as np

METHODS = {"paper": "equation 2"}  # where the name differs from the setting
GEOMETRY_NAMES = {"paper": "the paper's geometry", "line-of-sight": "the line of sight"}
SIGNIFICANT_DIGITS = 3


def format_number(value: float, decimals: int | None = None) -> str:
    """To so many decimals; else to three significant digits, but with all of its whole part."""
    if not np.isfinite(value):
        return "" if np.isnan(value) else str(value)
    if decimals is not None:
        return f"{value:z.{decimals}f}"
    whole = 10 ** (SIGNIFICANT_DIGITS - 1) <= abs(value) < 1e12
    return f"{value:.0f}" if whole else f"{value:z.{SIGNIFICANT_DIGITS}g}"
