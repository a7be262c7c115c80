"""A version 5 granule rewritten as version 8, with pyhdf and netCDF4 alone, in each possible shape."""

from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pyhdf.VS  # noqa: F401
import xarray as xr
from pyhdf.HDF import HDF
from pyhdf.SD import SD

from tests.simulation.reading import cartesian

PLACE, CUBE = ("atrack", "xtrack"), ("atrack", "xtrack", "wnum")
RADIANCE_UNITS = "mW/(m2 sr cm-1)"
SECONDS = "seconds since 1993-01-01 00:00"
RENAMED = {
    "lat_geoid": ("Latitude", "degrees_north"),
    "lon_geoid": ("Longitude", "degrees_east"),
    "obs_time_tai93": ("Time", SECONDS),
    "sat_zen": ("satzen", "degree"),
    "sat_azi": ("satazi", "degree"),
    "sol_zen": ("solzen", "degree"),
    "sol_azi": ("solazi", "degree"),
    "surf_alt": ("topog", "m"),
    "land_frac": ("landFrac", "1"),
}


def version8_name(path, version="v08_00.G"):
    """For the granule that a version 5 file's name gives."""
    *day, number = map(int, path.name.split(".")[1:5])
    start = datetime(*day) + timedelta(minutes=6 * number - 1)
    return f"AIRS.AQUA.AIRS.{start:%Y%m%dT%H%M}.m06.g{number:03d}.L1B.std.{version}.250124041909.nc"


def _fields(path):
    file = SD(str(path))
    fields, simulated = {name: file.select(name)[:] for name in file.datasets()}, hasattr(file, "SIMULATED")
    file.end()
    hdf = HDF(str(path))
    tables = hdf.vstart()
    for name, kind, ref, *_ in tables.vdatainfo():
        if not kind:
            table = tables.attach(ref)
            fields[name] = np.ravel(table[:])
            table.detach()
    tables.end()
    hdf.close()
    return {
        k: np.where(v == -9999, np.nan, v) if v.dtype.kind == "f" else v for k, v in fields.items()
    }, simulated


def _on_terrain(old, satellite):
    """Where each line of sight meets the terrain."""
    ground = cartesian(old["Latitude"], old["Longitude"])
    towards = satellite[:, None] - ground
    reach = old["topog"] / 1000 / np.cos(np.radians(old["satzen"])) / np.linalg.norm(towards, axis=-1)
    x, y, z = np.moveaxis(ground + reach[..., None] * towards, -1, 0)
    squared = 0.00669437999014 * 6378 / (6378 + old["topog"] / 1000)
    return np.degrees(np.arctan2(z, np.hypot(x, y) * (1 - squared))), np.degrees(np.arctan2(y, x))


def as_version8(path):
    """A Dataset in the likeliest layout, with `rad_qc` for each value."""
    old, simulated = _fields(path)
    channel = (old["ExcludedChans"] > 2) | (old["CalChanSummary"] & 104 > 0)
    rejected = (channel | (old["CalFlag"] & 16 > 0))[:, None] | (old["state"] != 0)[..., None]
    satellite = cartesian(old["sat_lat"], old["sat_lon"], old["satheight"])
    latitude, longitude = _on_terrain(old, satellite)
    variables = {new: (PLACE, old[name], {"units": units}) for new, (name, units) in RENAMED.items()} | {
        "rad": (CUBE, old["radiances"], {"units": RADIANCE_UNITS}),
        "nedn": ("wnum", old["NeN"].astype("f4"), {"units": RADIANCE_UNITS}),
        "rad_qc": (CUBE, np.where(rejected, 2, np.arange(2378) % 2).astype("i1"), {}),
        "instrument_state": (PLACE, old["state"].astype("u1"), {}),
        "scan_mid_time": ("atrack", old["nadirTAI"], {"units": SECONDS}),
        "sat_pos": (("atrack", "spatial"), 1000 * satellite, {"units": "m"}),
        "view_ang": (PLACE, abs(old["scanang"]), {"units": "degree"}),
        "lat": (PLACE, latitude, {"units": "degrees_north", "standard_name": "latitude"}),
        "lon": (PLACE, longitude, {"units": "degrees_east", "standard_name": "longitude"}),
        "wnum": ("wnum", old["nominal_freq"].astype("f4"), {"units": "cm-1"}),
    }
    return xr.Dataset(variables, attrs={"simulated": 1} if simulated else {})


def write_version8(dataset, path, chunk=(1, 45, 600)):
    """NaN becomes netCDF's default fill. `chunk` is None for storage that is not compressed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(dataset.attrs)
        for dim, size in dataset.sizes.items():
            file.createDimension(dim, size)
        for name, variable in dataset.variables.items():
            attributes, storage = dict(variable.attrs), {}
            fill = attributes.pop("_FillValue", netCDF4.default_fillvals[variable.dtype.str[1:]])
            if chunk and variable.ndim == 3:
                lengths = dict(zip(PLACE, chunk, strict=False))
                sizes = [min(size, lengths.get(dim, chunk[2])) for dim, size in variable.sizes.items()]
                storage = {"zlib": True, "complevel": 1, "chunksizes": sizes}
            stated = None if variable.dims == (name,) else fill
            stored = file.createVariable(name, variable.dtype, variable.dims, fill_value=stated, **storage)
            stored.set_auto_maskandscale(False)
            stored.setncatts({"long_name": name} | attributes)
            stored[:] = variable.fillna(fill).values
    return path


def in_units(dataset, **changes):
    """Each change is a variable's factor and its new units."""
    return dataset.assign(
        {
            name: (dataset[name].dims, dataset[name].values * factor, dataset[name].attrs | {"units": units})
            for name, (factor, units) in changes.items()
        }
    )


def _other_units(dataset):
    watts = (1e-3, "W m-2 sr-1 (cm-1)-1")
    return in_units(
        dataset, rad=watts, nedn=watts, wnum=(100, "m-1"), sat_pos=(1e-3, "km"),
        surf_alt=(1e-3, "kilometres"), land_frac=(100, "%"), sol_zen=(np.pi / 180, "radian"),
    )  # fmt: skip


# Each keeps all that version 5 says, but for the A/B detector state.
SHAPES = {
    "likeliest": lambda d: d,
    "sorted channels": lambda d: d.sortby("wnum"),
    "shuffled channels": lambda d: d.isel(wnum=np.random.default_rng(0).permutation(d.sizes["wnum"])),
    "noise for each spectrum": lambda d: d.assign(nedn=d.nedn.broadcast_like(d.rad)),
    "noise for each scan": lambda d: d.assign(nedn=d.nedn.broadcast_like(d.scan_mid_time)),
    "reversed axes": lambda d: d.sortby("wnum", ascending=False).transpose(
        "wnum", "spatial", "xtrack", "atrack"
    ),
    "other dimension names": lambda d: d.rename_dims(wnum="chan", spatial="xyz").transpose(
        "xtrack", "chan", ...
    ),
    "other units": _other_units,
    "positions on the terrain": lambda d: d.drop_vars(["lat_geoid", "lon_geoid"]),
}


def with_quality_by_footprint(dataset):
    return dataset.assign(rad_qc=dataset.rad_qc.min("wnum"))
