"""A tophat file from a prior and the evidence of any number of granules, held one at a time."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from airsmodis.correction.estimation.evidence import Evidence
from airsmodis.correction.estimation.posterior import posterior
from airsmodis.correction.estimation.prior import Prior, Setup
from airsmodis.correction.estimation.tophat_file import registration_variables, tophat_dataset
from airsmodis.correction.modes import SHAPE
from airsmodis.correction.options import LEARN
from airsmodis.errors import InputError
from airsmodis.instrument.airs import CHANNELS
from airsmodis.instrument.psf_model import TERMS, tophats_from_centroids
from airsmodis.instrument.psf_orientation import Orientation
from airsmodis.instrument.psf_set import InFlightPsfs
from airsmodis.numerics.parallel import serial_blas

log = logging.getLogger(__name__)

_DIMENSIONS = {
    "information": ("channel", "term", "other_term"),
    "score": ("channel", "term"),
    "coupling": ("channel", "term", "shift"),
    "shift_information": ("shift", "other_shift"),
    "shift_score": ("shift",),
    "shared": ("channel", "neighbour"),
}


def evidence_dataset(evidence: Evidence, setup: Setup, detector_state: np.ndarray) -> xr.Dataset:
    """One granule's evidence, in the form that `pool` takes."""
    return xr.Dataset(
        {name: (_DIMENSIONS[name], array) for name, array in evidence.arrays().items()}
        | {
            "usable": ("channel", setup.usable.astype(np.int8)),
            "detector_state": ("channel", detector_state),
        },
        coords={"channel": np.arange(1, CHANNELS + 1)},
        attrs={"rotation": setup.rotation, "psf_orientation": str(setup.orientation)},
    )


def _read_evidence(granule: xr.Dataset) -> Evidence:
    """Release 0.1 kept only `information` and `score`, and of the first nine terms."""
    evidence = Evidence.none()
    for name, array in evidence.arrays().items():
        if name in granule:
            array[tuple(map(slice, granule[name].shape))] = granule[name].values
    return evidence


@dataclass
class _Total:
    """Of the granules that agree on the orientation."""

    evidence: Evidence = field(default_factory=Evidence.none)
    usable: np.ndarray = field(default_factory=lambda: np.zeros(CHANNELS, int))
    detector_state: np.ndarray = field(default_factory=lambda: np.full(CHANNELS, -1, np.int8))
    granules: list[str] = field(default_factory=list)

    def add(self, granule: xr.Dataset) -> None:
        name = granule.attrs.get("granule", "a granule")
        state = granule.detector_state.values if "detector_state" in granule else self.detector_state
        changed = (state != self.detector_state) & (state >= 0) & (self.detector_state >= 0)
        if changed.any():
            log.warning("%s: %d channels have a new A/B detector state, and are learned afresh from here on",
                        name, changed.sum())  # fmt: skip
            self.evidence.forget(changed)
        self.detector_state = np.where(state >= 0, state, self.detector_state).astype(np.int8)
        self.evidence.add(_read_evidence(granule))
        self.usable += granule.usable.values
        self.granules.append(name)


def pool(granules: Iterable[xr.Dataset], prior: Prior | None = None) -> xr.Dataset:
    """Give the granules in time order, with the prior that their evidence was gathered under.

    Granules that chose another orientation from those with most of the evidence are left out.
    """
    prior = prior or Prior(LEARN)
    totals: dict[Orientation, _Total] = {}
    for granule in granules:
        turned = str(Orientation(reverse_rotation=granule.attrs["rotation"] < 0))
        orientation = Orientation.parse(granule.attrs.get("psf_orientation", turned))
        totals.setdefault(orientation, _Total()).add(granule)
    if not totals:
        raise InputError("None of the granules to learn PSFs from could be fitted. Choose cloudier ones.")
    orientation = max(totals, key=lambda layout: totals[layout].evidence.information[:, 0, 0].mean())
    total = totals.pop(orientation)
    for layout, other in totals.items():
        log.warning("Left out, for choosing the orientation %s: %s", layout, ", ".join(other.granules))

    usable = 2 * total.usable >= len(total.granules)
    setup = Setup(prior, orientation, usable, prior.outdated(total.detector_state))
    with serial_blas():
        result = posterior(total.evidence, setup.belief(), setup.modal.usable, len(total.granules))
        tophats = setup.tophats(result.change)
    centroid_deg = result.centroid_uncertainty_deg()
    state = np.where(total.detector_state >= 0, total.detector_state, prior.learned.detector_state)
    return (
        tophat_dataset(tophats, setup.rotation)
        .assign(
            coefficient=(("channel", "term"), setup.modal.coefficients[:, SHAPE] + result.change),
            coefficient_uncertainty=(("channel", "term"), result.uncertainty()),
            centroid_scan_uncertainty=("channel", centroid_deg[:, 0], {"units": "degree"}),
            centroid_track_uncertainty=("channel", centroid_deg[:, 1], {"units": "degree"}),
            detector_state=(
                "channel",
                state.astype(np.int8),
                {"long_name": "A/B detector state; -1 if unknown"},
            ),
        )
        .assign(registration_variables(*result.registration()))
        .assign_attrs(
            granules_pooled=len(total.granules),
            learned_from=", ".join(total.granules),
            prior="none" if prior.name == LEARN else prior.name,
        )
    )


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
