"""A mission's space views, and rolls that show deep space through the Earth port."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.instrument.airs import CHANNELS, SCANS, scan_angles_deg
from airsmodis.instrument.radiometry import ROLL_IMAGE_CHANNEL, SPACE_VIEW_DEG
from airsmodis.instrument.timing import airs_granule_start, split_granule_id, to_utc
from airsmodis.simulation import orbit, scene, space_views
from airsmodis.simulation.airs_view import footprint_times
from airsmodis.simulation.channels import channels
from airsmodis.simulation.settings import Scene
from airsmodis.simulation.tables import Tables, radiances
from airsmodis.simulation.writers.airs import write_airs

FILES_A_DAY = 2  # a day's further granules are simulated as their mean
MOON_FLAG = 4
ROLL_DEG = 20.0
ROLL_FOOTPRINTS = 4  # at the end of the scan: those that the roll lifts clear of the limb
ROLL_GRANULE = 120
MOON_STREAM, ROLL_STREAM = 1, 2


def _nen() -> np.ndarray:
    return np.where(channels().defect == "Dead", np.nan, channels().nen)


def _coordinates() -> dict[str, Any]:
    return {"channel": np.arange(1, CHANNELS + 1), "wavenumber": ("channel", channels().wavenumber)}


def _time(tai93: float) -> np.datetime64:
    return np.datetime64(to_utc(tai93), "ns")


def write_calibration_granule(
    folder: Path,
    day: date,
    number: int,
    settings: Mapping[str, Any],
    moon_view: int | None = None,
    moon_flagged: bool = False,
) -> Path:
    """An L1B file with the calibration fields of a whole granule, and no Earth views."""
    wavenumber, nen = channels().wavenumber, _nen()
    fields = space_views.calibration_fields(day, number, wavenumber, nen, settings, moon_view=moon_view)
    flags = np.zeros((SCANS, CHANNELS), np.uint8)
    flags[: space_views.MOON_SCANS] = MOON_FLAG * moon_flagged
    arrays = {**fields["sds"], "Gain": fields["vdata"]["Gain"], "CalFlag": flags}
    attributes = {**fields["attributes"], "start_Time": np.float64(airs_granule_start(day, number))}
    return write_airs(
        folder, "L1B", day, number, arrays | {"nominal_freq": wavenumber, "NeN": nen}, attributes
    )


def views_from_files(granules: Sequence[str], settings: Mapping[str, Any]) -> list[xr.Dataset]:
    """Write each granule as an L1B file and read it back. Half of the Moon's visits go unflagged."""
    tables = []
    with TemporaryDirectory() as folder:
        for day, number in map(split_granule_id, granules):
            random = np.random.default_rng([MOON_STREAM, settings.get("seed", 0), day.toordinal(), number])
            view = int(random.integers(1, 5)) if random.random() < settings.get("moon_fraction", 0) else None
            flagged = view is not None and random.random() < 0.5
            path = write_calibration_granule(Path(folder), day, number, settings, view, flagged)
            tables.append(read_space_views(path))
            path.unlink()
    return tables


