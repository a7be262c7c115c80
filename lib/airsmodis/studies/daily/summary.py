"""Each granule's sums over its footprints of highest and lowest contrast, and their merger."""

import logging
import re
from collections.abc import Iterable

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import absent, is_absent
from airsmodis.numerics.moments import moments
from airsmodis.studies.common.reconstruction.components import Basis
from airsmodis.studies.daily import latitudes
from airsmodis.studies.nonuniform.versions import (
    VERSIONS,
    Granule,
    channel_coordinates,
    example_spectra,
    marking_erratic,
    radiance_versions,
    train_basis,
)

log = logging.getLogger(__name__)

GROUPS = ("low", "high")
METHODS = ("corrected", "nasa_l1c", "l1c_like", "pc20")
ADDED = (
    "sums",
    "not_positive",
    "footprints",
    "contrast_sum",
    "granules",
    "granules_with",
    "granules_unusable",
    "granules_erratic",
    "kept_sums",
    "usable_sums",
    "products",
    "zone_sums",
    "ideal_sums",
    "scans",
)
EXAMPLE = (
    "temperature",
    "example_not_positive",
    "kept_by_l1c",
    "granule",
    "scan",
    "footprint",
    "contrast",
    "recommended",
)
FOOTNOTES = ("made_with", "training")  # attributes


