"""`airsmodis.average`, on a collocation small enough to work out by hand."""

import numpy as np
import pytest
import xarray as xr

import airsmodis

COLLOCATION = xr.Dataset(
    {
        "pixel_count": (("scan", "footprint"), [[2, 0], [3, 1]]),
        "pixel_file": ("pixel", [0, 0, 0, 1, 1, 1]),
        "pixel_row": ("pixel", [0, 1, 1, 0, 0, 0]),
        "pixel_column": ("pixel", [0, 2, 2, 0, 1, 1]),
        "pixel_weight": ("pixel", [0.25, 0.75, 0.5, 0.25, 0.25, 1]),
        "geolocation_file": ("file", ["MYD03.first", "MYD03.second"]),
        "geolocation_rows": ("file", [2, 1]),
        "geolocation_columns": ("file", [3, 2]),
    }
)
FIRST, SECOND = np.array([[4, 0, 0], [0, 0, 8]], "u1"), np.array([[20, np.nan]])


@pytest.mark.parametrize(
    "images",
    [
        [FIRST, SECOND],
        {"MYD03.second": xr.DataArray(SECOND), "MYD03.first": FIRST.tolist(), "MYD03.other": FIRST},
        (FIRST, np.ma.masked_equal([[20, -999]], -999)),
    ],
    ids=["list", "by name", "masked"],
)
def test_the_weighted_mean_ignores_nan(images):
    for collocation in (COLLOCATION, COLLOCATION.transpose("footprint", ...)):
        np.testing.assert_allclose(airsmodis.average(collocation, images), [[7, np.nan], [12, np.nan]])


@pytest.mark.parametrize(
    ("collocation", "images", "message"),
    [
        (COLLOCATION, [FIRST], "MYD03.second: its image is missing.* 1 rows by 2 columns"),
        (COLLOCATION, FIRST, "MYD03.second: its image is missing"),
        (COLLOCATION, None, "MYD03.first: its image is missing"),
        (COLLOCATION, {"MYD03.second": SECOND}, "MYD03.first: its image is missing"),
        (COLLOCATION, [FIRST.T, SECOND], r"MYD03.first: its image has the shape \(3, 2\)"),
        (COLLOCATION, [FIRST, SECOND[None]], "MYD03.second: its image has the shape"),
        (COLLOCATION, [FIRST, "mask.hdf"], "MYD03.second: its image holds str"),
        (
            COLLOCATION,
            [FIRST, SECOND, SECOND],
            "3 were given. Give one for each of MYD03.first, MYD03.second",
        ),
        (COLLOCATION.drop_vars("pixel_count"), [FIRST, SECOND], "pixels=True"),
        (COLLOCATION.isel(scan=[1]), [FIRST, SECOND], "no longer match"),
        ("out.nc", [FIRST, SECOND], "open its file"),
    ],
)
def test_bad_input_is_named(collocation, images, message):
    with pytest.raises(airsmodis.InputError, match=message):
        airsmodis.average(collocation, images)
