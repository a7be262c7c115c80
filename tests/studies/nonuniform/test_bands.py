import numpy as np
import pytest
import xarray as xr

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.collocation.grids import build_grids
from airsmodis.collocation.scene import resample_modis
from airsmodis.correction.methods.paper import equation_2
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.psf_set import TophatPsfs
from airsmodis.numerics.moments import rms
from airsmodis.studies.nonuniform.bands import compare_bands, nearest_band
from airsmodis.studies.nonuniform.tables import band_table


def paper_correction_with_band(airs, modis, psfs, band, channels):
    """Equation 2 by the correction's own path, with another band as the scene. Channels count from 1."""
    radiance = airs.radiance.values.copy()
    scene = resample_modis(build_grids(airs), modis, band=band).scene.values
    equation_2(radiance, scene, psfs, airs.state.values == 0, psfs.known)
    return radiance[:, :, np.array(channels) - 1]


def test_the_nearest_band_is_nearest_in_wavelength():
    # 868.5 cm-1 is nearer to band 32 in wavenumber, and to band 31 in wavelength.
    assert nearest_band(np.array([650, 866, 868.5, 1600, 2511, 2665])).tolist() == [36, 32, 31, 27, 22, 20]


def test_band_table_by_hand():
    sums = np.zeros((3, 3, 4))
    sums[0] = [2, 1, 1, 0]
    sums[2] = [[8, 7, 25, 0], [8, 1, 17, 0], [0, 0.02, 0.3, 0]]
    bands = xr.Dataset(
        {"sums": (("moment", "quantity", "channel"), sums), "band": ("channel", [31, 32, 32, 36])}
    )
    assert band_table(bands).values.tolist() == [
        ["31", 1, 2, 2, 0, 0],
        ["32", 2, 4, 3, 0.4, 10],
        ["All but 31", 2, 4, 3, 0.4, 10],
    ]


@pytest.mark.slow
def test_both_corrections_are_those_of_equation_2(reference):
    airs = read_l1b(next(reference.glob("AIRS*.hdf"))).isel(scan=slice(12, 16))
    modis = read_overlapping_modis(airs, reference, all_bands=True)
    psfs = TophatPsfs(read_psf(reference / "tophats.nc").values, np.ones(2378, dtype=bool))
    summary = compare_bands(airs, modis, psfs, "line-of-sight").sel(channel=1291)
    assert summary["band"] == 29
    l1b = airs.sel(channel=[1291])
    window, nearest = (
        brightness_temperature(
            l1b["wavenumber"].values, paper_correction_with_band(airs, modis, psfs, band, [1291])
        )
        - brightness_temperature(l1b["wavenumber"].values, l1b["radiance"].values)
        for band in (31, 29)
    )
    expected = [np.sqrt(np.nanmean(change**2)) for change in (window, nearest, nearest - window)]
    assert rms(summary["sums"].values).tolist() == pytest.approx(expected, rel=0.01)
