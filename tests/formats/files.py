"""Small HDF4 files in NASA's layouts, written with pyhdf alone."""

from datetime import datetime

import netCDF4
import numpy as np
import pyhdf.VS  # noqa: F401
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC

from airsmodis.formats.names import ModisPair
from airsmodis.instrument.airs import nominal_wavenumbers
from airsmodis.simulation.writers.hdf4 import set_chunks

TYPES = {
    "i1": HC.INT8,
    "u1": HC.UINT8,
    "i2": HC.INT16,
    "u2": HC.UINT16,
    "i4": HC.INT32,
    "f4": HC.FLOAT32,
    "f8": HC.FLOAT64,
}
AIRS_NAME = "AIRS.2014.05.01.125.L1B.AIRS_Rad.v5.0.22.0.G14121000000.hdf"
# 2014-05-01 12:30:00 UTC, with the eight leap seconds since 1993.
HALF_PAST = (datetime(2014, 5, 1, 12, 30) - datetime(1993, 1, 1)).total_seconds() + 8
WAVENUMBERS = nominal_wavenumbers()
BAND_NAMES = "20,21,22,23,24,25,27,28,29,30,31,32,33,34,35,36"
SCALES = np.linspace(1e-4, 7e-4, 16, dtype="f4")
OFFSETS = np.linspace(1000, 2700, 16, dtype="f4")


def write_hdf4(path, sds, vdata=(), attributes=(), eos=(), compress=True, chunk=None):
    """An SDS is an array or (array, attributes); a tuple in place of the array declares a shape alone.

    The last of the three lengths of `chunk` apply to the axes of each image and cube.
    """
    file = SD(str(path), SDC.WRITE | SDC.CREATE | SDC.TRUNC)
    for name, entry in sds.items():
        values, own = entry if isinstance(entry, tuple) else (entry, {})
        if isinstance(values, tuple):
            file.create(name, SDC.FLOAT32, values).endaccess()
            continue
        field = file.create(name, TYPES[values.dtype.str[1:]], values.shape)
        if chunk and values.ndim > 1:
            set_chunks(field, tuple(map(min, chunk[-values.ndim :], values.shape)), 1)
        elif compress:
            field.setcompress(SDC.COMP_DEFLATE, 1)
        field[:] = values
        for key, value in own.items():
            if isinstance(value, np.ndarray):
                field.attr(key).set(TYPES[value.dtype.str[1:]], value.tolist())
            else:
                setattr(field, key, value) if key != "_FillValue" else field.setfillvalue(value)
        field.endaccess()
    for key, value in dict(attributes).items():
        setattr(file, key, value)
    file.end()
    file = HDF(str(path), HC.WRITE)
    tables = file.vstart()
    for name, values in dict(vdata).items():
        table = tables.create(name, [(name, TYPES[values.dtype.str[1:]], values[0].size)])
        table.write([[value] for value in values.tolist()])
        table.detach()
    for name, value in dict(eos).items():
        kind = (HC.CHAR8, len(value) + 1) if isinstance(value, str) else (HC.FLOAT64, 1)
        table = tables.create(name, [("AttrValues", *kind)])
        table._class = "Attr0.0"
        table.write([[value]])
        table.detach()
    tables.end()
    file.close()
    return path


def airs_fields(scans=2, channels=2378):
    """The SDS and the Vdata of a granule that starts 20 s before 12:30."""
    scan, footprint = np.mgrid[:scans, :90]
    sds = {
        "radiances": (scan[..., None] * 100 + footprint[..., None] + np.arange(channels) % 64 / 64).astype(
            "f4"
        ),
        "Latitude": 0.16 * scan,
        "Longitude": 0.2 * footprint,
        "Time": HALF_PAST - 20 + scan * 8 / 3 + footprint * 0.0224,
        "scanang": ((footprint - 44.5) * 1.101).astype("f4"),
        "state": np.zeros((scans, 90), "i4"),
        "CalFlag": np.zeros((scans, channels), "u1"),
    }
    vdata = {
        "nominal_freq": np.resize(WAVENUMBERS, channels).astype("f4"),
        "NeN": np.full(channels, 0.25, "f4"),
        "ExcludedChans": np.zeros(channels, "u1"),
        "CalChanSummary": np.zeros(channels, "u1"),
        "satheight": np.full(scans, 712, "f4"),
    }
    return sds, vdata


