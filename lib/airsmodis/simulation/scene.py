"""The simulated Earth: the weight of each spectral component along any ray.

The scene is a function of place, height and day alone, so each instrument samples it along its own rays.
Random fields come from periodic textures laid on the three Earth-fixed planes and blended by the surface
normal, which leaves no seam at the poles or the date line.
"""

from datetime import date
from functools import cache
from math import asin, exp, floor, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from airsmodis.numerics.compiled import compiled
from airsmodis.simulation.orbit import EQUATORIAL_KM, POLAR_KM
from airsmodis.simulation.settings import Scene

# A sample holds the weights of atmosphere.COMPONENTS, in their order, then four more fields.
SEA, VEGETATION, DESERT, ICE, CLOUD = range(5)
SKIN, HUMIDITY, PARTICLES, TEMPERATURE, STRATOSPHERE, OZONE = 13, 15, 21, 33, 35, 38
SUN_ON_SURFACE, SUN_ON_SAND, SUN_ON_CLOUD = 39, 40, 41
CLIMATE, SECANT, LAND, HEIGHT, FIELDS = range(45, 50)

TEXTURE_SEED, TEXTURE_SIZE = 705, 512
TEXTURE_STEP = 2.0**-12  # textures are 16-bit integers, so that they stay in the processor's cache
FAR_SIDE = 204  # cells; without this offset, opposite sides of the globe would mirror each other
DETAIL_KM, RELIEF_KM, WEATHER_KM, CONTINENT_KM = 0.4, 3.0, 10.0, 45.0  # size of a texture cell
LOW_COVER, DEEP_COVER, CIRRUS_COVER = 0.36, 0.22, 0.18  # fractions of the globe
COAST = 0.55  # the continents are where their field exceeds this
LAPSE_K_PER_KM = 6.5
WAVE_KM = 130.0  # wavelength of the stratosphere's gravity waves
SIDE_KM = 0.7  # a cloud's slope towards the Sun is taken over this distance
SEA_SLOPE_VARIANCE, SEA_REFLECTANCE = 0.04, 0.025  # glint, after Cox and Munk 1954

Vector = tuple[float, float, float]
Fields = tuple[float, float, float, float]


class World(NamedTuple):
    """One day's scene. The last six are the factors of `settings.Scene`."""

    origin: float  # of the weather, in texture cells
    low_threshold: float
    deep_threshold: float
    cirrus_threshold: float
    contrast: float
    glint: float
    terrain: float
    parallax: float
    cloud_sides: float
    spectral_detail: float


@cache
def _textures() -> tuple[np.ndarray, np.ndarray]:
    """A rough and a smooth one, each (size, size, 4): power laws of unit variance."""
    random = np.random.default_rng(TEXTURE_SEED)
    k = np.hypot(np.fft.fftfreq(TEXTURE_SIZE)[:, None], np.fft.rfftfreq(TEXTURE_SIZE))

    def texture(longest: float, shortest: float, slope: float) -> np.ndarray:
        amplitude = (k * k + longest**-2) ** (-slope / 2) * np.exp(-((k * shortest) ** 2)) * (k > 0)
        phase = random.random((4, *k.shape), np.float32) * np.float32(2 * np.pi)
        values = np.fft.irfft2(amplitude.astype(np.float32) * (np.cos(phase) + 1j * np.sin(phase)))
        return np.ascontiguousarray(
            np.moveaxis(np.rint(values / (values.std() * TEXTURE_STEP)), 0, -1), np.int16
        )

    return texture(170, 4, 1.75), texture(110, 8, 2.4)


def make_world(seed: int, day: date, scene: Scene) -> World:
    origin = np.random.default_rng([seed, day.toordinal()]).uniform(0, TEXTURE_SIZE**2)
    cold = scene.cloud_amount * scene.cold_cloud_amount
    covers = (LOW_COVER * scene.cloud_amount, DEEP_COVER * cold, CIRRUS_COVER * cold)
    thresholds = [1.1 * NormalDist().inv_cdf(1 - min(cover, 0.99)) if cover else 99.0 for cover in covers]
    factors = [getattr(scene, name) for name in World._fields[-6:]]
    return World(*map(float, (origin, *thresholds, *factors)))


