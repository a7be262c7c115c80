"""The radiometric error budget: each uncertainty carried through the transfer equations, at nadir."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.instrument.radiometry import (
    BLACKBODY_DEG,
    BLACKBODY_K,
    Mirror,
    blackbody_gain,
    counts_to_radiance,
    from_components,
    radiance_to_counts,
)
from airsmodis.studies.polarization.trend import components_at, directions, fixed_components, sigma_along

COLD_SCENE_K = 220.0
SCENE_TEMPERATURES_K = tuple(range(200, 341, 20))
FITTED = ("amplitude", "phase")
ASSUMED = ("mirror_temperature_k", "blackbody_temperature_k", "blackbody_emissivity", "nonlinearity")
STEP = 1e-6  # in C and S, for their derivatives


def scale_error(error_220_k: ArrayLike, wavelength_um: ArrayLike, temperature_k: ArrayLike) -> np.ndarray:
    """The slides' rule: one radiance error, read as a temperature error at another scene temperature."""
    wavenumber = 1e4 / np.asarray(wavelength_um)
    ratio = planck_slope(wavenumber, COLD_SCENE_K) / planck_slope(wavenumber, temperature_k)
    return np.asarray(error_220_k) * ratio


def calibration_error(
    wavenumber: np.ndarray,
    scene_k: float,
    components: np.ndarray,
    mirror_k: float,
    component_error: ArrayLike = 0.0,
    *,
    mirror_temperature_k: float = 0.0,
    blackbody_temperature_k: float = 0.0,
    blackbody_emissivity: float = 0.0,
    nonlinearity: float = 0.0,
) -> np.ndarray:
    """Error in K, (channel,), when a scene and the blackbody are calibrated with these errors.

    `nonlinearity` is the quadratic term's share of the blackbody's signal. The blackbody's surroundings
    are taken as cold, so an emissivity error counts in full.
    """
    scene, blackbody = planck(wavenumber, scene_k), planck(wavenumber, BLACKBODY_K)
    true = Mirror(planck(wavenumber, mirror_k), *from_components(components))
    counts = radiance_to_counts(scene, 0.0, true, gain=1.0)
    blackbody_counts = radiance_to_counts(blackbody, BLACKBODY_DEG, true, gain=1.0)

    used = Mirror(
        planck(wavenumber, mirror_k + mirror_temperature_k),
        *from_components(components + np.asarray(component_error)),
    )
    believed = (1 + blackbody_emissivity) * planck(wavenumber, BLACKBODY_K + blackbody_temperature_k)
    quadratic = nonlinearity / blackbody_counts
    gain = blackbody_gain(blackbody_counts, believed, used, quadratic)
    return (counts_to_radiance(counts, 0.0, used, gain, quadratic) - scene) / planck_slope(
        wavenumber, scene_k
    )


def contributions(
    fit: xr.Dataset, assumptions: Mapping[str, float], scene_k: float = COLD_SCENE_K
) -> xr.Dataset:
    """Standard uncertainty in K from each source, by channel, at the last month fitted.

    `polarization` joins `amplitude` and `phase` with their correlation; `total` adds the assumed terms to
    it in quadrature. A channel without a trend uses its mean.
    """
    wavenumber = fit.wavenumber.values.astype(float)
    components, covariance = (
        np.where(np.isnan(latest), fixed, latest)
        for latest, fixed in zip(
            components_at(fit, fit.last_years.values), fixed_components(fit), strict=True
        )
    )
    state = (wavenumber, scene_k, components, fit.attrs["mirror_k"])
    gradient = np.stack([calibration_error(*state, STEP * axis) / STEP for axis in np.eye(2)], axis=-1)
    terms = {
        name: np.abs((gradient * direction).sum(axis=-1)) * sigma_along(direction, covariance)
        for name, direction in zip(FITTED, directions(components), strict=True)
    }
    terms["polarization"] = sigma_along(gradient, covariance)
    for name in ASSUMED:
        error: dict[str, Any] = {name: assumptions[name]}
        terms[name] = np.abs(calibration_error(*state, **error))
    terms["total"] = np.sqrt(sum(terms[name] ** 2 for name in ("polarization", *ASSUMED)))
    return xr.Dataset(
        {name: ("channel", value, {"units": "K"}) for name, value in terms.items()},
        coords={"channel": fit.channel, "wavenumber": fit.wavenumber},
    )


def budget_by_scene(fit: xr.Dataset, assumptions: Mapping[str, float]) -> xr.Dataset:
    """`contributions` for scenes of 200 to 340 K, (scene_k, channel). The assumptions are attributes."""
    scenes = [contributions(fit, assumptions, kelvin) for kelvin in SCENE_TEMPERATURES_K]
    budget = xr.concat(scenes, "scene_k").assign_coords(scene_k=list(SCENE_TEMPERATURES_K))
    return budget.assign_attrs(fit.attrs | dict(assumptions))
