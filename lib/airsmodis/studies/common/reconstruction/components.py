"""Principal-component reconstruction of AIRS spectra, robust to bad channels.

Radiances are in mW m-2 sr-1 (cm-1)-1, with NaN for values that must not be used. A spectrum is modelled
as mean + scores @ loadings, the scores having unit variance over the training set.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from airsmodis.errors import InputError
from airsmodis.instrument.airs import NEDT_SCENE_K
from airsmodis.instrument.planck import kelvin_per_radiance, planck_slope
from airsmodis.numerics.robust import MEDIAN_TO_SIGMA

# NASA's L1C uses 100 components, and replaces values about 2 K from their reconstruction.
COMPONENTS = 100
OUTLIER_K = 2.0
VARIANT_COMPONENTS = 20  # after Aumann's pc20
OUTLIER_SIGMAS = 5.0
NOISY_NEDT_K = 1.0
COLDEST_K = 170.0  # below any cloud top; bounds dB/dT where a radiance is near zero
FEWEST_SPECTRA = 20
FEWEST_CHANNELS = 200
MOST_MISSING = 0.03  # of the training spectra, in a channel that defines the components
FILL_CHANNELS, FILL_PASSES = 6, 3
PASSES = 12
CHUNK = 540  # spectra fitted at a time
WEAKEST_VARIANCE = 1e-3  # of a component of noise-free spectra, in units of the noise variance


@dataclass(frozen=True)
class Basis:
    wavenumber: np.ndarray  # (channel,), cm-1
    mean: np.ndarray  # (channel,); NaN where the training set says nothing of the channel
    loadings: np.ndarray  # (component, channel), strongest first
    scatter: np.ndarray  # (channel,): the expected misfit, at least the noise
    trusted: np.ndarray  # (channel,) bool: quiet enough to be fitted
    misregistration: np.ndarray | float = 0.0  # (channel,): the error expected in a nonuniform scene

    def allowing_for(self, offset: np.ndarray) -> "Basis":
        """Weigh misregistered channels less. `offset` is each one's centroid, as a fraction of the field.

        Such a channel sees that fraction of another scene, which differs by the training set's spread.
        """
        return replace(self, misregistration=np.nan_to_num(offset) * np.linalg.norm(self.loadings, axis=0))

    def leading(self, components: int) -> "Basis":
        return replace(self, loadings=self.loadings[:components])


def quiet_channels(wavenumber: np.ndarray, nen: np.ndarray) -> np.ndarray:
    """True where the noise is known and at most NOISY_NEDT_K on a 250 K scene."""
    return (nen > 0) & (nen <= NOISY_NEDT_K * planck_slope(wavenumber, NEDT_SCENE_K))


def train(
    spectra: np.ndarray,
    wavenumber: np.ndarray,
    nen: np.ndarray,
    components: int = COMPONENTS,
    observed: bool = False,
    doubtful: np.ndarray | None = None,
) -> Basis:
    """Principal components of spectra (spectrum, channel), each channel divided by its noise `nen`.

    Quiet channels with few missing values define the components. Every channel present in half of the
    spectra is then regressed on the scores, so a noisy channel can be rebuilt but shapes nothing.
    `observed` says that the spectra hold noise: components that noise can explain are then dropped.
    Channels marked in `doubtful` are treated as noisy.
    """
    spectra = np.asarray(spectra, dtype=np.float64)
    present = np.isfinite(spectra)
    quiet = quiet_channels(wavenumber, nen)
    if doubtful is not None:
        quiet &= ~doubtful
    counts = present[:, quiet].sum(axis=1)
    whole = counts >= 0.98 * counts.max(initial=1)
    spectra, present = spectra[whole], present[whole]
    defining = quiet & (present.sum(axis=0) >= (1 - MOST_MISSING) * len(present))
    if len(spectra) < FEWEST_SPECTRA or defining.sum() < FEWEST_CHANNELS:
        raise InputError(
            f"Principal components need {FEWEST_SPECTRA} spectra with {FEWEST_CHANNELS} quiet channels in "
            f"common, but the training set has {len(spectra)} with {defining.sum()}. Use another granule, "
            "or set `training: spectra`."
        )
    scores = _scores(_filled(spectra[:, defining] / nen[defining]), components, observed)
    design = np.column_stack([np.ones(len(spectra)), scores])
    # The design's columns are orthogonal, each with mean square 1.
    coefficients = design.T @ spectra / len(spectra)
    for channel in np.flatnonzero(~present.all(axis=0) & (present.mean(axis=0) >= 0.5)):
        rows = present[:, channel]
        coefficients[:, channel] = linalg.lstsq(design[rows], spectra[rows, channel])[0]
    known = np.isfinite(coefficients[0])
    misfit = np.abs(spectra - design @ coefficients)
    misfit[~present | ~known] = 0
    scatter = np.fmax(nen, MEDIAN_TO_SIGMA * np.median(misfit, axis=0))
    return Basis(wavenumber, coefficients[0], np.where(known, coefficients[1:], 0), scatter, quiet & known)


def _filled(normalised: np.ndarray) -> np.ndarray:
    """Spectra (spectrum, channel) with gaps filled by regression on the most alike channels."""
    gaps = np.isnan(normalised)
    if not gaps.any():
        return normalised
    mean = np.nanmean(normalised, axis=0)
    centred = np.where(gaps, 0, normalised - mean)
    scaled = centred / (centred.std(axis=0) + 1e-30)
    likeness = np.abs(scaled.T @ scaled)
    np.fill_diagonal(likeness, 0)
    for channel in np.tile(np.flatnonzero(gaps.any(axis=0)), FILL_PASSES):
        alike = centred[:, np.argpartition(-likeness[channel], FILL_CHANNELS)[:FILL_CHANNELS]]
        design, lost = np.column_stack([np.ones(len(alike)), alike]), gaps[:, channel]
        centred[lost, channel] = design[lost] @ np.linalg.lstsq(design[~lost], centred[~lost, channel])[0]
    return centred + mean


def _scores(normalised: np.ndarray, components: int, observed: bool) -> np.ndarray:
    """Unit-variance scores (spectrum, component) of noise-normalised spectra."""
    count, channels = normalised.shape
    centred = normalised - normalised.mean(axis=0)
    first = max(count - components, 0)
    variance, vectors = linalg.eigh(centred @ centred.T / count, subset_by_index=(first, count - 1))
    variance, vectors = variance[::-1], vectors[:, ::-1]
    keep = variance > WEAKEST_VARIANCE
    if observed:
        # The largest eigenvalue of pure noise (the Marchenko-Pastur edge), with a margin.
        keep = variance > 1.1 * (1 + np.sqrt(channels / count)) ** 2
        # A component that lives in one channel is that detector's fault, not the atmosphere's.
        keep &= np.square(vectors.T @ centred).max(axis=1) < 0.5 * count * variance
    return vectors[:, keep] * np.sqrt(count)


def reconstruct(
    basis: Basis, radiance: np.ndarray, outlier_k: float = OUTLIER_K
) -> tuple[np.ndarray, np.ndarray]:
    """Rebuild spectra (..., channel). Return the reconstruction and the mask of outliers left out of it.

    The scores a minimise |a|^2 + sum(((radiance - mean - a @ loadings) / error)^2) over the trusted
    channels that are neither NaN nor outliers, where error = hypot(scatter, misregistration). An outlier is
    further from the reconstruction than both `outlier_k` and OUTLIER_SIGMAS times its scatter. The
    reconstruction is NaN in channels unknown to the basis, and throughout a spectrum with under half of
    the trusted channels.
    """
    flat = radiance.reshape(-1, radiance.shape[-1])
    rebuilt = np.full(flat.shape, np.nan, dtype=np.float32)
    outliers = np.zeros(flat.shape, dtype=bool)
    used = basis.trusted
    fitted = np.flatnonzero(2 * (np.isfinite(flat) & used).sum(axis=1) >= used.sum())
    for start in range(0, len(fitted), CHUNK):
        rows = fitted[start : start + CHUNK]
        scores, outliers[np.ix_(rows, used)] = _robust_scores(basis, flat[rows][:, used], outlier_k)
        rebuilt[rows] = basis.mean + scores @ basis.loadings
    return rebuilt.reshape(radiance.shape), outliers.reshape(radiance.shape)


def _robust_scores(basis: Basis, radiance: np.ndarray, outlier_k: float) -> tuple[np.ndarray, np.ndarray]:
    """Scores and outliers of spectra (spectrum, trusted channel).

    A large spike drags the fit and makes good channels look bad. So each pass leaves out only values
    within a factor of three of the worst one still fitted, and takes back those that now agree.
    """
    used = basis.trusted
    error, wavenumber = np.hypot(basis.scatter, basis.misregistration)[used], basis.wavenumber[used]
    significant = OUTLIER_SIGMAS * basis.scatter[used] / error
    loadings = basis.loadings[:, used] / error
    missing = ~np.isfinite(radiance)
    normalised = np.where(missing, 0, (radiance - basis.mean[used]) / error)
    scores = np.zeros((len(radiance), len(loadings)))
    outliers = np.zeros(radiance.shape, dtype=bool)
    active = np.arange(len(radiance))
    for remaining in reversed(range(PASSES)):
        scores[active] = _fit(loadings, normalised[active], missing[active] | outliers[active])
        if not remaining:
            break
        residual = normalised[active] - scores[active] @ loadings
        row, column = np.nonzero((np.abs(residual) > significant) & ~missing[active])
        misfit = residual[row, column] * error[column]
        model = radiance[active[row], column] - misfit
        excess = np.zeros(residual.shape, dtype=np.float32)
        excess[row, column] = (
            np.abs(misfit) * kelvin_per_radiance(wavenumber[column], model, COLDEST_K) / outlier_k
        )
        worst = np.where(outliers[active], 0, excess).max(axis=1, keepdims=True)
        found = excess > np.maximum(1, worst / 3)
        changed = (found != outliers[active]).any(axis=1)
        outliers[active] = found
        active = active[changed]
        if not len(active):
            break
    return scores, outliers


def _fit(loadings: np.ndarray, normalised: np.ndarray, excluded: np.ndarray) -> np.ndarray:
    """Scores with a unit prior. One normal matrix serves all, less each spectrum's own exclusions."""
    never = excluded.all(axis=0)
    normal = loadings[:, ~never] @ loadings[:, ~never].T + np.eye(len(loadings))
    right = np.where(excluded, 0, normalised) @ loadings.T
    scores = np.linalg.solve(normal, right.T).T
    own = excluded & ~never
    for row in np.flatnonzero(own.any(axis=1)):
        left_out = loadings[:, own[row]]
        scores[row] = np.linalg.solve(normal - left_out @ left_out.T, right[row])
    return scores
