"""Find the spikes and the noisy channels that Level 1B does not flag.

Each channel is predicted from the others, by ridge regression over the granule. A PSF error follows the
scene's gradients, which many channels see, so it is predicted however large it is. Noise and spikes are not.
"""

import numpy as np

from airsmodis.instrument.planck import planck_slope
from airsmodis.numerics.robust import robust_sigma

RIDGE = 4.0  # in NeN squared: a pattern across channels with less variance than this is mostly noise
SPIKE_SIGMA = 5.0
MOST_SPIKES = 5  # in one spectrum
NOISY_RATIO = 2.5  # of a noisy channel's residual to the median channel's, both in NeN
MOST_MISSING = 0.02  # a channel with a greater share of fill values is not screened
NOMINAL_NOISE_K, NOMINAL_SCENE_K = 0.2, 250.0  # for a channel that has no NeN


class Screen:
    """The regression, fitted to a `sample` (spectrum, channel) of a granule's radiances.

    `noisy` marks the channels that are noisier than their NeN.
    """

    def __init__(self, sample: np.ndarray, wavenumber: np.ndarray, nen: np.ndarray) -> None:
        missing = np.isnan(sample[np.isfinite(sample).any(axis=1)])
        self._screened = missing.sum(axis=0) < MOST_MISSING * len(missing)
        nominal = NOMINAL_NOISE_K * planck_slope(wavenumber, NOMINAL_SCENE_K)
        self._unit = np.where(nen > 0, nen, nominal)[self._screened].astype(np.float32)
        values = sample[:, self._screened] / self._unit
        values = values[np.isfinite(values).all(axis=1)]
        self.noisy = np.zeros(nen.shape, bool)
        if not values.size:
            self._screened[:] = False
            return
        self._fit(values)
        self._fit(values - self._spike_sizes(values))
        self.noisy[self._screened] = self._sigma > NOISY_RATIO * np.median(self._sigma)
        self.noisy &= nen > 0

    def spikes(self, radiance: np.ndarray) -> np.ndarray:
        """A mask of `radiance` (..., channel). A spectrum with a fill value is not screened."""
        found = np.zeros(radiance.shape, bool)
        if self._screened.any():
            values = radiance.compress(self._screened, axis=-1).reshape(-1, len(self._unit)) / self._unit
            found[..., self._screened] = self._spike_sizes(values).reshape(*found.shape[:-1], -1) != 0
        return found

    def _fit(self, values: np.ndarray) -> None:
        """With P the inverse covariance, (P x)[c] / P[c, c] is x[c] minus its prediction from the others."""
        self._mean = values.mean(axis=0)
        centred = (values - self._mean).astype(np.float64)
        precision = np.linalg.inv(centred.T @ centred / len(values) + RIDGE * np.eye(values.shape[1]))
        self._to_residual = (precision / precision.diagonal()).astype(np.float32)
        self._sigma = np.maximum(robust_sigma((values - self._mean) @ self._to_residual), 1)

    def _spike_sizes(self, values: np.ndarray) -> np.ndarray:
        """(spectrum, channel) in NeN, like `values`; 0 where there is no spike."""
        sizes, residual = np.zeros_like(values), (values - self._mean) @ self._to_residual
        rows = np.flatnonzero((np.abs(residual) > SPIKE_SIGMA * self._sigma).any(axis=1))
        # A spike disturbs the other channels' predictions, so the largest in a spectrum is removed first.
        for _ in range(MOST_SPIKES):
            score = np.abs(residual[rows]) / self._sigma
            worst = score.argmax(axis=1)
            size = residual[rows, worst]
            rest = residual[rows] - size[:, None] * self._to_residual[worst]
            # A spectrum that is poorly predicted in most channels has an unusual scene, not a spike.
            found = score.max(axis=1) > SPIKE_SIGMA * np.maximum(robust_sigma((rest / self._sigma).T), 1)
            rows = rows[found]
            sizes[rows, worst[found]] += size[found]
            residual[rows] = rest[found]
        return sizes
