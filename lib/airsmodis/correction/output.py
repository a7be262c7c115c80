"""The corrected granule as a CF dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from airsmodis import __version__
from airsmodis.correction.flags import Flag
from airsmodis.correction.scene_statistics import SceneStatistics
from airsmodis.formats.airs.l1b import RADIANCE_UNITS
from airsmodis.formats.products.netcdf import FORMAT_VERSION, SIMULATED_NOTE
from airsmodis.instrument.modis import CENTRE_WAVENUMBER, WINDOW_BAND, band_temperature
from airsmodis.instrument.planck import per_micron_to_per_wavenumber
from airsmodis.instrument.timing import EPOCH, utc_seconds

PLACE = ("scan", "footprint")
SPECTRA = (*PLACE, "channel")
# Bits of channel_quality beyond those of the L1B reader.
CHANNEL_FLAGS = {"not_modelled": 32, "l2_ignore": 64, "no_psf": 128}


def described(dims: Any, values: np.ndarray, long_name: str, units: str, **more: Any) -> xr.Variable:
    return xr.Variable(dims, values, {"long_name": long_name, "units": units, **more})


def output_attributes(airs: xr.Dataset, title: str) -> dict[str, object]:
    """Those that a corrected and a collocated granule share."""
    return {
        "Conventions": "CF-1.10",
        "title": title,
        "source": f"airsmodis {__version__}",
        "format_version": FORMAT_VERSION,
        "airs_file": airs.attrs["file_name"],
        "airs_version": airs.attrs["airs_version"],
    }


def input_attributes(
    airs: xr.Dataset, of_modis: Mapping[str, Any], psf_is_simulated: bool
) -> dict[str, object]:
    """The granule and the MODIS files that a result is from, and whether any input is simulated."""
    simulated = airs.attrs["simulated"] or of_modis["simulated"] or psf_is_simulated
    return {
        "granule": airs.attrs["granule"],
        "modis_files": of_modis["modis_files"],
        "modis_collection": of_modis["modis_collection"],
        "simulated": int(simulated),
    } | ({"data_origin": SIMULATED_NOTE} if simulated else {})


def modis_attributes(modis: xr.Dataset) -> dict[str, Any]:
    """What `input_attributes` needs of a swath from `read_modis`."""
    return {
        "modis_files": modis.attrs["file_names"],
        "modis_collection": modis.attrs["collection"],
        "simulated": modis.attrs["simulated"],
    }


def footprint_coordinates(airs: xr.Dataset) -> dict[str, xr.Variable]:
    """L1B's positions, and its times in UTC."""
    microseconds = np.round(utc_seconds(airs.tai93.values) * 1e6).astype("timedelta64[us]")
    time = xr.Variable(PLACE, np.datetime64(EPOCH) + microseconds, {"standard_name": "time"})
    time.encoding = {"units": f"seconds since {EPOCH:%Y-%m-%d}", "calendar": "standard", "dtype": "float64"}
    return {
        name: described(PLACE, airs[name].values, name, units, standard_name=name)
        for name, units in (("latitude", "degrees_north"), ("longitude", "degrees_east"))
    } | {"time": time}


def corrected_dataset(
    airs: xr.Dataset, radiance: np.ndarray, flag: np.ndarray, statistics: SceneStatistics
) -> xr.Dataset:
    band = f"MODIS band {WINDOW_BAND}"
    modis_radiance = per_micron_to_per_wavenumber(CENTRE_WAVENUMBER[WINDOW_BAND], statistics.radiance)
    modis = {
        "modis_radiance": (modis_radiance, f"{band} under the mean PSF", RADIANCE_UNITS),
        "modis_bt": (band_temperature(WINDOW_BAND, statistics.radiance), f"{band} under the mean PSF", "K"),
        "modis_bt_std": (statistics.spread_k, f"spread of {band} under the mean PSF", "K"),
        "modis_disc_bt": (
            band_temperature(WINDOW_BAND, statistics.disc_radiance), f"{band} under a 1.1 degree disc", "K",
        ),
    }  # fmt: skip
    flag_attributes = {
        "long_name": "0 if corrected; else why the radiance is L1B's, unchanged",
        "flag_values": np.array(list(Flag), dtype=np.uint8),
        "flag_meanings": " ".join(reason.name.lower() for reason in Flag),
    }
    return xr.Dataset(
        {
            "radiance": described(
                SPECTRA,
                radiance,
                "spatially corrected AIRS radiance",
                RADIANCE_UNITS,
                standard_name="toa_outgoing_radiance_per_unit_wavenumber",
            ),
            "correction_flag": (PLACE, flag, flag_attributes),
            "nen": described("channel", airs.nen.values, "L1B's noise-equivalent radiance", RADIANCE_UNITS),
            **{
                name: described(PLACE, values.astype(np.float32), *text)
                for name, (values, *text) in modis.items()
            },
        },
        coords={
            "channel": described("channel", airs.channel.values.astype(np.int32), "L1B channel, from 1", "1"),
            "wavenumber": described("channel", airs.wavenumber.values, "nominal channel centre", "cm-1"),
            **footprint_coordinates(airs),
        },
        attrs=output_attributes(airs, "AIRS Level 1B radiances, corrected for scene contrast with MODIS"),
    )


def channel_quality(airs: xr.Dataset, **reasons: np.ndarray | None) -> xr.Variable:
    """The reader's flags, and for each name in CHANNEL_FLAGS a mask (channel,) or (scan, channel)."""
    quality = airs.channel_quality.variable.copy()
    for name, channels in reasons.items():
        if channels is not None:
            quality.values |= channels * np.uint8(CHANNEL_FLAGS[name])
    masks = np.append(quality.attrs["flag_masks"], list(CHANNEL_FLAGS.values()))
    quality.attrs["flag_masks"] = masks.astype(np.uint8)
    quality.attrs["flag_meanings"] += " " + " ".join(CHANNEL_FLAGS)
    return quality


def centroid_variables(
    centroid_deg: np.ndarray, uncertainty_deg: np.ndarray | None, table: xr.Dataset | None
) -> dict[str, xr.Variable]:
    variables = {}
    for index, (axis, letter) in enumerate((("scan", "x"), ("track", "y"))):
        name = f"centroid of the tophat along {axis}"
        variables[f"centroid_{axis}"] = described("channel", centroid_deg[:, index], name, "degree")
        if uncertainty_deg is not None:
            variables[f"centroid_{axis}_uncertainty"] = described(
                "channel", uncertainty_deg[:, index], f"standard uncertainty of the {name}", "degree"
            )
        if table is not None:
            variables[f"table_centroid_{axis}"] = described(
                "channel", table[f"centroid_{letter}"].values, f"the channel properties' {letter}", "degree"
            )
    return variables


def in_file_order(corrected: xr.Dataset, airs: xr.Dataset) -> xr.Dataset:
    """Only the channels that the input file holds, in its order."""
    column = airs.file_column.values
    if np.array_equal(column, np.arange(len(column))):
        return corrected
    return corrected.isel(channel=np.argsort(column)[(column < 0).sum() :])