def sample(
    world: World, position: np.ndarray, axes: np.ndarray, rays: np.ndarray, sun: np.ndarray
) -> np.ndarray:
    """(view, ray, FIELDS) along rays (ray, 3), given on axes (view, 3, 3) at position (view, 3)."""
    out = np.empty((len(position), len(rays), FIELDS), np.float32)
    _trace(world, *map(np.ascontiguousarray, (position, axes, rays, sun)), *_textures(), out)
    return out


# These kernels share a file because numba's cache does not notice a change in another.
_kernel = compiled(fastmath=True, error_model="numpy", forceinline=True)


@_kernel
def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@_kernel
def _share(value: float) -> float:
    return _clip(value, 0.0, 1.0)


@_kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_kernel
def _moved(point: Vector, step: Vector, times: float) -> Vector:
    return point[0] + times * step[0], point[1] + times * step[1], point[2] + times * step[2]


@_kernel
def _scaled(vector: Vector, factor: float) -> Vector:
    return factor * vector[0], factor * vector[1], factor * vector[2]


@_kernel
def _unit(vector: Vector) -> Vector:
    return _scaled(vector, 1 / sqrt(_dot(vector, vector)))


@_kernel
def _look_up(texture: np.ndarray, point: Vector, blend: Vector, cell_km: float, origin: float) -> Fields:
    """Four random fields at a point (km). `origin` counts cells through the texture, row by row."""
    x, y, z = _scaled(point, 1 / cell_km)
    weight, second, third = _scaled(blend, TEXTURE_STEP)
    last, f0, f1, f2, f3 = TEXTURE_SIZE - 1, 0.0, 0.0, 0.0, 0.0
    for plane in range(3):
        if weight:
            u, v = y + origin / TEXTURE_SIZE + 171 * plane, z + origin + FAR_SIDE * (x < 0)
            i, j = floor(u), floor(v)
            for row, along in ((i, weight * (i + 1 - u)), (i + 1, weight * (u - i))):
                for column, part in ((j, along * (j + 1 - v)), (j + 1, along * (v - j))):
                    r, c = np.uint64(row & last), np.uint64(column & last)
                    f0, f1 = f0 + part * texture[r, c, 0], f1 + part * texture[r, c, 1]
                    f2, f3 = f2 + part * texture[r, c, 2], f3 + part * texture[r, c, 3]
        x, y, z, weight, second = y, z, x, second, third
    return f0, f1, f2, f3


@_kernel
def _ground(
    world: World, rough: np.ndarray, smooth: np.ndarray, point: Vector, blend: Vector
) -> tuple[Fields, float]:
    """The continents' fields, and the terrain's height in km. Neither changes with the day."""
    continent = _look_up(smooth, point, blend, CONTINENT_KM, 0.0)
    upland = world.terrain * world.contrast * _share((continent[0] - COAST) / 0.6)
    if upland == 0:
        return continent, 0.0
    relief = _look_up(rough, point, blend, RELIEF_KM, 0.0)
    return continent, upland * _clip(1.2 + 0.5 * continent[2] + 0.45 * relief[0], 0.1, 3.0)


@_kernel
def _wave(cycles: float) -> float:
    """Like a sine, from parabolas."""
    phase = cycles - floor(cycles) - 0.5
    return 16 * phase * (abs(phase) - 0.5)


@_kernel
def _glint(sun_cos: float, view_cos: float, between_cos: float) -> float:
    """The sea's reflectance times the cosine of the solar zenith angle."""
    tilt_cos2 = (sun_cos + view_cos) ** 2 / (2 + 2 * between_cos)
    slopes = exp(-min((1 / tilt_cos2 - 1) / SEA_SLOPE_VARIANCE, 30.0)) / SEA_SLOPE_VARIANCE
    return SEA_REFLECTANCE * slopes / (4 * view_cos * tilt_cos2**2) * _share(10 * sun_cos)


