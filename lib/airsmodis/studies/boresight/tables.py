"""The boresight study's tables, from its summaries."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from airsmodis.formats.products.netcdf import is_absent
from airsmodis.instrument.planck import planck_slope
from airsmodis.instrument.psf import AXES, FIELD_OF_VIEW_DEG
from airsmodis.studies.boresight import published
from airsmodis.studies.boresight.alignment import centroid_spread_deg, preflight_source
from airsmodis.studies.boresight.differences import NEDT_SCENE_K, STAGES, pair_samples, statistics
from airsmodis.studies.boresight.scene_noise import gradient_k_per_km, noise_budget, offset_deg

ARRAY_END_CHANNELS = 10
NOISY_K = 1.0
STAGE_NAMES = {"l1b": "L1B", "corrected": "corrected"}
SOURCE_NAMES = {
    "channel_properties": "Channel table",
    "tophats": "This run's tophats",
    "injected": "Injected",
}
LOOSER_CIJ = (0.98, 0.95, 0.90)
STEPS = {
    "pair_offset_deg": "The pair's offset (°)",
    "pair_offset_m": "The pair's offset on the ground (m)",
    "pair_noise_k": "The pair's detector noise at 290 K (K)",
    "pair_spread_k": "Scatter of its difference (K)",
    "gradient_k_per_km": "Scene gradient (K/km)",
    "typical_offset_deg": "A typical channel's offset (°)",
    "typical_offset_m": "A typical channel's offset on the ground (m)",
    "scene_noise_k": "Scene noise of one footprint (K)",
    "scene_noise_3x3_k": "Scene noise of 3 × 3 footprints (K)",
}
Samples = Mapping[str, list[np.ndarray]]  # each granule's `pair_samples`, in named sets


def _centroids(alignment: xr.Dataset, channels: Sequence[int], source: str | None = None) -> np.ndarray:
    """By default the pre-flight ones; NaN if the run has no such source."""
    chosen = alignment.centroid_deg.sel(channel=list(channels))
    return chosen.reindex(source=[source or preflight_source(alignment)]).values[0]


def pair_offset(alignment: xr.Dataset, pair: Sequence[int], source: str | None = None) -> float:
    """Degrees between the two channels' centroids."""
    return float(offset_deg(*_centroids(alignment, pair, source)))


def _nedt(images: xr.Dataset, pair: Sequence[int]) -> list[float]:
    chosen = images.sel(channel=list(pair))
    return list(chosen.nen.values / planck_slope(chosen.wavenumber.values, NEDT_SCENE_K))


def spread_table(alignment: xr.Dataset) -> pd.DataFrame:
    rows = []
    for source in alignment.source.values:
        chosen = alignment.sel(source=source)
        for index, axis in enumerate(AXES):
            values = chosen.centroid_deg.sel(axis=axis)
            rows.append(
                {
                    "source": source,
                    "axis": axis,
                    "channels": int(values.count()),
                    "outliers": int(chosen.outlier.sum()),
                    "mean_deg": float(values.mean()),
                    "std_all_deg": float(values.std()),
                    "std_without_outliers_deg": centroid_spread_deg(alignment, source)[index],
                    "published_std_deg": published.CENTROID_SPREAD_DEG[index],
                    "source_name": SOURCE_NAMES[source],
                }
            )
    return pd.DataFrame(rows)


def usable_pairs(alignment: xr.Dataset) -> np.ndarray:
    """C_ij of each pair of channels that have L2_ignore = 0 and a response."""
    usable = alignment.l2_ignore.values == 0
    cij = alignment.cij.values[np.triu(np.outer(usable, usable), 1)]
    return cij[np.isfinite(cij)]


