"""The attributes by which data catalogues find a file: the Attribute Convention for Data Discovery, 1.3.

They follow from the contents alone. There is no date of creation, so that a rerun gives the same bytes, and
no creator or licence, which are the user's to add.
"""

from typing import Any

import numpy as np
import xarray as xr

from airsmodis import __version__

ACDD = "ACDD-1.3"
ROUND_THE_POLE_DEG = 10.0  # longitudes with no gap wider than this are taken to cover the whole circle
_INSTRUMENTS = {
    "platform": "Aqua",
    "instrument": "AIRS, MODIS",
    "keywords": "EARTH SCIENCE > SPECTRAL/ENGINEERING > INFRARED WAVELENGTHS > INFRARED RADIANCE",
    "keywords_vocabulary": "GCMD Science Keywords",
}


def with_discovery_attributes(dataset: xr.Dataset) -> xr.Dataset:
    """`dataset` has CF's attributes `Conventions` and `title`."""
    about = dataset.attrs
    conventions = dict.fromkeys([*about["Conventions"].split(", "), ACDD])
    summary = f"{about['title']}. Made by airsmodis" + (
        f" from AIRS granule {about['granule']}." if "granule" in about else "."
    )
    if about.get("simulated"):
        summary = f"SIMULATED. {summary}"
    attributes = {"summary": summary, "product_version": __version__, **_INSTRUMENTS}
    if {"latitude", "longitude"} <= set(dataset.variables):
        attributes |= _place(dataset["latitude"].values, dataset["longitude"].values)
    if "time" in dataset.variables:
        attributes |= _period(dataset["time"].values)
    dataset = dataset.assign_attrs(attributes, Conventions=", ".join(conventions))
    for name, variable in dataset.variables.items():
        defaults = {"long_name": name, "coverage_content_type": _content(str(name), name in dataset.coords)}
        variable.attrs = defaults | variable.attrs
    return dataset


def _content(name: str, is_coordinate: bool) -> str:
    """ISO 19115-1's kinds of variable."""
    if is_coordinate:
        return "coordinate"
    if name.endswith(("_flag", "_quality", "_uncertainty", "_coverage")) or name == "nen":
        return "qualityInformation"
    return "physicalMeasurement" if name.endswith(("radiance", "_bt")) else "auxiliaryInformation"


def _place(latitude: np.ndarray, longitude: np.ndarray) -> dict[str, Any]:
    """Across the date line, the least longitude is greater than the greatest, as ACDD asks."""
    known = np.isfinite(latitude + longitude)
    if not known.any():
        return {}
    east = np.sort(np.where(longitude > 180, longitude - 360, longitude)[known])
    gaps = np.diff(east, prepend=east[-1] - 360)
    after_gap = int(gaps.argmax())
    ends = (east[after_gap], east[after_gap - 1]) if gaps[after_gap] > ROUND_THE_POLE_DEG else (-180, 180)
    return {
        "geospatial_lat_min": float(latitude[known].min()),
        "geospatial_lat_max": float(latitude[known].max()),
        "geospatial_lat_units": "degrees_north",
        "geospatial_lon_min": float(ends[0]),
        "geospatial_lon_max": float(ends[1]),
        "geospatial_lon_units": "degrees_east",
    }


def _period(time: np.ndarray) -> dict[str, Any]:
    known = time[~np.isnat(time)].astype("datetime64[ms]")
    if not known.size:
        return {}
    return {
        "time_coverage_start": f"{known.min()}Z",
        "time_coverage_end": f"{known.max()}Z",
        "time_coverage_duration": f"PT{np.ptp(known) / np.timedelta64(1, 's'):.3f}S",
    }
