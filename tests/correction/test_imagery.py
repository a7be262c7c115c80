"""The regression on real clouds: GOES ABI scenes, with one band held out to stand for an AIRS channel."""

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from airsmodis.correction.modes import basic_modes, decompose
from airsmodis.correction.regression.scenes import fit_scenes
from airsmodis.correction.regression.sums import sum_products
from airsmodis.instrument.modis import PIXEL_DEG
from airsmodis.instrument.planck import kelvin_per_radiance, planck
from airsmodis.instrument.psf import OFFSETS_DEG
from airsmodis.instrument.psf_model import centroid_per_coefficient_deg
from tests.correction.cases import rms

pytestmark = pytest.mark.slow

LIKE_MODIS, WINDOW = (9, 10, 11, 12, 14, 15, 16), (14, 15)
DISPLACED_DEG = 0.1  # 1.2 pixels, or 2.5 km of this imagery


@pytest.fixture(scope="module")
def imagery(shared):
    """Each ABI pixel stands for one of MODIS's. Returns the bands under the nadir modes, scene by scene."""
    stored = np.load(shared / "data" / "imagery" / "abi_scenes.npz")
    wavenumber = 1e4 / stored["wavelength_um"]
    radiance = planck(wavenumber[:, None, None], stored["centikelvin"] / 100)
    places = (np.arange(12, 244, 12)[:, None] + OFFSETS_DEG / PIXEL_DEG).ravel()
    grid, count = np.meshgrid(places, places, indexing="ij"), len(places) // 39
    scenes = np.array([[map_coordinates(band, grid, order=1) for band in scene] for scene in radiance], "f4")
    scenes = scenes.reshape(12, 9, count, 39, count, 39).transpose(0, 2, 4, 3, 5, 1)
    return stored["band"].tolist(), wavenumber, basic_modes(1)[45] @ scenes.reshape(12, count, count, -1, 9)


def corrected_by_fit(observed, projection, psf):
    """`observed` (scan, footprint), moved from `psf` to the aperture."""
    everywhere, gain = np.ones(observed.shape, bool), decompose(None, 1).noise_gain
    sums = sum_products(observed[..., None], everywhere[:, :1], projection, gain, ~everywhere, everywhere)
    scene = sums.features @ fit_scenes(sums, psf[None]).beta[0]
    return observed + (scene[:, 0] - scene @ psf).reshape(observed.shape)


@pytest.mark.parametrize("band", range(8, 17))
def test_each_band_is_corrected_from_the_others(imagery, band):
    bands, wavenumber, projection = imagery
    own, others = bands.index(band), [bands.index(other) for other in LIKE_MODIS if other != band]
    psf = np.zeros(projection.shape[-2], "f4")
    psf[0], psf[2] = 1, DISPLACED_DEG / centroid_per_coefficient_deg()[1]
    ideal, observed = projection[..., 0, own], projection[..., own] @ psf
    window = projection[..., bands.index(WINDOW[band == WINDOW[0]])]

    equation_2 = observed * window[..., 0] / (window @ psf)
    multiband = np.array(
        [corrected_by_fit(*pair, psf) for pair in zip(observed, projection[..., others], strict=True)]
    )
    kelvin = kelvin_per_radiance(wavenumber[own], ideal)
    before, *after = (rms((values - ideal) * kelvin) for values in (observed, equation_2, multiband))
    print(f"{1e4 / wavenumber[own]:.1f} um: {before:.3f} K, cut", np.round(before / np.array(after), 1))
    assert after[1] < before / 5
    assert after[1] < after[0] / 2
