"""An L1C file's contents, made from the L1B radiances as NASA's are, by simpler means.

Each spectrum is fitted with principal components of clean model spectra. Bad channels, outliers and gaps
take the fit's value. All else keeps its noise and its PSF error, and is moved to the fixed frequency grid.
"""

import numpy as np

from airsmodis.instrument import airs
from airsmodis.instrument.planck import brightness_temperature, planck_slope
from airsmodis.simulation.airs_l1b import POP_FLAG, rounded
from airsmodis.simulation.channels import Channels, l1c_channels
from airsmodis.simulation.tables import Tables, radiances
from airsmodis.simulation.tophats import FIELD_RADIUS_DEG
from airsmodis.simulation.uniform_scenes import random_samples

COMPONENTS, TRAINING_SPECTRA, TRAINING_SEED = 100, 800, 67
REFITS = 3
OUTLIER_K, OUTLIER_NEN = 2.0, 5.0  # an outlier is beyond both
# Where the step at the seam exceeds NASA's limit, misregistered channels are held to tighter limits.
INHOMOGENEOUS_K, MISREGISTERED_DEG, TIGHT_K, TIGHT_NEN = 0.84, 0.03, 0.5, 2.5
EDGE_CHANNELS = 10  # on each side of the seam at 850 cm-1
SYNTHETIC_NEN = 999.0
# L1cSynthReason, and the bits of L1cProc.
GAP, DEAD, NOISY, POPPED, HOT, COLD, HOT_EDGE, COLD_EDGE = 1, 3, 4, 8, 9, 10, 11, 12
GAP_BIT, REPLACED_BIT = 128, 64
_COPIED = (
    "Latitude",
    "Longitude",
    "Time",
    "scanang",
    "satzen",
    "satazi",
    "solzen",
    "solazi",
    "topog",
    "landFrac",
)


def _fit_matrices(tables: Tables, table: Channels, good: np.ndarray) -> tuple[np.ndarray, ...]:
    """From good channels to scores; from scores to L1B's channels; and to the fixed grid, gap fills last.

    A channel whose centroid is off sees part of another scene, and counts for less.
    """
    samples = random_samples(TRAINING_SPECTRA, TRAINING_SEED)
    seen, fixed = (radiances(samples, each).astype(np.float64) for each in (tables.airs, tables.fixed_grid))
    foreign = np.hypot(*table.centroid.T) / (2 * FIELD_RADIUS_DEG)
    error = np.hypot(table.nen, foreign * seen.std(axis=0))[good]
    scaled = seen[:, good] / error
    variance, vectors = np.linalg.eigh(scaled @ scaled.T)
    # Each score is shrunk as its variance over the training spectra warrants.
    mixtures = (vectors[:, -COMPONENTS:] / np.sqrt(variance[-COMPONENTS:] + TRAINING_SPECTRA)).T
    matrices = (mixtures @ scaled / error).T, mixtures @ seen, mixtures @ fixed
    return tuple(matrix.astype(np.float32) for matrix in matrices)


def l1c_arrays(l1b: dict[str, np.ndarray], tables: Tables, table: Channels) -> dict[str, np.ndarray]:
    """By their names in the file, with NaN for fill."""
    identifier, wavenumber, _ = l1c_channels()
    nu, nen = table.wavenumber.astype(np.float32), table.nen.astype(np.float32)
    good = np.isin(table.defect, ("", "SRF Shap"))
    to_scores, to_l1b, to_fixed_grid = _fit_matrices(tables, table, good)
    misregistered = np.hypot(*table.centroid.T) > MISREGISTERED_DEG
    known = np.select([table.defect == "Dead", table.defect == "Noise"], [DEAD, NOISY])
    seam = np.flatnonzero(table.module == "M-08")[0]
    index, gap = identifier - 1, identifier > airs.CHANNELS

    shape = (*l1b["state"].shape, identifier.size)
    radiance, reason = np.empty(shape, np.float32), np.empty(shape, np.uint8)
    inhomogeneity = np.empty(shape[:2], np.float32)
    for scan, measured in enumerate(l1b["radiances"]):
        scores = measured[:, good] @ to_scores
        for _ in range(REFITS):  # an erratic channel would drag its neighbours with it
            fit = scores @ to_l1b
            wild = np.abs(measured - fit) > np.abs(fit) + OUTLIER_NEN * nen
            scores = np.where(wild, fit, measured)[:, good] @ to_scores
        fit, spectra = scores @ to_l1b, scores @ to_fixed_grid
        excess = measured - fit
        kelvin = excess / planck_slope(nu, np.fmax(brightness_temperature(nu, fit), 180))
        below, above = kelvin[:, :seam][:, good[:seam]], kelvin[:, seam:][:, good[seam:]]
        inhomogeneity[scan] = above[:, :EDGE_CHANNELS].mean(axis=1) - below[:, -EDGE_CHANNELS:].mean(axis=1)
        outlier = (np.abs(kelvin) > OUTLIER_K) & (np.abs(excess) > OUTLIER_NEN * nen)
        at_edge = (np.abs(inhomogeneity[scan, :, None]) > INHOMOGENEOUS_K) & misregistered
        at_edge &= (np.abs(kelvin) > TIGHT_K) & (np.abs(excess) > TIGHT_NEN * nen)
        why = np.full(spectra.shape, GAP, np.uint8)
        why[:, : airs.CHANNELS] = np.select(
            [l1b["CalFlag"][scan] & POP_FLAG > 0, known > 0, at_edge, outlier],
            [POPPED, known, np.where(excess > 0, HOT_EDGE, COLD_EDGE), np.where(excess > 0, HOT, COLD)],
        )
        spectra[:, : airs.CHANNELS] += np.where(why[:, : airs.CHANNELS] == 0, excess, 0)
        radiance[scan], reason[scan] = spectra[:, index], why[:, index]

    noise = np.interp(wavenumber, wavenumber[~gap], nen[index[~gap]]).astype(np.float32)
    position = np.full(airs.CHANNELS, -1, np.int16)
    position[index[~gap]] = np.flatnonzero(~gap) + 1
    replaced = reason > 0
    return {name: l1b[name] for name in (*_COPIED, "state")} | {
        "radiances": rounded(radiance, noise / 4),
        "NeN": np.where(replaced, np.float32(SYNTHETIC_NEN), noise),
        "L1cProc": replaced * np.where(gap, GAP_BIT, REPLACED_BIT).astype(np.uint8),
        "L1cSynthReason": reason,
        "AB_Weight": -replaced.astype(np.int8),
        "Inhomo850": inhomogeneity,
        "nominal_freq": wavenumber,
        "ChanID": identifier.astype(np.uint16),
        "ChanMapL1b": position,
    }
