"""Look at simulated files by the simplest means, with none of the library's geometry."""

import numpy as np
from pyhdf.SD import SD

from airsmodis.formats.modis.granule import read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.instrument.modis import band_temperature


def modis_of(files, bands=None):
    return read_modis([ModisPair(*files.modis[i : i + 2]) for i in range(0, len(files.modis), 2)], bands)


def kelvin_of(files, band):
    return band_temperature(band, modis_of(files, [band]).radiance.values[0])


def stored(path, name):
    file = SD(str(path))
    try:
        return file.select(name)[:]
    finally:
        file.end()


def cartesian(latitude, longitude, height_km=0.0):
    """Earth-fixed km on WGS 84, (..., 3)."""
    phi, lam = np.radians(np.asarray(latitude, float)), np.radians(np.asarray(longitude, float))
    e2 = 0.00669437999014
    n = 6378.137 / np.sqrt(1 - e2 * np.sin(phi) ** 2)
    across = (n + height_km) * np.cos(phi)
    return np.stack(
        [across * np.cos(lam), across * np.sin(lam), (n * (1 - e2) + height_km) * np.sin(phi)], -1
    )


def spacing_km(points, axis):
    return np.linalg.norm(np.diff(points, axis=axis), axis=-1)
