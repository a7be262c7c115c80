"""Correct AIRS spectra with MODIS, and compare the two instruments' calibration.

The public API is `correct`, `learn`, `assess`, `collocate`, `average`, `InputError` and `__version__`.
The imports that the manual shows keep working too. Everything else may change.
"""

import sys

from airsmodis.errors import InputError
from airsmodis.forwards import ForwardedModules, forward_functions

__version__ = "0.2.0"
__all__ = ["InputError", "__version__", "assess", "average", "collocate", "correct", "learn"]
__getattr__ = forward_functions(__name__)

sys.meta_path.append(ForwardedModules())
