"""MYD021KM and MYD03 files of Collections 6.1 and 7: their names and layout."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from airsmodis.formats.atomic import atomic_path
from airsmodis.instrument.modis import BANDS, ROWS_PER_SCAN, SCAN_S
from airsmodis.simulation.writers.hdf4 import MARK, Field, write_hdf4

FILL_COUNT, SATURATED_COUNT, DEAD_COUNT, LARGEST_COUNT = 65535, 65533, 65531, 32767
DEFLATE_LEVEL = 4
LAST_INDEX = 15
# Round figures: each band's specified uncertainty in percent, and the index's steps for a factor of e.
SPECIFIED_PERCENT = np.array([2.5 if band == 21 else 0.5 for band in BANDS], np.float32)
INDEX_SCALING = np.array([4 if band == 21 else 5 for band in BANDS], np.float32)
TIME_FILL = -2e9
_COLLECTIONS = {"6.1": ("061", "hdf"), "7": ("007", "nc")}
_SWATHS = {"MYD021KM": "MODIS_SWATH_Type_L1B", "MYD03": "MODIS_Swath_Type_GEO"}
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


def uncertainty_index(counts: np.ndarray, offsets: np.ndarray, noise_counts: np.ndarray) -> np.ndarray:
    """NASA's rule: scaling x ln(percent uncertainty / specified), cut to a whole number from 0 to 15.

    A failure code, or a radiance that is not positive, gets 15. So does a sound pixel that is dim against
    the noise. The uncertainty here is the noise and the specified uncertainty, in quadrature.
    """
    index = np.empty(counts.shape, np.uint8)
    for band, image in enumerate(counts):
        signal = np.maximum(np.arange(FILL_COUNT + 1) - offsets[band], 1e-9)
        excess = np.hypot(1, 100 * noise_counts[band] / signal / SPECIFIED_PERCENT[band])
        by_count = np.minimum(INDEX_SCALING[band] * np.log(excess), LAST_INDEX).astype(np.uint8)
        by_count[LARGEST_COUNT + 1 :] = by_count[signal < 1e-6] = LAST_INDEX
        index[band] = by_count[image]
    return index


def _by_scan(field: Field) -> Field:
    """In NASA's chunks: one scan of one band."""
    *bands, _, columns = field.values.shape
    return field._replace(chunk=(*[1] * len(bands), ROWS_PER_SCAN, columns), level=DEFLATE_LEVEL)


def _write(
    folder: Path, product: str, start: datetime, collection: str, fields: Mapping[str, Field], scans: int
) -> Path:
    version, suffix = _COLLECTIONS[collection]
    produced = start + timedelta(days=1)
    path = folder / f"{product}.A{start:%Y%j.%H%M}.{version}.{produced:%Y%j}120000.{suffix}"
    attributes = {"Number of Scans": np.int32(scans)}
    if suffix == "hdf":
        write_hdf4(path, fields, attributes)
        return path

    import h5py

    with atomic_path(path) as partial, h5py.File(partial, "w") as file:
        file.attrs.update(attributes, simulated=1, data_origin=MARK)
        file.attrs.update(RangeBeginningDate=f"{start:%Y-%m-%d}", RangeBeginningTime=f"{start:%H:%M:%S.%f}")
        for name, field in fields.items():
            kind = "Geolocation" if name in ("Latitude", "Longitude") else "Data"
            group = "" if field.values.ndim == 1 else f"/HDFEOS/SWATHS/{_SWATHS[product]}/{kind} Fields"
            file.create_dataset(
                f"{group}/{name}",
                data=field.values,
                chunks=field.chunk or field.values.shape,
                compression=field.level,
                fillvalue=field.attributes["_FillValue"],
            ).attrs.update(field.attributes)
    return path


def _packed(name: str, values: np.ndarray, dimensions: tuple[str, str]) -> Field:
    kind, fill, scale, units = GEOLOCATION[name]
    attributes = {"units": units, "_FillValue": kind(fill)}
    if scale:
        values, attributes["scale_factor"] = np.rint(values / scale), np.float64(scale)
    return Field(np.where(np.isnan(values), fill, values).astype(kind), dimensions, attributes)


def write_geolocation(
    folder: Path,
    start: datetime,
    geolocation: Mapping[str, np.ndarray],
    scan_tai93: np.ndarray,
    collection: str = "6.1",
) -> Path:
    """MYD03, from (row, column) arrays in degrees or metres. NaN becomes fill."""
    swath = _SWATHS["MYD03"]
    dimensions = (f"nscans*10:{swath}", f"mframes:{swath}")
    fields = {name: _by_scan(_packed(name, values, dimensions)) for name, values in geolocation.items()}
    times = np.nan_to_num(scan_tai93, nan=TIME_FILL)
    fields["EV start time"] = Field(times, ("nscans",), {"_FillValue": np.float64(TIME_FILL)})
    sides = np.where(np.isnan(scan_tai93), FILL_COUNT, np.rint(scan_tai93 / SCAN_S) % 2).astype(np.uint16)
    fields["Mirror side"] = Field(sides, ("nscans",), {"_FillValue": np.uint16(FILL_COUNT)})
    return _write(folder, "MYD03", start, collection, fields, len(times))


def write_radiances(
    folder: Path,
    start: datetime,
    counts: np.ndarray,
    scales: np.ndarray,
    offsets: np.ndarray,
    geolocation: Mapping[str, np.ndarray],
    noise: np.ndarray | float = 0.0,
    collection: str = "6.1",
) -> Path:
    """MYD021KM's thermal bands, from uint16 counts (band, row, column), with 5 km tie points.

    `noise` is each band's, in radiance units. It sets the uncertainty index.
    """
    swath = _SWATHS["MYD021KM"]
    dimensions = tuple(f"{name}:{swath}" for name in ("Band_1KM_Emissive", "10*nscans", "Max_EV_frames"))
    attributes = {
        "_FillValue": np.uint16(FILL_COUNT),
        "valid_range": np.array([0, LARGEST_COUNT], np.uint16),
        "band_names": ",".join(map(str, BANDS)),
        "radiance_scales": scales.astype(np.float32),
        "radiance_offsets": offsets.astype(np.float32),
        "radiance_units": "Watts/m^2/micrometer/steradian",
    }
    uncertainty = uncertainty_index(counts, offsets, noise / scales)
    index_attributes = {
        "_FillValue": np.uint8(255),
        "specified_uncertainty": SPECIFIED_PERCENT,
        "scaling_factor": INDEX_SCALING,
    }
    fields = {
        name: _packed(name, geolocation[name][2::5, 2::5], (f"2*nscans:{swath}", f"1KM_geo_dim:{swath}"))
        for name in ("Latitude", "Longitude")
    }
    fields["EV_1KM_Emissive"] = _by_scan(Field(counts, dimensions, attributes))
    fields["EV_1KM_Emissive_Uncert_Indexes"] = _by_scan(Field(uncertainty, dimensions, index_attributes))
    return _write(folder, "MYD021KM", start, collection, fields, counts.shape[1] // ROWS_PER_SCAN)
