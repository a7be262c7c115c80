"""Simulated granules, corrected in memory and scored against their truth."""

import json
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.options import Options
from airsmodis.correction.stages import align_and_resample, correct_radiances
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.manifest import GranuleFiles, read_manifest
from airsmodis.formats.products.netcdf import read_product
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
        simulate_granule(granule, folder, Settings.from_config(section), scans)
        return cls.read(folder, ancillary)

    @classmethod
    def read(cls, folder, ancillary):
        files = read_manifest(folder)
        airs = read_l1b(files.airs)
        modis = read_overlapping_modis(airs, files.modis, all_bands=True)
        return cls(files, airs, modis, read_product(folder / "truth.nc"), ancillary)

    @classmethod
    def shared(cls, folder, shared):
        """A case of ../shared, or a copy of one."""
        airs = read_l1b(next(folder.glob("AIRS*.hdf")))
        tables = {
            "tophats": folder / "tophats.nc",
            "preflight_tophats": folder / "preflight.nc",
            "channel_properties": shared / "data" / "airs" / "L2.I.channel_properties.anc",
        }
        modis = read_overlapping_modis(airs, folder, all_bands=True)
        return cls(None, airs, modis, xr.load_dataset(folder / "truth.nc"), tables)

    def pixel_under(self, scan, footprint):
        """The MODIS row and column nearest to a footprint's centre."""
        distance = np.hypot(
            self.modis.latitude - self.airs.latitude[scan, footprint].item(),
            self.modis.longitude - self.airs.longitude[scan, footprint].item(),
        )
        return np.unravel_index(np.argmin(distance.values), distance.shape)

    def stages(self, airs=None, modis=None, **choices):
        """By default with the true tophats."""
        files = {"psf": self.ancillary["tophats"], "channel_properties": self.ancillary["channel_properties"]}
        options = Options(**files | choices)
        airs, modis = (
            (self.airs if airs is None else airs).copy(deep=True),
            self.modis if modis is None else modis,
        )
        prior = load_prior(options)
        return airs, *align_and_resample(airs, modis, prior, options), prior, options

    def correct(self, airs=None, modis=None, **choices):
        return correct_radiances(*self.stages(airs, modis, **choices))

    @cached_property
    def _ideal(self):
        """For the scored channels: the ideal radiance, kelvin per radiance, and in K the ideal correction and
        the effect of moving the mean PSF's centroid by a degree along each axis."""
        scored = self.truth.scored.values == 1
        change = self.truth.ideal_correction.values[..., scored]
        radiance = self.airs.radiance.values[..., scored] + change
        kelvin = kelvin_per_radiance(self.airs.wavenumber.values[scored].astype("f4"), radiance)
        tilts = self.truth.tilt_amounts.values @ self.truth.tilt_spectra.values[:, scored]
        return radiance, kelvin, change * kelvin, np.nan_to_num(tilts * kelvin)

    def errors(self, corrected, most_deg=0.01):
        """Before and after in K, and after in stated uncertainties: (corrected footprint, scored channel).

        Opaque channels hide their PSFs, and so the mean PSF. Referring all channels to a slightly different
        one leaves a spectrum as consistent, so the best shift of its centroid, up to `most_deg`, is left out.
        """
        done, scored = corrected.correction_flag.values == 0, self.truth.scored.values == 1
        ideal, kelvin, before, tilts = (each[..., done, :] for each in self._ideal)
        error = (corrected.radiance.values[done].compress(scored, axis=1) - ideal) * kelvin
        if most_deg:
            tilts = (tilts * np.isfinite(error)).reshape(2, -1)
            shift = np.linalg.solve(tilts @ tilts.T, tilts @ np.nan_to_num(error).ravel())
            error -= (np.clip(shift, -most_deg, most_deg) @ tilts).reshape(error.shape)
        stated = corrected.get("correction_uncertainty")
        sigmas = None if stated is None else error / (stated.values[done].compress(scored, axis=1) * kelvin)
        return before, error, sigmas

    def harm_k(self, corrected):
        """The largest rise in a channel's RMS error, with or without that shift."""
        (before, after, _), unshifted = self.errors(corrected), self.errors(corrected, 0)[1]
        return np.nanmax(np.minimum(rms(after, 0), rms(unshifted, 0)) - rms(before, 0))


def scored_by_its_tool(path, case):
    """For a case of ../shared, or a copy of one."""
    tool = [
        sys.executable,
        "-B",
        Path(__file__).resolve().parents[3] / "shared/tools" / "score_correction.py",
        path,
        case,
    ]
    scores = json.loads(subprocess.run(tool, capture_output=True, check=True).stdout)
    print(scores)
    assert scores["corrected_fraction"] >= 0.99
    assert scores["fills_made_numbers"] == scores["flagged_values_changed"] == 0
    return scores


def both_axes(dataset, suffix=""):
    return np.stack([dataset[f"centroid_{axis}{suffix}"].values for axis in ("scan", "track")])


def coverage(sigmas):
    """The shares of errors within one and two stated uncertainties."""
    return [float(np.mean(np.abs(sigmas[np.isfinite(sigmas)]) < limit)) for limit in (1, 2)]


def rms(values, axis=None):
    return np.sqrt(np.nanmean(np.square(values), axis=axis))
