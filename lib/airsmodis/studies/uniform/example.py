"""One spectrum and one patch of MODIS image from each granule, for Figures 1 and 3."""

import numpy as np
import xarray as xr

from airsmodis.collocation.circles import Circles, diameter_km
from airsmodis.collocation.earth import to_ecef
from airsmodis.instrument.bands import Band
from airsmodis.instrument.modis import WINDOW_BAND
from airsmodis.instrument.planck import brightness_temperature

PAPER_PLACE = (26.0, -79.5)  # off the east coast of southern Florida
PAPER_PLACE_REACH_KM = 50.0
HALF_ROWS, HALF_COLUMNS = 50, 50
SPECTRUM_REACH_KM = 300.0
SPREAD_PENALTY = 20.0  # kelvin of warmth that one kelvin of spread cancels


def example_scene(
    airs: xr.Dataset, modis: xr.Dataset, band: Band, circles: Circles, warmth: np.ndarray, spread: np.ndarray
) -> xr.Dataset:
    """Around the paper's place if the granule covers it, else around the candidate nearest its middle.

    `band` is band 31; `warmth` and `spread` (scan, footprint) are its temperature's mean and standard
    deviation, NaN in footprints that are no candidates. The spectrum is a warm, uniform one nearby.
    """
    candidates = np.isfinite(warmth + spread)
    if not candidates.any():
        return xr.Dataset()
    latitude, longitude = airs["latitude"].values, airs["longitude"].values
    position = to_ecef(latitude, longitude)
    distance = np.where(candidates, np.linalg.norm(position - to_ecef(*PAPER_PLACE), axis=-1), np.inf)
    at_paper_place = distance.min() < PAPER_PLACE_REACH_KM
    if not at_paper_place:
        scan, footprint = np.indices(candidates.shape)
        distance = np.where(candidates, np.hypot(scan - scan.mean(), footprint - footprint.mean()), np.inf)
    chosen = int(distance.argmin())
    at = np.unravel_index(chosen, candidates.shape)

    pixels = circles.pixels[circles.count[:chosen].sum() :][: circles.count[chosen]]
    row, column = (int(np.median(axis)) for axis in np.unravel_index(pixels, modis["latitude"].shape))
    patch = modis.isel(
        row=slice(max(row - HALF_ROWS, 0), row + HALF_ROWS),
        column=slice(max(column - HALF_COLUMNS, 0), column + HALF_COLUMNS),
    )
    image = band.temperature(band.from_per_micron(patch["radiance"].sel(band=WINDOW_BAND).values))
    near = np.s_[max(at[0] - 4, 0) : at[0] + 5, max(at[1] - 5, 0) : at[1] + 6]
    nearby = candidates & (np.linalg.norm(position - position[at], axis=-1) < SPECTRUM_REACH_KM)
    clear = np.unravel_index(
        np.where(nearby, warmth - SPREAD_PENALTY * spread, -np.inf).argmax(), nearby.shape
    )
    spectrum = brightness_temperature(airs["wavenumber"].values, airs["radiance"].values[clear])
    pixel = ("example_row", "example_column")
    return xr.Dataset(
        {
            "example_spectrum": ("channel", spectrum.astype(np.float32), {"units": "K"}),
            "example_image": (pixel, image.astype(np.float32), {"units": "K"}),
            "example_pixel_latitude": (pixel, patch["latitude"].values),
            "example_pixel_longitude": (pixel, patch["longitude"].values),
            "example_circle_latitude": ("example_circle", latitude[near].ravel()),
            "example_circle_longitude": ("example_circle", longitude[near].ravel()),
            "example_circle_diameter": (
                "example_circle",
                diameter_km(airs["scan_angle"].values[near]).ravel(),
                {"units": "km"},
            ),
            "example_spectrum_latitude": latitude[clear],
            "example_spectrum_longitude": longitude[clear],
            "example_latitude": latitude[at],
            "example_longitude": longitude[at],
            "example_solar_zenith": airs["solar_zenith"].values[at],
            "example_at_paper_place": np.int8(at_paper_place),
        }
    )


def without_example(summary: xr.Dataset) -> xr.Dataset:
    """For a summary of isolated scans, which make no picture."""
    return summary.drop_vars([name for name in summary.data_vars if str(name).startswith("example_")])
