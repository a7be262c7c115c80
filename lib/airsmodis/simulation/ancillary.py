"""The simulated instruments' ancillary files."""

from datetime import date
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.formats.products.netcdf import write_product
from airsmodis.instrument import airs, modis
from airsmodis.simulation import bands, tophats
from airsmodis.simulation.absorption import WAVENUMBER
from airsmodis.simulation.atmosphere import COMPONENTS, all_spectra
from airsmodis.simulation.channels import Channels, channels
from airsmodis.simulation.layout import ATMOSPHERES, ancillary_paths, properties_name
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import build_tables, radiances, save_tables
from airsmodis.simulation.uniform_scenes import random_samples
from airsmodis.simulation.writers.ancillary import (
    write_channel_properties,
    write_kcarta,
    write_modis_response,
)

FIRST_EPOCH = "2002-08-30"
TRAINING_SPECTRA = 1000
_QUALITY = {"Noise": 2, "Popping": 3, "Dead": 4}
_DEAD_NEDT, _CENTROID_FILL = 9.9999, 9999.9


def _channel_properties(table: Channels, responses: np.ndarray) -> dict[str, np.ndarray]:
    dead = table.defect == "Dead"
    mean = responses[table.usable].mean(axis=0)

    def centroid(offset_deg: np.ndarray) -> np.ndarray:
        return np.where(dead, _CENTROID_FILL, 1e3 * np.tensordot(responses, offset_deg, 2))

    return {
        "wavenumber": table.wavenumber,
        "module": table.module,
        "calibration_index": np.arange(airs.CHANNELS)[::-1],
        "nedt": np.where(dead, _DEAD_NEDT, table.nedt),
        "fwhm": table.fwhm,
        "cij": 1 - np.abs(responses - mean).sum(axis=(1, 2)) / 2,
        "centroid_x": centroid(tophats.SCAN_DEG),
        "centroid_y": centroid(tophats.TRACK_DEG),
        "rta_error": np.zeros(airs.CHANNELS),
        "ab_state": table.ab_state,
        "quality": np.array([_QUALITY.get(defect, 0) for defect in table.defect]),
        "l2_ignore": (~table.usable).astype(int),
        "comment": table.defect,
    }


def write_ancillary(folder: str | Path, settings: Settings) -> dict[str, Path]:
    """Write every file of `layout.ancillary_paths`, and return their paths by name."""
    paths = ancillary_paths(folder, settings.channel_epochs)
    true = tophats.tophats(settings.identical_tophats, settings.tophat_roughness)
    for epoch, start in enumerate([FIRST_EPOCH, *sorted(map(str, settings.channel_epochs))]):
        properties = _channel_properties(channels(epoch), true)
        write_channel_properties(paths[properties_name(epoch)], properties, date.fromisoformat(start))
    for band in modis.BANDS:
        write_modis_response(paths["modis_responses"], band, *bands.response(band))
    for name, spectra in zip(ATMOSPHERES, all_spectra(), strict=True):
        write_kcarta(paths[name], WAVENUMBER, spectra[0, COMPONENTS.index("sea")])

    mark, numbers = {"simulated": 1}, {"channel": np.arange(1, airs.CHANNELS + 1)}
    offsets = {
        name: (name, tophats.OFFSETS_DEG, {"units": "degree"}) for name in ("track_offset", "scan_offset")
    }
    measured = tophats.preflight_tophats(true, settings.preflight_error)
    for name, values in (("tophats", true), ("preflight_tophats", measured)):
        tophat = (("channel", *offsets), values.astype(np.float32))
        write_product(xr.Dataset({"tophat": tophat}, numbers | offsets, mark), paths[name])

    tables = build_tables(settings.faults.modis_shifts, settings.faults.frequency_shift_ppm)
    save_tables(tables, paths["tables"])
    training = radiances(random_samples(TRAINING_SPECTRA, settings.seed), tables.airs)
    variables = {
        "radiance": (("spectrum", "channel"), training, {"units": "mW m-2 sr-1 (cm-1)-1"}),
        "wavenumber": ("channel", channels().wavenumber, {"units": "cm-1"}),
    }
    write_product(xr.Dataset(variables, numbers, mark), paths["training_spectra"])
    return paths
