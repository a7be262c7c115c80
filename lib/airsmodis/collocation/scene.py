"""The MODIS scene under each footprint: band 31 on the grid, and all bands under a few PSF modes."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from airsmodis.collocation.bridging import bridged_cube
from airsmodis.collocation.grids import build_grids, pointed_nodes, pointing_deg
from airsmodis.collocation.resampling import Resampler, fill_gaps
from airsmodis.collocation.stripes import level_stripes
from airsmodis.collocation.swath import ScanMaps, map_scans
from airsmodis.instrument.modis import BANDS, WINDOW_BAND
from airsmodis.instrument.psf import OFFSETS_DEG, POINTS, SIZE
from airsmodis.numerics.parallel import map_threads, slices

MODIS_UNITS = "W m-2 sr-1 um-1"
SCANS_AT_ONCE = 8  # 16 bands of this many scenes stay in the processor's cache


def destriped_cube(modis: xr.Dataset, reference: int = WINDOW_BAND) -> np.ndarray:
    """All bands (row, column, band), with bad pixels bridged and stripes levelled against `reference`."""
    cube = bridged_cube(modis, BANDS)
    level_stripes(cube, BANDS.index(reference))
    return cube


def resample_modis(
    grids: xr.Dataset,
    modis: xr.Dataset,
    modes: np.ndarray | None = None,
    band: int = WINDOW_BAND,
    maps: ScanMaps | None = None,
    cube: np.ndarray | None = None,
) -> xr.Dataset:
    """`scene(scan, footprint, track_offset, scan_offset)`: one band, NaN where MODIS has nothing.

    `modis_scan` says which MODIS scans lie under each footprint. With `modes` (90, mode, 1521), whose first
    is a PSF, there is also `projection(scan, footprint, mode, band)`: every band summed under each mode,
    NaN where too little of that band is valid. `maps`, and `cube` from `destriped_cube`, may be made ahead.
    """
    bands = (band,) if modes is None else tuple(BANDS)
    if cube is None:
        cube = bridged_cube(modis, bands) if modes is None else destriped_cube(modis, band)
    resampler = Resampler(pointed_nodes(grids), maps or map_scans(grids, modis), cube)
    scans, footprints = resampler.maps.count.shape
    scene = np.empty((scans, footprints, POINTS), dtype=np.float32)
    projection = np.empty((scans, footprints, 0 if modes is None else modes.shape[1], len(bands)), np.float32)

    def resample_column(footprint: int) -> None:
        for part in slices(scans, scans if modes is None else SCANS_AT_ONCE):
            scenes = resampler.scenes(np.arange(scans)[part], footprint)
            scene[part, footprint] = scenes[:, :, bands.index(band)]
            if modes is not None:
                projection[part, footprint] = _project(scenes, modes[footprint])

    map_threads(resample_column, range(footprints), "Resampling MODIS")
    place = ("scan", "footprint")
    offsets = {name: (name, OFFSETS_DEG, {"units": "degree"}) for name in ("track_offset", "scan_offset")}
    resampled = xr.Dataset(
        {
            "scene": (
                (*place, *offsets),
                scene.reshape(scans, footprints, SIZE, SIZE),
                {"units": MODIS_UNITS},
            ),
            "modis_scan": ((*place, "part"), resampler.modis_scans()),
        },
        coords=offsets,
    )
    if modes is None:
        return resampled
    resampled["projection"] = ((*place, "mode", "band"), projection, {"units": MODIS_UNITS})
    return resampled.assign_coords(band=list(bands))


def _project(scenes: np.ndarray, modes: np.ndarray) -> np.ndarray:
    projection = modes @ scenes
    n, band = np.nonzero(np.isnan(projection[:, 0]))
    if n.size:
        projection[n, :, band] = fill_gaps(scenes[n, :, band], modes[0]) @ modes.T
    return projection


def footprint_scenes(
    airs: xr.Dataset, modis: xr.Dataset, footprints: Sequence[tuple[int, int]], corrected: xr.Dataset
) -> np.ndarray:
    """Band 31 (n, track, scan), in W m-2 sr-1 um-1, on the grids of some (scan, footprint) indices.

    The geometry and the pointing are those with which `corrected` was made.
    """
    resampler = Resampler.of(build_grids(airs, corrected.attrs["geometry"]), modis, (WINDOW_BAND,))
    pointing = pointing_deg(corrected)
    scenes = [resampler.scenes(np.array([scan]), int(f), pointing[f]) for scan, f in footprints]
    return np.reshape(scenes, (-1, SIZE, SIZE))
