"""An L1C-like cleaning: replace dead, noisy and outlying values by the reconstruction, and record why.

It follows the published outline of NASA's L1C, not its code. It takes any radiances in L1B's layout, so
it can run after the MODIS correction.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from airsmodis.studies.common.reconstruction.components import OUTLIER_K, Basis, reconstruct

NONUNIFORM_K = 2.0  # spread of band 31 in a footprint, above which an outlier is put down to the scene


class Reason(IntEnum):
    KEPT = 0
    DEAD = 1  # fill in the input
    FLAGGED = 2  # by the L1B file, in this scan
    NOISY = 3  # the basis does not trust the channel
    OUTLIER = 4
    INHOMOGENEITY = 5  # an outlier in a nonuniform scene
    UNREPAIRED = 6  # bad, but there is no reconstruction: passed through


REPLACED = (Reason.DEAD, Reason.FLAGGED, Reason.NOISY, Reason.OUTLIER, Reason.INHOMOGENEITY)


@dataclass(frozen=True)
class Cleaned:
    radiance: np.ndarray
    reason: np.ndarray  # uint8 values of Reason
    reconstruction: np.ndarray


def clean(
    basis: Basis,
    radiance: np.ndarray,
    flagged: ArrayLike = False,
    contrast_k: ArrayLike = 0.0,
    outlier_k: float = OUTLIER_K,
) -> Cleaned:
    """Clean spectra (..., channel). Values that are kept are unchanged, bit for bit.

    `flagged` broadcasts to the spectra. `contrast_k` (...) is the spread of MODIS band 31 in each
    footprint; it decides only which of the two reasons an outlier is given.
    """
    flagged = np.broadcast_to(flagged, radiance.shape)
    rebuilt, outliers = reconstruct(basis, np.where(flagged, np.nan, radiance), outlier_k)
    nonuniform = (np.asarray(contrast_k) > NONUNIFORM_K)[..., np.newaxis]
    reason = np.zeros(radiance.shape, dtype=np.uint8)
    # A later reason overrides an earlier one.
    reason[outliers] = Reason.OUTLIER
    reason[outliers & nonuniform] = Reason.INHOMOGENEITY
    reason[..., ~basis.trusted] = Reason.NOISY
    reason[flagged] = Reason.FLAGGED
    reason[~np.isfinite(radiance)] = Reason.DEAD
    bad = reason != Reason.KEPT
    replaced = bad & np.isfinite(rebuilt)
    reason[bad & ~replaced] = Reason.UNREPAIRED
    return Cleaned(np.where(replaced, rebuilt, radiance), reason, rebuilt)
