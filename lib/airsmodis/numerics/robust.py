"""A standard deviation that outliers do not inflate."""

import numpy as np

MEDIAN_TO_SIGMA = 1.4826  # a normal error's standard deviation over the median of its size


def robust_sigma(errors: np.ndarray) -> np.ndarray:
    """Of errors about zero, over the first axis. NaN is passed over; the result is NaN if all are."""
    return MEDIAN_TO_SIGMA * np.ma.filled(np.ma.median(np.ma.masked_invalid(np.abs(errors)), axis=0), np.nan)
