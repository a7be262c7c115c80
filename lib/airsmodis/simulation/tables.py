"""The scene components' spectra as each instrument sees them, and the weights that interpolate them."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from airsmodis.formats.products.netcdf import read_product, write_product
from airsmodis.instrument import airs, modis
from airsmodis.simulation.absorption import FIRST_WAVENUMBER, STEP, WAVENUMBER
from airsmodis.simulation.atmosphere import SECANTS, all_spectra
from airsmodis.simulation.bands import band_weights
from airsmodis.simulation.channels import channels, l1c_channels
from airsmodis.simulation.layout import ATMOSPHERES
from airsmodis.simulation.scene import CLIMATE, SECANT
from airsmodis.simulation.settings import Faults

VALUES_AT_ONCE, FEWEST_AT_ONCE = 100_000, 100  # a product stays in the processor's cache, if it can


class Tables(NamedTuple):
    """Each is (atmosphere, secant, component, channel or band), in its instrument's L1B units."""

    airs: np.ndarray  # at L1B's shifted frequencies
    fixed_grid: np.ndarray  # at the nominal ones, followed by L1C's gap fills
    modis: np.ndarray


def through_channels(spectra: np.ndarray, centre: np.ndarray, fwhm: np.ndarray) -> np.ndarray:
    """Spectra (..., WAVENUMBER) seen by Gaussian channels: (..., channel)."""
    flat = spectra.reshape(-1, WAVENUMBER.size)
    seen = np.empty((len(flat), centre.size), np.float32)
    for index, (nu, width) in enumerate(zip(centre, fwhm, strict=True)):
        near = slice(*(int((nu + side * width - FIRST_WAVENUMBER) / STEP) for side in (-2.5, 2.5)))
        weights = 0.5 ** ((2 * (WAVENUMBER[near] - nu) / width) ** 2)
        seen[:, index] = flat[:, near] @ (weights / weights.sum()).astype(np.float32)
    return seen.reshape(*spectra.shape[:-1], -1)


@cache
def _airs_tables(frequency_shift_ppm: float) -> tuple[np.ndarray, np.ndarray]:
    table, (identifier, nu, fwhm) = channels(), l1c_channels()
    gap = identifier > airs.CHANNELS
    return (
        through_channels(all_spectra(), table.wavenumber * (1 + 1e-6 * frequency_shift_ppm), table.fwhm),
        through_channels(all_spectra(), np.r_[table.wavenumber, nu[gap]], np.r_[table.fwhm, fwhm[gap]]),
    )


@cache
def _band_table(band: int, shift: float) -> np.ndarray:
    weights = band_weights(band, shift)
    used = np.flatnonzero(weights)
    return (all_spectra()[..., used[0] : used[-1] + 1] @ weights[used]).astype(np.float32)


def build_tables(
    modis_shifts: Mapping[int, float], frequency_shift_ppm: float = Faults.frequency_shift_ppm
) -> Tables:
    bands = [_band_table(band, modis_shifts.get(band, 0.0)) for band in modis.BANDS]
    return Tables(*_airs_tables(frequency_shift_ppm), np.stack(bands, axis=-1))


def save_tables(tables: Tables, path: str | Path) -> None:
    axes = ("atmosphere", "secant", "component")
    variables = {name: ((*axes, f"{name}_channel"), values) for name, values in tables._asdict().items()}
    write_product(xr.Dataset(variables, attrs={"simulated": 1}), path)


def load_tables(path: str | Path) -> Tables:
    product = read_product(path)
    return Tables(*(product[name].values for name in Tables._fields))


def node_weights(samples: np.ndarray) -> np.ndarray:
    """The weight of each of a table's nodes, (..., atmosphere x secant), in scene samples (..., FIELDS).

    They are linear in the climate between two atmospheres, and quadratic in the logarithm of the secant.
    """
    climate, x = np.clip(samples[..., CLIMATE], 0, len(ATMOSPHERES) - 1), np.log(samples[..., SECANT])
    a, b, c = np.log(SECANTS).tolist()
    secants = [(x - q) * (x - r) / ((p - q) * (p - r)) for p, q, r in ((a, b, c), (b, a, c), (c, a, b))]
    weights = np.zeros((len(ATMOSPHERES), len(SECANTS), *x.shape), np.float32)
    for index in range(int(climate.min()), int(np.ceil(climate.max())) + 1):
        weights[index] = np.maximum(1 - np.abs(climate - index), 0) * np.array(secants)
    return np.moveaxis(weights.reshape(-1, *x.shape), 0, -1)


def used_nodes(weights: np.ndarray) -> slice:
    """From the first to the last node that has a weight (..., node) anywhere."""
    used = np.flatnonzero(weights.any(axis=tuple(range(weights.ndim - 1))))
    return slice(used[0], used[-1] + 1)


def radiances(samples: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Scene samples (n, FIELDS) through a table (atmosphere, secant, component, m): (n, m)."""
    weights, width = node_weights(samples), table.shape[-1]
    near = used_nodes(weights)
    spectra = table.reshape(-1, CLIMATE, width)[near].swapaxes(1, 2).reshape(-1, CLIMATE)
    total = np.empty((width, len(samples)), np.float32)
    step = max(VALUES_AT_ONCE // len(spectra), FEWEST_AT_ONCE)
    for part in (slice(start, start + step) for start in range(0, len(samples), step)):
        components = samples[part, :CLIMATE].astype(np.float32, copy=False)
        at_nodes = (spectra @ components.T).reshape(-1, width, len(components))
        np.einsum("kn,kmn->mn", weights[part, near].T, at_nodes, out=total[:, part])
    return total.T
