"""A tophat file from a prior and the normal equations of any number of granules, held one at a time."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.estimation.learned import posterior_variables
from airsmodis.correction.estimation.normal_equations import NormalEquations
from airsmodis.correction.estimation.posterior import Posterior, posterior
from airsmodis.correction.estimation.prior import Prior, Setup
from airsmodis.correction.estimation.tophat_file import tophat_dataset
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.options import LEARN
from airsmodis.errors import InputError
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.psf_model import TERMS, centroid_per_coefficient_deg, tophats_from_centroids
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.instrument.psf_set import InFlightPsfs
from airsmodis.numerics.parallel import serial_blas

log = logging.getLogger(__name__)

# Each field of NormalEquations, with its name and its dimensions in a file.
_STORED = {
    "information": ("information", ("channel", "term", "other_term")),
    "score": ("score", ("channel", "term")),
    "coupling": ("coupling", ("channel", "term", "shift")),
    "shift_information": ("shift_information", ("shift", "other_shift")),
    "shift_score": ("shift_score", ("shift",)),
    "score_covariance": ("shared", ("channel", "neighbour")),
    "freedom": ("degrees_of_freedom", ()),
}


def equations_dataset(equations: NormalEquations, setup: Setup, detector_state: np.ndarray) -> xr.Dataset:
    """One granule's normal equations, in the form that `pool` takes."""
    return xr.Dataset(
        {name: (dims, getattr(equations, key)) for key, (name, dims) in _STORED.items()}
        | {
            "usable": ("channel", setup.usable.astype(np.int8)),
            "detector_state": ("channel", detector_state),
            "pointing_variance": ("axis", setup.pointing_variance),
        },
        coords={"channel": np.arange(1, CHANNELS + 1)},
        attrs={"rotation": setup.rotation, "psf_orientation": str(setup.orientation)},
    )


def _read_equations(granule: xr.Dataset) -> NormalEquations:
    """What a file lacks is zero. Those of release 0.1 hold only `information` and `score`, for nine terms."""
    equations = NormalEquations.zeros()
    for key, (name, _) in _STORED.items():
        if name in granule:
            getattr(equations, key)[tuple(map(slice, granule[name].shape))] = granule[name].values
    return equations


@dataclass
class _Total:
    """The sums over the granules that agree on the orientation."""

    equations: NormalEquations = field(default_factory=NormalEquations.zeros)
    usable: np.ndarray = field(default_factory=lambda: np.zeros(CHANNELS, int))
    detector_state: np.ndarray = field(default_factory=lambda: np.full(CHANNELS, -1, np.int8))
    pointing_variance: list[np.ndarray] = field(default_factory=list)
    granules: list[str] = field(default_factory=list)

    def add(self, granule: xr.Dataset, already_used: tuple[str, ...]) -> None:
        name = granule.attrs.get("granule", f"granule {len(self.granules) + 1}")
        state = granule.detector_state.values if "detector_state" in granule else self.detector_state
        changed = (state != self.detector_state) & (state >= 0) & (self.detector_state >= 0)
        if changed.any():
            log.warning("%s: %d channels have a new A/B detector state, and are learned afresh from here on",
                        name, changed.sum())  # fmt: skip
            self.equations.eliminate(changed)
        self.detector_state = np.where(state >= 0, state, self.detector_state).astype(np.int8)
        self.usable += granule.usable.values
        self.pointing_variance.append(np.asarray(granule.get("pointing_variance", np.zeros(2))))
        if name in (*already_used, *self.granules):
            log.warning(
                "%s: the PSFs were already learned from this granule, so it is not counted again", name
            )
        else:
            self.equations.add(_read_equations(granule))
            self.granules.append(name)


def pool(granules: Iterable[xr.Dataset], prior: Prior | None = None) -> xr.Dataset:
    """Give the granules in time order, with the prior that their normal equations were formed under.

    Granules that chose another orientation from those with most of the information are left out.
    """
    prior = prior or Prior(LEARN)
    learned = prior.learned
    totals: dict[Orientation, _Total] = {}
    for granule in granules:
        turned = str(Orientation(reverse_rotation=granule.attrs["rotation"] < 0))
        orientation = Orientation.parse(granule.attrs.get("psf_orientation", turned))
        totals.setdefault(orientation, _Total()).add(granule, learned.granules)
    if not totals:
        raise InputError("None of the granules to learn PSFs from could be fitted. Choose cloudier ones.")
    orientation = max(totals, key=lambda layout: totals[layout].equations.information[:, 0, 0].mean())
    total = totals.pop(orientation)
    for layout, other in totals.items():
        log.warning("Left out, for choosing the orientation %s: %s", layout, ", ".join(other.granules))

    # The error of the pointing fit is mostly systematic, so its variance is averaged and not reduced.
    usable, pointing_variance = (
        2 * total.usable >= len(total.pointing_variance),
        np.mean(total.pointing_variance, axis=0),
    )
    setup = Setup(prior, orientation, usable, prior.outdated(total.detector_state), pointing_variance)
    with serial_blas():
        result = posterior(total.equations, setup.covariance(), setup.modal.usable)
        result = (learned.floored if total.granules else learned.repeated)(result, setup.afresh)
        if prior.name == LEARN:
            result = _with_error_of_mean(result, len(total.granules))
        tophats = setup.tophats(result.change)
    state = np.where(total.detector_state >= 0, total.detector_state, learned.detector_state)
    granule_names = [*learned.granules, *total.granules]
    return (
        tophat_dataset(tophats, setup.rotation)
        .assign(posterior_variables(result, setup.modal.coefficients[:, SHAPE], state))
        .assign_attrs(
            granules_pooled=len(granule_names),
            learned_from=", ".join(granule_names),
            degrees_of_freedom=learned.freedom + float(total.equations.freedom),
            prior="none" if prior.name == LEARN else prior.name,
        )
    )


def _with_error_of_mean(result: Posterior, granules: int) -> Posterior:
    """Equation 39a. Every granule errs alike in the mean centroid, so pooling must not divide that error."""
    variance = np.zeros(TERMS)
    variance[:2] = (1 - 1 / granules) * (constants.POOLED_CENTROID_DEG / centroid_per_coefficient_deg()) ** 2
    return replace(result, covariance=result.covariance + np.diag(variance))


def given_tophats(prior: Prior, orientation: str) -> xr.Dataset:
    """A tophat file from a prior alone. Of in-flight PSFs, only the centroids carry over."""
    setup = Setup(prior, Orientation.parse(orientation), np.ones(CHANNELS, bool), np.zeros(CHANNELS, bool))
    if isinstance(setup.given, InFlightPsfs):
        source = f"the ideal aperture, tilted to the nadir centroids of {prior.name}"
        return tophat_dataset(tophats_from_centroids(setup.given.centroids_deg()), 1).assign_attrs(
            source=source
        )
    tophats = np.where(setup.known[:, None, None], setup.tophats(np.zeros((CHANNELS, TERMS))), np.nan)
    return tophat_dataset(tophats, setup.rotation).assign_attrs(source=prior.name)
