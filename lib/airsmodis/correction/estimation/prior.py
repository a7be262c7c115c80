"""What is known of the PSFs beforehand: nothing, JPL's centroids, a file, or an earlier estimate."""

import logging
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from airsmodis.correction import constants
from airsmodis.correction.estimation.learned import Learned, read_learned
from airsmodis.correction.estimation.posterior import PriorCovariance
from airsmodis.correction.modes import SHAPE, Modes, decompose
from airsmodis.correction.options import LEARN, MODEL, Options
from airsmodis.errors import InputError
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.modis import BANDS, LAST_MIDWAVE_BAND
from airsmodis.instrument.psf import aperture, centroids
from airsmodis.instrument.psf_model import (
    TERMS,
    centroid_per_coefficient_deg,
    tophat_changes,
    tophats_from_centroids,
)
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.instrument.psf_set import GivenPsfs, InFlightPsfs, ModalPsfs, TophatPsfs

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Prior:
    name: str  # "learn" (none), "model", or the file's name
    stored: np.ndarray | None = None  # tophats or in-flight PSFs, as in the file
    centroid_deg: np.ndarray | None = None  # ([footprint,] channel, 2), as stored
    rotation: int = 1  # the sense that the project's own tophat files record
    learned: Learned = field(default_factory=Learned)
    table: xr.Dataset | None = None  # the channel properties
    simulated: bool = False
    _decomposed: dict[Orientation, Modes] = field(default_factory=dict, repr=False)

    @property
    def recommended(self) -> np.ndarray | None:
        """(channel,): L2_ignore = 0."""
        return None if self.table is None else self.table.l2_ignore.values == 0

    def in_effect(self, orientation: Orientation) -> Orientation:
        """An orientation is relative to the file, with any sense of rotation that it records."""
        return replace(orientation, reverse_rotation=orientation.rotation * self.rotation < 0)

    def usable(self, airs: xr.Dataset) -> np.ndarray:
        """(2378,): the channels that the mean PSF is over. Without a table, by the granule's own flags."""
        if self.recommended is not None:
            return self.recommended
        sound = (airs.channel_quality.values == 0).sum(axis=0)
        return (sound >= sound.max() / 2) | ~airs.in_file.values

    def outdated(self, detector_state: np.ndarray) -> np.ndarray:
        """(channel,): learned in another A/B detector state. A negative state is an unknown one."""
        learned = self.learned.detector_state
        return (learned != detector_state) & (learned >= 0) & (detector_state >= 0)

    def psfs(self, usable: np.ndarray, orientation: Orientation) -> GivenPsfs | None:
        """None if there is no prior."""
        if self.centroid_deg is None:
            return None
        orientation = self.in_effect(orientation)
        if self.stored is None:
            tophats = tophats_from_centroids(orientation.centroids(self.centroid_deg))
        elif (tophats := orientation.arrays(self.stored)).ndim == 4:
            return InFlightPsfs(tophats, usable)
        return TophatPsfs(tophats, usable, orientation.rotation)

    def decomposed(self, orientation: Orientation) -> Modes:
        """Coefficients and modes. They are kept, so that many granules share the work."""
        if orientation not in self._decomposed:
            psfs = self.psfs(np.ones(CHANNELS, dtype=bool), orientation)
            self._decomposed[orientation] = decompose(psfs, self.in_effect(orientation).rotation)
        return self._decomposed[orientation]


