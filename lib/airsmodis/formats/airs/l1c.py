"""AIRS Level 1C, version 6.7 (AIRICRAD): NASA's cleaned and gap-filled spectra."""

from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.airs import l1b as airs
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS, L1C_CHANNELS, MODULES

UNKNOWN_REASON = 255  # synth_reason where Level 1C has no such channel, or the file has no reasons

_CUBE = ("scan", "footprint", "channel")
_MODULE_MARGIN = 1.0  # cm-1


def read_l1c(path: str | Path, native: bool = False) -> xr.Dataset:
    """A granule on the 2378 Level 1B channels, NaN where Level 1C has none; if `native`, on its own 2645.

    Geolocation is as `read_l1b` gives it. `synth_reason` is L1cSynthReason, 0 where the measurement was
    kept, and `inhomogeneity` is Inhomo850 (K). Native data have `l1b_channel`, which is 0 for a gap fill.
    """
    with airs.open_airs(path, L1C_CHANNELS) as file:
        dataset = airs.read_footprints(file)
        shape = file.shape("radiances")
        wavenumber = airs.read_wavenumbers(file, L1C_CHANNELS)
        numbers = _l1b_numbers(file, wavenumber)
        source = np.arange(L1C_CHANNELS) if native else np.full(CHANNELS, -1)
        if not native:
            source[numbers[numbers > 0] - 1] = np.flatnonzero(numbers)
        radiance = airs.read_spectra(file, source)
        reason = np.full(radiance.shape, UNKNOWN_REASON, np.uint8)
        if file.has("L1cSynthReason"):
            file.visit("L1cSynthReason", shape, reason.__setitem__, None, None, np.maximum(source, 0))
        inhomogeneity = np.full((shape[0], FOOTPRINTS), np.nan, np.float32)
        if file.has("Inhomo850"):
            inhomogeneity[...] = file.floats("Inhomo850", shape[:2], airs.FILL)
    reason[..., source < 0] = UNKNOWN_REASON
    dataset = dataset.assign_coords(
        channel=np.arange(1, source.size + 1),
        wavenumber=("channel", np.where(source < 0, np.nan, wavenumber[source]), {"units": "cm-1"}),
    ).assign(
        radiance=(_CUBE, radiance, {"units": airs.RADIANCE_UNITS}),
        synth_reason=(_CUBE, reason),
        inhomogeneity=(_CUBE[:2], inhomogeneity, {"units": "K"}),
    )
    return dataset.assign_coords(l1b_channel=("channel", numbers)) if native else dataset


def _l1b_numbers(file: FieldFile, wavenumber: np.ndarray) -> np.ndarray:
    """Each channel's Level 1B number, or 0. ChanID is checked against the modules' wavenumbers."""
    numbers = file.read("ChanID", (L1C_CHANNELS,)).astype(int)
    measured = numbers <= CHANNELS
    placed = np.zeros(L1C_CHANNELS, bool)
    for module in MODULES:
        centre = (module.low_wavenumber + module.high_wavenumber) / 2
        near = np.abs(wavenumber - centre) <= module.high_wavenumber - centre + _MODULE_MARGIN
        placed |= near & (numbers >= module.first) & (numbers <= module.last)
    if not measured.any() or np.any(measured & ~placed) or np.unique(numbers[measured]).size < measured.sum():
        raise InputError(
            f"{file.path}: ChanID does not give each channel's Level 1B number, counted from 1. "
            "Give AIRS Level 1C version 6.7."
        )
    return np.where(measured, numbers, 0)