@_kernel
def _opacity(world: World, depth: float, secant: float) -> float:
    return world.contrast * (1 - exp(-min(depth * secant, 30.0))) if depth > 0 else 0.0


@_kernel
def _anchors(top_km: float) -> Vector:
    """A cloud's spectrum less the clear sky's, in terms of the clouds at atmosphere.ANCHORS_KM."""
    low, middle, high = _share(top_km / 3), _share((top_km - 3) / 6), _share((top_km - 9) / 6)
    return low - middle, middle - high, high


@_kernel
def _add_deck(
    out: np.ndarray,
    seen: float,
    opacity: float,
    top_km: float,
    ice: float,
    size: float,
    light: float,
    below: Vector,
) -> Vector:
    """Add a cloud of which the fraction `seen` is not hidden by higher ones.

    `below` is the scene under it in `_anchors`' terms; the result is the same with this cloud added.
    """
    if opacity == 0:
        return below
    weight, own = seen * opacity, _anchors(top_km)
    place = _clip(top_km - 1 if top_km < 3 else (top_km + 1) / 2, 0.0, 7.9999)  # in CLOUD_TOPS_KM
    level = int(place)
    out[CLOUD + level] += weight * (level + 1 - place)
    out[CLOUD + level + 1] += weight * (place - level)
    # Where its particles absorb less, a thin cloud shows more of what is below, and a thick one more of
    # its own warmer inside.
    contrast, inside = _moved(own, below, -1.0), _moved(own, _anchors(top_km - 0.7), -1.0)
    change = _moved(_scaled(contrast, 1 - opacity), inside, opacity)
    for kind, part in enumerate(((1 - ice) * (1 - size), (1 - ice) * size, ice * (1 - size), ice * size)):
        out[PARTICLES + 3 * kind] += weight * part * change[0]
        out[PARTICLES + 3 * kind + 1] += weight * part * change[1]
        out[PARTICLES + 3 * kind + 2] += weight * part * change[2]
        out[SUN_ON_CLOUD + kind] += weight * part * light
    return _moved(below, contrast, opacity)


@_kernel
def _light(world: World, sun_cos: float, rise: float) -> float:
    """Sunlight on a cloud top whose field rises by `rise` over SIDE_KM towards the Sun."""
    return _clip(sun_cos - world.cloud_sides * rise, 0.1 * sun_cos, 1.0) * _share(10 * sun_cos)


@_kernel
def _add_quadratic(out: np.ndarray, first: int, weight: float, x: float) -> None:
    """Through the two components at x = 1 and x = -1, and nothing at 0."""
    out[first], out[first + 1] = weight * x * (x + 1) / 2, weight * x * (x - 1) / 2