def daily_means(granules: Sequence[str], settings: Mapping[str, Any]) -> xr.Dataset:
    """A space-view table with one sample a day: the mean of that day's granules."""
    wavenumber, nen = channels().wavenumber, _nen()
    by_day = groupby(sorted(map(split_granule_id, granules)), key=lambda granule: granule[0])
    starts = [[airs_granule_start(*granule) for granule in group] for _, group in by_day]
    times, scans = [day[len(day) // 2] for day in starts], [SCANS * len(day) for day in starts]
    counts = np.empty((len(times), len(SPACE_VIEW_DEG), CHANNELS), np.float32)
    gain = np.empty((len(times), CHANNELS), np.float32)
    for index, tai93 in enumerate(times):
        counts[index] = space_views.mean_counts(wavenumber, nen, tai93, scans[index], settings)
        gain[index] = space_views.gain(wavenumber, tai93)
    return xr.Dataset(
        {
            "counts": (("sample", "view", "channel"), counts),
            "gain": (("sample", "channel"), gain),
            "nen": (("sample", "channel"), np.broadcast_to(nen.astype(np.float32), gain.shape)),
            "time": ("sample", np.array([_time(tai93) for tai93 in times], "datetime64[ns]")),
            "mirror_temperature_k": ("sample", [space_views.mirror_temperature(tai93) for tai93 in times]),
            "scans": ("sample", scans),
        },
        coords={"view": [1, 2, 3, 4], **_coordinates()},
        attrs={"simulated": 1},
    )


def simulate_mission(
    one_day: Sequence[str], thirty_days: Sequence[str], settings: Mapping[str, Any]
) -> list[xr.Dataset]:
    """Two space-view tables, either of which may be empty: granules read from L1B files, and daily means."""
    by_day = groupby(sorted(one_day), key=lambda granule: split_granule_id(granule)[0])
    filed = [granule for _, group in by_day for granule in list(group)[:FILES_A_DAY]]
    read = views_from_files(filed, settings)
    joined = (
        xr.concat(read, "sample", coords="minimal", compat="override") if read else daily_means([], settings)
    )
    return [joined, daily_means(sorted({*one_day, *thirty_days} - {*filed}), settings)]


def simulate_rolls(days: Sequence[date], settings: Mapping[str, Any]) -> xr.Dataset:
    """A roll table: for each day, a granule's mean counts above view 1 in each footprint that sees space."""
    wavenumber, angles = channels().wavenumber, scan_angles_deg()[-ROLL_FOOTPRINTS:]
    times = [airs_granule_start(day, ROLL_GRANULE) for day in sorted(set(days))]
    gain = np.array([space_views.gain(wavenumber, tai93) for tai93 in times]).reshape(-1, 1, CHANNELS)
    signal = np.empty((len(times), 1 + len(angles), CHANNELS))
    for index, tai93 in enumerate(times):
        random = np.random.default_rng([ROLL_STREAM, settings.get("seed", 0), int(tai93)])
        signal[index] = space_views.space_signal(
            wavenumber, tai93, np.r_[SPACE_VIEW_DEG[0], angles], settings
        )
        signal[index] += _nen() / np.sqrt(SCANS) * random.standard_normal(signal[index].shape)
    samples = np.repeat(times, len(angles))
    return xr.Dataset(
        {
            "counts": (("sample", "channel"), ((signal[:, 1:] - signal[:, :1]) / gain).reshape(-1, CHANNELS)),
            "gain": (("sample", "channel"), np.repeat(gain[:, 0], len(angles), axis=0)),
            "scan_angle_deg": ("sample", np.tile(angles, len(times))),
            "time": ("sample", np.array([_time(tai93) for tai93 in samples], "datetime64[ns]")),
            "mirror_temperature_k": ("sample", [space_views.mirror_temperature(tai93) for tai93 in samples]),
            "scans": ("sample", np.full(len(samples), SCANS)),
        },
        coords=_coordinates(),
        attrs={"simulated": 1},
    )


def roll_image(day: date, settings: Mapping[str, Any], tables: Tables) -> xr.Dataset:
    """One channel's radiance through a roll's granule, one ray a footprint; and the space that is used."""
    tai93 = footprint_times(airs_granule_start(day, ROLL_GRANULE), SCANS)
    frame = orbit.satellite_frame(tai93)
    axes = orbit.scan_axes(frame, np.radians(scan_angles_deg() + ROLL_DEG))
    with np.errstate(invalid="ignore"):
        earth = np.isfinite(orbit.to_ground(frame.position, axes[..., 0, :])).all(axis=-1)
    world = scene.make_world(settings.get("seed", 0), day, Scene())
    sun = orbit.sun_direction(tai93)[earth]
    samples = scene.sample(world, frame.position[earth], axes[earth], np.eye(1, 3), sun)[:, 0]
    random = np.random.default_rng([ROLL_STREAM, settings.get("seed", 0)])
    image = channels().nen[ROLL_IMAGE_CHANNEL - 1] * random.standard_normal(earth.shape)
    image[earth] += radiances(samples, tables.airs[..., [ROLL_IMAGE_CHANNEL - 1]])[:, 0]
    space = np.zeros_like(earth)
    space[:, -ROLL_FOOTPRINTS:] = True
    return xr.Dataset({"image": (("scan", "footprint"), image), "space": (("scan", "footprint"), space)})


def injected(settings: Mapping[str, Any]) -> xr.Dataset:
    """The true amplitude, phase and trend of every channel."""
    truth = space_views.true_polarization(channels().wavenumber, settings)
    variables = {name: ("channel", values) for name, values in truth.items()}
    return xr.Dataset(variables, coords=_coordinates(), attrs={"simulated": 1})
