"""The simulated channels' spatial responses, as sums of a few shapes. Grids are (track, scan).

The in-flight PSF is linear in the tophat until it is scaled to sum 1, so the scene need only be
projected on the shapes, not on 2378 PSFs.
"""

from functools import cache

import numpy as np

from airsmodis.instrument import airs
from airsmodis.numerics.compiled import compiled
from airsmodis.simulation.channels import INSTRUMENT_SEED, PAIRED, STUDIED, channels

GRID_STEP_DEG, GRID_POINTS = 0.04, 39
OFFSETS_DEG = GRID_STEP_DEG * (np.arange(GRID_POINTS) - GRID_POINTS // 2)
TRACK_DEG, SCAN_DEG = np.meshgrid(OFFSETS_DEG, OFFSETS_DEG, indexing="ij")
FIELD_RADIUS_DEG, FIELD_STOP_DEG, EDGE_DEG = 0.55, 0.3, 0.04  # a 1.1 degree field, stopped to 0.6 in scan
SMEAR_STEPS = 56
TILTS, SHADOWS, RIPPLES, BLOTCHES = slice(1, 3), slice(3, 7), slice(7, 13), slice(13, None)
BLOTCH_DEG = 0.07  # standard deviation of a Gaussian spot
RIPPLE_DEPTH, BLOTCH_DEPTH = 0.025, 0.16  # typical coefficients
LIKE_CHANNELS = 40  # tophats are alike over about this many channels of a module
# The pre-flight error's parts: that of all channels, that which varies along each module, and each one's own.
PREFLIGHT_PARTS = (1.0, 0.2, 0.05)
MISMEASURED, MISMEASURED_DEG = 40, (0.04, 0.08)  # channels that fly on one of their two detectors


@cache
def shapes() -> np.ndarray:
    """(shape, 39, 39): the aperture; times two tilts; shadowed from four sides; with ripples; with spots."""

    def edge(inside_deg: np.ndarray) -> np.ndarray:
        return (1 + np.sin(np.pi / 2 * np.clip(inside_deg / EDGE_DEG, -1, 1))) / 2

    aperture = edge(FIELD_RADIUS_DEG - np.hypot(SCAN_DEG, TRACK_DEG)) * edge(FIELD_STOP_DEG - abs(SCAN_DEG))
    x, y = SCAN_DEG / FIELD_STOP_DEG, TRACK_DEG / FIELD_RADIUS_DEG
    shadows = [1 / (1 + np.exp(2 - 5 * side)) for side in (x, -x, y, -y)]
    smooth = [2 * x * x - 1, 2 * x * y, 2 * y * y - 1, 4 * y**3 - 3 * y, 2 * x * y * y, 2 * x * x * y]
    places = np.stack(np.meshgrid([-0.18, 0, 0.18], np.linspace(-0.4, 0.4, 6)), axis=-1).reshape(-1, 2)
    places += np.random.default_rng([INSTRUMENT_SEED, 3]).uniform(-0.04, 0.04, places.shape)
    spots = [np.exp(-((SCAN_DEG - s) ** 2 + (TRACK_DEG - t) ** 2) / (2 * BLOTCH_DEG**2)) for s, t in places]
    return aperture / aperture.sum() * np.array([np.ones_like(x), x, y, *shadows, *smooth, *spots])


def _along_modules(random: np.random.Generator, count: int) -> np.ndarray:
    """(channel, count) of unit variance: smooth within a module, and unrelated between modules."""
    parts = []
    for _, first, last, _, _ in airs.MODULES:
        index = np.arange(last - first + 1)[:, None]
        knots = np.arange(-2 * LIKE_CHANNELS, index.size + 2 * LIKE_CHANNELS, LIKE_CHANNELS / 2)
        weights = np.exp(-(((index - knots) / LIKE_CHANNELS) ** 2))
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        parts.append(weights @ random.standard_normal((knots.size, count)))
    return np.concatenate(parts)


@cache
def coefficients(identical: bool = False, roughness: float = 1.0) -> np.ndarray:
    """(channel, shape), such that each tophat sums to 1, has its channel's centroid, and is not negative."""
    table = channels()
    if identical:
        return np.tile(coefficients(False, roughness)[table.usable].mean(axis=0), (airs.CHANNELS, 1))
    moments = np.einsum("mts,kts->mk", shapes(), [np.ones_like(SCAN_DEG), SCAN_DEG, TRACK_DEG])
    random = np.random.default_rng([INSTRUMENT_SEED, 1])
    weights = np.zeros((airs.CHANNELS, len(moments)))
    # A shadow makes most of a large offset, which a tilt alone could only reach by going negative.
    reach = np.abs(moments[SHADOWS, 1:]).max(axis=1)
    offset = np.maximum(np.repeat(table.centroid, 2, axis=1) * [1, -1, 1, -1], 0)
    weights[:, SHADOWS] = offset / reach * np.minimum(offset / 0.12, 1.0)
    first_moments = np.linalg.inv(moments[: TILTS.stop])
    wanted = np.c_[np.ones(airs.CHANNELS), table.centroid] - weights @ moments
    weights[:, : TILTS.stop] = wanted @ first_moments

    # Ripples and blotches change neither sum nor centroid, and take at most 90% of the response anywhere.
    texture = _along_modules(random, len(moments)) + random.normal(0, 0.15, weights.shape)
    texture[:, : RIPPLES.start] = 0
    texture[:, RIPPLES] *= RIPPLE_DEPTH
    texture[:, BLOTCHES] *= BLOTCH_DEPTH * roughness
    texture[:, : TILTS.stop] = -texture @ moments @ first_moments
    inside = shapes()[:, shapes()[0] > 0]
    deepest = (-(texture @ inside) / (weights @ inside)).max(axis=1, keepdims=True)
    return weights + texture / np.maximum(deepest / 0.9, 1)


def tophats(identical: bool = False, roughness: float = 1.0) -> np.ndarray:
    """(channel, 39, 39), after the field stop and with the mirror still."""
    return np.tensordot(coefficients(identical, roughness), shapes(), 1)


def preflight_tophats(true: np.ndarray, error: float) -> np.ndarray:
    """The tophats as a laboratory might have measured them: `error` from the truth in total variation.

    That is half the sum of absolute differences, averaged over channels. The error is a smooth gain over
    the field, made of waves that the true tophats do not hold.
    """
    random, table = np.random.default_rng([INSTRUMENT_SEED, 4]), channels()
    inside = shapes()[0] > 0
    place, true_inside = np.array([SCAN_DEG[inside], TRACK_DEG[inside]]), true[:, inside]
    waves = np.cos(random.normal(0, 8, (40, 2)) @ place + random.uniform(0, 2 * np.pi, (40, 1)))
    common, shared, own = PREFLIGHT_PARTS
    amounts = shared * _along_modules(random, len(waves)) + random.normal(0, own, (len(true), len(waves)))
    overall = random.normal(0, common, len(waves)) @ waves
    # A tilt of all channels would be no more than a pointing error.
    tilts, weight = np.r_[place, [np.ones(inside.sum())]], shapes()[0][inside]
    overall -= np.linalg.solve(tilts * weight @ tilts.T, tilts * weight @ overall) @ tilts
    log_gain = overall + amounts @ waves
    log_gain = 1.5 * np.tanh(log_gain / (1.5 * log_gain.std()))  # with no bright spots

    named = np.isin(np.arange(1, airs.CHANNELS + 1), [*STUDIED, *PAIRED])
    single = np.flatnonzero(table.usable & (table.ab_state > 0) & ~named)
    wrong, angle = (
        random.choice(single, MISMEASURED, replace=False),
        random.uniform(0, 2 * np.pi, MISMEASURED),
    )
    offset = random.uniform(*MISMEASURED_DEG, MISMEASURED) * np.array([np.cos(angle), np.sin(angle)])
    log_gain[wrong] += (offset.T / (place**2 @ weight)) @ place / 0.4  # a strength of 0.4 gives 15%

    strength = 2.5 * error
    for _ in range(4):
        measured = true_inside * np.exp(strength * log_gain)
        measured /= measured.sum(axis=1, keepdims=True)
        strength *= error / max(np.abs(measured - true_inside).sum(axis=1).mean() / 2, 1e-9)
    result = np.zeros_like(true)
    result[:, inside] = measured
    return result


@cache
def in_flight_shapes(footprint: int) -> np.ndarray:
    """(shape, 39, 39) at a footprint (from 0): turned by the scan angle and smeared over one step.

    The mean over u of shape((s - u) cos a + t sin a, t cos a - (s - u) sin a), bilinear; not yet scaled.
    """
    angle = np.radians(airs.scan_angles_deg()[footprint])
    smear = airs.SCAN_STEP_DEG * ((np.arange(SMEAR_STEPS) + 0.5) / SMEAR_STEPS - 0.5)
    still = np.ascontiguousarray(np.moveaxis(shapes(), 0, -1), np.float32)
    return np.moveaxis(_smeared(still, angle, smear / GRID_STEP_DEG), -1, 0)


@compiled(fastmath=True)
def _smeared(still: np.ndarray, angle: float, smear: np.ndarray) -> np.ndarray:
    """Both arrays are (track, scan, shape), and `smear` is in grid steps."""
    out, middle, cos, sin = np.zeros_like(still), GRID_POINTS // 2, np.cos(angle), np.sin(angle)
    for t in range(GRID_POINTS):
        for s in range(GRID_POINTS):
            for u in smear:
                column = (s - middle - u) * cos + (t - middle) * sin + middle
                row = (t - middle) * cos - (s - middle - u) * sin + middle
                if min(row, column) < 0 or max(row, column) >= GRID_POINTS - 1:
                    continue
                i, j = int(row), int(column)
                if not still[i, j, 0] + still[i, j + 1, 0] + still[i + 1, j, 0] + still[i + 1, j + 1, 0]:
                    continue  # outside the aperture
                down, across = np.float32(row - i), np.float32(column - j)
                for n in range(still.shape[2]):
                    upper = still[i, j, n] + across * (still[i, j + 1, n] - still[i, j, n])
                    lower = still[i + 1, j, n] + across * (still[i + 1, j + 1, n] - still[i + 1, j, n])
                    out[t, s, n] += upper + down * (lower - upper)
    return out / np.float32(smear.size)