@_kernel
def _compose(
    world: World, rough: np.ndarray, smooth: np.ndarray, up: Vector, ray: Vector, sun: Vector, out: np.ndarray
) -> None:
    """The sample along a ray that meets the ellipsoid where its normal is `up`."""
    contrast, fine, origin = world.contrast, world.spectral_detail, world.origin
    view_cos, sun_cos = -_dot(up, ray), max(_dot(up, sun), 0.0)
    secant, foot = 1 / view_cos, _scaled(up, EQUATORIAL_KM)
    lift = _moved(_scaled(up, -1.0), ray, -secant)  # sideways along the ray, for each km of height
    sunward = _moved(sun, up, -sun_cos)
    blend = _unit((max(abs(up[0]) - 0.53, 0.0), max(abs(up[1]) - 0.53, 0.0), max(abs(up[2]) - 0.53, 0.0)))

    continent, height = _ground(world, rough, smooth, foot, blend)
    if height:
        continent, height = _ground(world, rough, smooth, _moved(foot, lift, height), blend)
    surface = _moved(foot, lift, height)
    air = _look_up(smooth, surface, blend, WEATHER_KM, origin)
    moisture = _look_up(smooth, surface, blend, WEATHER_KM, origin + 70e3)
    grain = _look_up(rough, surface, blend, DETAIL_KM, 0.0)
    season = np.degrees(asin(_clip(up[2], -1.0, 1.0)) - 0.4 * sun[2])  # from the warmest latitude
    climate = _clip(5.9 - abs(season) / 13 + 0.15 * contrast * air[0], 0.0, 5.0)
    freezing_km = (8.6 * climate - 5) / LAPSE_K_PER_KM  # clouds turn to ice over the 4 km above this

    # The high deck: cirrus over deep cloud. Each cloud is ragged at its edge and level far inside.
    ceiling = (8.5 + 1.3 * climate) * _clip(0.85 + 0.25 * air[2], 0.5, 1.0)
    point = _moved(surface, lift, world.parallax * (ceiling - height))
    high = _look_up(smooth, point, blend, WEATHER_KM, origin + 140e3)
    wisps = _look_up(rough, point, blend, DETAIL_KM, origin)
    cirrus = _opacity(world, 0.6 * (high[1] + 0.35 * wisps[1] - world.cirrus_threshold), secant)
    inside = max(high[0] + 0.6 * wisps[0] - world.deep_threshold, 0.0)
    deep = _opacity(world, 40 * inside**2, secant)
    deep_top = ceiling * (1 - (0.35 - 0.06 * fine * wisps[3]) * (1 - _share(inside / 0.8)) ** 2)
    deep_light = sun_cos
    if deep and sun_cos:
        rise = _look_up(rough, _moved(point, sunward, SIDE_KM), blend, DETAIL_KM, origin)[0] - wisps[0]
        deep_light = _light(world, sun_cos, 4 * rise)

    base = height + _clip(1.9 + 0.5 * air[3], 1.0, 3.5)
    point = _moved(surface, lift, world.parallax * (base - height))
    deck = _look_up(smooth, point, blend, WEATHER_KM, origin + 210e3)
    cells = _look_up(rough, point, blend, DETAIL_KM, origin + 130e3)
    inside = max(deck[0] + 0.6 * cells[0] - world.low_threshold, 0.0)
    low = _opacity(world, 30 * inside**2, secant)
    low_top = max(base + 0.4 * cells[3] * _share(1 - inside), 1.0)
    low_light = sun_cos
    if low and sun_cos:
        beside = _look_up(rough, _moved(point, sunward, SIDE_KM), blend, DETAIL_KM, origin + 130e3)
        low_light = _light(world, sun_cos, 2 * (beside[0] - cells[0]) * _clip(1.3 - inside, 0.1, 1.0))

    under_high = (1 - cirrus) * (1 - deep)
    clear = under_high * (1 - low)
    ice = _share((low_top - freezing_km) / 4 + 0.1 * fine * cells[2])
    size = _share(0.5 + 0.25 * deck[1] + 0.25 * fine * cells[1] * _clip(1.3 - inside, 0.1, 1.0))
    below = _add_deck(out, under_high, low, low_top, ice, size, low_light, (0.0, 0.0, 0.0))
    ice = _share((deep_top - freezing_km) / 4 + 0.1 * fine * wisps[1])
    size = _share(0.6 + 0.2 * high[2] + 0.25 * fine * wisps[2])
    below = _add_deck(out, 1 - cirrus, deep, deep_top, ice, size, deep_light, below)
    size = _share(0.4 + 0.25 * high[3] + 0.25 * fine * wisps[3])
    _add_deck(out, 1.0, cirrus, 9 + 0.7 * climate + 0.6 * air[3], 1.0, size, sun_cos, below)

    land = contrast * _share((continent[0] + 0.02 * grain[3] - COAST) / 0.008)
    frozen = contrast * _share((0.9 - climate + 0.1 * grain[2]) / 0.04)
    arid = _share(0.3 + 0.5 * continent[1] + 0.12 * fine * grain[1]) * _share(climate - 3)
    sea, bare = clear * (1 - frozen) * (1 - land), clear * (1 - frozen) * land
    out[SEA], out[VEGETATION], out[DESERT], out[ICE] = sea, bare * (1 - arid), bare * arid, clear * frozen
    heating = sun_cos * (12 + 12 * arid + 1.2 * grain[0]) - 2 + 0.3 * grain[2]
    skin = 0.5 * contrast * air[0] + land * (1 - frozen) * heating - frozen * (3 + 8 * land)
    _add_quadratic(out, SKIN, clear, max(skin - LAPSE_K_PER_KM * height, -25.0) / 25)
    glint = world.glint * _glint(sun_cos, view_cos, -_dot(sun, ray)) if sea and sun_cos else 0.0
    out[SUN_ON_SURFACE] = sea * glint + sun_cos * (0.04 * out[VEGETATION] + 0.02 * out[ICE])
    out[SUN_ON_SAND] = sun_cos * out[DESERT]

    # Anomalies count only as far as cloud leaves their layers in view.
    lower, upper = contrast * clear, contrast * under_high
    _add_quadratic(out, HUMIDITY, lower, 0.35 * moisture[0] + 0.09 * fine * grain[3] - 0.4 * height)
    _add_quadratic(out, HUMIDITY + 2, upper, 0.4 * moisture[1] + 0.07 * fine * cells[2])
    _add_quadratic(out, HUMIDITY + 4, upper, 0.4 * moisture[2] + 0.2 * high[0] + 0.05 * fine * wisps[2])
    out[TEMPERATURE], out[TEMPERATURE + 1] = lower * air[0], upper * 0.8 * air[1]
    swell = contrast * fine * _clip(0.5 + 0.6 * moisture[3], 0.0, 2.0)
    cycles = (0.6 * foot[0] + 0.48 * foot[1] + 0.64 * foot[2]) / WAVE_KM + 0.7 * air[1]
    for layer in range(3):  # a wave leans, and grows with height
        wave = swell * (0.5 + 0.5 * layer) * _wave(cycles + 0.3 * layer)
        out[STRATOSPHERE + layer] = contrast * (0.7 * air[2] + continent[2]) + wave
    out[OZONE] = upper * 0.3 * continent[3]
    out[CLIMATE], out[SECANT], out[LAND], out[HEIGHT] = climate, secant, land, height


