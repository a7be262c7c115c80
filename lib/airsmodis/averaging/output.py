"""The collocated granule as a CF dataset."""

import numpy as np
import xarray as xr

from airsmodis.averaging.bands import Bands
from airsmodis.collocation.grids import centre_locations
from airsmodis.collocation.weights import PixelWeights
from airsmodis.correction.estimation.pointing import NOMINAL
from airsmodis.correction.estimation.prior import Prior
from airsmodis.correction.flags import Flag
from airsmodis.correction.options import LEARN
from airsmodis.correction.output import (
    PLACE,
    described,
    footprint_coordinates,
    input_attributes,
    modis_attributes,
    output_attributes,
)
from airsmodis.formats.modis.granule import RADIANCE_UNITS
from airsmodis.instrument.modis import BANDS, l1b_temperature

REASONS = (Flag.BAD_STATE, Flag.NO_GEOLOCATION, Flag.TOO_LITTLE_MODIS, Flag.SCAN_MISMATCH)


def collocated_dataset(
    airs: xr.Dataset, modis: xr.Dataset, grids: xr.Dataset, prior: Prior, flag: np.ndarray
) -> xr.Dataset:
    """All but the bands and the pixels."""
    flag_attributes = {
        "long_name": "0 if collocated in full; else why not",
        "flag_values": np.array([0, *REASONS], dtype=np.uint8),
        "flag_meanings": " ".join(["collocated", *(reason.name.lower() for reason in REASONS)]),
    }
    fitted = {
        f"fitted_{name}": described(
            PLACE, values, f"{name} of the true line of sight, on the ellipsoid", units, standard_name=name
        )
        for name, units, values in zip(
            ("latitude", "longitude"), ("degrees_north", "degrees_east"), centre_locations(grids), strict=True
        )
    }
    return xr.Dataset(
        {
            "collocation_flag": (PLACE, flag, flag_attributes),
            **fitted,
            **{name: grids[name].variable for name in NOMINAL.variables()},
        },
        coords=footprint_coordinates(airs),
        attrs={
            **output_attributes(airs, "MODIS collocated with the footprints of AIRS Level 1B"),
            **grids.attrs,
            **input_attributes(airs, modis_attributes(modis), prior.simulated),
            "psf": "aperture" if prior.name == LEARN else prior.name,
        },
    )


def band_variables(bands: Bands) -> dict[str, xr.Variable]:
    kelvin = np.stack([l1b_temperature(band, bands.radiance[..., n]) for n, band in enumerate(BANDS)], axis=2)
    statistics = {
        "band_radiance": (bands.radiance, "MODIS radiance under the mean PSF", RADIANCE_UNITS),
        "band_bt": (kelvin, "brightness temperature of band_radiance", "K"),
        "band_bt_std": (bands.spread_k, "weighted spread of the pixels' brightness temperatures", "K"),
        "band_coverage": (bands.coverage, "share of the PSF that has valid pixels", "1"),
    }
    return {
        "band": described("band", np.array(BANDS, dtype=np.int32), "MODIS band", "1"),
        **{
            name: described((*PLACE, "band"), values.astype(np.float32), *text)
            for name, (values, *text) in statistics.items()
        },
    }


def pixel_variables(weights: PixelWeights, modis: xr.Dataset) -> dict[str, xr.Variable]:
    """The pixels by their places in the whole MYD03 files, and not in the swath that was read from them."""
    names, shapes, rows = zip(*modis.attrs["parts"], strict=True)
    file = np.repeat(np.arange(len(rows), dtype=np.int16), list(map(len, rows)))
    row_in_file = np.concatenate(rows, dtype=np.int32)
    row, column = np.divmod(weights.index, np.int32(modis.sizes["column"]))
    heights, widths = np.array(shapes, dtype=np.int32).T
    variables = {
        "pixel_count": (PLACE, weights.count, "number of pixels, listed footprint after footprint"),
        "pixel_coverage": (PLACE, weights.coverage.astype(np.float32), "share of the PSF on those pixels"),
        "pixel_file": ("pixel", file[row], "index of the pixel's geolocation_file, from 0"),
        "pixel_row": ("pixel", row_in_file[row], "row in that file, from 0"),
        "pixel_column": ("pixel", column, "column in that file, from 0"),
        "pixel_weight": ("pixel", weights.weight, "weight of the pixel; those of a footprint sum to 1"),
        "geolocation_rows": ("file", heights, "number of rows in the MYD03 file"),
        "geolocation_columns": ("file", widths, "number of columns in the MYD03 file"),
    }
    return {name: described(*parts, "1") for name, parts in variables.items()} | {
        "geolocation_file": xr.Variable("file", np.array(names), {"long_name": "name of the MYD03 file"})
    }
