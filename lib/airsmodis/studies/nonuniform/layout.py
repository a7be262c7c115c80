"""What Figures 1 and 3 to 7 show: the scan pattern, the grids, the PSFs and the granule's images."""

import numpy as np
import xarray as xr
from scipy.ndimage import map_coordinates

from airsmodis.collocation.earth import east_north_km, to_ecef
from airsmodis.collocation.grids import grid_locations, located
from airsmodis.instrument.airs import FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.modis import WINDOW_BAND, band_temperature
from airsmodis.instrument.planck import brightness_temperature
from airsmodis.instrument.psf import OFFSETS_DEG, SIZE, in_flight
from airsmodis.instrument.psf_set import TophatPsfs

PATTERN_SCANS = 3
OUTLINE_POINTS = 48
MODIS_WINDOW = 40  # pixels on a side, as in the paper
IMAGE_STEP = 3  # MODIS pixels to a drawn pixel
KM, KELVIN, DEGREE = {"units": "km"}, {"units": "K"}, {"units": "degree"}


def half_maximum_outline(psf: np.ndarray) -> np.ndarray:
    """A closed curve (2, point) of (track, scan) grid indices, at half of the PSF's peak."""
    turn, radii = np.linspace(0, 2 * np.pi, OUTLINE_POINTS + 1), np.linspace(0, SIZE // 2, 20 * SIZE)
    direction = np.stack([np.sin(turn), np.cos(turn)])
    along = map_coordinates(psf, SIZE // 2 + direction[..., np.newaxis] * radii, order=1)
    return SIZE // 2 + direction * np.where(along >= psf.max() / 2, radii, 0).max(axis=1)


def describe_psfs(psfs: TophatPsfs, channel: int, wavenumber: np.ndarray, usable: np.ndarray) -> xr.Dataset:
    """The centroids, the mean PSF at every footprint, and one channel's PSF at the end of the scan."""
    means = np.stack([psfs.column(footprint).mean for footprint in range(FOOTPRINTS)])
    own = in_flight(psfs.tophats[channel - 1], psfs.rotation * scan_angles_deg()[-1])
    grid = ("track_offset", "scan_offset")
    return xr.Dataset(
        {
            "mean_psf": (("footprint", *grid), means.reshape(-1, SIZE, SIZE).astype(np.float32)),
            "channel_psf": (grid, own),
            "centroid": (("channel", "angle"), psfs.centroids_deg(), DEGREE),
            "usable": ("channel", usable),
        },
        coords={
            "footprint": np.arange(len(means)) + 1,
            "channel": np.arange(len(wavenumber)) + 1,
            "wavenumber": ("channel", wavenumber, {"units": "cm-1"}),
            "angle": ["scan", "track"],
            **{name: (name, OFFSETS_DEG, DEGREE) for name in grid},
        },
        attrs={"studied_channel": channel},
    )


def listed_centroids(properties: xr.Dataset, tophats: xr.Dataset) -> dict[str, tuple]:
    """The channel table's pre-flight centroids, its x as scan; and learned tophats' uncertainty."""
    columns = {"listed_centroid": [properties["centroid_x"], properties["centroid_y"]]}
    if "centroid_scan_uncertainty" in tophats:
        columns["centroid_uncertainty"] = [
            tophats[f"centroid_{axis}_uncertainty"] for axis in ("scan", "track")
        ]
    return {name: (("channel", "angle"), np.column_stack(pair), DEGREE) for name, pair in columns.items()}


def scan_pattern(grids: xr.Dataset, mean_psf: np.ndarray) -> xr.DataArray:
    """Outlines of three scans' mean PSFs, in km along the scan and the track from the middle footprint."""
    has_grid = located(grids)
    count = min(PATTERN_SCANS, len(has_grid))
    first = int(np.convolve(has_grid.sum(axis=1), np.ones(count), "valid").argmax())
    curves = [half_maximum_outline(psf) for psf in mean_psf]
    outline = np.full((count, has_grid.shape[1], OUTLINE_POINTS + 1, 3), np.nan)
    present = np.argwhere(has_grid[first : first + count])
    for scan, footprint in present:
        ground = to_ecef(*grid_locations(grids, first + scan, footprint))
        for axis in range(3):
            outline[scan, footprint, :, axis] = map_coordinates(ground[..., axis], curves[footprint], order=1)
    middle = np.array([count - 1, has_grid.shape[1] - 1]) / 2
    scan, footprint = present[np.abs(present - middle).sum(axis=1).argmin()]
    frame = grids["axes"].values[first + scan, footprint]
    scan_km, track_km, down_km = np.moveaxis(
        (outline - outline[scan, footprint].mean(axis=0)) @ frame.T, -1, 0
    )
    along_ground = np.sign(scan_km) * np.hypot(scan_km, down_km)
    return xr.DataArray(
        np.stack([along_ground, track_km], axis=-1).astype(np.float32),
        dims=("pattern_scan", "footprint", "point", "angle"),
        coords={"pattern_scan": first + 1 + np.arange(count)},
        attrs=KM,
    )


def describe_ground(
    airs: xr.Dataset, modis: xr.Dataset, grids: xr.Dataset, scan: int, footprint: int, channel: int
) -> xr.Dataset:
    """Both instruments' images, and their grids in km east and north of one footprint (indices from 0)."""
    latitude, longitude = airs["latitude"].values, airs["longitude"].values
    origin = (latitude[scan, footprint], longitude[scan, footprint])
    step = slice(None, None, IMAGE_STEP)
    coarse = to_ecef(modis["latitude"].values[step, step], modis["longitude"].values[step, step])

    def nearest_pixel(at: tuple[int, int]) -> np.ndarray:
        distance = np.square(coarse - to_ecef(latitude[at], longitude[at])).sum(axis=-1)
        return IMAGE_STEP * np.array(np.unravel_index(np.nanargmin(distance), distance.shape))

    corner = np.maximum(nearest_pixel((scan, footprint)) - MODIS_WINDOW // 2, 0)
    window = tuple(slice(start, start + MODIS_WINDOW) for start in corner)
    with_grid = np.flatnonzero(located(grids)[:, footprint])
    rows = sorted(nearest_pixel((end, footprint))[0] for end in with_grid[[0, -1]])
    shown = np.arange(modis.sizes["row"])[max(rows[0] - MODIS_WINDOW // 4, 0) : rows[1] + MODIS_WINDOW // 4][
        step
    ]
    modis_k = band_temperature(WINDOW_BAND, modis["radiance"].sel(band=WINDOW_BAND).values[shown, step])
    airs_k = brightness_temperature(
        airs["wavenumber"].values[channel - 1], airs["radiance"].values[..., channel - 1]
    )
    airs_k = np.where(airs["state"].values == 0, airs_k, np.nan)
    pixels = east_north_km(modis["latitude"].values[window], modis["longitude"].values[window], origin)
    grid = east_north_km(*grid_locations(grids, scan, footprint), origin)
    return xr.Dataset(
        {
            "airs_position": (
                ("scan", "footprint", "compass"),
                east_north_km(latitude, longitude, origin),
                KM,
            ),
            "modis_position": (("window_row", "window_column", "compass"), pixels, KM),
            "grid_position": (("track_offset", "scan_offset", "compass"), grid, KM),
            "airs_temperature": (("scan", "footprint"), airs_k, KELVIN),
            "modis_temperature": (("row", "column"), modis_k, KELVIN),
        },
        coords={
            "compass": ["east", "north"],
            "scan": np.arange(airs.sizes["scan"]) + 1,
            "row": shown + 1,
            "column": np.arange(modis.sizes["column"])[step] + 1,
        },
        attrs={
            "granule": airs.attrs["granule"],
            "origin_scan": scan + 1,
            "origin_footprint": footprint + 1,
            "origin_latitude": origin[0],
            "origin_longitude": origin[1],
        },
    ).astype(np.float32, keep_attrs=True)