@dataclass(frozen=True)
class Setup:
    """The prior as it stands for some granules: turned the right way, with their usable channels."""

    prior: Prior
    orientation: Orientation
    usable: np.ndarray  # (channel,)
    outdated: np.ndarray  # (channel,)
    pointing_variance: np.ndarray = field(default_factory=lambda: np.zeros(2))  # at nadir, in square degrees

    @property
    def rotation(self) -> int:
        return self.prior.in_effect(self.orientation).rotation

    @cached_property
    def given(self) -> GivenPsfs | None:
        return self.prior.psfs(self.usable, self.orientation)

    @cached_property
    def known(self) -> np.ndarray:
        """(channel,): those with a given PSF, even an outdated one. Without given PSFs, all of them."""
        if self.prior.centroid_deg is None:
            return np.ones(CHANNELS, dtype=bool)
        return np.isfinite(self.prior.centroid_deg).all(axis=-1).reshape(-1, CHANNELS).all(axis=0)

    @property
    def modes(self) -> Modes:
        return self.prior.decomposed(self.orientation)

    @cached_property
    def modal(self) -> ModalPsfs:
        counted = self.usable & self.known
        return ModalPsfs(self.modes.coefficients, self.modes.shapes, counted if counted.any() else self.known)

    def covariance(self) -> PriorCovariance:
        """Equations 28, 29 and 39b."""
        learned, spread = self.prior.learned, constants.shape_spread()
        random_part = (1 - learned.systematic_share) * np.einsum("ckk->ck", learned.covariance)
        known = np.where(self.afresh[:, None], spread**2, random_part)
        common = np.full(TERMS, constants.COMMON_SPREAD)
        if self.prior.name == LEARN:
            common = np.r_[constants.MEAN_CENTROID_DEG / centroid_per_coefficient_deg(), spread[2:]]
        outlier_scale = _outlier_scale(self.modal.coefficients[:, SHAPE][:, :2])
        return PriorCovariance(
            common**2, known, outlier_scale, *_shift_prior(learned), self.pointing_variance
        )

    @property
    def afresh(self) -> np.ndarray:
        """(channel,): the prior has no PSF for it, or one of another detector state."""
        return self.outdated | ~self.known

    def tophats(self, change: np.ndarray) -> np.ndarray:
        """(channel, 39, 39), after a `change` of the coefficients.

        In-flight PSFs cannot be unsmeared, so only their part that the polynomials span carries over.
        """
        if isinstance(self.given, TophatPsfs):
            return self.given.tophats + tophat_changes(change)
        return aperture().astype(np.float32) + tophat_changes(self.modal.coefficients[:, SHAPE] + change)

    def centroids_deg(self, change: np.ndarray) -> np.ndarray:
        """(channel, 2): scan, then track, after a `change` of the coefficients; NaN without a PSF."""
        given_deg = 0 if self.given is None else self.given.centroids_deg()
        return given_deg + change[:, :2] * centroid_per_coefficient_deg()


def _shift_prior(learned: Learned) -> tuple[np.ndarray, np.ndarray]:
    """Equation 31: the mean and the covariance of the bands' shifts."""
    mean, uncertainty = np.reshape(learned.registration or np.zeros((2, 2, len(BANDS))), (2, -1))
    same_plane = np.equal.outer(*[np.array(BANDS) <= LAST_MIDWAVE_BAND] * 2)
    shared = constants.SHIFT_COMMON_PIXELS**2 + same_plane * constants.SHIFT_PLANE_PIXELS**2
    return mean, np.kron(np.eye(2), shared) + np.diag(constants.SHIFT_BAND_PIXELS**2 + uncertainty**2)


def _outlier_scale(tilt: np.ndarray) -> np.ndarray:
    """Equation 29: a given PSF whose `tilt` (channel, 2) is unlike its neighbours' may be wrong."""
    reach = constants.NEIGHBOUR_CHANNELS
    near = sliding_window_view(np.pad(tilt, ((reach, reach), (0, 0)), mode="reflect"), 2 * reach + 1, axis=0)
    departure = np.linalg.norm(tilt - np.median(near, axis=2), axis=1)
    usual = max(constants.UNUSUAL_TILT * np.median(departure), constants.MIN_UNUSUAL_TILT)
    return np.maximum(departure / usual, 1) ** 2


def load_prior(options: Options) -> Prior:
    table = (
        None if options.channel_properties is None else read_channel_properties(options.channel_properties)
    )
    simulated = table is not None and bool(table.attrs["simulated"])
    if table is not None and table.l2_ignore.values.all():
        raise InputError(f"{options.channel_properties}: every channel has L2_ignore set. Use another table.")
    if options.psf == LEARN:
        return Prior(LEARN, table=table, simulated=simulated)
    if options.psf == MODEL and table is not None:
        return Prior(MODEL, centroid_deg=_table_centroids(table, options), table=table, simulated=simulated)
    stored = read_psf(options.psf, options.psf_variable, options.psf_axes)
    with np.errstate(invalid="ignore", divide="ignore"):
        centroid_deg = np.stack(centroids(stored.values), axis=-1)
    simulated |= bool(stored.attrs.get("simulated"))
    learned = read_learned(options.psf) if stored.ndim == 3 else Learned()
    return Prior(
        Path(options.psf).name, stored.values, centroid_deg, stored.rotation, learned, table, simulated
    )


def _table_centroids(table: xr.Dataset, options: Options) -> np.ndarray:
    centroid_deg = np.stack([table.centroid_x.values, table.centroid_y.values], axis=-1).astype(np.float64)
    counted = (table.l2_ignore.values == 0) & np.isfinite(centroid_deg).all(axis=1)
    if not counted.any():
        raise InputError(f"{options.channel_properties}: it lists no centroids. Use --psf learn.")
    common = np.median(centroid_deg[counted], axis=0)
    if np.hypot(*common) <= constants.MAX_COMMON_OFFSET_DEG:
        return centroid_deg
    log.warning("%s: took a common offset of (%.3f, %.3f) degrees out of the centroids",
                options.channel_properties, *common)  # fmt: skip
    return centroid_deg - common
