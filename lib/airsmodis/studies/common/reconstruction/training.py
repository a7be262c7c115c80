"""A granule's own training set: uniform footprints, rid of the error that the correction is to remove."""

import numpy as np
from scipy import linalg

from airsmodis.studies.common.reconstruction.components import FEWEST_SPECTRA, quiet_channels

STRATA = 10
UNIFORM_FRACTION = 0.25
WANTED_SPECTRA = 300  # a short granule gives more than its quarter, to approach this
MOST_SPECTRA = 1500
GRADIENT_MODES = 8
CHANNEL_STEP = 4  # the correction has low rank, so every fourth channel shows all its modes


def uniform_footprints(contrast_k: np.ndarray, temperature_k: np.ndarray) -> np.ndarray:
    """Indices of the most uniform footprints in each tenth of scene temperature; NaN rules one out.

    Taking them from every tenth keeps cloud in the set, where the most uniform scenes are all clear.
    """
    valid = np.flatnonzero(np.isfinite(contrast_k) & np.isfinite(temperature_k))
    wanted = np.clip(UNIFORM_FRACTION * len(valid), WANTED_SPECTRA, MOST_SPECTRA)
    wanted = min(wanted, max(len(valid) / 2, FEWEST_SPECTRA))
    strata = np.array_split(valid[np.argsort(temperature_k[valid], kind="stable")], STRATA)
    each = int(np.ceil(wanted / STRATA))
    return np.sort(np.concatenate([s[np.argsort(contrast_k[s], kind="stable")[:each]] for s in strata]))


def without_gradients(
    spectra: np.ndarray, correction: np.ndarray, wavenumber: np.ndarray, nen: np.ndarray
) -> np.ndarray:
    """Remove from spectra (spectrum, channel) all that is linear in the scenes' gradients.

    Even nearly uniform scenes carry a faint copy of the misregistration error. Principal components
    would learn its shape, and then rebuild it at full size in nonuniform scenes. The leading modes of
    `correction` (corrected minus L1B) measure each scene's gradient and curvature, so every channel is
    regressed on them. The correction's size in any one channel is not used.
    """
    modes = min(GRADIENT_MODES, len(spectra) // 5)
    columns = np.flatnonzero(quiet_channels(wavenumber, nen))[::CHANNEL_STEP]
    if not modes or not len(columns):
        return spectra
    pattern = np.nan_to_num(correction[:, columns] / nen[columns]).astype(np.float64)
    vectors, strength, _ = linalg.svd(pattern - pattern.mean(axis=0), full_matrices=False)
    vectors = vectors[:, :modes][:, strength[:modes] > 1e-6 * strength[0]]
    present = np.isfinite(spectra)
    mean = np.where(present, spectra, 0).sum(axis=0, dtype=np.float64) / np.maximum(present.sum(axis=0), 1)
    return spectra - vectors @ (vectors.T @ np.where(present, spectra - mean, 0))