def specification_table(alignment: xr.Dataset) -> pd.DataFrame:
    """How many of the usable pairs, and channels, meet the specification or a looser limit."""
    cij = usable_pairs(alignment)
    centroid = _centroids(alignment, alignment.channel.values[alignment.l2_ignore.values == 0].tolist())
    offset = offset_deg(centroid, np.nanmedian(centroid, axis=0))
    fraction = published.SPECIFIED_OFFSET_FRACTION
    tests = [
        (f"Pairs that agree to {limit:.0%}", limit == published.SPECIFIED_CIJ, cij - limit)
        for limit in (published.SPECIFIED_CIJ, *LOOSER_CIJ)
    ]
    tests.append(
        (
            f"Centroids within {fraction:.0%} of the field from the median centroid",
            True,
            fraction * FIELD_OF_VIEW_DEG - offset,
        )
    )
    table = pd.DataFrame(
        [
            (test, specified, (margin >= 0).sum(), np.isfinite(margin).sum())
            for test, specified, margin in tests
        ],
        columns=["test", "specified", "meeting", "tested"],
    )
    return table.assign(meeting_percent=100 * table.meeting / table.tested)


def centroid_table(alignment: xr.Dataset) -> pd.DataFrame:
    """Every channel's centroid from each source. An outlier is classed as the paper classes them."""
    channels = alignment[["wavenumber", "module", "nedt_k"]].to_dataframe().reset_index()
    by_module = channels.groupby("module").channel
    to_end = np.minimum(by_module.cumcount(), by_module.cumcount(ascending=False))
    kind = np.select(
        [to_end < ARRAY_END_CHANNELS, channels.nedt_k > NOISY_K], ["array end", "noisy"], "other"
    )
    uncertainty = {
        f"{axis}_uncertainty_deg": alignment.uncertainty_deg.sel(axis=axis).values
        for axis in AXES
        if "uncertainty_deg" in alignment
    }
    return pd.concat(
        [
            channels[["channel", "wavenumber", "module"]].assign(
                source=source,
                scan_deg=alignment.centroid_deg.values[index, :, 0],
                track_deg=alignment.centroid_deg.values[index, :, 1],
                outlier=np.where(alignment.outlier.values[index], kind, "no"),
                **(uncertainty if source == "tophats" else {}),
            )
            for index, source in enumerate(alignment.source.values)
        ],
        ignore_index=True,
    )


def outlier_table(alignment: xr.Dataset) -> pd.DataFrame:
    table = centroid_table(alignment).query("outlier != 'no' and source != 'injected'")
    return table.assign(
        offset_deg=np.hypot(table.scan_deg, table.track_deg), source_name=table.source.map(SOURCE_NAMES)
    )


def pair_table(images: xr.Dataset, alignment: xr.Dataset, pairs: Iterable[Sequence[int]]) -> pd.DataFrame:
    """Offset, C_ij and the statistics of each pair's difference, before and after the correction."""
    rows = [
        {
            "first": pair[0],
            "second": pair[1],
            "stage": stage,
            "offset_deg": pair_offset(alignment, pair),
            "cij": float(alignment.cij.sel(channel=pair[0], other_channel=pair[1])),
            **statistics(pair_samples(images, pair, stage)),
            "injected_offset_deg": pair_offset(alignment, pair, "injected"),
        }
        for pair in pairs
        for stage in STAGES
    ]
    measures = ["offset_deg", "cij", *statistics(np.empty((2, 0))), "injected_offset_deg"]
    return pd.DataFrame(rows, columns=["first", "second", "stage", *measures])


def with_published_pairs(table: pd.DataFrame) -> pd.DataFrame:
    keys = [(row.first, row.second) if row.stage == "l1b" else (0, 0) for row in table.itertuples()]
    return table.assign(
        published_offset_deg=[published.PAIR_OFFSET_DEG.get(key, np.nan) for key in keys],
        published_spread_k=[published.PAIR_SPREAD_K.get(key, np.nan) for key in keys],
        published_largest_k=[published.PAIR_LARGEST_K.get(key, np.nan) for key in keys],
        stage_name=table.stage.map(STAGE_NAMES),
    )


