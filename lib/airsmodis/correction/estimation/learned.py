"""What a learned tophat file records of its own errors, and what follows when it is the prior.

Equations are those of docs/algorithm.md.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.correction import constants
from airsmodis.correction.estimation.posterior import Posterior
from airsmodis.correction.estimation.tophat_file import SHIFT_AXES, registration_variables
from airsmodis.correction.output import described
from airsmodis.formats.hdf.arrays import open_arrays
from airsmodis.formats.products.netcdf import check_version, read_attributes
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS, SCANS
from airsmodis.instrument.modis import BANDS
from airsmodis.instrument.psf_model import TERMS

CENTROID_UNCERTAINTIES = ("centroid_scan_uncertainty", "centroid_track_uncertainty")


@dataclass(frozen=True)
class Learned:
    """The defaults are those of any other PSF file. The covariances are as in `Posterior`."""

    covariance: np.ndarray = field(default_factory=lambda: np.zeros((CHANNELS, TERMS, TERMS)))
    centroid_variance: np.ndarray = field(default_factory=lambda: np.zeros((CHANNELS, 2)))
    detector_state: np.ndarray = field(default_factory=lambda: np.full(CHANNELS, -1))
    registration: tuple[np.ndarray, np.ndarray] | None = None  # shifts (2, band), and their uncertainty
    granules: tuple[str, ...] = ()  # those that it was learned from
    freedom: float = 0.0  # their degrees of freedom
    airs_version: str = ""  # their version of Level 1B

    def repeated(self, result: Posterior, afresh: np.ndarray) -> Posterior:
        """For data that the file was learned from: the file's own posterior, except in channels `afresh`."""
        return replace(
            result,
            change=result.change * afresh[:, None],
            covariance=np.where(afresh[:, None, None], result.covariance, self.covariance),
            centroid_variance=np.where(afresh[:, None], result.centroid_variance, self.centroid_variance),
        )

    @property
    def systematic_share(self) -> float:
        """Equation 39b: the share of the file's error variance that new data would only repeat."""
        return self.freedom / (self.freedom + constants.SYSTEMATIC_FREEDOM)

    def floored(self, result: Posterior, afresh: np.ndarray) -> Posterior:
        """The posterior for new data, with the file's systematic error added to it."""
        share = self.systematic_share * ~afresh[:, None]
        return replace(
            result,
            covariance=result.covariance + share[..., None] * self.covariance,
            centroid_variance=np.maximum(result.centroid_variance, share * self.centroid_variance),
        )


def posterior_variables(
    result: Posterior, prior: np.ndarray, detector_state: np.ndarray
) -> dict[str, xr.Variable]:
    """What a learned file holds beside its tophats. `prior` (channel, term) has the prior's coefficients."""
    terms, text = ("channel", "term"), "coefficients of the tophat's polynomials"
    uncertainty, centroid_deg = (
        np.sqrt(np.einsum("ckk->ck", result.covariance)),
        np.sqrt(result.centroid_variance),
    )
    return {
        "coefficient": described(terms, prior + result.change, text, "1"),
        "coefficient_uncertainty": described(terms, uncertainty, f"standard uncertainty of the {text}", "1"),
        "coefficient_covariance": described(
            (*terms, "other_term"), result.covariance.astype(np.float32), f"covariance of the {text}", "1"
        ),
        **{
            name: described("channel", values, "standard uncertainty of the centroid", "degree")
            for name, values in zip(CENTROID_UNCERTAINTIES, centroid_deg.T, strict=True)
        },
        "detector_state": described(
            "channel", detector_state.astype(np.int8), "A/B detector state; -1 if unknown", "1"
        ),
        **registration_variables(*result.registration()),
    }


def read_learned(path: str | Path) -> Learned:
    """Files of release 0.2 lack the covariance, and those of 0.1 have uncertainties of nine terms only."""
    with open_arrays(path, "the AIRS spatial responses") as (arrays, _):

        def read(name: str, *shapes: tuple[int, ...]) -> np.ndarray | None:
            return arrays[name].read() if name in arrays and arrays[name].shape in shapes else None

        uncertainty = read("coefficient_uncertainty", *((CHANNELS, terms) for terms in range(1, TERMS + 1)))
        covariance = read("coefficient_covariance", (CHANNELS, TERMS, TERMS))
        centroid = [read(name, (CHANNELS,)) for name in CENTROID_UNCERTAINTIES]
        state = read("detector_state", (CHANNELS,))
        names = [f"band_shift_{axis}{suffix}" for suffix in ("", "_uncertainty") for axis in SHIFT_AXES]
        shifts = [values for name in names if (values := read(name, (len(BANDS),))) is not None]
    if uncertainty is None:
        return Learned()
    attributes = read_attributes(path)
    check_version(path, attributes)
    if covariance is None or not np.isfinite(covariance).all():
        uncertainty = np.pad(
            np.where(uncertainty < 1, uncertainty, 1), ((0, 0), (0, TERMS - uncertainty.shape[1]))
        )
        covariance = uncertainty[:, :, None] ** 2 * np.eye(TERMS)
    has_shifts = len(shifts) == len(names) and np.isfinite(shifts).all()
    return Learned(
        covariance,
        np.column_stack([np.zeros(CHANNELS) if axis is None else axis**2 for axis in centroid]),
        np.full(CHANNELS, -1) if state is None else np.nan_to_num(state, nan=-1),
        (np.array(shifts[:2]), np.array(shifts[2:])) if has_shifts else None,
        tuple(filter(None, str(attributes.get("learned_from", "")).split(", "))),
        float(
            attributes.get("degrees_of_freedom", SCANS * FOOTPRINTS * attributes.get("granules_pooled", 1))
        ),
        str(attributes.get("airs_version", "5")),  # the releases that did not record it read no other
    )
