"""One granule corrected in every way, reduced to each way's measures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.api import Observations, read_granule
from airsmodis.archive.overlap import Modis
from airsmodis.assessment.consistency import FEWEST_FOOTPRINTS, Consistency, keep_l1b
from airsmodis.assessment.pairs import EDGE, OVERLAP
from airsmodis.correction import stages
from airsmodis.correction.estimation.prior import load_prior
from airsmodis.correction.flags import require_corrected
from airsmodis.correction.options import LEARN, Options
from airsmodis.errors import InputError
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.planck import kelvin_per_radiance
from airsmodis.instrument.psf import AXES
from airsmodis.numerics.moments import moments, rms
from airsmodis.studies.common.footnotes import made_with, psf_source
from airsmodis.studies.common.reconstruction.components import COMPONENTS, OUTLIER_K, reconstruct
from airsmodis.studies.comparison.variants import (
    DEFAULTS,
    LEARNED,
    MISMEASURED,
    MULTIBAND,
    UNCORRECTED,
    variants,
)
from airsmodis.studies.nonuniform.versions import Granule, marking_erratic, train_basis

MOST_REBUILT = 400  # of the footprints of highest contrast, evenly spread
MEASURED_KINDS = {"pair": OVERLAP, "edge": EDGE}  # by the summary's dimension


class Yardstick:
    """The footprints, channels and basis that every variant is measured with."""

    def __init__(self, airs: xr.Dataset, corrected: xr.Dataset, truth: xr.Dataset | None) -> None:
        granule = Granule(airs, corrected)
        self.wavenumber = airs.wavenumber.values.astype(np.float32)
        self.done = corrected.correction_flag.values == 0
        self.consistency = Consistency(keep_l1b(airs), granule.contrast_k)
        rough = self.consistency.rough
        if len(rough) < FEWEST_FOOTPRINTS:
            raise InputError(
                f"comparison.granule: too little of {airs.granule} was corrected. Choose another."
            )
        rebuilt = rough[:: -(-len(rough) // MOST_REBUILT)]
        self.rebuilt, self.glitches = np.divmod(rebuilt, granule.shape[1]), granule.glitches(rebuilt)
        self.basis = train_basis(granule, None, COMPONENTS)
        erratic = marking_erratic(granule, self.basis, OUTLIER_K).erratic
        self.usable = ((corrected.channel_quality.values == 0).mean(axis=0) > 0.9) & np.logical_not(erratic)
        self.ideal = None if truth is None else airs.radiance.values + truth.ideal_correction.values
        if self.ideal is not None:
            self.to_kelvin = [kelvin_per_radiance(self.wavenumber, scan) for scan in self.ideal]

    def measure(self, radiance: np.ndarray) -> xr.Dataset:
        """Of a granule's radiances (scan, footprint, channel)."""
        spectra = np.where(self.glitches, np.nan, radiance[self.rebuilt])
        rebuilt = reconstruct(self.basis, spectra)[0]
        residual = (spectra - rebuilt) * kelvin_per_radiance(self.wavenumber, rebuilt)
        spread = self.consistency.spread_k(radiance)
        measured = {
            "reconstruction_residual": ("channel", rms(moments(residual))),
            "consistency": ((), self.consistency.overall_k(spread)),
            **{f"{dim}_spread": (dim, spread[self._of(kind)]) for dim, kind in MEASURED_KINDS.items()},
        }
        if self.ideal is not None:
            scans = zip(radiance, self.ideal, self.to_kelvin, self.done, strict=True)
            sums = [moments(((found - ideal) * scale)[done]) for found, ideal, scale, done in scans]
            measured["error"] = ("channel", rms(np.sum(sums, axis=0)))
        return xr.Dataset({name: (*entry, {"units": "K"}) for name, entry in measured.items()})

    def describe(self) -> xr.Dataset:
        """What is measured, and the spreads that noise alone would give."""
        centres = np.array(
            [self.wavenumber[[*one, *other]].mean() for _, one, other in self.consistency.kept.pairs]
        )
        noise, described = (
            self.consistency.noise_k(),
            xr.Dataset({"usable": ("channel", self.usable.astype(np.int8))}),
        )
        for dim, kind in MEASURED_KINDS.items():
            described[f"{dim}_noise"] = (dim, noise[self._of(kind)], {"units": "K"})
            described.coords[f"{dim}_wavenumber"] = (dim, centres[self._of(kind)], {"units": "cm-1"})
        return described.assign_attrs(footprints=int(self.done.sum()))

    def _of(self, kind: str) -> np.ndarray:
        return np.array([pair.kind == kind for pair in self.consistency.kept.pairs], dtype=bool)


