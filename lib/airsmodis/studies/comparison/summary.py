"""One granule corrected in every way, reduced to each way's measures."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.correction.api import prepare
from airsmodis.correction.options import LEARN, Options
from airsmodis.correction.stages import correct_radiances
from airsmodis.errors import InputError
from airsmodis.formats.airs import read_l1b
from airsmodis.formats.channel_properties import read_channel_properties
from airsmodis.parallel import slices
from airsmodis.reconstruction import components, training
from airsmodis.studies.comparison import measures

UNCORRECTED, LEARNED = "none", "multiband, learned PSFs"
ROUGH_SHARE = 0.1
AXES = ("scan", "track")


def variants(options: Options) -> dict[str, Options]:
    """The best comes first, since the others are measured on its footprints."""
    ways = {
        f"{method}, {geometry} geometry": replace(options, method=method, geometry=geometry)
        for method in ("multiband", "paper")
        for geometry in ("line-of-sight", "paper")
    }
    learned = replace(options, method="multiband", geometry="line-of-sight", psf=LEARN)
    return ways if options.psf == LEARN else ways | {LEARNED: learned}


class Yardstick:
    """The footprints, channels and basis that every variant is measured with."""

    def __init__(self, airs: xr.Dataset, corrected: xr.Dataset, truth: xr.Dataset | None) -> None:
        self.wavenumber = airs.wavenumber.values
        self.done = np.flatnonzero(corrected.correction_flag.values == 0)
        if self.done.size < 2 * components.FEWEST_SPECTRA:
            raise InputError(
                f"comparison.granule: too little of {airs.granule} was corrected. Choose another."
            )
        self.usable = (corrected.channel_quality.values == 0).mean(axis=0) > 0.9
        contrast, kelvin = (
            corrected[name].values.ravel()[self.done] for name in ("modis_bt_std", "modis_bt")
        )
        self.rough = self.done[contrast >= np.quantile(contrast, 1 - ROUGH_SHARE)]
        self.pairs = measures.overlapping_pairs(self.wavenumber, self.usable)
        self.edges = measures.module_edges(self.wavenumber, self.usable)

        uniform = self.done[training.uniform_footprints(contrast, kelvin)]
        before, after, nen = _spectra(airs)[uniform], _spectra(corrected)[uniform], airs.nen.values
        spectra = training.without_gradients(before, after - before, self.wavenumber, nen)
        self.basis = components.train(spectra, self.wavenumber, nen, observed=True, doubtful=~self.usable)
        self.ideal = None if truth is None else truth.ideal_correction.values.reshape(-1, len(nen))
        if self.ideal is not None:
            self.ideal += _spectra(airs)

    def measure(self, granule: xr.Dataset) -> xr.Dataset:
        spectra = _spectra(granule)
        rough, wavenumber = spectra[self.rough], self.wavenumber
        rebuilt = components.reconstruct(self.basis, rough)[0]
        measured = {
            "reconstruction_residual": ("channel", measures.error_k(rough, rebuilt, wavenumber)),
            "pair_spread": ("pair", measures.step_spread_k(rough, wavenumber, self.pairs)),
            "edge_spread": ("edge", measures.step_spread_k(rough, wavenumber, self.edges)),
        }
        if self.ideal is not None:
            errors = [
                measures.error_k(spectra[self.done, part], self.ideal[self.done, part], wavenumber[part])
                for part in slices(len(wavenumber), 100)
            ]
            measured["error"] = ("channel", np.concatenate(errors))
        return xr.Dataset({name: (*entry, {"units": "K"}) for name, entry in measured.items()})

    def centres(self, groups: measures.Groups) -> list[float]:
        return [self.wavenumber[np.concatenate(group)].mean() for group in groups]


def _spectra(granule: xr.Dataset) -> np.ndarray:
    return granule.radiance.values.reshape(-1, granule.sizes["channel"])


def compare_methods(
    airs_file: Path, modis: Iterable[Path], options: Options, truth: xr.Dataset | None = None
) -> xr.Dataset:
    """Measures by `variant`, with the learned and tabulated centroids and the multiband fit's quality."""
    measured, yardstick, learned = {}, None, xr.Dataset()
    for name, variant in variants(options).items():
        corrected = correct_radiances(*prepare(airs_file, modis, variant), variant)
        if yardstick is None:
            airs = read_l1b(airs_file)
            yardstick = Yardstick(airs, corrected, truth)
            measured[UNCORRECTED] = yardstick.measure(airs)
            del airs
        measured[name] = yardstick.measure(corrected)
        if (variant.psf, variant.method, variant.geometry) == (LEARN, "multiband", "line-of-sight"):
            kept = [f"centroid_{axis}{suffix}" for axis in AXES for suffix in ("", "_uncertainty")]
            learned = corrected[[*kept, "fit_r2"]]
        del corrected
    if yardstick is None or options.channel_properties is None:
        raise ValueError("the comparison needs the channel properties")

    table = read_channel_properties(options.channel_properties)
    summary = xr.concat(measured.values(), dim=xr.Variable("variant", list(measured)))
    return (
        summary.merge(learned)
        .assign(
            usable=("channel", yardstick.usable.astype(np.int8)),
            tabulated_scan=("channel", table.centroid_x.values, {"units": "degree"}),
            tabulated_track=("channel", table.centroid_y.values, {"units": "degree"}),
        )
        .assign_coords(
            pair_wavenumber=("pair", yardstick.centres(yardstick.pairs)),
            edge_wavenumber=("edge", yardstick.centres(yardstick.edges)),
        )
        .assign_attrs(
            granule=learned.attrs["granule"], psf=Path(options.psf).name, footprints=yardstick.done.size
        )
    )
