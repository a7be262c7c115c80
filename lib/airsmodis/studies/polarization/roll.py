"""The roll test: deep space, seen through the Earth port, must calibrate to zero radiance."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import binary_erosion

from airsmodis.formats.products.netcdf import is_absent
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.instrument.radiometry import (
    REFERENCE_DEG,
    ROLL_IMAGE_CHANNEL,
    Mirror,
    counts_to_radiance,
    from_components,
    radiance_to_counts,
)
from airsmodis.numerics.moments import ratio
from airsmodis.studies.polarization.budget import COLD_SCENE_K
from airsmodis.studies.polarization.mission import years_since_start
from airsmodis.studies.polarization.trend import components_at, fixed_components

# The limb glows highest in the carbon dioxide band; the window sees the ground.
DARK_BANDS = ((650.0, 680.0), (850.0, 970.0))  # cm-1
# Of the radiance at 220 K: well above any calibration error, and below the coldest cloud.
MAX_SPACE_FRACTION = 0.15
LIMB_MARGIN_FOOTPRINTS = 2
MAX_STATE = 1  # L1B's `state` may be "special" during a manoeuvre
L1B_REFERENCE_DEG = REFERENCE_DEG["slides"]  # counts recovered from L1B lie above space at this angle
METHODS = ("l1b", "ignored", "fixed", "time_dependent")


def find_space(airs: xr.Dataset) -> np.ndarray:
    """(scan, footprint): whether a footprint of an L1B granule sees space, well clear of the limb."""
    dark = airs.state.values <= MAX_STATE
    wavenumber = airs.wavenumber.values
    for low, high in DARK_BANDS:
        band = (wavenumber > low) & (wavenumber < high)
        share = airs.radiance.values[..., band] / planck(wavenumber[band], COLD_SCENE_K)
        dark &= np.abs(np.ma.median(np.ma.masked_invalid(share), axis=-1).filled(1)) < MAX_SPACE_FRACTION
    return binary_erosion(dark, np.ones((3, 2 * LIMB_MARGIN_FOOTPRINTS + 1)), border_value=1)


def roll_from_granule(airs: xr.Dataset, views: xr.Dataset, l1b: pd.DataFrame | None) -> xr.Dataset | None:
    """A roll table with one sample for each footprint number that sees space; None if none does.

    `views` is the granule's space-view table. `l1b` (amplitude and phase_deg, indexed by channel) is the
    polarization with which it was calibrated; without it the counts are NaN.
    """
    space = find_space(airs)
    footprints = np.flatnonzero(space.any(axis=0))
    if not len(footprints):
        return None
    seen = airs.radiance.isel(footprint=footprints).where(
        xr.DataArray(space[:, footprints], dims=("scan", "footprint")) & (airs.channel_quality == 0)
    )
    radiance = seen.mean("scan", dtype=float).values
    angle = scan_angles_deg()[footprints]
    gain, mirror_k = views.gain.values[0], float(views.mirror_temperature_k[0])
    counts = np.full_like(radiance, np.nan)
    if l1b is not None:
        used = l1b.reindex(airs.channel.values)
        emitted = planck(airs.wavenumber.values, mirror_k)
        mirror = Mirror(emitted, used.amplitude.to_numpy(), used.phase_deg.to_numpy(), L1B_REFERENCE_DEG)
        counts = radiance_to_counts(radiance, angle[:, None], mirror, gain)
    dims = ("sample", "channel")
    return xr.Dataset(
        {
            "counts": (dims, counts),
            "l1b_radiance": (dims, radiance),
            "gain": (dims, np.broadcast_to(gain, counts.shape)),
            "scan_angle_deg": ("sample", angle),
            "scans": ("sample", space[:, footprints].sum(axis=0)),
            "mirror_temperature_k": ("sample", np.full(len(angle), mirror_k)),
            "time": ("sample", np.repeat(views.time.values, len(angle))),
            "image": (("scan", "footprint"), airs.radiance.sel(channel=ROLL_IMAGE_CHANNEL).values),
            "space": (("scan", "footprint"), space),
        },
        coords={"channel": airs.channel.values, "wavenumber": ("channel", airs.wavenumber.values)},
        attrs={"reference_deg": L1B_REFERENCE_DEG},
    )


def roll_errors(rolls: list[xr.Dataset], fit: xr.Dataset) -> xr.Dataset:
    """error_k (calibration, roll, channel): the radiance found for space, over dB/dT at 220 K.

    A roll is all the samples of one day. The methods are L1B's own radiance, no polarization at all, the
    mission's mean polarization, and the line in time. Each is NaN where it cannot be had, and the attribute
    `note` says why. A table may be an absent product. `_last_roll` and `_image` say what else it holds.
    """
    wavenumber = fit.wavenumber.values.astype(float)
    parts: dict[np.datetime64, list[xr.Dataset]] = {}
    present = [table for table in rolls if not is_absent(table)]
    for table in present:
        table = table.reindex(channel=fit.channel.values)
        days = table.time.values.astype("datetime64[D]")
        for day in np.unique(days):
            parts.setdefault(day, []).append(table.isel(sample=days == day))
    means = np.empty((len(METHODS), len(parts), len(wavenumber)))
    for index, day in enumerate(sorted(parts)):
        radiance = np.concatenate([_space_radiance(part, fit) for part in parts[day]], axis=1)
        means[:, index] = _mean(radiance, np.concatenate([part.scans.values for part in parts[day]]))
    error = means / planck_slope(wavenumber, COLD_SCENE_K)
    errors = xr.Dataset(
        {"error_k": (("calibration", "roll", "channel"), error, {"units": "K"})},
        coords={
            "calibration": list(METHODS),
            "roll": np.array(sorted(parts), dtype="datetime64[ns]"),
            "channel": fit.channel,
            "wavenumber": fit.wavenumber,
        },
        attrs={"note": _note(rolls, dict(zip(METHODS, np.isfinite(error).any(axis=(1, 2)), strict=True)))},
    )
    if parts:
        last = _last_roll(parts[max(parts)], fit)
        errors = errors.merge(last, compat="override").assign_attrs(last.attrs)
    return errors.assign(_image(present))


def _mean(values: np.ndarray, scans: np.ndarray) -> np.ndarray:
    """Of (..., sample, channel), over the samples that have a value."""
    weight = scans[:, None] * np.isfinite(values)
    return ratio((np.nan_to_num(values) * weight).sum(axis=-2), weight.sum(axis=-2))


def _last_roll(parts: list[xr.Dataset], fit: xr.Dataset) -> xr.Dataset:
    """excess (angle_deg, channel), a1 (dn - dn_sv) at each degree of scan; and that day's fitted mirror."""
    excess = np.concatenate([part.counts.values * part.gain.values for part in parts])
    angle, scans, mirror_k, time = (
        np.concatenate([part[name].values for part in parts])
        for name in ("scan_angle_deg", "scans", "mirror_temperature_k", "time")
    )
    groups = [np.rint(angle) == degree for degree in np.unique(np.rint(angle))]
    on_line = components_at(fit, float(years_since_start(time).mean()))[0]
    amplitude, phase = from_components(np.where(np.isnan(on_line), fixed_components(fit)[0], on_line))
    return xr.Dataset(
        {
            "excess": (("angle_deg", "channel"), [_mean(excess[rows], scans[rows]) for rows in groups]),
            "amplitude": ("channel", amplitude),
            "phase_deg": ("channel", phase),
        },
        {"angle_deg": [np.average(angle[rows], weights=scans[rows]) for rows in groups]},
        {"mirror_k": mirror_k.mean(), "reference_deg": _reference_deg(parts[0], fit)},
    )


