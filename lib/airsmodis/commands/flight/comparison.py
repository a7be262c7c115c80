"""Our reading of the two granules against Jülich's. Tolerances follow the rounding of its output."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.formats.airs.l1b import FILL, QUALITY_FLAGS
from airsmodis.instrument.airs import FOOTPRINTS, SCANS
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.timing import airs_granule_start, split_granule_id

TAI93_OF_2000 = 220_838_400  # Jülich's times are TAI93 less this
SPECTRUM_AT = {"scan": 60, "footprint": 44}  # of the first granule, from 0
IMAGE_CHANNEL = 1291
_SIX_DIGITS = 6e-6  # relative
_PLANCK_K = 0.002  # Jülich's radiation constants are older than ours, which is worth 0.0004 K
_FIRST_FOOTPRINT_S = 3.0  # it comes within one scan of the granule's start


class Check(NamedTuple):
    passed: bool
    text: str

    def __str__(self) -> str:
        return f"{'PASS' if self.passed else 'FAIL'}  {self.text}"


def compare(granules: Sequence[xr.Dataset], folder: Path) -> Iterator[Check]:
    """`granules` are those that `read_l1b` gives, and `folder` holds orbit.tab, qual.tab and pert.nc."""
    if (scans := [granule.sizes["scan"] for granule in granules]) != [SCANS, SCANS]:
        yield Check(False, f"scans: {scans}, not {SCANS} in each granule")
        return
    yield from _footprints(granules, xr.load_dataset(folder / "pert.nc", decode_timedelta=False))
    orbit = np.loadtxt(folder / "orbit.tab").reshape(SCANS, FOOTPRINTS, -1)[:, 0]
    track = [granules[0]["satellite_longitude"], granules[0]["satellite_latitude"]]
    yield _agree("satellite positions", track, orbit[:, 1:3].T, 6e-4, "degrees")
    yield from _spectrum(granules[0].isel(SPECTRUM_AT), np.loadtxt(folder / "qual.tab"))


def _footprints(granules: Sequence[xr.Dataset], theirs: xr.Dataset) -> Iterator[Check]:
    ours = xr.concat([granule.sel(channel=IMAGE_CHANNEL) for granule in granules], "scan", data_vars="all")
    positions = [ours["longitude"], ours["latitude"]]
    yield _agree("footprint positions", positions, [theirs["lon"], theirs["lat"]], 1e-9, "degrees")
    yield _agree("times", ours["tai93"] - TAI93_OF_2000, theirs["time"], 1e-6, "s")
    starts = [granule.attrs["start_tai93"] for granule in granules]
    named = [airs_granule_start(*split_granule_id(granule.attrs["granule"])) for granule in granules]
    yield _agree("start times against the names", starts, named, _FIRST_FOOTPRINT_S, "s")
    radiance = ours["radiance"].where(~_rejected(ours))
    image = brightness_temperature(granules[0]["wavenumber"].sel(channel=IMAGE_CHANNEL), radiance)
    yield _agree(f"image of channel {IMAGE_CHANNEL}", image, theirs["bt_8mu"], _PLANCK_K, "K")


def _spectrum(ours: xr.Dataset, table: np.ndarray) -> Iterator[Check]:
    wavenumber, watts, _, state, detector_state, _, _, rejected = table[:, 5:].T
    radiance = np.where(1e3 * watts > FILL + 1, 1e3 * watts, np.nan)
    yield _agree("wavenumbers", ours["wavenumber"] / wavenumber, np.ones(len(table)), _SIX_DIGITS, "relative")
    scale = np.maximum(np.abs(np.nan_to_num(radiance)), 1e-9)
    yield _agree("one spectrum", ours["radiance"] / scale, radiance / scale, _SIX_DIGITS, "relative")
    flags = np.broadcast_arrays(ours["state"], ours["detector_state"], _rejected(ours))
    yield _agree("its flags", flags, [state, detector_state, rejected], 0, "")


def _rejected(airs: xr.Dataset) -> xr.DataArray:
    """Jülich's screen is ours without the test of NeN."""
    doubted = airs["channel_quality"] & ~np.uint8(QUALITY_FLAGS["no_noise_estimate"])
    return (airs["state"] != 0) | (doubted != 0)


def _agree(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float, unit: str) -> Check:
    """Fills must be in the same places too."""
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    error = np.abs(ours - theirs)
    wrong = np.count_nonzero((error > tolerance) | (np.isnan(ours) != np.isnan(theirs)))
    count = f"{wrong} of {error.size} values differ" if wrong else f"{error.size} values agree"
    largest = f" (at most {np.nan_to_num(error).max():.1e} {unit})" if unit else ""
    return Check(not wrong, f"{what}: {count}{largest}")
