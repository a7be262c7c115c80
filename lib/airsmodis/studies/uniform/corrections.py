"""The constant convolution correction: equation 1 of Tobin et al. (2006), in kelvin."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from airsmodis.instrument.convolution import band_weights, point_weights
from airsmodis.studies.common.footnotes import epoch_warning, made_with
from airsmodis.studies.uniform import published
from airsmodis.studies.uniform.scene import complete_weights
from airsmodis.studies.uniform.spectra import BandSpectra, Spectra


def convolution_corrections(spectra: BandSpectra, retained: np.ndarray, shift: float = 0.0) -> np.ndarray:
    """CC = T(R ⊗ SRF_MODIS) - T((R ⊗ SRF_AIRS) ⊗ SRF_MODIS) for each case: what is added to AIRS.

    `retained` (2378,) is the channel set; the MODIS response lies `shift` cm-1 above its nominal place.
    The cases are the monochromatic spectra; or else computed AIRS spectra, if there are any, whose
    R ⊗ SRF_MODIS is then estimated from all their channels, as the monochromatic spectra teach.
    """
    band = spectra.band.shifted(shift)
    if len(spectra.standard):
        channels = spectra.standard
        exact = channels @ complete_weights(spectra, [band])[0]
    else:
        cuts = spectra.monochromatic
        channels = np.vstack([(cut.to_channels @ cut.radiance.T).T for cut in cuts])
        exact = np.concatenate([cut.radiance @ point_weights(band, cut.wavenumber) for cut in cuts])
    convolved = channels @ band_weights(band, spectra.wavenumber, retained[spectra.channels])
    return band.temperature(exact) - band.temperature(convolved)


def corrections_by_band(spectra: Spectra) -> pd.DataFrame:
    """A column for each case, with the channels that Level 2 recommends."""
    values = [convolution_corrections(band, spectra.recommended) for band in spectra.bands.values()]
    return pd.DataFrame(values, pd.Index(spectra.bands, name="band"), spectra.cases)


def mean_and_range(cases: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"correction_k": cases.mean(axis=1), "range_k": np.ptp(cases.to_numpy(), axis=1)})


def beside_published(days: Mapping[str, Spectra]) -> tuple[pd.DataFrame, list[str]]:
    """The corrections of the paper's days beside Table 1's, and notes that give each day's RMS difference."""
    tables, notes = {}, []
    for day, spectra in days.items():
        about, paper = spectra.properties.attrs, published.corrections(day)
        ours = mean_and_range(corrections_by_band(spectra))
        error = ours - paper
        tables[day] = ours.join(paper.add_prefix("published_")).assign(
            difference_k=error["correction_k"],
            range_difference_k=error["range_k"],
            channels=spectra.recommended.sum(),
            right_epoch=not (about["simulated"] or epoch_warning(about["epoch"], day)),
        )
        correction_k, range_k = np.sqrt((error**2).mean())
        notes.append(
            f"{day}: {correction_k:.3f} K RMS from the published corrections, and {range_k:.3f} K from their "
            f"ranges. {made_with(about, day)}"
        )
    origins = dict.fromkeys(spectra.origin for spectra in days.values())
    return pd.concat(tables, names=["day"]).round(4).reset_index(), [*notes, *origins]
