"""The computed spectra from which corrections are made, cut to each band."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.sparse import csr_array

from airsmodis.errors import InputError
from airsmodis.formats.mark import is_simulated
from airsmodis.formats.tables.airs_responses import read_airs_responses
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.formats.tables.monochromatic import read_monochromatic
from airsmodis.formats.tables.rtp import read_rtp, standard_atmospheres
from airsmodis.instrument.bands import STEP, Band
from airsmodis.instrument.convolution import (
    GAUSSIAN_REACH,
    SAME_CHANNEL,
    channel_matrix,
    channel_responses,
    table_rows,
)
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.studies.uniform.selection import COMPARED_BANDS, in_window, window

logger = logging.getLogger(__name__)

MAX_STEP = 1.0  # cm-1; a wider step in a monochromatic spectrum is a gap
RESOLVED_STEP = 0.2  # cm-1; half the narrowest AIRS channel
PLAUSIBLE_K = (120.0, 420.0)


@dataclass(frozen=True)
class Monochromatic:
    wavenumber: np.ndarray
    radiance: np.ndarray  # (spectrum, point)
    to_channels: csr_array  # (channel, point)


@dataclass(frozen=True)
class BandSpectra:
    """Everything within reach of one band's response."""

    band: Band
    channels: np.ndarray  # indices into the 2378, whether retained or not
    wavenumber: np.ndarray  # of those channels
    monochromatic: list[Monochromatic]
    airs: np.ndarray  # (profile, channel) computed AIRS spectra; may have no rows
    standard: np.ndarray  # those of them over which the constant correction is averaged


@dataclass(frozen=True)
class Spectra:
    bands: dict[int, BandSpectra]
    properties: xr.Dataset
    cases: list[str]  # a name for each value of `convolution_corrections`
    simulated: bool = False

    @property
    def recommended(self) -> np.ndarray:
        """(channel,) true where L2_ignore is 0."""
        return self.properties["l2_ignore"].values == 0

    @property
    def origin(self) -> str:
        """What the corrections are computed from, and what that means for their range."""
        band = next(iter(self.bands.values()))
        count = sum(len(cut.radiance) for cut in band.monochromatic)
        monochromatic = f"{count} monochromatic {'spectrum' if count == 1 else 'spectra'}"
        if len(band.standard):
            return (
                f"Corrections: {len(band.standard)} computed AIRS spectra, their gaps filled by regression "
                f"on {monochromatic}, stand in for the paper's six line-by-line spectra."
            )
        caution = " It gives no range, so the uncertainties are missing." if count == 1 else ""
        return f"Corrections: from {monochromatic}.{caution}"


def read_spectra(
    properties: Path | str,
    modis_responses: Path | str,
    monochromatic: Sequence[Path | str],
    airs_spectra: Path | str | None = None,
    airs_responses: Path | str | None = None,
) -> Spectra:
    responses = read_modis_responses(modis_responses)
    if absent := [str(number) for number in COMPARED_BANDS if number not in responses]:
        raise InputError(f"{modis_responses}: no response for band {', '.join(absent)}. Add MCST's tables.")
    return prepare_spectra(
        read_channel_properties(properties),
        responses,
        [read_monochromatic(path) for path in monochromatic],
        read_rtp(airs_spectra) if airs_spectra else None,
        read_airs_responses(airs_responses) if airs_responses else None,
        simulated=any(
            is_simulated(path)
            for path in (properties, modis_responses, *monochromatic, airs_spectra, airs_responses)
            if path
        ),
    )


def prepare_spectra(
    properties: xr.Dataset,
    modis_responses: dict[int, xr.DataArray],
    monochromatic: list[xr.DataArray],
    airs_spectra: xr.DataArray | None = None,
    airs_responses: xr.Dataset | None = None,
    simulated: bool = False,
) -> Spectra:
    """Arguments as their readers give them."""
    if not monochromatic:
        raise InputError("The convolution correction needs a monochromatic spectrum. Give at least one file.")
    numbers, wavenumber, fwhm = (properties[name].values for name in ("channel", "wavenumber", "fwhm"))
    fwhm = _known_widths(wavenumber, fwhm)
    if airs_responses is not None:
        _check_table(table_rows(numbers, wavenumber, fwhm, airs_responses), airs_responses.attrs["file"])
    responses = channel_responses(numbers, wavenumber, fwhm, airs_responses)
    cases = [str(name) for spectra in monochromatic for name in spectra["spectrum"].values]
    airs = standard = np.zeros((0, wavenumber.size))
    if airs_spectra is not None:
        _check_channels(airs_spectra, wavenumber, fwhm)
        chosen = standard_atmospheres(airs_spectra)
        airs, standard = airs_spectra.values, chosen.values
        cases = [str(name) for name in chosen["profile"].values]

    bands = {}
    for number in COMPARED_BANDS:
        band = Band.from_table(modis_responses[number])
        channels = np.flatnonzero(in_window(band, wavenumber))
        if not band.at(wavenumber).any():
            raise InputError(f"MODIS band {number}'s response holds no AIRS channel. Check its wavelengths.")
        cuts = []
        for spectra in monochromatic:
            grid, radiance = _cut(spectra, number, band, GAUSSIAN_REACH * fwhm[channels].max())
            cuts.append(Monochromatic(grid, radiance, channel_matrix(grid, [responses[i] for i in channels])))
        if airs_spectra is not None:
            _check_radiance(wavenumber[channels], airs[:, channels], airs_spectra.attrs["file"], number)
        bands[number] = BandSpectra(
            band, channels, wavenumber[channels], cuts, airs[:, channels], standard[:, channels]
        )
    return Spectra(bands, properties, cases, simulated)


