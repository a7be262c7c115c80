"""Computed AIRS spectra on which principal components are trained."""

from pathlib import Path

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.kinds import file_kind
from airsmodis.formats.products.netcdf import open_product
from airsmodis.formats.tables.rtp import read_rtp
from airsmodis.instrument.airs import CHANNELS

MOST_SPECTRA = 5000
# Mean radiances, in mW m-2 sr-1 (cm-1)-1, outside those of the coldest and the hottest Earth scenes.
PLAUSIBLE_RADIANCE = (1.0, 150.0)


def read_training_spectra(path: str | Path) -> np.ndarray:
    """Radiances (spectrum, 2378) from an RTP file, or from a netCDF file's `radiance`. NaN at fill."""
    if file_kind(path) == "hdf4":
        radiance = read_rtp(path).values
        _check_shape(path, radiance.shape)
    else:
        with open_product(path) as dataset:
            _check_shape(path, dataset["radiance"].shape if "radiance" in dataset else ())
            spectra = dataset["radiance"]
            numbers = spectra[spectra.dims[1]].values  # 0, 1, ... where the file does not number its channels
            numbered = np.array_equal(np.sort(numbers), np.arange(1, CHANNELS + 1))
            radiance = spectra.values[:, np.argsort(numbers)] if numbered else spectra.values
    radiance = np.where(radiance >= 0, radiance, np.nan)
    typical = np.nansum(radiance) / max(np.isfinite(radiance).sum(), 1)
    if not PLAUSIBLE_RADIANCE[0] < typical < PLAUSIBLE_RADIANCE[1]:
        raise InputError(f"{path}: its radiances average {typical:.3g}. Give them in mW m-2 sr-1 (cm-1)-1.")
    return radiance


def _check_shape(path: str | Path, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[1] != CHANNELS or shape[0] > MOST_SPECTRA:
        found = f"radiances of shape {shape}" if shape else "no array named radiance"
        raise InputError(
            f"{path}: it has {found}. Give radiance(spectrum, channel), with at most {MOST_SPECTRA} spectra "
            f"of the {CHANNELS} L1B channels."
        )
