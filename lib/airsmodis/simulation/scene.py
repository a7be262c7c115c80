"""The simulated Earth: the weight of each spectral component at any point on the ellipsoid.

The scene is a function of place and day alone, so each instrument samples it along its own rays. Random
fields come from periodic textures laid on the three Earth-fixed planes and weighted by the surface normal,
which leaves no seam at the poles or the date line.
"""

from datetime import date
from functools import cache
from math import asin, exp, floor, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from airsmodis.compiled import compiled
from airsmodis.simulation.orbit import EQUATORIAL_KM, POLAR_KM
from airsmodis.simulation.settings import Scene

# A sample holds the weights of atmosphere.COMPONENTS, in their order, then three more fields.
SEA, VEGETATION, DESERT, ICE, CLOUD = range(5)
WARM_SKIN, COLD_SKIN, THIN_ICE, THIN_WATER, LOWER_HUMIDITY, UPPER_HUMIDITY = range(10, 16)
LOWER_TEMPERATURE, UPPER_TEMPERATURE, STRATOSPHERE, OZONE, SUN_SURFACE, SUN_LOW, SUN_HIGH = range(16, 23)
CLIMATE, SECANT, LAND, FIELDS = range(23, 27)

TEXTURE_SEED, TEXTURE_SIZE = 705, 512
DETAIL_KM, WEATHER_KM, GROUND_KM = 0.4, 10.0, 45.0  # size of a texture cell
LOW_COVER, DEEP_COVER, CIRRUS_COVER = 0.30, 0.17, 0.15  # fractions of the globe
SEA_SLOPE_VARIANCE, SEA_REFLECTANCE = 0.04, 0.025  # glint, after Cox and Munk 1954


class World(NamedTuple):
    """One day's scene."""

    origins: np.ndarray  # (detail, weather, ground) x 3, in texture cells
    controls: np.ndarray  # thresholds of low cloud, deep cloud and cirrus; contrast; glint


@cache
def _textures() -> tuple[np.ndarray, np.ndarray]:
    """Detail (size, size, 4) and weather (size, size, 8): power laws of unit variance."""
    random = np.random.default_rng(TEXTURE_SEED)
    k = np.hypot(np.fft.fftfreq(TEXTURE_SIZE)[:, None], np.fft.rfftfreq(TEXTURE_SIZE))

    def texture(fields: int, longest: float, shortest: float, slope: float) -> np.ndarray:
        amplitude = (k * k + longest**-2) ** (-slope / 2) * np.exp(-((k * shortest) ** 2)) * (k > 0)
        phase = random.random((fields, *k.shape), np.float32) * np.float32(2 * np.pi)
        values = np.fft.irfft2(amplitude.astype(np.float32) * (np.cos(phase) + 1j * np.sin(phase)))
        return np.ascontiguousarray(np.moveaxis(values / values.std(), 0, -1), np.float32)

    return texture(4, 170, 2.5, 1.75), texture(8, 110, 8, 2.4)


def make_world(seed: int, day: date, scene: Scene) -> World:
    origins = np.random.default_rng([seed, day.toordinal()]).uniform(0, TEXTURE_SIZE, (3, 3))
    origins[2] = 0  # the continents stay
    cold = scene.cloud_amount * scene.cold_cloud_amount
    covers = (LOW_COVER * scene.cloud_amount, DEEP_COVER * cold, CIRRUS_COVER * cold)
    thresholds = [1.1 * NormalDist().inv_cdf(1 - min(cover, 0.99)) if cover else 99.0 for cover in covers]
    return World(origins, np.array([*thresholds, scene.contrast, scene.glint]))


def sample(
    world: World, position: np.ndarray, axes: np.ndarray, rays: np.ndarray, sun: np.ndarray
) -> np.ndarray:
    """(view, ray, FIELDS) along rays (ray, 3), given on axes (view, 3, 3) at position (view, 3)."""
    out = np.zeros((len(position), len(rays), FIELDS), np.float32)
    position, axes, rays, sun = map(np.ascontiguousarray, (position, axes, rays, sun))
    _trace(position, axes, rays, sun, *_textures(), world.origins, world.controls, out)
    return out


Vector = tuple[float, float, float]


@compiled(inline="always", fastmath=True)
def _clip(value: float, low: float = 0.0, high: float = 1.0) -> float:
    return min(max(value, low), high)


