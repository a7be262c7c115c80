"""The rich case: sunlight, terrain, rough tophats and a misregistered MODIS, from independent code."""

import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.psf import centroids
from tests.correction.cases import Case, both_axes, coverage, rms, scored_by_its_tool

pytestmark = pytest.mark.slow

# From the case's description: pixels by which a band looks towards higher columns and rows than band 31.
SHIFTS = {20: (0.074, 0.085), 22: (0.101, 0.063), 23: (0.096, 0.067), 29: (0.024, 0.023), 32: (0.043, 0.018)}


@pytest.mark.parametrize(
    ("psf", "limit_k"), [("tophats.nc", 0.009), ("preflight.nc", 0.020), ("learn", 0.016)]
)
def test_multiband_from_each_prior(shared, tmp_path, psf, limit_k):
    rich = shared / "cases" / "rich"
    granule, table = next(rich.glob("AIRS*.hdf")), shared / "data" / "airs" / "L2.I.channel_properties.anc"
    corrected = airsmodis.correct(
        granule, rich, method="multiband", psf=psf if psf == "learn" else rich / psf, channel_properties=table
    )
    write_product(corrected, tmp_path / "out.nc")
    scores = scored_by_its_tool(tmp_path / "out.nc", rich)
    assert scores["rms_k"] <= limit_k
    assert scores["channels_harmed"] == 0
    assert corrected.verdict == "better"

    case = Case(None, read_l1b(granule), None, xr.load_dataset(rich / "truth.nc"), {})
    one, two = coverage(case.errors(corrected)[2])
    print(
        "within 1 and 2 sigma:",
        one,
        two,
        "with the mean PSF's error:",
        coverage(case.errors(corrected, 0)[2]),
    )
    assert 0.6 <= one <= 0.8
    assert two >= 0.92

    # Sunlit cloud sides make bands 20-23 look shifted by 0.2 pixels in the imagery alone.
    found = corrected[["band_shift_column", "band_shift_row"]].sel(band=list(SHIFTS)).to_dataarray().T
    print("largest error of a shift:", np.abs(found - list(SHIFTS.values())).max().item())
    np.testing.assert_allclose(found, list(SHIFTS.values()), atol=0.02)
    np.testing.assert_allclose(
        [corrected.pointing_scan_deg, corrected.pointing_track_deg], [0.02, -0.03], atol=0.001
    )


def test_multiband_with_the_flaws_of_flight(shared, flawed, tmp_path):
    table = shared / "data" / "airs" / "L2.I.channel_properties.anc"
    for psf, limit_k in ((flawed / "tophats.nc", 0.014), ("learn", 0.023)):
        corrected = airsmodis.correct(
            next(flawed.glob("AIRS*.hdf")), flawed, method="multiband", psf=psf, channel_properties=table
        )
        write_product(corrected, tmp_path / "out.nc")
        scores = scored_by_its_tool(tmp_path / "out.nc", flawed)
        assert scores["rms_k"] <= limit_k
        assert scores["channels_harmed"] == 0

    truth, angle = xr.load_dataset(flawed / "truth.nc"), np.radians(scan_angles_deg())
    along_scan = truth.pointing_scan_deg + np.degrees(truth.scan_stretch * angle)
    along_track = truth.pointing_track_deg + truth.pitch_deg * np.cos(angle) + truth.yaw_deg * np.sin(angle)
    assert rms(np.hypot(corrected.pointing_scan - along_scan, corrected.pointing_track - along_track)) < 0.005
    errors = both_axes(corrected) - centroids(read_psf(flawed / "tophats.nc").values)
    assert 1 / 1.5 < rms((errors / both_axes(corrected, "_uncertainty"))[:, truth.scored == 1]) < 1.5
