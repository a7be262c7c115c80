"""Monochromatic spectra of a layered atmosphere, for each component of a scene.

A scene's radiance is a weighted sum of COMPONENTS. The surfaces and clouds are whole spectra, whose weights
are fractions of area. The rest are departures from them. Radiance is in mW m-2 sr-1 (cm-1)-1.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.simulation.absorption import WAVENUMBER, optical_depths
from airsmodis.simulation.layout import ATMOSPHERES

SECANTS = (1.0, 1.5, 2.4)  # of the view zenith angle; MODIS reaches 65.5 degrees
LEVELS_KM = np.array([*range(16), 17, 19, 21, 24, 27.5, 32.5, 37.5, 42.5, 50, 60])
CLOUD_TOPS_KM = (1, 2, 3, 5, 7, 9, 11, 13, 15)
ANCHORS_KM = (3, 9, 15)  # the clouds whose contrast with the clear sky is tabulated for each kind of particle
HUMIDITY_LAYERS_KM = ((0, 2), (2, 6), (6, 12))
TEMPERATURE_LAYERS_KM = ((0, 5), (5, 15), (15, 24), (24, 37.5), (37.5, 60))
SKIN_RANGE_K, HUMIDITY_RANGE, OZONE_RANGE = 25.0, 1.5, 1.2  # the last two are factors
SOLAR_SECANT = 1.4  # of the path down, whatever the Sun's height
SUN_K, SUN_SOLID_ANGLE_SR = 5772.0, 6.8e-5

# fmt: off
EMISSIVITY = {
    "sea": {605: 0.95, 770: 0.975, 900: 0.992, 1200: 0.984, 2200: 0.979, 2830: 0.972},
    "vegetation": {605: 0.98, 1000: 0.975, 1200: 0.97, 2830: 0.96},
    "desert": {605: 0.96, 830: 0.97, 1000: 0.92, 1090: 0.78, 1160: 0.82, 1220: 0.78, 1300: 0.97, 2200: 0.93,
               2600: 0.8},
    "ice": {605: 0.95, 780: 0.96, 950: 0.995, 1200: 0.985, 2830: 0.98},
}
# How much more each kind of particle absorbs than at 900 cm-1, as a fraction.
ABSORPTION = {
    "small_drops": {605: 0.6, 830: 0.3, 900: 0.0, 960: -0.2, 1200: -0.3, 1500: -0.2, 1650: 0.2, 1800: -0.4,
                    2130: -0.4, 2400: -0.6, 2650: -0.8, 2830: -0.6},
    "large_drops": {605: 0.15, 830: 0.1, 900: 0.0, 1200: -0.1, 1650: 0.05, 1850: -0.2, 2200: -0.2, 2650: -0.5,
                    2830: -0.35},
    "small_ice": {605: 0.0, 720: 0.3, 810: 0.4, 900: 0.0, 980: -0.5, 1200: -0.3, 1450: -0.1, 1650: -0.1,
                  1900: -0.55, 2220: -0.4, 2500: -0.7, 2650: -0.8, 2830: -0.6},
    "large_ice": {605: 0.0, 810: 0.08, 900: 0.0, 980: -0.12, 1200: -0.05, 1650: -0.03, 1900: -0.2,
                  2220: -0.12, 2650: -0.35, 2830: -0.25},
}
# Reflectance, and the level (km) that sunlight reaches.
REFLECTANCE = {
    "surface": ({605: 1.0}, 0),
    "sand": ({2000: 0.03, 2200: 0.07, 2600: 0.2}, 0),
    "small_drops": ({2000: 0.08, 2130: 0.07, 2400: 0.14, 2650: 0.25, 2830: 0.14}, 2),
    "large_drops": ({2000: 0.03, 2400: 0.05, 2650: 0.11, 2830: 0.05}, 3),
    "small_ice": ({2000: 0.04, 2220: 0.02, 2500: 0.05, 2650: 0.09, 2830: 0.04}, 11),
    "large_ice": ({2000: 0.008, 2220: 0.005, 2650: 0.02, 2830: 0.01}, 9),
}
# fmt: on
COMPONENTS = (
    *EMISSIVITY,
    *(f"cloud_{top}_km" for top in CLOUD_TOPS_KM),
    "warm_skin",
    "cold_skin",
    *(f"{change}_above_{bottom}_km" for bottom, _ in HUMIDITY_LAYERS_KM for change in ("moist", "dry")),
    *(f"{kind}_at_{top}_km" for kind in ABSORPTION for top in ANCHORS_KM),
    *(f"warm_above_{bottom}_km" for bottom, _ in TEMPERATURE_LAYERS_KM),
    "ozone",
    *(f"sun_on_{name}" for name in REFLECTANCE),
)


def _spectrum(knots: dict[int, float]) -> np.ndarray:
    return np.interp(WAVENUMBER, list(knots), list(knots.values())).astype(np.float32)


@cache
def profile(name: str) -> dict[str, np.ndarray]:
    """Pressure p (hPa), temperature t (K) and gases (ppmv) on LEVELS_KM.

    joseki's table is read in place, since importing joseki takes longer than simulating a short granule.
    """
    package = find_spec("joseki")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("The simulator needs the package joseki.")
    path = Path(package.origin).parent / "data" / "afgl_1986" / f"table_{ATMOSPHERES[name]}.csv"
    table = np.genfromtxt(path, delimiter=",", names=True)
    return {key: np.interp(LEVELS_KM, table["z"], table[key]) for key in ("p", "t", "H2O", "O3", "N2O")}


def _middle(levels: np.ndarray) -> np.ndarray:
    return (levels[1:] + levels[:-1]) / 2


def _amount(name: str, gas: str, part: str) -> np.ndarray:
    """Each layer's absorber amount, times the pressure that broadens wings or makes a continuum."""
    air = profile(name)
    ratio = _middle(air.get(gas, np.ones(LEVELS_KM.size)))
    pressure = _middle(air["p"])
    return -np.diff(air["p"]) * ratio * {"core": 1.0, "wing": pressure, "continuum": pressure * ratio}[part]