def extremes(contrast_k: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Indices of the `count` lowest and highest finite contrasts, rising; fewer if the two would overlap."""
    order = np.argsort(contrast_k, kind="stable")[: np.isfinite(contrast_k).sum()]
    count = min(count, len(order) // 2)
    return order[:count], order[len(order) - count :]


def train_and_summarise(
    granule: Granule, spectra: np.ndarray | None, components: int, count: int, outlier_k: float
) -> xr.Dataset:
    """A granule too poor to train on still gives the other methods; one with nothing corrected is absent."""
    if np.isfinite(granule.contrast_k).sum() < len(GROUPS):
        return absent(granule.name, "fewer than two footprints could be corrected")
    try:
        basis = train_basis(granule, spectra, components)
    except InputError as error:
        log.warning("%s Its L1C-like and 20-component statistics are left out.", error)
        basis = None
    return summarise_granule(marking_erratic(granule, basis, outlier_k), basis, count, outlier_k)


def summarise_granule(granule: Granule, basis: Basis | None, count: int, outlier_k: float) -> xr.Dataset:
    """Sums of each method's brightness temperature minus L1B's, and the footprint of highest contrast.

    Glitches are left out. So are pairs with a radiance of zero or less, which are counted.
    `kept_sums` is over the values that L1C did not replace, where it differs by its resampling alone.
    `ideal_sums` is of the simulator's ideal correction.
    The granule must have two corrected footprints or more.
    """
    groups = extremes(granule.contrast_k, count)
    sums, kept_sums, ideal_sums, not_positive = [], [], [], []
    for rows in groups:
        radiance = radiance_versions(granule, rows, basis, outlier_k)
        l1b = np.where(granule.glitches(rows), np.nan, radiance[VERSIONS.index("l1b")])
        methods = radiance[[VERSIONS.index(method) for method in METHODS]]
        change = granule.temperature(methods) - granule.temperature(l1b)
        sums.append(moments(change.swapaxes(0, 1)))
        kept_sums.append(
            moments(np.where(granule.kept_by_l1c(rows), change[METHODS.index("nasa_l1c")], np.nan))
        )
        ideal = granule.temperature(granule.radiance("ideal", rows)) - granule.temperature(l1b)
        ideal_sums.append(moments(ideal))
        not_positive.append((np.minimum(methods, l1b) <= 0).sum(axis=1))
    totals = np.stack(sums, axis=1)
    summary = xr.Dataset(
        {
            "sums": (("moment", "group", "treatment", "channel"), totals),
            "not_positive": (("group", "treatment", "channel"), np.stack(not_positive).astype(np.int32)),
            "footprints": ("group", [len(rows) for rows in groups]),
            "contrast_sum": ("group", [granule.contrast_k[rows].sum(dtype=np.float64) for rows in groups]),
            "granules": 1,
            "granules_unusable": ("channel", (~granule.usable).astype(np.int32)),
            "granules_erratic": (
                "channel",
                (granule.erratic & np.ones_like(granule.usable)).astype(np.int32),
            ),
            "kept_sums": (("moment", "group", "channel"), np.stack(kept_sums, axis=1) * granule.usable),
            "ideal_sums": (("moment", "group", "channel"), np.stack(ideal_sums, axis=1) * granule.usable),
            "zone_sums": (latitudes.DIMENSIONS, latitudes.zone_sums(granule, groups[1], basis, outlier_k)),
            "scans": granule.shape[0],
            "granules_with": ("treatment", totals[0].any(axis=(0, 2)).astype(int)),
        },
        coords={
            "moment": ["count", "sum", "sum_of_squares"],
            "group": list(GROUPS),
            "treatment": list(METHODS),
            **channel_coordinates(granule),
        },
    )
    return summary.assign(example_spectra(granule, groups[1][-1], basis, outlier_k).data_vars)


def usable_channels(summary: xr.Dataset) -> xr.DataArray:
    """Those that are usable in most of the granules."""
    return 2 * summary["granules_unusable"] < summary["granules"]


def completed(summary: xr.Dataset) -> xr.Dataset:
    """With the totals that a granule's own summary implies, and those that earlier releases did not write.

    `usable_sums` leaves a channel out of the granules in which it is not usable. `products` holds the number
    of granules, and their sums of n², nS and S², where S adds a granule's n differences: the standard error
    follows from them. A merged summary without them counts as one granule.
    """
    no_sums = 0 * summary["sums"].isel(treatment=0, drop=True)
    zones = (3, len(latitudes.ZONES), len(latitudes.QUANTITIES), summary.sizes["channel"])
    nothing = {
        "kept_sums": no_sums,
        "ideal_sums": no_sums,
        "granules_erratic": 0 * summary["granules_unusable"],
        "zone_sums": (latitudes.DIMENSIONS, np.zeros(zones)),
        "scans": np.nan,
    }
    summary = summary.assign({name: zeros for name, zeros in nothing.items() if name not in summary})
    if "products" in summary:
        return summary
    sums = summary["sums"] * usable_channels(summary)
    count, total, _ = sums.values
    products = (("product", *sums.dims[1:]), np.stack([count > 0, count**2, count * total, total**2]))
    return summary.assign(usable_sums=sums, products=products)


def merge(summaries: Iterable[xr.Dataset]) -> xr.Dataset:
    """Add summaries, holding one at a time. The result is a summary too, so it merges further.

    It keeps the example footprint of highest contrast, with its wavenumbers, and counts missing granules.
    """
    totals: dict[str, np.ndarray] = {}
    best: xr.Dataset | None = None
    missing, reason = 0, "none was listed"
    sentences: dict[str, dict[str, None]] = {name: {} for name in FOOTNOTES}
    for summary in summaries:
        if is_absent(summary):
            missing, reason = missing + 1, f"{summary.attrs['granule']}: {summary.attrs['missing']}"
            continue
        missing += int(summary.attrs.get("missing_granules", 0))
        summary = completed(summary)
        for name, seen in sentences.items():
            seen |= dict.fromkeys(re.split(r"(?<=\.) ", summary.attrs.get(name, "")))
        totals = {name: totals.get(name, 0) + summary[name].values for name in ADDED}
        if best is None or float(summary["contrast"]) > float(best["contrast"]):
            best = summary
    if best is None:
        raise InputError(
            f"daily.day: no granule can be used ({reason}). Check the date and the data folders."
        )
    merged = best.assign({name: (best[name].dims, total) for name, total in totals.items()})
    merged.attrs = {"missing_granules": missing} | {
        name: " ".join(seen).strip() for name, seen in sentences.items()
    }
    return merged