def modis_fields(minute=30, scans=3, columns=24, first_s=0.0):
    """The SDS of a MYD021KM and of its MYD03, from `first_s` seconds after 12:`minute`."""
    row, column = np.mgrid[: 10 * scans, :columns]
    latitude = (minute + first_s / 60 + row * 0.009).astype("f4")
    longitude = (20 - column * 0.012).astype("f4")
    counts = (3000 + 1000 * np.arange(16)[:, None, None] + 30 * row + column + minute).astype("u2")
    calibration = {"band_names": BAND_NAMES, "radiance_scales": SCALES, "radiance_offsets": OFFSETS}
    radiance = {
        "EV_1KM_Emissive": (counts, calibration),
        "EV_1KM_Emissive_Uncert_Indexes": np.full(counts.shape, 2, "u1"),
        "Latitude": latitude[2::5, 2::5].copy(),
        "Longitude": longitude[2::5, 2::5].copy(),
    }
    geolocation = {
        "Latitude": latitude,
        "Longitude": longitude,
        "Height": (row + column).astype("i2"),
        "Range": (np.full(row.shape, 40000, "u2"), {"scale_factor": 25.0}),
        "SensorZenith": (np.full(row.shape, 1234, "i2"), {"scale_factor": 0.01}),
        "EV start time": HALF_PAST + 60 * (minute - 30) + first_s + 1.4772 * np.arange(scans),
    }
    return radiance, geolocation


def write_pair(folder, minute=30, fields=None, name="MYD{}.A2014121.12{}.061.2018052000000.hdf", **options):
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / name.format(product, minute) for product in ("021KM", "03")]
    fields = fields or modis_fields(minute)
    return ModisPair(*(write_hdf4(path, sds, **options) for path, sds in zip(paths, fields, strict=True)))


def as_collection_7(source, folder, **storage):
    """A copy of a 6.1 file in the layout of Collection 7, written by netCDF4."""
    product = source.name.split(".")[0]
    swath = {"MYD021KM": "MODIS_SWATH_Type_L1B", "MYD03": "MODIS_Swath_Type_GEO"}[product]
    folder.mkdir(exist_ok=True)
    path = folder / source.with_suffix(".nc").name.replace(".061.", ".007.")
    old = SD(str(source))
    with netCDF4.Dataset(path, "w") as new:
        for name in old.datasets():
            values, attributes = old.select(name).get(), old.select(name).attributes()
            kind = "Geolocation" if name in ("Latitude", "Longitude") else "Data"
            group = new if values.ndim == 1 else new.createGroup(f"/HDFEOS/SWATHS/{swath}/{kind} Fields")
            axes = [group.createDimension(f"{name}_{axis}", n).name for axis, n in enumerate(values.shape)]
            chunk = np.minimum((3, 16, 500)[-values.ndim :], values.shape) if storage else None
            fill = attributes.pop("_FillValue", None)
            field = group.createVariable(
                name, values.dtype, axes, fill_value=fill, chunksizes=chunk, **storage
            )
            field[:] = values
            field.setncatts(attributes)
    old.end()
    return path


def inventory(**values):
    """NASA's inventory metadata, as a global attribute."""
    entry = '  OBJECT = {0}\n    NUM_VAL = 1\n    VALUE = "{1}"\n  END_OBJECT = {0}\n'
    return {"CoreMetadata.0": "".join(entry.format(*item) for item in values.items())}
