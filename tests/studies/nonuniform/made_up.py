"""Small granules of black bodies, whose statistics can be worked by hand."""

import numpy as np
import xarray as xr

from airsmodis.instrument.planck import planck, planck_slope
from airsmodis.studies.nonuniform.versions import Granule

NU = np.linspace(700, 1100, 240)
BLACK_BODIES = planck(NU, np.linspace(200, 320, 60)[:, None])


def granule(scene_k, contrast_k, error_k=0.0, residual_k=0.0, l1c_k=None, name="2014-05-01.124"):
    """MODIS sees scene_k (scan, footprint). L1B is off by error_k, and the correction by residual_k."""
    scene_k, contrast_k = np.asarray(scene_k, dtype=float), np.asarray(contrast_k, dtype=float)
    place = ("scan", "footprint")

    def spectra(offset_k):
        return {"radiance": ((*place, "channel"), planck(NU, scene_k[..., None] + offset_k))}

    airs = xr.Dataset(
        {
            **spectra(error_k),
            "latitude": (place, np.zeros(scene_k.shape)),
            "nen": ("channel", 0.1 * planck_slope(NU, 250)),
            "channel_quality": (("scan", "channel"), np.zeros((len(scene_k), NU.size), np.uint8)),
        },
        coords={"channel": np.arange(NU.size) + 1, "wavenumber": ("channel", NU)},
        attrs={"granule": name},
    )
    fields = {
        "correction_flag": np.isnan(contrast_k).astype(np.uint8),
        "modis_bt_std": np.nan_to_num(contrast_k, nan=99),
        "modis_bt": scene_k,
        "modis_disc_bt": scene_k + 0.1 * np.nan_to_num(contrast_k),
    }
    corrected = xr.Dataset({**spectra(residual_k), **{key: (place, value) for key, value in fields.items()}})
    corrected["centroid_scan"] = corrected["centroid_track"] = ("channel", np.zeros(NU.size))
    return Granule(airs, corrected, None if l1c_k is None else xr.Dataset(spectra(l1c_k)))


def in_channel(index, offsets_k):
    """Offsets (scan, footprint) in one channel, and zero in the others."""
    return np.multiply.outer(np.asarray(offsets_k, dtype=float), np.arange(NU.size) == index)
