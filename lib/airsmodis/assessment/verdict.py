"""Better, worse, or cannot tell: one sentence on a corrected granule."""

import logging
from dataclasses import dataclass

import numpy as np

from airsmodis.assessment.consistency import FEWEST_FOOTPRINTS, Consistency, Kept

log = logging.getLogger(__name__)

BETTER, WORSE, CANNOT_TELL = "better", "worse", "cannot tell"
# A smaller change is of no consequence, and a fit to the same granule can make it by absorbing noise.
SMALLEST_CHANGE_K, SMALLEST_CHANGE = 0.02, 0.05
# Chance explains up to 3**2 / N of the variance of N differences, so it cannot make that change in these.
FEWEST_DIFFERENCES = 100
UNIFORM_K = 2.0  # of contrast; it only words the reason why nothing can be told


@dataclass(frozen=True)
class Verdict:
    """`outcome` is "better", "worse" or "cannot tell". The spreads are NaN where they cannot be measured."""

    outcome: str
    sentence: str
    before_k: float
    after_k: float
    noise_k: float


def judge(consistency: Consistency, radiance: np.ndarray) -> Verdict:
    """Compare the corrected `radiance` (scan, footprint, 2378) with L1B's, where contrast is highest."""
    spreads = consistency.compare(radiance)
    before, after, noise = map(consistency.overall_k, spreads)
    pairs, footprints = consistency.kept.pairs, len(consistency.rough)
    seams = len({pairs[index].seam for index in np.flatnonzero(np.isfinite(spreads[0]))})
    change = f"channels that should agree differ by {after:.2f} K, against {before:.2f} K before"
    change += f" (noise alone: {noise:.2f} K)" if np.isfinite(noise) else ""

    outcome = CANNOT_TELL
    if footprints < FEWEST_FOOTPRINTS:
        reason = "too few footprints were corrected"
    elif footprints * seams < FEWEST_DIFFERENCES or np.isnan(before):
        reason = "the file has too few channels that overlap or end a module"
    elif abs(after - before) > max(SMALLEST_CHANGE_K, SMALLEST_CHANGE * before):
        outcome, reason = BETTER if after < before else WORSE, f"where contrast is highest, {change}"
    elif consistency.contrast_k[consistency.rough].mean() < UNIFORM_K:
        reason = f"the granule is too uniform; {change}"
    else:
        reason = f"the correction made little difference; {change}"
    return Verdict(outcome, f"{outcome.capitalize()}: {reason}.", before, after, noise)


def verdict_attributes(
    kept: Kept, radiance: np.ndarray, contrast_k: np.ndarray, flag: np.ndarray
) -> dict[str, str | float]:
    """Log the verdict on a granule just corrected, and give it as the output's attributes."""
    verdict = judge(Consistency(kept, np.where(flag == 0, contrast_k, np.nan)), radiance)
    log.log(logging.WARNING if verdict.outcome == WORSE else logging.INFO, "%s", verdict.sentence)
    return {
        "verdict": verdict.outcome,
        "verdict_sentence": verdict.sentence,
        "verdict_before_k": verdict.before_k,
        "verdict_after_k": verdict.after_k,
        "verdict_noise_k": verdict.noise_k,
    }
