"""What the study keeps of one granule: MODIS in each circle, and AIRS's spectra where MODIS is uniform.

Nothing here depends on the day's channel set, the thresholds, the correction or the shifts.
"""

from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.archive.overlap import Modis, find_modis
from airsmodis.collocation.circles import diameter_km, expected_pixels, find_circles
from airsmodis.formats.airs.l1b import QUALITY_FLAGS, read_l1b
from airsmodis.formats.modis.granule import read_modis
from airsmodis.instrument.airs import NEDT_SCENE_K, scan_angles_deg
from airsmodis.instrument.bands import Band
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.instrument.planck import C1, C2, planck, planck_slope
from airsmodis.studies.uniform.detectors import PixelGroups, departure_variables
from airsmodis.studies.uniform.example import example_scene
from airsmodis.studies.uniform.packing import COMPONENTS, pack
from airsmodis.studies.uniform.selection import COMPARED_BANDS, in_window, kept_spread_k

MIN_COVERAGE = 0.7  # of a circle's expected pixels; allows two dead detectors in ten
RANGE_K = (150.0, 360.0)  # a radiance outside it, by more than NOISE_MARGIN times the noise, is out of range
NOISE_MARGIN = 6.0
TIME_MARGIN_S = 15.0  # Aqua flies 100 km in this time
SCORE_STEP_K = 0.005  # at NEDT_SCENE_K; a band mean's step is about ten times finer
NOT_UNIFORM_MK = np.iinfo(np.int16).max
COMPRESSED = {"zlib": True, "complevel": 1, "shuffle": True}
FOOTPRINT = ("scan", "footprint")


def read_granule(airs_path: Path, modis: Modis) -> tuple[xr.Dataset, xr.Dataset]:
    airs = read_l1b(airs_path)
    pairs = find_modis(modis, airs.attrs["start_tai93"], airs.attrs["end_tai93"])
    return airs, read_modis(pairs, bands=COMPARED_BANDS)


def summarise_granule(
    airs: xr.Dataset, modis: xr.Dataset, properties: xr.Dataset, responses: dict[int, xr.DataArray]
) -> xr.Dataset:
    """The summary of one granule; `reduce_day` and `reduce_record` read it."""
    bands = {number: Band.from_table(responses[number]) for number in COMPARED_BANDS}
    modis = _during(modis, airs.attrs["start_tai93"], airs.attrs["end_tai93"])
    shape = airs["latitude"].shape
    scan_angle = np.broadcast_to(scan_angles_deg(), shape)
    airs = airs.assign(scan_angle=(FOOTPRINT, scan_angle))
    circles = find_circles(
        airs["latitude"].values.ravel(),
        airs["longitude"].values.ravel(),
        diameter_km(scan_angle).ravel(),
        modis["latitude"].values,
        modis["longitude"].values,
    )
    needed = MIN_COVERAGE * expected_pixels(scan_angle).ravel()
    groups = PixelGroups(circles, modis["mirror_side"].values, modis.sizes["column"])
    statistics = [
        circle_statistics(modis["radiance"].sel(band=number).values, band, groups, needed)
        for number, band in bands.items()
    ]
    mean, spread, departures = (
        np.reshape(values, (*np.shape(values)[:-1], *shape)) for values in zip(*statistics, strict=True)
    )

    summary = _pack_spectra(airs, properties, bands, spread)
    spread_mk = np.fmin(np.floor(1000 * spread), NOT_UNIFORM_MK).astype(np.int16)
    summary["modis_radiance"] = (("band", *FOOTPRINT), mean.astype(np.float32), {"units": "mW m-2 sr-1 cm"})
    summary["modis_spread_mk"] = (("band", *FOOTPRINT), spread_mk, {"comment": "rounded down"})
    kept = spread < np.reshape([kept_spread_k(number) for number in bands], (-1, 1, 1))
    summary.update(departure_variables(np.where(kept[:, None], departures, np.nan)))
    poor = airs["channel_quality"].values & QUALITY_FLAGS["poor_detector_state"]
    summary["poor_detector_state"] = ("channel", poor.any(axis=0))
    summary["pixels"] = (FOOTPRINT, circles.count.reshape(shape).astype(np.int16))
    for name in ("latitude", "longitude", "solar_zenith"):
        summary[name] = (FOOTPRINT, airs[name].values.astype(np.float32), {"units": "degree"})
    summary["descending"] = ("scan", descending_scans(airs["latitude"].values))
    window = COMPARED_BANDS.index(WINDOW_BAND)
    warmth = np.where(summary["usable"], bands[WINDOW_BAND].temperature(mean[window]), np.nan)
    summary.update(example_scene(airs, modis, bands[WINDOW_BAND], circles, warmth, spread[window]))
    for variable in summary.data_vars.values():
        if variable.ndim > 1 and variable.size:
            variable.encoding.update(COMPRESSED)
    simulated = int(airs.attrs["simulated"] or modis.attrs["simulated"])
    return summary.assign_attrs(granule=airs.attrs["granule"], simulated=simulated)


