"""AIRS L1B v5 and L1C v6.7 files: their names and layout."""

from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from airsmodis.simulation.writers.hdf4 import Field, write_hdf4

FILL = -9999
CHUNK_FOOTPRINTS = 4  # as in NASA's calibration subsets; that Level 1B has the same is unverified
_VERSIONS = {"L1B": "v5.0.22.0", "L1C": "v6.7.2.0"}
_DOUBLE = {"Latitude", "Longitude", "Time", "nadirTAI", "sat_lat", "sat_lon"}
_DIMENSIONS = {
    "CalFlag": ("GeoTrack", "Channel"),
    "input_space_counts.mean": ("SpaceXTrack", "Channel"),
    "input_space_counts.dev": ("SpaceXTrack", "Channel"),
}


def _stored(name: str, values: np.ndarray) -> np.ndarray:
    if values.dtype.kind != "f":
        return values
    return np.where(np.isnan(values), FILL, values).astype("f8" if name in _DOUBLE else "f4", copy=False)


def write_airs(
    folder: Path,
    level: str,
    day: date,
    number: int,
    arrays: Mapping[str, np.ndarray],
    attributes: Mapping[str, Any],
) -> Path:
    """Write `arrays`, by their names in the file: Vdata if one-dimensional, else SDS. NaN becomes fill."""
    produced = day + timedelta(days=1)
    path = (
        folder
        / f"AIRS.{day:%Y.%m.%d}.{number:03d}.{level}.AIRS_Rad.{_VERSIONS[level]}.G{produced:%y%j}120000.hdf"
    )
    fields, tables = {}, {}
    for name, values in arrays.items():
        values = _stored(name, values)
        if values.ndim == 1:
            tables[name] = values
            continue
        dimensions = _DIMENSIONS.get(name, ("GeoTrack", "GeoXTrack", "Channel")[: values.ndim])
        fill = {} if values.itemsize == 1 else {"_FillValue": values.dtype.type(FILL)}
        chunk = (1, CHUNK_FOOTPRINTS, values.shape[2]) if values.ndim == 3 else None
        fields[name] = Field(
            values, tuple(f"{each}:{level}_AIRS_Science" for each in dimensions), fill, chunk
        )
    write_hdf4(path, fields, tables=tables, swath_attributes=attributes)
    return path