def channel_table(images: xr.Dataset, alignment: xr.Dataset, pair: Sequence[int]) -> pd.DataFrame:
    """Table 1."""
    centroid, injected = _centroids(alignment, pair), _centroids(alignment, pair, "injected")
    printed = np.array([published.CENTROID_DEG.get(channel, (np.nan, np.nan)) for channel in pair])
    return pd.DataFrame(
        {
            "channel": pair,
            "nedt_290_k": _nedt(images, pair),
            "wavenumber": images.wavenumber.sel(channel=list(pair)).values,
            "track_deg": centroid[:, 1],
            "scan_deg": centroid[:, 0],
            "published_nedt_290_k": [published.NEDT_290_K.get(channel, np.nan) for channel in pair],
            "published_wavenumber": [published.WAVENUMBER.get(channel, np.nan) for channel in pair],
            "published_track_deg": printed[:, 1],
            "published_scan_deg": printed[:, 0],
            "injected_track_deg": injected[:, 1],
            "injected_scan_deg": injected[:, 0],
        }
    )


def gradient_table(samples: Samples, alignment: xr.Dataset, pair: Sequence[int]) -> pd.DataFrame:
    """The scene gradient of each named set of granules, given each granule's `pair_samples`."""
    offset = pair_offset(alignment, pair)
    rows = []
    for name, granules in samples.items():
        found = statistics(np.concatenate([np.empty((2, 0)), *granules], axis=1))
        rows.append(
            {
                "sample": name,
                "granules": len(granules),
                **{key: found[key] for key in ("footprints", "spread_k", "gaussian_k", "noise_k")},
                "gradient_k_per_km": gradient_k_per_km(found["spread_k"], offset),
                "gaussian_gradient_k_per_km": gradient_k_per_km(found["gaussian_k"], offset),
                "noise_free_gradient_k_per_km": gradient_k_per_km(found["scene_k"], offset),
            }
        )
    return pd.DataFrame(rows)


def published_budget() -> dict[str, float]:
    """The paper's chain, from the paper's own inputs."""
    return noise_budget(
        [published.CENTROID_DEG[channel] for channel in published.TABLE_PAIR],
        [published.NEDT_290_K[channel] for channel in published.TABLE_PAIR],
        published.BUDGET["pair_spread_k"],
        published.CENTROID_SPREAD_DEG,
    )


def budget_table(
    images: xr.Dataset, alignment: xr.Dataset, pair: Sequence[int], spreads_k: Mapping[str, float]
) -> pd.DataFrame:
    """The scene-noise budget as printed, from the printed inputs, and for each named spread of the pair."""
    columns = {"published": published.BUDGET, "from_published_inputs": published_budget()}
    centroid_spread = list(centroid_spread_deg(alignment, preflight_source(alignment)))
    for name, spread in spreads_k.items():
        columns[name] = noise_budget(
            _centroids(alignment, pair), _nedt(images, pair), spread, centroid_spread
        )
    return pd.DataFrame(columns).assign(step=pd.Series(STEPS)).rename_axis("quantity").reset_index()


def budget_spreads(gradients: pd.DataFrame) -> dict[str, float]:
    """The spreads of a `gradient_table`, by name. A day has two: the paper's 0.6 K is Gaussian-equivalent."""
    spreads = {}
    for name, plain, gaussian in gradients[["sample", "spread_k", "gaussian_k"]].to_numpy():
        spreads[name] = plain
        if name.startswith("day"):
            spreads[f"{name}, Gaussian-equivalent"] = gaussian
    return spreads


def typical_scatter(samples: Samples) -> dict[str, float]:
    """`statistics` of all the days together; without any, of the granule."""
    days = [granule for name, granules in samples.items() if name.startswith("day") for granule in granules]
    return statistics(np.concatenate(days or next(iter(samples.values())), axis=1))


def named_samples(
    images: xr.Dataset, summaries: Iterable[xr.Dataset], pair: Sequence[int]
) -> dict[str, list[np.ndarray]]:
    """`pair_samples` of the imaged granule, before and after the correction, and of each day's granules."""
    granule = f"granule {images.attrs['granule']}"
    samples = {
        granule: [pair_samples(images, pair)],
        f"{granule}, corrected": [pair_samples(images, pair, "corrected")],
    }
    for summary in summaries:
        day = samples.setdefault(f"day {summary.attrs['granule'].partition('.')[0]}", [])
        if not is_absent(summary):
            day.append(pair_samples(summary, pair).astype(np.float32))
    return samples
