"""What benchmarks/correction.py compares with. None of it uses the project's resampling."""

import sys
import time
from pathlib import Path

import numpy as np

SAMPLE = 300  # footprints of the paper's procedure
WINDOW = 40  # MODIS pixels on a side (Pagano et al., section 3.2)
OFFSETS = np.arange(-19, 20) * 0.04


def read(folder: Path) -> dict[str, np.ndarray]:
    from pyhdf.SD import SD

    def fields(pattern: str, name: str, axis: int = 0) -> np.ndarray:
        parts = [SD(str(path)).select(name).get() for path in sorted(folder.glob(pattern))]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=axis)

    return {
        "radiance": fields("AIRS*L1B*.hdf", "radiances"),
        "lat": fields("AIRS*L1B*.hdf", "Latitude"),
        "lon": fields("AIRS*L1B*.hdf", "Longitude"),
        "counts": fields("MYD021KM*.hdf", "EV_1KM_Emissive", axis=1),
        "modis_lat": fields("MYD03*.hdf", "Latitude"),
        "modis_lon": fields("MYD03*.hdf", "Longitude"),
    }


def floor(folder: Path, output: Path) -> None:
    """Only read the radiances, the 16 bands and the geolocation, and write the radiances."""
    import netCDF4

    radiance = read(folder)["radiance"]
    with netCDF4.Dataset(output, "w") as file:
        names = [file.createDimension(f"axis{axis}", size).name for axis, size in enumerate(radiance.shape)]
        file.createVariable("radiance", "f4", names)[:] = radiance


def paper_grids(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equations 4-10: (footprint, 1521) latitudes and longitudes."""
    dlat, dlon = (np.gradient(angle, axis=1).reshape(-1, 1) / 1.089 for angle in (lat, lon))
    x, y = (part.ravel() for part in np.meshgrid(OFFSETS, OFFSETS))
    return lat.reshape(-1, 1) + x * dlat + y * dlon, lon.reshape(-1, 1) + x * dlon - y * dlat


def paper_procedure_s(folder: Path) -> float:
    """Seconds for a granule, scaled from a sample: per footprint, griddata on a window, then equation 2.

    Reading, making the PSFs and finding each footprint's nearest pixel are left out, in its favour.
    """
    from scipy.interpolate import griddata
    from scipy.spatial import KDTree

    data, rng = read(folder), np.random.default_rng(0)
    grid_lat, grid_lon = paper_grids(data["lat"], data["lon"])
    spectra, psfs = data["radiance"].reshape(len(grid_lat), -1), rng.random((2378, OFFSETS.size**2), "f4")
    mean_psf, totals = psfs.mean(axis=0), psfs.sum(axis=1)
    chosen = rng.choice(len(grid_lat), SAMPLE, replace=False)
    pixels = KDTree(
        np.column_stack([data["modis_lat"].ravel(), data["modis_lon"].ravel()]), balanced_tree=False
    )
    nearest = pixels.query(np.column_stack([data["lat"].ravel(), data["lon"].ravel()])[chosen])[1]
    start = time.perf_counter()
    for footprint, *centre in zip(chosen, *np.unravel_index(nearest, data["modis_lat"].shape), strict=True):
        window = tuple(slice(max(index - WINDOW // 2, 0), index + WINDOW // 2) for index in centre)
        points = (data["modis_lon"][window].ravel(), data["modis_lat"][window].ravel())
        values = data["counts"][10][window].ravel().astype(float)
        scene = griddata(points, values, (grid_lon[footprint], grid_lat[footprint]), fill_value=values.mean())
        scene = scene.astype("f4")
        spectra[footprint] *= (mean_psf @ scene / mean_psf.sum()) / (psfs @ scene / totals)
    return (time.perf_counter() - start) * len(grid_lat) / SAMPLE


def pyresample_s(folder: Path) -> tuple[float, float]:
    """Seconds for band 31 on all grids by nearest neighbour; and with equation 2's sums in numpy."""
    from pyresample import SwathDefinition, kd_tree

    data = read(folder)
    grid_lat, grid_lon = (part.astype("f4") for part in paper_grids(data["lat"], data["lon"]))
    psfs = np.random.default_rng(0).random((2378, OFFSETS.size**2), "f4")
    start = time.perf_counter()
    source, target = (
        SwathDefinition(data["modis_lon"], data["modis_lat"]),
        SwathDefinition(grid_lon, grid_lat),
    )
    scenes = kd_tree.resample_nearest(source, data["counts"][10].astype("f4"), target, 5000, fill_value=1)
    resampled = time.perf_counter()
    for footprint, column in enumerate(scenes.reshape(*data["lat"].shape, -1).swapaxes(0, 1)):
        sums = column @ psfs.T
        data["radiance"][:, footprint] *= sums.mean(axis=1, keepdims=True) / sums
    return resampled - start, time.perf_counter() - start


def floor_command(folder: Path, output: Path) -> list[str | Path]:
    """The floor as a process of its own."""
    code = (
        "import sys; from pathlib import Path; sys.path.insert(0, sys.argv[1]); "
        "from correction_baselines import floor; floor(Path(sys.argv[2]), Path(sys.argv[3]))"
    )
    return [sys.executable, "-c", code, str(Path(__file__).parent), str(folder), str(output)]
