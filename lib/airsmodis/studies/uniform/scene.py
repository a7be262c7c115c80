"""A convolution correction for each scene: the band radiance by regression on the retained channels.

The estimate is linear in radiance, so one that holds for clear and overcast scenes holds for any mixture.
"""

import numpy as np

from airsmodis.instrument.bands import Band
from airsmodis.instrument.convolution import point_weights
from airsmodis.instrument.planck import brightness_temperature, planck, planck_slope
from airsmodis.studies.uniform.spectra import BandSpectra

BLACK_BODIES_K = np.arange(180.0, 341.0, 10.0)
BLACK_BODY_WEIGHT = 10.0
CLOUD_LEVELS = 8
CHANNEL_ERROR_K = 0.1  # the ridge: how far a real channel may depart from the computed spectra
BRIDGED_SPACINGS = 1.5  # a channel stands for the spectrum this many channel spacings to either side


def scene_weights(spectra: BandSpectra, retained: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Weights (shift, 2378) whose sum over an AIRS spectrum estimates R ⊗ SRF_MODIS, gaps included.

    They are fitted to black bodies and to the monochromatic spectra, clear and under clouds. Computed
    AIRS spectra join the fit with the band radiance that all their channels give.
    """
    bands = [spectra.band.shifted(shift) for shift in shifts]
    kept = retained[spectra.channels]
    weights = np.zeros((len(bands), retained.size))
    if not spectra.band.at(spectra.wavenumber[kept]).any():
        return weights + np.nan
    groups = [_black_bodies(spectra, bands), _cloudy_spectra(spectra, bands)]
    if len(spectra.airs):
        groups.append((spectra.airs, spectra.airs @ complete_weights(spectra, bands).T, 1.0))
    weights[:, spectra.channels[kept]] = _regress(spectra, bands, kept, groups)
    return weights


def complete_weights(spectra: BandSpectra, bands: list[Band]) -> np.ndarray:
    """Weights (band, channel of the window) for a computed spectrum, which lacks only the modules' gaps."""
    groups = [_black_bodies(spectra, bands), _cloudy_spectra(spectra, bands)]
    return _regress(spectra, bands, np.ones(spectra.channels.size, dtype=bool), groups)


Group = tuple[np.ndarray, np.ndarray, float]  # channels (case, channel), band means (case, shift), weight


def _black_bodies(spectra: BandSpectra, bands: list[Band]) -> Group:
    means = np.transpose([band.black_body(BLACK_BODIES_K) for band in bands])
    return planck(spectra.wavenumber, BLACK_BODIES_K[:, None]), means, BLACK_BODY_WEIGHT


def _cloudy_spectra(spectra: BandSpectra, bands: list[Band]) -> Group:
    """Each monochromatic spectrum, also with all that is warmer than a cloud top replaced by that top."""
    channels, means, grid = [], [], np.zeros(0)
    for cut in spectra.monochromatic:
        if not np.array_equal(grid, cut.wavenumber):
            grid = cut.wavenumber
            to_bands = np.array([point_weights(band, grid) for band in bands])
        for clear in cut.radiance:
            temperature = brightness_temperature(cut.wavenumber, clear)
            tops = np.linspace(np.nanmin(temperature), np.nanmax(temperature), CLOUD_LEVELS + 1)[1:]
            cloudy = np.minimum(clear, planck(cut.wavenumber, tops[:, None]))
            channels.append((cut.to_channels @ cloudy.T).T)
            means.append(cloudy @ to_bands.T)
    return np.vstack(channels), np.vstack(means), 1.0


def _regress(spectra: BandSpectra, bands: list[Band], kept: np.ndarray, groups: list[Group]) -> np.ndarray:
    """Ridge regression, in kelvin, toward the weights of plain quadrature: (shift, kept channel)."""
    wavenumber = spectra.wavenumber[kept]
    prior = np.array([band.at(wavenumber) for band in bands]) * _cell_widths(wavenumber, spectra.wavenumber)
    prior /= np.maximum(prior.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    rows, targets = [], []
    for channels, means, weight in groups:
        centre = spectra.band.centre
        slope = planck_slope(centre, brightness_temperature(centre, means.mean(axis=1)))
        scale = (weight / np.sqrt(len(channels)) / slope)[:, None]
        rows.append(channels[:, kept] * scale)
        targets.append((means - channels[:, kept] @ prior.T) * scale)
    left, singular, right = np.linalg.svd(np.vstack(rows), full_matrices=False)
    gain = singular / (singular**2 + CHANNEL_ERROR_K**2)
    return prior + (np.vstack(targets).T @ left * gain) @ right


def _cell_widths(wavenumber: np.ndarray, every: np.ndarray) -> np.ndarray:
    """The stretch of spectrum nearest to each channel, not reaching far into a gap."""
    reach = BRIDGED_SPACINGS * np.median(np.abs(np.diff(every)))
    order = np.argsort(wavenumber)
    halves = np.minimum(np.diff(wavenumber[order], prepend=-np.inf, append=np.inf) / 2, reach)
    widths = np.empty(wavenumber.size)
    widths[order] = halves[:-1] + halves[1:]
    return widths
