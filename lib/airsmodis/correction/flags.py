"""Why a footprint was left as it was."""

import logging
from enum import IntEnum
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import located
from airsmodis.errors import NoObservationsError

log = logging.getLogger(__name__)


class Flag(IntEnum):
    CORRECTED = 0
    BAD_STATE = 1
    NO_GEOLOCATION = 2
    TOO_LITTLE_MODIS = 3
    NOTHING_TO_FIT = 4  # too few footprints, or no contrast, to learn PSFs or scenes from
    NO_RADIANCE = 5  # fill in every channel
    SCAN_MISMATCH = 6  # in an AIRS scan, or under a MODIS scan, in which the two instruments disagree


# Of the footprints that got furthest.
_CAUSES = {
    Flag.BAD_STATE: "none has both a usable state and a radiance. Choose another granule",
    Flag.NO_GEOLOCATION: "their positions do not fit AIRS's scan. Choose another granule",
    Flag.TOO_LITTLE_MODIS: "valid MODIS pixels cover none. Give the MODIS files of the same time and place",
    Flag.NOTHING_TO_FIT: "it has too few usable footprints, or too little contrast, to fit. "
    "Use --method paper with --psf FILE or --psf model",
    Flag.SCAN_MISMATCH: "MODIS disagrees in every scan. Give the MODIS files of the same time and place",
}


def flag_footprints(airs: xr.Dataset, grids: xr.Dataset, has_modis: np.ndarray) -> np.ndarray:
    """(scan, footprint): the first reason that holds."""
    reasons = {
        Flag.BAD_STATE: airs.state.values != 0,
        Flag.NO_GEOLOCATION: ~located(grids),
        Flag.TOO_LITTLE_MODIS: ~has_modis,
        Flag.NO_RADIANCE: _all_fill(airs.radiance.values),
    }
    return np.select(list(reasons.values()), list(reasons), Flag.CORRECTED).astype(np.uint8)


def _all_fill(radiance: np.ndarray) -> np.ndarray:
    empty = np.isnan(radiance[:, :, ::100]).all(axis=2)  # a few channels settle nearly every footprint
    for scan in np.flatnonzero(empty.any(axis=1)):
        empty[scan] = np.isnan(radiance[scan]).all(axis=1)
    return empty


def require_corrected(flag: np.ndarray, path: str | Path) -> None:
    """Raise NoObservationsError if every footprint was passed through."""
    if flag.all():
        raise nothing_done(flag, path, "corrected")


def nothing_done(flag: np.ndarray, path: str | Path, action: str) -> NoObservationsError:
    cause = _CAUSES[Flag(flag[flag != Flag.NO_RADIANCE].max(initial=Flag.BAD_STATE))]
    return NoObservationsError(f"{path}: no footprint could be {action}, since {cause}.")


def log_counts(flag: np.ndarray) -> None:
    counts = np.bincount(flag.ravel(), minlength=len(Flag))
    log.log(
        logging.INFO if counts[0] else logging.WARNING, "Corrected %d of %d footprints", counts[0], flag.size
    )
    for reason in Flag:
        if reason and counts[reason]:
            log.warning("Passed through unchanged: %d footprints, %s", counts[reason], reason.name.lower())