@compiled(inline="always", fastmath=True)
def _add_plane(texture: np.ndarray, u: float, v: float, weight: float, out: np.ndarray, fields: int) -> None:
    i, j = floor(u), floor(v)
    a, b = u - i, v - j
    last = TEXTURE_SIZE - 1
    i0, i1, j0, j1 = (
        np.uint64(i & last),
        np.uint64((i + 1) & last),
        np.uint64(j & last),
        np.uint64((j + 1) & last),
    )
    w00, w01 = np.float32(weight * (1 - a) * (1 - b)), np.float32(weight * (1 - a) * b)
    w10, w11 = np.float32(weight * a * (1 - b)), np.float32(weight * a * b)
    for n in range(fields):
        out[n] += (
            w00 * texture[i0, j0, n]
            + w01 * texture[i0, j1, n]
            + w10 * texture[i1, j0, n]
            + w11 * texture[i1, j1, n]
        )


@compiled(inline="always", fastmath=True)
def _look_up(
    texture: np.ndarray, up: Vector, cell_km: float, origin: Vector, out: np.ndarray, fields: int
) -> None:
    cells = EQUATORIAL_KM / cell_km
    x, y, z = up[0] * cells + origin[0], up[1] * cells + origin[1], up[2] * cells + origin[2]
    for n in range(fields):
        out[n] = 0
    _add_plane(texture, y, z, up[0], out, fields)
    _add_plane(texture, z + 171, x, up[1], out, fields)
    _add_plane(texture, x, y + 341, up[2], out, fields)


@compiled(inline="always", fastmath=True)
def _add_cloud(out: np.ndarray, top_km: float, weight: float) -> None:
    """Share a cloud between the tabulated tops (1, 3, 6, ... 15 km) on either side of its own."""
    place = _clip((top_km - 1) / 2 if top_km < 3 else top_km / 3, 0.0, 4.9999)
    below = int(place)
    out[CLOUD + below] += weight * (below + 1 - place)
    out[CLOUD + below + 1] += weight * (place - below)


@compiled(inline="always", fastmath=True)
def _glint(sun_cos: float, view_cos: float, between_cos: float) -> float:
    """The sea's reflectance times the cosine of the solar zenith angle."""
    tilt_cos2 = (sun_cos + view_cos) ** 2 / (2 + 2 * between_cos)
    slopes = exp(-min((1 / tilt_cos2 - 1) / SEA_SLOPE_VARIANCE, 30.0)) / SEA_SLOPE_VARIANCE
    return SEA_REFLECTANCE * slopes / (4 * view_cos * tilt_cos2**2) * _clip(10 * sun_cos)


@compiled(inline="always", fastmath=True)
def _compose(
    detail: np.ndarray,
    weather: np.ndarray,
    ground: np.ndarray,
    latitude: float,
    sun_cos: float,
    glint: float,
    controls: np.ndarray,
    out: np.ndarray,
) -> None:
    """Turn the random fields into weights. `latitude` is in degrees from the season's warmest."""
    contrast = controls[3]
    climate = _clip(5.9 - abs(latitude) / 13 + 0.15 * contrast * weather[5], 0.0, 5.0)
    daylight = max(sun_cos, 0.0)

    # From the top down: cirrus, deep cloud, low cloud. Each is ragged at its edge and level far inside.
    cirrus = contrast * _clip(0.55 * (weather[2] + 0.35 * detail[2] - controls[2]), 0.0, 0.85)
    inside = weather[1] + 0.45 * detail[1] - controls[1]
    deep = (1 - cirrus) * contrast * _clip(inside / 0.05)
    ceiling = (8.5 + 1.3 * climate) * _clip(0.85 + 0.25 * weather[7], 0.4, 1.0)
    deep_top = ceiling * (1 - 0.35 * (1 - _clip(inside / 0.4)) ** 2)
    inside = weather[0] + 0.55 * detail[0] - controls[0]
    opacity = contrast * _clip(inside / 0.15)
    low = (1 - cirrus - deep) * opacity
    low_top = _clip(2.1 + 0.5 * weather[6] + 0.4 * detail[3] * _clip(1 - inside), 1.0, 4.0)
    clear = 1 - cirrus - deep - low
    _add_cloud(out, 9 + 0.6 * climate, cirrus)
    _add_cloud(out, deep_top, deep)
    _add_cloud(out, low_top, low)
    out[THIN_ICE] = cirrus * (clear + low)
    out[THIN_WATER] = low * (1 - opacity)

    land = contrast * _clip((ground[0] + 0.02 * detail[3] - 0.55) / 0.004)
    ice = contrast * _clip((0.9 - climate + 0.1 * detail[2]) / 0.02)
    arid = _clip(0.3 + 0.5 * ground[1] + 0.08 * detail[1]) * _clip(climate - 3)
    out[SEA] = clear * (1 - ice) * (1 - land)
    out[VEGETATION] = clear * (1 - ice) * land * (1 - arid)
    out[DESERT] = clear * (1 - ice) * land * arid
    out[ICE] = clear * ice
    heating = daylight * (10 + 12 * arid + 1.2 * detail[0]) - 4 + 0.3 * detail[2]
    skin = (0.5 * contrast * weather[5] + land * (1 - ice) * heating - ice * (3 + 12 * land)) / 25
    out[WARM_SKIN] = clear * skin * (skin + 1) / 2  # quadratic through -25, 0 and +25 K
    out[COLD_SKIN] = clear * skin * (skin - 1) / 2

    # Anomalies count only as far as cloud leaves their layers in view.
    lower, upper = contrast * clear, contrast * (clear + low)
    out[LOWER_HUMIDITY] = lower * (0.7 * weather[4] + 0.03 * detail[3])
    out[UPPER_HUMIDITY] = upper * (0.7 * weather[3] + 0.4 * weather[1] + 0.015 * detail[2])
    out[LOWER_TEMPERATURE] = lower * weather[5]
    out[UPPER_TEMPERATURE] = upper * 0.8 * weather[6]
    out[STRATOSPHERE] = contrast * (0.7 * weather[7] + ground[2])
    out[OZONE] = upper * 0.3 * ground[3]

    shine = (1 - ice) * ((1 - land) * glint + land * daylight * (0.04 + 0.16 * arid))
    out[SUN_SURFACE] = clear * (shine + 0.02 * ice * daylight)
    out[SUN_LOW] = low * daylight * _clip(0.14 + 0.03 * weather[4], 0.02, 0.3)
    out[SUN_HIGH] = (deep + cirrus) * daylight * 0.025
    out[CLIMATE] = climate
    out[LAND] = land


