"""From ideal radiances to an L1B file's contents: noise, defects, flags and missing scans."""

from datetime import date
from typing import Any

import numpy as np

from airsmodis.instrument import airs
from airsmodis.instrument.timing import AIRS_GRANULE_S, airs_granule_start
from airsmodis.simulation.airs_view import View
from airsmodis.simulation.channels import Channels
from airsmodis.simulation.scene import HEIGHT, LAND
from airsmodis.simulation.settings import Faults, Settings

POP_FLAG, HIGH_NOISE_FLAG, MISSING_STATE = 16, 8, 3
POP_CHANCE, POP_NEN = 0.1, 8.0  # per scan of a popping channel, and a pop's typical size
ERRATIC_GAIN = 4.0
NOISY_FACTOR = 4.0  # a noisy channel's true noise over its stated NeN
SPIKE_NEN = (6.0, 300.0)  # the smallest and the largest spike
NOISE_STREAM = 1


def rounded(radiance: np.ndarray, precision: np.ndarray) -> np.ndarray:
    """In place, to the largest power of two within each channel's precision, so that files compress."""
    step = (2 ** np.floor(np.log2(precision))).astype(np.float32)
    radiance /= step
    np.rint(radiance, out=radiance)
    radiance *= step
    return radiance


def missing_scans(settings: Settings, scans: int) -> np.ndarray:
    return np.isin(np.arange(1, scans + 1), settings.faults.missing_airs_scans)


def _pops(count: int, random: np.random.Generator) -> np.ndarray:
    """(footprint, count), in NeN: a step at some footprint, which lasts to the end of the scan."""
    after = np.arange(airs.FOOTPRINTS)[:, None] >= random.integers(airs.FOOTPRINTS, size=count)
    return after * random.normal(0, POP_NEN, count)


def _unflagged_noise(table: Channels, random: np.random.Generator, faults: Faults) -> np.ndarray:
    """One scan's errors (footprint, channel) that neither NeN nor a flag shows, in NeN."""
    noise = np.zeros((airs.FOOTPRINTS, airs.CHANNELS), np.float32)
    if faults.module_noise:
        names, module = np.unique(table.module, return_inverse=True)
        noise += faults.module_noise * random.standard_normal((airs.FOOTPRINTS, names.size))[:, module]
    noisy, popping = (np.array(each, int) - 1 for each in (faults.noisy_channels, faults.popping_channels))
    noise[:, noisy] += np.sqrt(NOISY_FACTOR**2 - 1) * random.standard_normal((airs.FOOTPRINTS, noisy.size))
    popping = popping[random.random(popping.size) < POP_CHANCE]
    noise[:, popping] += _pops(popping.size, random)
    hit = random.choice(noise.size, random.binomial(noise.size, faults.spike_rate), replace=False)
    # A power law: the chance of a spike falls as the inverse square of its size.
    size = 1 / random.uniform(1 / SPIKE_NEN[1], 1 / SPIKE_NEN[0], hit.size)
    noise.flat[hit] += random.choice([-1, 1], hit.size) * size
    return noise


def measure(
    radiance: np.ndarray, table: Channels, number: int, random: np.random.Generator, settings: Settings
) -> np.ndarray:
    """Add noise and defects to one scan (footprint, channel) of granule `number`, in place; give CalFlag."""
    nen = table.nen.astype(np.float32)
    radiance += nen * random.standard_normal(radiance.shape, np.float32)
    popping = (table.defect == "Popping") & (random.random(airs.CHANNELS) < POP_CHANCE)
    radiance[:, popping] += nen[popping] * _pops(popping.sum(), random)
    # A generator of its own leaves the stated noise the same, whatever the faults.
    radiance += nen * _unflagged_noise(table, random.spawn(1)[0], settings.faults)
    if number % 2:
        radiance[:, np.array(settings.faults.erratic_channels, int) - 1] *= ERRATIC_GAIN
    rounded(radiance, nen / 4)[:, table.defect == "Dead"] = np.nan
    return np.uint8(POP_FLAG) * popping


def l1b_arrays(
    view: View,
    geolocation: dict[str, np.ndarray],
    table: Channels,
    day: date,
    number: int,
    settings: Settings,
) -> dict[str, np.ndarray]:
    """By their names in the file, with NaN for fill."""
    scans = len(view.flat_field)
    nen, dead = table.nen.astype(np.float32), table.defect == "Dead"
    radiance = view.flat_field + view.psf_error
    random = np.random.default_rng([settings.seed, NOISE_STREAM, day.toordinal(), number])
    flags = np.array([measure(line, table, number, random, settings) for line in radiance])

    lost = missing_scans(settings, scans)
    arrays = {"radiances": radiance, "landFrac": view.mean[..., LAND].clip(0, 1)}
    arrays["topog"] = 1e3 * view.mean[..., HEIGHT]
    arrays |= {name: values.copy() for name, values in geolocation.items()}
    for values in arrays.values():
        values[lost] = np.nan
    noisy = (table.defect == "Noise") | dead
    return arrays | {
        "state": np.repeat(MISSING_STATE * lost[:, None], airs.FOOTPRINTS, axis=1).astype(np.int32),
        "CalFlag": flags,
        "nominal_freq": table.wavenumber,
        "spectral_freq": table.wavenumber * (1 + 1e-6 * settings.faults.frequency_shift_ppm),
        "NeN": np.where(dead, np.nan, nen),
        "ExcludedChans": table.ab_state.astype(np.uint8),
        "CalChanSummary": (np.bitwise_or.reduce(flags) | HIGH_NOISE_FLAG * noisy).astype(np.uint8),
    }


def is_northward(longitude: np.ndarray) -> np.ndarray:
    """For each scan. The scan line leans with the orbit; longitude rises to the right on the way north."""
    return (longitude[:, 45] - longitude[:, 44] + 180) % 360 > 180


def granule_attributes(geolocation: dict[str, np.ndarray], day: date, number: int) -> dict[str, Any]:
    scans, start = len(geolocation["Time"]), airs_granule_start(day, number)
    lit, latitude = geolocation["solzen"] < 90, geolocation["Latitude"]
    northward = is_northward(geolocation["Longitude"])
    node = "Ascending" if northward.all() else "Descending"
    if northward.any() and not northward.all():
        node = "NorthPole" if latitude.mean() > 0 else "SouthPole"
    return {
        "granule_number": np.int32(number),
        "num_scanlines": np.int32(scans),
        "start_Time": np.float64(start),
        "end_Time": np.float64(start + AIRS_GRANULE_S * scans / airs.SCANS),
        "node_type": node,
        "DayNightFlag": "Day" if lit.all() else "Both" if lit.any() else "Night",
    }