def _known_widths(wavenumber: np.ndarray, fwhm: np.ndarray) -> np.ndarray:
    """A channel without a tabulated width takes its neighbours'."""
    known = np.flatnonzero(fwhm > 0)
    if not known.size:
        raise InputError("The channel properties give no channel's width. Use a file with the FWHM column.")
    known = known[np.argsort(wavenumber[known])]
    return np.where(fwhm > 0, fwhm, np.interp(wavenumber, wavenumber[known], fwhm[known]))


def _cut(spectra: xr.DataArray, number: int, band: Band, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """The points in a band's window and `margin` cm-1 around it."""
    path, grid = spectra.attrs["file"], spectra["wavenumber"].values
    low, high = window(band)[0] - margin, window(band)[1] + margin
    first, last = np.searchsorted(grid, low, side="right") - 1, np.searchsorted(grid, high)
    if first < 0 or last == grid.size or np.diff(grid[first : last + 1]).max() > MAX_STEP * 1.001:
        raise InputError(
            f"{path}: MODIS band {number} needs {low:.0f}-{high:.0f} cm-1 in steps of at most "
            f"{MAX_STEP:g} cm-1, which this spectrum ({grid[0]:g}-{grid[-1]:g} cm-1) does not cover. "
            "Give a wider or finer one."
        )
    grid, radiance = grid[first : last + 1], spectra.values[:, first : last + 1].astype(float)
    _check_radiance(grid, radiance, path, number)
    if np.diff(grid).max() <= RESOLVED_STEP:
        return grid, radiance
    if number == COMPARED_BANDS[-1]:
        logger.warning("%s: steps above %g cm-1 do not resolve AIRS's channels.", path, RESOLVED_STEP)
    fine = np.arange(grid[0], grid[-1], STEP)
    return fine, np.array([np.interp(fine, grid, spectrum) for spectrum in radiance])


def _check_radiance(wavenumber: np.ndarray, radiance: np.ndarray, path: str, number: int) -> None:
    if not (radiance >= 0).all():
        where = wavenumber[(~(radiance >= 0)).any(axis=0).argmax()]
        raise InputError(
            f"{path}: a fill or negative radiance at {where:.3f} cm-1, in MODIS band {number}. "
            "Give complete spectra."
        )
    typical = brightness_temperature(wavenumber.mean(), radiance.mean(axis=1))
    if not ((typical > PLAUSIBLE_K[0]) & (typical < PLAUSIBLE_K[1])).all():
        raise InputError(
            f"{path}: radiances of about {radiance.mean():.3g} in MODIS band {number} are not an Earth "
            "scene's. Give them in mW m-2 sr-1 (cm-1)-1."
        )


def _check_channels(airs_spectra: xr.DataArray, wavenumber: np.ndarray, fwhm: np.ndarray) -> None:
    given = airs_spectra["wavenumber"].values
    if given.shape != wavenumber.shape or (np.abs(given - wavenumber) > 2 * SAME_CHANNEL * fwhm).any():
        raise InputError(
            f"{airs_spectra.attrs['file']}: its {given.size} channels are not the {wavenumber.size} of "
            "AIRS L1B. Give spectra computed for those."
        )


def _check_table(rows: np.ndarray, path: str) -> None:
    lacking = np.count_nonzero(rows < 0)
    if 2 * lacking > rows.size:
        raise InputError(f"{path}: most AIRS channels have no response here. Give AIRS's response table.")
    if lacking:
        logger.warning("%s: %d channels have no response here, and are taken as Gaussians.", path, lacking)