def _correct_in_each_way(
    granule: Observations, ways: Iterable[Options]
) -> Iterator[tuple[Options, xr.Dataset]]:
    """Ways that differ only in their last stage share the grids and the resampled MODIS."""
    sharing: dict[Options, list[Options]] = {}
    for way in dict.fromkeys(ways):
        sharing.setdefault(replace(way, method="multiband", psf_as_given=False), []).append(way)
    for shared, group in sharing.items():
        prior = load_prior(shared)
        grids, resampled = stages.align_and_resample(*granule, prior, shared)
        for way in group:
            scenes = resampled if way.needs_all_bands else resampled.drop_vars("projection")
            corrected = stages.correct_radiances(granule.airs.copy(deep=True), grids, scenes, prior, way)
            require_corrected(corrected.correction_flag.values, granule.airs.attrs["file_name"])
            yield way, corrected
            del corrected
        del resampled, scenes


def compare_methods(
    airs_file: Path,
    modis: Modis,
    options: Options,
    truth: xr.Dataset | None = None,
    learned_tophats: Path | None = None,
    *,
    mismeasured: Path | None = None,
    psf_setting: str = "",
    learn_from: Sequence[str] = (),
) -> xr.Dataset:
    """Measures by `variant`, with the learned and tabulated centroids and the multiband fit's quality.

    `learned_tophats` are pooled from the granules `learn_from`, of which this is none. `psf_setting` is
    the run's `correction.psf`. A variant is `drawn` unless it repeats another, it alone learns from
    this granule, or it uses the `mismeasured` tophats, which have a figure of their own.
    """
    if options.channel_properties is None:
        raise ValueError("the comparison needs the channel properties")
    table, ways = (
        read_channel_properties(options.channel_properties),
        variants(options, learned_tophats, mismeasured),
    )
    granule = read_granule(airs_file, modis, ways[MULTIBAND])
    airs, name = granule.airs, granule.airs.attrs["granule"]
    if not airs.in_file.all():
        raise InputError(f"comparison.granule: {airs_file} is a subset by channel. Give the whole granule.")

    measured: dict[Options, xr.Dataset] = {}
    by_channel: dict[Options, xr.Dataset] = {}
    for way, corrected in _correct_in_each_way(granule, ways.values()):
        if not measured:
            yardstick = Yardstick(airs, corrected, truth)
        measured[way] = yardstick.measure(corrected.radiance.values)
        by_channel[way] = corrected.drop_dims(["scan", "footprint"])
        del corrected

    psfs = psf_source(psf_setting or str(options.psf), learn_from, [name])
    pooled = psf_source("pooled" if learned_tophats else LEARN, learn_from, [name])
    sources = dict.fromkeys(ways, psfs) | {LEARNED: pooled, DEFAULTS: psf_source(LEARN)}
    drawn = dict.fromkeys(ways, True) | {LEARNED: bool(learned_tophats) and pooled != psfs, DEFAULTS: False}
    for wrong in MISMEASURED.keys() & ways.keys():
        sources[wrong], drawn[wrong] = psf_source("simulated preflight"), False
    pointing = {"pointing": by_channel[ways[MULTIBAND]].attrs["pointing"]}
    psfs += f"; for “learned PSFs”, {pooled}" if drawn[LEARNED] else ""
    described = yardstick.describe()
    centroids = [f"centroid_{axis}{suffix}" for axis in AXES for suffix in ("", "_uncertainty")]
    return (
        xr.concat(
            [yardstick.measure(airs.radiance.values), *(measured[way] for way in ways.values())],
            dim=xr.Variable("variant", [UNCORRECTED, *ways]),
        )
        .merge(by_channel[ways[DEFAULTS]][centroids])
        .merge(described)
        .assign(
            fit_r2=by_channel[ways[MULTIBAND]].get("fit_r2", table.nedt * np.nan).variable,
            psfs=("variant", ["", *sources.values()]),
            drawn=("variant", np.array([True, *drawn.values()], np.int8)),
            tabulated_scan=table.centroid_x.variable,
            tabulated_track=table.centroid_y.variable,
        )
        .assign_attrs(
            described.attrs,
            granule=name,
            psf=Path(options.psf).name,
            made_with=made_with(table.attrs, name, pointing, psfs),
            centroids_made_with=made_with(
                table.attrs, name, by_channel[ways[DEFAULTS]].attrs, f"learned from {name}"
            ),
        )
    )
