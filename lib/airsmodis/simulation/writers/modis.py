"""MODIS Collection 6.1 MYD021KM and MYD03 files: their names and layout."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from airsmodis.instrument.modis import BANDS
from airsmodis.simulation.writers.hdf4 import Field, write_hdf4

FILL_COUNT, SATURATED_COUNT, DEAD_COUNT, LARGEST_COUNT = 65535, 65533, 65531, 32767
UNUSABLE_INDEX, USUAL_INDEX = 15, 2
TIME_FILL = -2e9
# Stored type, fill, scale factor and units.
GEOLOCATION = {
    "Latitude": (np.float32, -999, None, "degrees"),
    "Longitude": (np.float32, -999, None, "degrees"),
    "Height": (np.int16, -32767, None, "meters"),
    "SensorZenith": (np.int16, -32767, 0.01, "degrees"),
    "SensorAzimuth": (np.int16, -32767, 0.01, "degrees"),
    "SolarZenith": (np.int16, -32767, 0.01, "degrees"),
    "Range": (np.uint16, 0, 25.0, "meters"),
}


def _path(folder: Path, product: str, start: datetime) -> Path:
    return folder / f"{product}.A{start:%Y%j.%H%M}.061.{start + timedelta(days=1):%Y%j}120000.hdf"


def _packed(name: str, values: np.ndarray, dimensions: tuple[str, str]) -> Field:
    kind, fill, scale, units = GEOLOCATION[name]
    attributes = {"units": units, "_FillValue": kind(fill)}
    if scale:
        values, attributes["scale_factor"] = np.rint(values / scale), np.float64(scale)
    return Field(np.where(np.isnan(values), fill, values).astype(kind), dimensions, attributes)


def write_geolocation(
    folder: Path, start: datetime, geolocation: Mapping[str, np.ndarray], scan_tai93: np.ndarray
) -> Path:
    """MYD03, from (row, column) arrays in degrees or metres. NaN becomes fill."""
    swath = "MODIS_Swath_Type_GEO"
    dimensions = (f"nscans*10:{swath}", f"mframes:{swath}")
    fields = {name: _packed(name, values, dimensions) for name, values in geolocation.items()}
    times = np.nan_to_num(scan_tai93, nan=TIME_FILL)
    fields["EV start time"] = Field(times, ("nscans",), {"_FillValue": np.float64(TIME_FILL)})
    path = _path(folder, "MYD03", start)
    write_hdf4(path, fields, {"Number of Scans": np.int32(len(times))})
    return path


def write_radiances(
    folder: Path,
    start: datetime,
    counts: np.ndarray,
    scales: np.ndarray,
    offsets: np.ndarray,
    geolocation: Mapping[str, np.ndarray],
) -> Path:
    """MYD021KM's thermal bands, from uint16 counts (band, row, column), with 5 km tie points."""
    swath = "MODIS_SWATH_Type_L1B"
    dimensions = tuple(f"{name}:{swath}" for name in ("Band_1KM_Emissive", "10*nscans", "Max_EV_frames"))
    attributes = {
        "_FillValue": np.uint16(FILL_COUNT),
        "valid_range": np.array([0, LARGEST_COUNT], np.uint16),
        "band_names": ",".join(map(str, BANDS)),
        "radiance_scales": scales.astype(np.float32),
        "radiance_offsets": offsets.astype(np.float32),
        "radiance_units": "Watts/m^2/micrometer/steradian",
    }
    uncertainty = np.where(counts > LARGEST_COUNT, np.uint8(UNUSABLE_INDEX), np.uint8(USUAL_INDEX))
    fields = {
        name: _packed(name, geolocation[name][2::5, 2::5], (f"2*nscans:{swath}", f"1KM_geo_dim:{swath}"))
        for name in ("Latitude", "Longitude")
    }
    fields["EV_1KM_Emissive"] = Field(counts, dimensions, attributes)
    fields["EV_1KM_Emissive_Uncert_Indexes"] = Field(uncertainty, dimensions, {"_FillValue": np.uint8(255)})
    path = _path(folder, "MYD021KM", start)
    write_hdf4(path, fields, {"Number of Scans": np.int32(counts.shape[1] // 10)})
    return path