@compiled(fastmath=True, error_model="numpy")
def _trace(
    world: World,
    position: np.ndarray,
    axes: np.ndarray,
    rays: np.ndarray,
    sun: np.ndarray,
    rough: np.ndarray,
    smooth: np.ndarray,
    out: np.ndarray,
) -> None:
    stretch = (EQUATORIAL_KM / POLAR_KM) ** 2
    for view in range(len(position)):
        px, py, pz = position[view]
        sx, sy, sz = sun[view]
        axis = axes[view]
        c = px * px + py * py + stretch * pz * pz - EQUATORIAL_KM**2
        out[view] = 0
        for ray in range(len(rays)):
            r0, r1, r2 = rays[ray, 0], rays[ray, 1], rays[ray, 2]
            dx = r0 * axis[0, 0] + r1 * axis[1, 0] + r2 * axis[2, 0]
            dy = r0 * axis[0, 1] + r1 * axis[1, 1] + r2 * axis[2, 1]
            dz = r0 * axis[0, 2] + r1 * axis[1, 2] + r2 * axis[2, 2]
            a, b = dx * dx + dy * dy + stretch * dz * dz, px * dx + py * dy + stretch * pz * dz
            distance = (-b - sqrt(b * b - a * c)) / a
            up = _unit((px + distance * dx, py + distance * dy, stretch * (pz + distance * dz)))
            _compose(world, rough, smooth, up, (dx, dy, dz), (sx, sy, sz), out[view, ray])