def _image(rolls: list[xr.Dataset]) -> dict[str, xr.DataArray]:
    """The radiance image and its mask of space, from the table that has them and ends last."""
    if not (pictured := [table for table in rolls if "image" in table]):
        return {}
    table = max(pictured, key=lambda table: table.time.values.max())
    image = table.image.assign_attrs(
        channel=ROLL_IMAGE_CHANNEL,
        wavenumber=float(table.wavenumber.sel(channel=ROLL_IMAGE_CHANNEL)),
        day=str(table.time.values.max().astype("datetime64[D]")),
    )
    return {"image": image, "space": table.space}


def _reference_deg(samples: xr.Dataset, fit: xr.Dataset) -> float:
    """Counts lie above view 1's, unless the table names another angle."""
    return samples.attrs.get("reference_deg", REFERENCE_DEG[fit.attrs["equation"]])


def _note(rolls: list[xr.Dataset], made: dict[str, bool]) -> str:
    """What the test lacks, and the remedy; empty if it is complete."""
    lost = [f"{table.attrs['granule']} ({table.attrs['missing']})" for table in rolls if is_absent(table)]
    notes = [f"Left out: {'; '.join(lost)}."] if lost else []
    if not any(made.values()):
        notes.append(
            "The roll test was not made: there are no views of space through the Earth port. "
            "Give polarization.roll.table or polarization.roll.granules."
        )
    elif not made["fixed"]:
        notes.append(
            "The fitted coefficients were not tested: L1B holds radiances, not counts. "
            "Give polarization.roll.l1b_coefficients, so that the counts can be recovered."
        )
    elif not made["time_dependent"]:
        notes.append("Time-dependent coefficients were not tested: there are too few dates for a trend.")
    return " ".join(notes)


def _space_radiance(samples: xr.Dataset, fit: xr.Dataset) -> np.ndarray:
    """(method, sample, channel)."""
    emitted = planck(fit.wavenumber.values, samples.mirror_temperature_k.values[:, None])
    fixed = fixed_components(fit)[0]
    on_line = components_at(fit, float(years_since_start(samples.time.values).mean()))[0]
    counts = samples.counts.values
    radiances = [samples.l1b_radiance.values if "l1b_radiance" in samples else np.full(counts.shape, np.nan)]
    for components in (0 * fixed, fixed, on_line):
        mirror = Mirror(emitted, *from_components(components), _reference_deg(samples, fit))
        angle = samples.scan_angle_deg.values[:, None]
        radiances.append(counts_to_radiance(counts, angle, mirror, samples.gain.values))
    return np.stack(radiances)
