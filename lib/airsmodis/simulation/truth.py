"""A simulated granule's truth: the ideal correction, and the faults that were put in."""

import json
from dataclasses import asdict

import numpy as np
import xarray as xr

from airsmodis.instrument import airs, modis
from airsmodis.instrument.planck import planck_slope
from airsmodis.simulation.airs_l1b import rounded
from airsmodis.simulation.airs_view import View, pointing_deg
from airsmodis.simulation.channels import Channels
from airsmodis.simulation.scene import CLIMATE, FIELDS
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import radiances

TRUTH_NAME = "truth.nc"
RECORDED = ("seed", "identical_tophats", "tophat_roughness", "preflight_error", "scene", "faults")
PRECISION_K, COLDEST_K = 1e-3, 220.0  # the ideal correction is rounded to this, at this scene temperature
TILT_COMPONENTS, TILT_EXAMPLES = 20, 200


def _tilts(view: View, spectra: np.ndarray, table: Channels) -> tuple[np.ndarray, np.ndarray]:
    """Amounts (axis, scan, footprint, component) of the leading spectra (component, channel).

    Their product is the change in radiance for each degree that the mean tophat's centroid moves.
    """
    samples = np.moveaxis(view.tilted, 2, 0).copy()
    samples[..., CLIMATE:] = view.mean[..., CLIMATE:]
    rows = samples.reshape(-1, FIELDS)
    scale = planck_slope(table.wavenumber, 270).astype(np.float32)
    examples = radiances(rows[:: max(len(rows) // TILT_EXAMPLES, 1)], spectra) / scale
    leading = np.linalg.svd(examples, full_matrices=False).Vh[:TILT_COMPONENTS]
    amounts = radiances(rows, spectra @ (leading / scale).T)
    return amounts.reshape(*samples.shape[:-1], -1), leading * scale


def truth_dataset(
    granule: str, view: View, spectra: np.ndarray, table: Channels, settings: Settings
) -> xr.Dataset:
    """L1B radiance + ideal_correction is what the channel would read under the mean PSF, noise and all."""
    faults = settings.faults
    tilt_amounts, tilt_spectra = _tilts(view, spectra, table)
    centroid = table.centroid
    if settings.identical_tophats:
        centroid = np.broadcast_to(centroid[table.usable].mean(axis=0), centroid.shape)
    registration = np.array([faults.misregistration.get(band, (0, 0)) for band in modis.BANDS], float)
    ideal = rounded(-view.psf_error, PRECISION_K * planck_slope(table.wavenumber, COLDEST_K))
    along_scan, along_track = pointing_deg(airs.scan_angles_deg(), faults)
    nadir_scan, nadir_track = np.ravel(pointing_deg(np.zeros(1), faults)).round(12)
    footprints, recorded = ("scan", "footprint"), asdict(settings)
    truth = xr.Dataset(
        {
            "ideal_correction": ((*footprints, "channel"), ideal, {"units": "mW m-2 sr-1 (cm-1)-1"}),
            "scene_std": (footprints, view.scene_std, {"units": "K"}),
            "tilt_amounts": (("axis", *footprints, "component"), tilt_amounts),
            "tilt_spectra": (("component", "channel"), tilt_spectra),
            "pointing_scan": ("footprint", along_scan, {"units": "degree"}),
            "pointing_track": ("footprint", along_track, {"units": "degree"}),
            "centroid_scan": ("channel", centroid[:, 0], {"units": "degree"}),
            "centroid_track": ("channel", centroid[:, 1], {"units": "degree"}),
            "column_shift": ("band", registration[:, 0], {"units": "pixel"}),
            "row_shift": ("band", registration[:, 1], {"units": "pixel"}),
            "wavenumber": ("channel", table.wavenumber, {"units": "cm-1"}),
            "scored": ("channel", table.usable.astype(np.uint8)),
            "modis_shift": (
                "band",
                [float(faults.modis_shifts.get(b, 0)) for b in modis.BANDS],
                {"units": "cm-1"},
            ),
            "scan_angle_bias": (
                "band",
                [float(faults.scan_angle_bias.get(b, 0)) for b in modis.BANDS],
                {"units": "K"},
            ),
        },
        coords={"channel": np.arange(1, airs.CHANNELS + 1), "band": list(modis.BANDS)},
        attrs={
            "simulated": 1,
            "granule": granule,
            "pointing_scan_deg": float(nadir_scan),
            "pointing_track_deg": float(nadir_track),
            "frequency_shift_ppm": float(faults.frequency_shift_ppm),
            "settings": json.dumps({name: recorded[name] for name in RECORDED}),
        },
    )
    truth.ideal_correction.encoding = {"zlib": True, "complevel": 1, "chunksizes": (1, *ideal.shape[1:])}
    return truth
