"""An RMS that passes over NaN."""

import numpy as np


def rms(values: np.ndarray, axis: int = 0) -> np.ndarray:
    """Over the finite values; NaN where there are none."""
    count = np.isfinite(values).sum(axis=axis)
    return np.sqrt(np.nansum(np.square(values), axis=axis, dtype=np.float64) / np.where(count, count, np.nan))