def circle_statistics(
    image: np.ndarray, band: Band, groups: PixelGroups, needed: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Mean radiance per wavenumber and spread of brightness temperature (K) of an L1B image in each circle.

    Both are NaN with fewer than `needed` valid pixels; so is the spread if a radiance is not positive.
    Last come the `PixelGroups.departures` of each detector and mirror side.
    """
    circles = groups.circles
    values = np.take(image, circles.pixels)
    valid = ~np.isnan(values)
    count = circles.count if valid.all() else circles.sums(valid.astype(np.int32))
    total = circles.sums(values if valid.all() else np.where(valid, values, 0))
    mean = band.from_per_micron(total) / np.where(count >= needed, count, np.nan)
    # Planck's law at the band's centre gives a spread to 0.1% of itself.
    scale = np.float32(C1 * band.centre**3 / band.from_per_micron(1.0))
    with np.errstate(divide="ignore", invalid="ignore"):
        temperature = np.float32(C2 * band.centre) / np.log(1 + scale / values)
    _, spread, positive = circles.mean_and_spread(temperature)
    return (
        mean,
        np.where((count >= needed) & (positive == count), spread, np.nan),
        groups.departures(temperature),
    )


def lacking_values(airs: xr.Dataset, properties: xr.Dataset, channels: np.ndarray) -> np.ndarray:
    """(scan, footprint, channel) of `channels` (indices): fill, out of range, or flagged by L1B."""
    wavenumber = properties["wavenumber"].values[channels]
    tabulated = properties["nedt"].values[channels] * planck_slope(wavenumber, NEDT_SCENE_K)
    margin = NOISE_MARGIN * np.nan_to_num(np.fmax(airs["nen"].values[channels], tabulated))
    low = (planck(wavenumber, RANGE_K[0]) - margin).astype(np.float32)
    high = (planck(wavenumber, RANGE_K[1]) + margin).astype(np.float32)
    radiance = np.take(airs["radiance"].values, channels, axis=-1)
    # The A/B detector state is left to L2_ignore, as in the paper.
    quality = airs["channel_quality"].values[:, None, channels]
    flagged = quality & ~np.uint8(QUALITY_FLAGS["poor_detector_state"]) != 0
    return ~((radiance >= low) & (radiance <= high)) | flagged


def descending_scans(latitude: np.ndarray) -> np.ndarray:
    """Whether each scan's middle moves south; `latitude` is (scan, footprint)."""
    middle = latitude[:, latitude.shape[1] // 2]
    known = np.flatnonzero(np.isfinite(middle))
    if known.size < 2:
        return np.zeros(middle.size, dtype=bool)
    return np.interp(np.arange(middle.size), known, np.gradient(middle[known], known)) < 0


def _during(modis: xr.Dataset, start_tai93: float, end_tai93: float) -> xr.Dataset:
    """Without the leading and trailing MODIS scans whose times put them outside the AIRS granule."""
    time = modis["scan_tai93"].values
    inside = np.flatnonzero(~((time < start_tai93 - TIME_MARGIN_S) | (time > end_tai93 + TIME_MARGIN_S)))
    if not inside.size:
        return modis
    rows = modis.sizes["row"] // time.size
    first, end = inside[0], inside[-1] + 1
    return modis.isel(row=slice(first * rows, end * rows), modis_scan=slice(first, end))


def _pack_spectra(
    airs: xr.Dataset, properties: xr.Dataset, bands: dict[int, Band], spread: np.ndarray
) -> xr.Dataset:
    wavenumber = properties["wavenumber"].values
    windows = {number: in_window(band, wavenumber) for number, band in bands.items()}
    channels = np.flatnonzero((properties["l2_ignore"].values == 0) & np.any(list(windows.values()), axis=0))
    lacking = lacking_values(airs, properties, channels)
    usable = (airs["state"].values == 0) & (2 * np.count_nonzero(lacking, axis=-1) < channels.size)
    lacking_count = np.zeros(wavenumber.size, dtype=np.int32)
    lacking_count[channels] = np.count_nonzero(lacking[usable], axis=0)
    is_plain = lacking_count[channels] > 0
    radiance = airs["radiance"].values
    plain = np.where(lacking[..., is_plain] | ~usable[..., None], np.nan, radiance[..., channels[is_plain]])

    steps = SCORE_STEP_K * planck_slope([band.centre for band in bands.values()], NEDT_SCENE_K)
    scores = np.zeros((len(bands), COMPONENTS, *usable.shape), dtype=np.int32)
    members: dict[str, list[np.ndarray]] = {"band": [], "channel": [], "mean": [], "basis": []}
    for index, (number, band) in enumerate(bands.items()):
        packed = channels[windows[number][channels] & ~is_plain]
        kept = usable & (spread[index] < kept_spread_k(number))
        spectra = np.take(radiance, packed, axis=-1)[kept]
        mean, basis, score = pack(spectra, band.at(wavenumber[packed]))
        scores[index][:, kept] = np.rint(score / steps[index]).T
        members["band"].append(np.full(packed.size, number, dtype=np.int16))
        members["channel"].append((packed + 1).astype(np.int16))
        members["mean"].append(mean)
        members["basis"].append(basis.astype(np.float32))
    joined = {name: np.concatenate(parts) for name, parts in members.items()}
    return xr.Dataset(
        {
            "usable": (FOOTPRINT, usable),
            "lacking": ("channel", lacking_count, {"long_name": "usable footprints that lack the channel"}),
            "score": (("band", "component", *FOOTPRINT), scores),
            "score_step": ("band", steps),
            "member_band": ("member", joined["band"]),
            "member_channel": ("member", joined["channel"]),
            "member_mean": ("member", joined["mean"]),
            "member_basis": (("member", "component"), joined["basis"]),
            "plain_channel": ("plain", (channels[is_plain] + 1).astype(np.int16)),
            "plain_radiance": (("plain", *FOOTPRINT), np.moveaxis(plain, -1, 0)),
        },
        coords={"band": list(bands), "channel": properties["channel"].values},
    )
