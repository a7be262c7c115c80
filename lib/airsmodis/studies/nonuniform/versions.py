"""A granule's spectra in each of the versions that the nonuniform and daily studies compare."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from airsmodis.correction.output import CHANNEL_FLAGS
from airsmodis.errors import InputError
from airsmodis.instrument.planck import brightness_temperature, kelvin_per_radiance
from airsmodis.instrument.psf import FIELD_OF_VIEW_DEG
from airsmodis.studies.common.reconstruction.cleaning import NONUNIFORM_K, Cleaned, clean
from airsmodis.studies.common.reconstruction.components import (
    OUTLIER_SIGMAS,
    VARIANT_COMPONENTS,
    Basis,
    quiet_channels,
    reconstruct,
    train,
)
from airsmodis.studies.common.reconstruction.training import uniform_footprints, without_gradients

VERSIONS = ("l1b", "corrected", "nasa_l1c", "l1c_like", "reconstruction", "pc20")
CLEANED = ("nasa_l1c", "l1c_like")
HARM_K = 1.0  # in one spectrum, a channel is harmed if it ends this much further from the reconstruction
FEWEST_UNIFORM, MOST_UNIFORM = 5, 50  # footprints on which a channel is judged erratic


@dataclass(frozen=True)
class Granule:
    """An L1B granule, its correction, and NASA's L1C and the simulator's truth if there are any.

    Footprints are named by flat index: scan x footprints per scan + footprint, all from 0.
    """

    airs: xr.Dataset
    corrected: xr.Dataset
    l1c: xr.Dataset | None = None
    truth: xr.Dataset | None = None
    erratic: np.ndarray | bool = False  # (channel,): see `marking_erratic`

    def __post_init__(self) -> None:
        shape = self.airs["radiance"].shape
        if (held := self.corrected.sizes["channel"]) != shape[-1]:
            raise InputError(
                f"Granule {self.name} holds only {held} channels, and this study needs whole spectra. "
                "Give the whole L1B file, not a subset."
            )
        if self.l1c is not None and self.l1c["radiance"].shape != shape:
            raise InputError(
                f"Granule {self.name}: its L1C file has shape {self.l1c['radiance'].shape} and its L1B "
                f"file {shape}. Give the two files of one granule, both whole, or leave the L1C file out."
            )

    @property
    def name(self) -> str:
        return str(self.airs.attrs["granule"])

    @property
    def shape(self) -> tuple[int, int]:
        return self.airs.sizes["scan"], self.airs.sizes["footprint"]

    @cached_property
    def wavenumber(self) -> np.ndarray:
        return self.airs["wavenumber"].values

    @cached_property
    def contrast_k(self) -> np.ndarray:
        """The spread of band 31 in each footprint; NaN where the footprint was not corrected."""
        return np.where(self.field("correction_flag") == 0, self.field("modis_bt_std"), np.nan)

    @cached_property
    def doubtful(self) -> np.ndarray:
        """Channels that L1B flags in more than half of the scans."""
        return (self.airs["channel_quality"].values != 0).mean(axis=0) > 0.5

    @cached_property
    def usable(self) -> np.ndarray:
        """Channels that are quiet, not doubtful and not erratic: those that figures and counts include."""
        nen = self.airs["nen"].values
        return (quiet_channels(self.wavenumber, nen) | np.isnan(nen).all()) & ~(self.doubtful | self.erratic)

    @cached_property
    def recommended(self) -> np.ndarray:
        """The usable channels that the channel table recommends for Level 2 (L2_ignore = 0)."""
        quality = self.corrected.get("channel_quality", self.airs["channel_quality"]).values
        return self.usable & ~(quality & CHANNEL_FLAGS["l2_ignore"]).any(axis=0)

    def true_field(self, name: str) -> np.ndarray:
        """As `field`, but from the simulator's truth if that has the variable."""
        return (
            self.field(name)
            if self.truth is None or name not in self.truth
            else self.truth[name].values.ravel()
        )

    def field(self, name: str) -> np.ndarray:
        """A variable of the corrected product, flattened."""
        return self.corrected[name].values.ravel()

    def flagged(self, rows: np.ndarray) -> np.ndarray:
        """(row, channel): flagged by L1B in the footprint's scan."""
        return self.airs["channel_quality"].values[rows // self.shape[1]] != 0

    def glitches(self, rows: np.ndarray) -> np.ndarray:
        """(row, channel): flagged in this scan, in a channel that is otherwise sound."""
        return self.flagged(rows) & ~self.doubtful

    def radiance(self, version: str, rows: np.ndarray) -> np.ndarray:
        """(row, channel), of "l1b", "corrected", "nasa_l1c" or "ideal"; all NaN without its file."""
        source = {"l1b": self.airs, "corrected": self.corrected, "nasa_l1c": self.l1c, "ideal": self.truth}[
            version
        ]
        place = np.divmod(rows, self.shape[1])
        if source is None:
            return np.full((len(rows), len(self.wavenumber)), np.nan, dtype=np.float32)
        if version == "ideal":
            return self.radiance("l1b", rows) + source["ideal_correction"].values[place]
        return source["radiance"].values[place]

    def kept_by_l1c(self, rows: np.ndarray) -> np.ndarray:
        """(row, channel): L1C did not replace the value, and so only resampled it in frequency."""
        if self.l1c is None or "synth_reason" not in self.l1c:
            return np.zeros((len(rows), len(self.wavenumber)), dtype=bool)
        return self.l1c["synth_reason"].values[np.divmod(rows, self.shape[1])] == 0

    def temperature(self, radiance: np.ndarray) -> np.ndarray:
        return brightness_temperature(self.wavenumber, radiance)

    def cleaned(self, version: str, rows: np.ndarray, basis: Basis, outlier_k: float) -> Cleaned:
        return clean(
            basis, self.radiance(version, rows), self.flagged(rows), self.contrast_k[rows], outlier_k
        )


def train_basis(granule: Granule, spectra: np.ndarray | None, components: int) -> Basis:
    """Train on computed spectra (spectrum, channel) or, given None, on the granule's uniform footprints."""
    wavenumber, nen = granule.wavenumber, granule.airs["nen"].values
    observed = spectra is None
    if spectra is None:
        rows = uniform_footprints(granule.contrast_k, granule.field("modis_bt"))
        l1b = np.where(granule.glitches(rows), np.nan, granule.radiance("l1b", rows))
        spectra = without_gradients(l1b, granule.radiance("corrected", rows) - l1b, wavenumber, nen)
    try:
        basis = train(spectra, wavenumber, nen, components, observed, granule.doubtful)
    except InputError as error:
        raise InputError(f"Granule {granule.name}: {error}") from None
    offset_deg = np.hypot(granule.field("centroid_scan"), granule.field("centroid_track"))
    return basis.allowing_for(offset_deg / FIELD_OF_VIEW_DEG)


def radiance_versions(
    granule: Granule, rows: np.ndarray, basis: Basis | None, outlier_k: float
) -> np.ndarray:
    """Radiances (version, row, channel), in the order of VERSIONS. The last three need a basis."""
    found = {name: granule.radiance(name, rows) for name in ("l1b", "corrected", "nasa_l1c")}
    if basis is not None:
        cleaned = granule.cleaned("l1b", rows, basis, outlier_k)
        unflagged = np.where(granule.flagged(rows), np.nan, found["l1b"])
        found["l1c_like"], found["reconstruction"] = cleaned.radiance, cleaned.reconstruction
        found["pc20"] = reconstruct(basis.leading(VARIANT_COMPONENTS), unflagged, outlier_k)[0]
    return np.stack([found.get(name, np.full_like(found["l1b"], np.nan)) for name in VERSIONS])


def marking_erratic(granule: Granule, basis: Basis | None, outlier_k: float) -> Granule:
    """Mark the channels that L1B calls sound, but that a cleaning rejects in most of the most uniform scenes.

    No PSF can explain an error there, so the channel itself is wrong in this granule.
    """
    rows = np.argsort(granule.contrast_k, kind="stable")[:MOST_UNIFORM]
    rows = rows[granule.contrast_k[rows] <= NONUNIFORM_K]
    if len(rows) < FEWEST_UNIFORM:
        return granule
    radiance = radiance_versions(granule, rows, basis, outlier_k)
    cleaned = radiance[[VERSIONS.index(name) for name in CLEANED]]
    limit = np.fmax(
        outlier_k / kelvin_per_radiance(granule.wavenumber, cleaned),
        OUTLIER_SIGMAS * granule.airs["nen"].values,
    )
    rejected = (np.abs(cleaned - radiance[VERSIONS.index("l1b")]) > limit) & ~granule.flagged(rows)
    return replace(granule, erratic=granule.usable & (rejected.mean(axis=1) > 0.5).any(axis=0))


def example_spectra(granule: Granule, row: int, basis: Basis | None, outlier_k: float) -> xr.Dataset:
    """One footprint's brightness temperatures (version, channel), in its usable channels."""
    rows = np.array([row])
    radiance = radiance_versions(granule, rows, basis, outlier_k)[:, 0]
    radiance[:, ~granule.usable | granule.flagged(rows)[0]] = np.nan
    scan, footprint = divmod(int(row), granule.shape[1])
    return xr.Dataset(
        {
            "temperature": (("version", "channel"), granule.temperature(radiance), {"units": "K"}),
            "example_not_positive": ("version", (radiance <= 0).sum(axis=1)),
            "recommended": ("channel", granule.recommended),
            "kept_by_l1c": ("channel", granule.kept_by_l1c(rows)[0]),
            "granule": granule.name,
            "scan": scan + 1,
            "footprint": footprint + 1,
            "contrast": ((), granule.contrast_k[row], {"units": "K"}),
            "rougher_share": (granule.contrast_k > granule.contrast_k[row]).sum()
            / np.isfinite(granule.contrast_k).sum(),
        },
        coords={"version": list(VERSIONS), **channel_coordinates(granule)},
    )


def moved_further_k(l1b: np.ndarray, corrected: np.ndarray, reconstruction: np.ndarray) -> np.ndarray:
    """How much further from L1B's reconstruction the correction takes each brightness temperature."""
    return np.abs(corrected - reconstruction) - np.abs(l1b - reconstruction)


def channel_coordinates(granule: Granule) -> dict[str, tuple]:
    return {
        "channel": ("channel", granule.airs["channel"].values),
        "wavenumber": ("channel", granule.wavenumber, {"units": "cm-1"}),
    }
