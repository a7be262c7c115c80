"""The name and the line of each version of a spectrum, the same in every figure of both studies."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from airsmodis.drawing import style
from airsmodis.drawing.remarks import sentence

LABELS = {
    "l1b": "L1B",
    "corrected": "MODIS-corrected",
    "nasa_l1c": "L1C product",
    "l1c_like": "L1C-like",
    "reconstruction": "PC reconstruction",
    "pc20": "20-component",
}
_POINTS = {
    "linestyle": "",
    "markersize": 2.6,
    "markeredgewidth": 0.5,
    "markerfacecolor": "none",
    "zorder": 2.5,
}
LINES: dict[str, dict[str, Any]] = {
    "l1b": {"color": "#B0B0B0", "linewidth": 1.8},
    "corrected": {"color": style.BLUE, "linewidth": 0.9, "zorder": 3},
    "nasa_l1c": {"color": style.PURPLE, "marker": "D", **_POINTS},
    "l1c_like": {"color": style.ORANGE, "marker": "^", **_POINTS},
    "reconstruction": {"color": style.BLACK, "linewidth": 0.45, "zorder": 4},
}
LINES["pc20"] = LINES["reconstruction"]
NO_L1C = "There is no L1C file, so the L1C product is omitted."
PUBLISHED_LINE: dict[str, Any] = {"color": style.GREEN, "linestyle": "dashed", "linewidth": 0.9}


def l1c_note(attributes: Mapping[str, Any], has_l1c: bool) -> str:
    """Whose the L1C product is. `attributes` are a summary's, here and below."""
    whose = "the simulator's stand-in for NASA's" if attributes.get("simulated") else "NASA's"
    return (
        f"The L1C product is {whose}; it is also resampled in frequency, and L1B is not."
        if has_l1c
        else NO_L1C
    )


def components_note(attributes: Mapping[str, Any]) -> str:
    trained = f", trained on {attributes['training']}," if attributes.get("training") else ""
    return f"Our own principal components{trained} stand in for the authors'."


def extreme_note(summary: xr.Dataset, size_k: xr.DataArray) -> str:
    """Says so if the largest of `size_k` (channel,) is in a channel that is not recommended."""
    rest = size_k.where(summary.get("recommended", True)).max()
    if not rest < size_k.max():
        return ""
    words = "The extreme is in channel {:.0f}, which is not recommended; the recommended ones reach {:.2f} K."
    return sentence(words, size_k.idxmax(), rest)
