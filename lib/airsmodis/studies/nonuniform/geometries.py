"""The paper's comparisons in the geometry that the run does not use, and in the simulator's true one."""

import numpy as np
import xarray as xr

from airsmodis.collocation.grids import build_grids
from airsmodis.collocation.scene import resample_modis
from airsmodis.correction.scene_statistics import weigh_scenes
from airsmodis.instrument.modis import WINDOW_BAND, band_temperature
from airsmodis.instrument.psf_set import Psfs
from airsmodis.numerics.moments import deviation, mean, moments
from airsmodis.studies.nonuniform.granule import KELVIN, OTHER
from airsmodis.studies.nonuniform.versions import Granule

PLACE = ("scan", "footprint")


def with_true_modis(truth: xr.Dataset, airs: xr.Dataset, modis: xr.Dataset, true_psfs: Psfs) -> xr.Dataset:
    """The truth, with band 31 under the true mean PSF and under the disc, where AIRS really looks.

    The ideal correction is compared with these, so that no error in the run's own PSFs or geometry enters it.
    """
    pointing = {name: truth[name].variable for name in ("pointing_scan", "pointing_track")}
    band = weigh_scenes(resample_modis(build_grids(airs).assign(pointing), modis).scene.values, true_psfs)
    return truth.assign(
        modis_bt=(PLACE, band_temperature(WINDOW_BAND, band.radiance)),
        modis_disc_bt=(PLACE, band_temperature(WINDOW_BAND, band.disc_radiance)),
    )


def summarise_other_geometry(granule: Granule, channel: int) -> xr.Dataset:
    """The paper's comparisons 1 to 3 in one channel, counted from 1, and every channel's ΔT and bias."""
    modis, disc = granule.field("modis_bt"), granule.field("modis_disc_bt")
    difference, sums = np.full((3, len(modis)), np.nan, dtype=np.float32), []
    for scan in np.arange(len(modis)).reshape(granule.shape):
        rows = scan[np.isfinite(granule.contrast_k[scan])]
        both = granule.temperature(np.stack([granule.radiance(name, rows) for name in ("l1b", "corrected")]))
        both[:, granule.glitches(rows) | np.isnan(both).any(axis=0)] = np.nan
        from_modis = both - modis[rows, np.newaxis]
        sums.append(moments(from_modis.swapaxes(0, 1)))
        difference[:, rows] = both[0, :, channel - 1] - disc[rows], *from_modis[..., channel - 1]
    before, after = np.sum(sums, axis=0).swapaxes(0, 1)
    return xr.Dataset(
        {
            "difference": (("comparison", *PLACE), difference.reshape(-1, *granule.shape), KELVIN),
            f"{OTHER}_delta_t_k": ("channel", deviation(before) - deviation(after), KELVIN),
            f"{OTHER}_bias_k": ("channel", mean(after) - mean(before), KELVIN),
        },
        coords={"comparison": [f"{OTHER}_l1b_disc", f"{OTHER}_l1b", OTHER]},
        attrs={OTHER: granule.corrected.attrs["geometry"]},
    )


def with_other_geometry(summary: xr.Dataset, other: xr.Dataset) -> xr.Dataset:
    """A granule's summary, joined with that from `summarise_other_geometry`."""
    difference = xr.concat([summary["difference"], other["difference"]], "comparison")
    rest = summary.drop_dims("comparison").assign(other.drop_dims("comparison").data_vars)
    return rest.assign(difference=difference).assign_attrs({OTHER: other.attrs[OTHER]})
