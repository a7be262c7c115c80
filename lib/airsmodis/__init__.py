"""Correct AIRS spectra with MODIS, and compare the two instruments' calibration.

The public API is `correct`, `learn`, `assess`, `InputError` and `__version__`. Everything else may change.
"""

from importlib import import_module
from typing import Any

from airsmodis.errors import InputError

__version__ = "0.2.0"
__all__ = ["InputError", "__version__", "assess", "correct", "learn"]


def __getattr__(name: str) -> Any:
    # Loaded on first use: the command line starts quickly, and the workflow's
    # code hashes do not tie every rule to the correction.
    if name in ("correct", "learn"):
        return getattr(import_module("airsmodis.api"), name)
    if name == "assess":
        return import_module("airsmodis.assessment.api").assess
    raise AttributeError(f"module 'airsmodis' has no attribute {name!r}")