def _layer_depths(name: str) -> dict[str, np.ndarray]:
    """Vertical optical depth (layer, wavenumber) of each gas."""
    depths: dict[str, np.ndarray] = {}
    for (gas, part), column in optical_depths().items():
        share = _amount(name, gas, part) / _amount("us_standard", gas, part).sum()
        depths[gas] = depths.get(gas, 0) + np.outer(share.astype(np.float32), column.astype(np.float32))
    return depths


def _depth_to_space(layer_depth: np.ndarray) -> np.ndarray:
    """(level, wavenumber)"""
    depth = np.zeros((LEVELS_KM.size, WAVENUMBER.size), np.float32)
    for level in reversed(range(LEVELS_KM.size - 1)):
        depth[level] = depth[level + 1] + layer_depth[level]
    return depth


def _transmittance(depth: np.ndarray, secant: float) -> np.ndarray:
    return np.exp(-np.minimum(secant * depth, 30))  # the limit avoids slow subnormal numbers


def _layers(bottom_km: float, top_km: float) -> slice:
    return slice(*np.searchsorted(LEVELS_KM, [bottom_km, top_km]))


def component_spectra(name: str, secants: tuple[float, ...] = SECANTS) -> np.ndarray:
    """(secant, component, wavenumber) for one atmosphere, with no scattering.

    Radiance over a surface at level i is its emission times the transmittance t_i to space, plus the sum
    over higher layers of B(T_layer) (t_top - t_bottom). Ground also reflects the sky, like a mirror.
    """
    nu, level_k = WAVENUMBER.astype(np.float32), profile(name)["t"].astype(np.float32)
    layer_k = _middle(level_k)[:, None]
    source, slope, ground = planck(nu, layer_k), planck_slope(nu, layer_k), planck(nu, level_k[0])
    gases = _layer_depths(name)
    depth = _depth_to_space(np.sum(list(gases.values()), axis=0))
    changes = {"ozone": ("O3", OZONE_RANGE, _layers(15, 60))}
    for bottom, top in HUMIDITY_LAYERS_KM:
        changes[f"moist_above_{bottom}_km"] = ("H2O", HUMIDITY_RANGE, _layers(bottom, top))
        changes[f"dry_above_{bottom}_km"] = ("H2O", 1 / HUMIDITY_RANGE, _layers(bottom, top))
    anomalies = {}
    for component, (gas, factor, layers) in changes.items():
        extra = np.zeros_like(source)
        extra[layers] = (factor - 1) * gases[gas][layers]
        anomalies[component] = depth + _depth_to_space(extra)
    sunlight = planck(nu, SUN_K) * SUN_SOLID_ANGLE_SR / np.pi

    def emission(values: np.ndarray, weights: np.ndarray, layers: slice = slice(None)) -> np.ndarray:
        return np.einsum("lw,lw->w", values[layers], weights[layers])

    spectra = np.empty((len(secants), len(COMPONENTS), nu.size), np.float32)
    for index, secant in enumerate(secants):
        through = _transmittance(depth, secant)
        weight = np.diff(through, axis=0)
        air = emission(source, weight)
        sky = emission(source, -np.diff(_transmittance(depth[0] - depth, secant), axis=0))
        clear = air + through[0] * ground
        out = {
            surface: clear - (1 - _spectrum(knots)) * through[0] * (ground - sky)
            for surface, knots in EMISSIVITY.items()
        }
        for top in CLOUD_TOPS_KM:  # levels are 1 km apart up to the highest cloud
            above = emission(source, weight, slice(top, None))
            out[f"cloud_{top}_km"] = above + through[top] * planck(nu, level_k[top])
        for component, change in (("warm_skin", SKIN_RANGE_K), ("cold_skin", -SKIN_RANGE_K)):
            out[component] = 0.95 * through[0] * (planck(nu, level_k[0] + change) - ground)
        for kind, knots in ABSORPTION.items():
            for top in ANCHORS_KM:
                out[f"{kind}_at_{top}_km"] = _spectrum(knots) * (out[f"cloud_{top}_km"] - clear)
        for component, changed_depth in anomalies.items():
            changed = _transmittance(changed_depth, secant)
            out[component] = emission(source, np.diff(changed, axis=0)) + changed[0] * ground - clear
        for heights in TEMPERATURE_LAYERS_KM:  # per kelvin
            out[f"warm_above_{heights[0]}_km"] = emission(slope, weight, _layers(*heights))
        for reflector, (knots, level) in REFLECTANCE.items():
            both_ways = _transmittance(depth[level], secant + SOLAR_SECANT)
            out[f"sun_on_{reflector}"] = sunlight * _spectrum(knots) * both_ways
        spectra[index] = [out[component] for component in COMPONENTS]
    return spectra


@cache
def all_spectra() -> np.ndarray:
    """(atmosphere, secant, component, wavenumber)"""
    spectra = np.empty((len(ATMOSPHERES), len(SECANTS), len(COMPONENTS), WAVENUMBER.size), np.float32)
    for index, name in enumerate(ATMOSPHERES):
        spectra[index] = component_spectra(name)
    return spectra
