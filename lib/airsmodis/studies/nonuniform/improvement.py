"""Section 4.2's ΔT, with an error that allows for neighbouring footprints sharing their clouds."""

import numpy as np
from scipy import special

from airsmodis.numerics.moments import deviation, moments, ratio

CONFIDENCE = 0.95


def improvement(before: np.ndarray, after: np.ndarray) -> dict[str, np.ndarray]:
    """ΔT = σ(before) − σ(after), from the `moments` of blocks of footprints, each (3, block, channel).

    Neighbouring footprints share their clouds, so the error comes from leaving out one block at a time:
    variance = (g − 1) / g × Σ (ΔT without block − their mean)², over the g blocks that hold data.
    The interval and the two-sided p-value use Student's t with g − 1 degrees of freedom.
    """
    all_before, all_after = before.sum(axis=1, keepdims=True), after.sum(axis=1, keepdims=True)
    delta = (deviation(all_before) - deviation(all_after))[0]
    without = np.where(before[0] > 0, deviation(all_before - before) - deviation(all_after - after), np.nan)
    jackknife = moments(without)
    blocks = jackknife[0]
    error = deviation(jackknife) * ratio(blocks - 1, np.sqrt(blocks))
    half_width = special.stdtrit(blocks - 1, (1 + CONFIDENCE) / 2) * error
    t = np.where(delta == 0, 0, np.abs(delta) / np.maximum(error, 1e-100))
    return {
        "delta_t_k": delta,
        "low_k": delta - half_width,
        "high_k": delta + half_width,
        "p_value": 2 * special.stdtr(blocks - 1, -t),
    }


def tiles(scans: int, footprints: int, side: int) -> list[np.ndarray]:
    """Flat indices of the footprints in each square tile of a granule."""
    index = np.arange(scans * footprints).reshape(scans, footprints)
    return [
        index[scan : scan + side, footprint : footprint + side].ravel()
        for scan in range(0, scans, side)
        for footprint in range(0, footprints, side)
    ]
