"""Average any 1 km MODIS product over the footprints of a collocation."""

from collections.abc import Iterable, Mapping

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from airsmodis.errors import InputError

Images = Iterable[ArrayLike] | Mapping[str, ArrayLike]


def average(collocation: xr.Dataset, images: Images) -> xr.DataArray:
    """The weighted mean (scan, footprint) of an image on MODIS's 1 km grid.

    collocation: made with `pixels=True` or `--pixels`, and whole.
    images: one (row, column) array for each of `collocation.geolocation_file`, with that file's shape:
        a list in that order, or a dictionary by those names.

    NaN and masked pixels are left out, and the other weights are renormalised. Where none is left, the
    mean is NaN. Raises `airsmodis.InputError` if an image is missing, or has the wrong shape.
    """
    counts = _pixel_counts(collocation)
    file, row, column = (collocation[f"pixel_{name}"].values for name in ("file", "row", "column"))
    values = np.empty(file.size)
    for number, image in enumerate(_checked_images(collocation, images)):
        own = file == number
        values[own] = image[row[own], column[own]].astype(np.float64).filled(np.nan)
    valid = ~np.isnan(values)
    footprint = np.repeat(np.arange(counts.size), counts.values.ravel())[valid]
    weight = collocation.pixel_weight.values[valid]
    sums, totals = (np.bincount(footprint, terms, counts.size) for terms in (weight * values[valid], weight))
    mean = sums / np.where(totals > 0, totals, np.nan)
    return xr.DataArray(mean.reshape(counts.shape), counts.coords, counts.dims)


def _pixel_counts(collocation: xr.Dataset) -> xr.DataArray:
    if not isinstance(collocation, xr.Dataset):
        raise InputError(
            f"collocation: a {type(collocation).__name__} was given. Give the Dataset that "
            "`airsmodis.collocate` returns, or open its file with `xarray.open_dataset`."
        )
    if "pixel_count" not in collocation:
        raise InputError("collocation: it lists no pixels. Make it with pixels=True, or --pixels.")
    counts = collocation.pixel_count
    if set(counts.dims) != {"scan", "footprint"} or counts.sum() != collocation.sizes["pixel"]:
        raise InputError(
            "collocation: its footprints no longer match its list of pixels. "
            "Average one whole granule, and select or join afterwards."
        )
    return counts.transpose("scan", "footprint")


def _checked_images(collocation: xr.Dataset, images: Images) -> list[np.ma.MaskedArray]:
    names: list[str] = collocation.geolocation_file.values.tolist()
    if isinstance(images, Mapping):
        given = [images.get(name) for name in names]
    else:
        given = list(images) if isinstance(images, Iterable) and getattr(images, "ndim", 0) != 2 else [images]
    if len(given) > len(names):
        raise InputError(f"images: {len(given)} were given. Give one for each of {', '.join(names)}.")
    shapes = zip(collocation.geolocation_rows.values, collocation.geolocation_columns.values, strict=True)
    checked = []
    for name, (rows, columns), each in zip(names, shapes, given + [None] * len(names), strict=False):
        remedy = f"Give an array of numbers on that file's grid: {rows} rows by {columns} columns."
        if each is None:
            raise InputError(f"{name}: its image is missing. {remedy}")
        image: np.ma.MaskedArray = np.ma.asarray(each)
        if image.dtype.kind not in "biuf":
            raise InputError(f"{name}: its image holds {image.dtype.name}. {remedy}")
        if image.shape != (rows, columns):
            raise InputError(f"{name}: its image has the shape {image.shape}. {remedy}")
        checked.append(image)
    return checked