@compiled(fastmath=True, error_model="numpy")
def _trace(
    position: np.ndarray,
    axes: np.ndarray,
    rays: np.ndarray,
    sun: np.ndarray,
    detail_texture: np.ndarray,
    weather_texture: np.ndarray,
    origins: np.ndarray,
    controls: np.ndarray,
    out: np.ndarray,
) -> None:
    detail, weather, ground = np.empty(4, np.float32), np.empty(8, np.float32), np.empty(4, np.float32)
    stretch = (EQUATORIAL_KM / POLAR_KM) ** 2
    detail_origin = (origins[0, 0], origins[0, 1], origins[0, 2])
    weather_origin = (origins[1, 0], origins[1, 1], origins[1, 2])
    ground_origin = (origins[2, 0], origins[2, 1], origins[2, 2])
    for view in range(len(position)):
        px, py, pz = position[view]
        sx, sy, sz = sun[view]
        axis = axes[view]
        c = px * px + py * py + stretch * pz * pz - EQUATORIAL_KM**2
        for ray in range(len(rays)):
            r0, r1, r2 = rays[ray, 0], rays[ray, 1], rays[ray, 2]
            dx = r0 * axis[0, 0] + r1 * axis[1, 0] + r2 * axis[2, 0]
            dy = r0 * axis[0, 1] + r1 * axis[1, 1] + r2 * axis[2, 1]
            dz = r0 * axis[0, 2] + r1 * axis[1, 2] + r2 * axis[2, 2]
            a, b = dx * dx + dy * dy + stretch * dz * dz, px * dx + py * dy + stretch * pz * dz
            distance = (-b - sqrt(b * b - a * c)) / a
            x, y, z = px + distance * dx, py + distance * dy, stretch * (pz + distance * dz)
            scale = 1 / sqrt(x * x + y * y + z * z)
            up = (x * scale, y * scale, z * scale)
            _look_up(detail_texture, up, DETAIL_KM, detail_origin, detail, 4)
            _look_up(weather_texture, up, WEATHER_KM, weather_origin, weather, 8)
            _look_up(weather_texture, up, GROUND_KM, ground_origin, ground, 4)
            view_cos = -(up[0] * dx + up[1] * dy + up[2] * dz)
            sun_cos = up[0] * sx + up[1] * sy + up[2] * sz
            glint = _glint(sun_cos, view_cos, -(sx * dx + sy * dy + sz * dz)) if sun_cos > 0 else 0.0
            latitude = np.degrees(asin(_clip(up[2], -1.0, 1.0)) - 0.4 * sz)
            _compose(
                detail, weather, ground, latitude, sun_cos, controls[4] * glint, controls, out[view, ray]
            )
            out[view, ray, SECANT] = 1 / view_cos
