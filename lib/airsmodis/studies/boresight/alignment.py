"""What the tophats say of the channels' alignment: centroids, their outliers, and co-registration."""

import numpy as np
import xarray as xr
from scipy.spatial.distance import pdist, squareform

from airsmodis.errors import InputError
from airsmodis.instrument.psf import AXES, FIELD_STOP_DEG, OFFSETS_DEG, aperture, centroids
from airsmodis.studies.common.footnotes import table_name

OUTLIER_SIGMAS = 4.0
SHAPE_DEGREE = 2  # of the polynomial that carries a tophat past the field stop
BLEND_DEG = 0.1  # over which the tophat gives way to that polynomial, inside the stop's soft edge


def coregistration(responses: np.ndarray) -> np.ndarray:
    """C_ij = 1 - ½ Σ |R_i - R_j| for responses (channel, track, scan), each scaled to sum 1.

    Returns (channel, channel): 1 for equal responses and 0 for disjoint ones; NaN for an empty response.
    """
    flat = _unit_sum(responses).reshape(len(responses), -1)
    lit = np.nan_to_num(flat).any(axis=0)
    matrix = 1 - squareform(pdist(np.ascontiguousarray(flat[:, lit]), "cityblock")) / 2
    np.fill_diagonal(matrix, np.where(np.isfinite(flat).all(axis=1), 1, np.nan))
    return matrix


def _unit_sum(responses: np.ndarray) -> np.ndarray:
    total = responses.sum(axis=(-2, -1), keepdims=True, dtype=float)
    return responses / np.where(total > 0, total, np.nan)


def find_outliers(centroid_deg: np.ndarray) -> np.ndarray:
    """Which of the centroids (channel, 2) lie beyond four standard deviations of the rest, on either axis."""
    known = np.isfinite(centroid_deg).all(axis=-1)
    kept = known.copy()
    while kept.any():
        far = np.abs(centroid_deg - centroid_deg[kept].mean(0)) > OUTLIER_SIGMAS * centroid_deg[kept].std(0)
        if not (kept & far.any(axis=-1)).any():
            break
        kept &= ~far.any(axis=-1)
    return known & ~kept


def extrapolate_past_stop(tophat: np.ndarray) -> np.ndarray:
    """A tophat (39, 39), continued beyond the field stop by the round aperture times a fitted quadratic."""
    track, scan = np.meshgrid(OFFSETS_DEG, OFFSETS_DEG, indexing="ij")
    powers = [(i, j) for i in range(SHAPE_DEGREE + 1) for j in range(SHAPE_DEGREE + 1 - i)]
    terms = np.stack([track**i * scan**j for i, j in powers], axis=-1)
    inside = (aperture(field_stop=True)[..., None] * terms).reshape(-1, len(powers))
    factors = np.linalg.lstsq(inside, tophat.ravel())[0]
    whole, stopped = aperture(field_stop=False), aperture(field_stop=True)
    scale = whole.max() / stopped.max()
    measured = np.clip((FIELD_STOP_DEG / 2 - np.abs(scan)) / BLEND_DEG - 0.25, 0, 1)
    return measured * scale * tophat + (1 - measured) * np.maximum(whole * (terms @ factors), 0)


def at_nadir(responses: xr.DataArray) -> xr.DataArray:
    """Tophats as they are; of in-flight responses, the mean of the two footprints beside nadir."""
    if "footprint" not in responses.dims:
        return responses
    middle = responses.sizes["footprint"] // 2
    return responses.isel(footprint=[middle - 1, middle]).mean("footprint")


def summarise_alignment(
    responses: xr.DataArray,
    properties: xr.Dataset,
    channel: int,
    raw: xr.DataArray | None = None,
    learned: xr.Dataset | None = None,
    truth: xr.Dataset | None = None,
) -> xr.Dataset:
    """Centroids and outliers of the responses and of the channel properties, C_ij, and one channel's shape.

    `raw` holds tophats measured before the field stop, and `truth` the simulator's, if there are any.
    `learned` is the tophat file, if the responses were learned: they cannot then stand for pre-flight ones.
    """
    tophats = at_nadir(responses).values
    sources = {
        "tophats": centroids(_unit_sum(tophats)),
        "channel_properties": (properties.centroid_x.values, properties.centroid_y.values),
    }
    if truth is not None and "centroid_scan" in truth:
        sources["injected"] = (truth.centroid_scan.values, truth.centroid_track.values)
    centroid = np.stack([np.stack(pair, axis=-1) for pair in sources.values()]).astype(float)
    uncertainty = np.full_like(centroid[0], np.nan)
    if learned is not None:
        uncertainty[:] = np.column_stack([learned[f"centroid_{axis}_uncertainty"] for axis in AXES])
    after = tophats[channel - 1]
    before = after if raw is None else at_nadir(raw).values[channel - 1]
    if not (after.sum() > 0 and before.sum() > 0):
        raise InputError(f"boresight.tophat_channel: channel {channel} has no tophat. Choose another.")
    if raw is None:
        before = extrapolate_past_stop(after)
    grid = ("track_offset", "scan_offset")
    return xr.Dataset(
        {
            "centroid_deg": (("source", "channel", "axis"), centroid),
            "uncertainty_deg": (("channel", "axis"), uncertainty),
            "outlier": (("source", "channel"), np.stack([find_outliers(each) for each in centroid])),
            "cij": (("channel", "other_channel"), coregistration(tophats).astype(np.float32)),
            "before_stop": (grid, before / before.max()),
            "after_stop": (grid, after / after.max()),
            "module": ("channel", properties.module.values.astype(str)),
            "l2_ignore": ("channel", properties.l2_ignore.values),
            "nedt_k": ("channel", properties.nedt.values),
        },
        coords={
            "source": list(sources),
            "axis": list(AXES),
            "channel": properties.channel.values,
            "other_channel": properties.channel.values,
            "wavenumber": ("channel", properties.wavenumber.values),
            **dict.fromkeys(grid, OFFSETS_DEG),
        },
        attrs={
            "tophat_channel": channel,
            "before_stop_measured": int(raw is not None),
            "in_flight": int("footprint" in responses.dims),
            "preflight_source": "tophats" if learned is None else "channel_properties",
            "channel_table": table_name(properties.attrs),
        },
    )


def preflight_source(alignment: xr.Dataset) -> str:
    """Whose centroids stand for the paper's pre-flight ones, and so give the offsets."""
    return str(alignment.attrs.get("preflight_source", "tophats"))


def offsets_note(alignment: xr.Dataset) -> str:
    if preflight_source(alignment) == "tophats":
        return f"Offsets come from the run's tophats ({alignment.attrs.get('tophats', 'as given')})."
    return f"Offsets are the channel table's, from before launch ({alignment.attrs['channel_table']})."


def centroid_spread_deg(alignment: xr.Dataset, source: str) -> np.ndarray:
    """Standard deviations (scan, track) of the centroids that are not outliers."""
    chosen = alignment.sel(source=source)
    return chosen.centroid_deg.where(~chosen.outlier).std("channel").values
