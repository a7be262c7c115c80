"""Simulated granules, corrected in memory and scored against their truth."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from airsmodis.correction.api import read_overlapping_modis
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.options import Options
from airsmodis.correction.stages import align, correct_radiances, resample
from airsmodis.formats.airs import read_l1b
from airsmodis.formats.manifest import GranuleFiles
from airsmodis.formats.product import read_product
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Settings


@dataclass
class Case:
    files: GranuleFiles
    airs: xr.Dataset
    modis: xr.Dataset
    truth: xr.Dataset
    ancillary: dict

    @classmethod
    def simulate(cls, folder, ancillary, granule="2014-05-01.124", scans=10, **section):
        files = simulate_granule(granule, folder, Settings.from_config(section), scans)
        airs = read_l1b(files.airs)
        modis = read_overlapping_modis(airs, files.modis, all_bands=True)
        return cls(files, airs, modis, read_product(folder / "truth.nc"), ancillary)

    def stages(self, airs=None, modis=None, **choices):
        """By default with the true tophats."""
        files = {"psf": self.ancillary["tophats"], "channel_properties": self.ancillary["channel_properties"]}
        options = Options(**files | choices)
        airs, modis = (
            (self.airs if airs is None else airs).copy(deep=True),
            self.modis if modis is None else modis,
        )
        prior = load_prior(options)
        grids = align(airs, modis, prior, options)
        return airs, grids, resample(grids, modis, prior, options), prior, options

    def correct(self, airs=None, modis=None, **choices):
        return correct_radiances(*self.stages(airs, modis, **choices))

    def errors(self, corrected):
        """Before and after in K, and after in stated uncertainties: (corrected footprint, scored channel)."""
        done, scored = corrected.correction_flag.values == 0, self.truth.scored.values == 1
        ideal = self.truth.ideal_correction.values[done][:, scored]
        flat = self.airs.radiance.values[done][:, scored] + ideal
        error = corrected.radiance.values[done][:, scored] - flat
        kelvin = kelvin_per_radiance(self.airs.wavenumber.values[scored].astype("f4"), flat)
        stated = corrected.get("correction_uncertainty")
        return (
            ideal * kelvin,
            error * kelvin,
            None if stated is None else error / stated.values[done][:, scored],
        )


def rms(values, axis=None):
    return np.sqrt(np.nanmean(np.square(values), axis=axis))
