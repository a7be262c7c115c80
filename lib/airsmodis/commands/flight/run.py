"""Read the granules, compare them, draw Elliott's channel-pair images, and list what was found."""

import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import xarray as xr

from airsmodis import __version__
from airsmodis.commands.flight.comparison import IMAGE_CHANNEL, Check, compare
from airsmodis.commands.flight.files import GRANULES, blob_id
from airsmodis.drawing.style import footnote
from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.products.netcdf import SIMULATED_NOTE
from airsmodis.studies.boresight.differences import channel_images, difference
from airsmodis.studies.boresight.figures.images import plot_difference, plot_window
from airsmodis.studies.boresight.published import PAIR_OFFSET_DEG

_PACKAGES = ("numpy", "xarray", "pyhdf", "deflate", "isal")
_SCALE_QUANTILE = 0.999


def check_flight_data(folder: Path) -> tuple[bool, list[str]]:
    """Whether all is well with the files in `folder`, and a list that names no path of the user's."""
    checks, granules = [], []
    notes: list[str] = []
    for name, pin in GRANULES.items():
        found = blob_id(folder / name)
        verdict = "is the pinned file" if found == pin else f"has the blob id {found}, not {pin}"
        checks.append(Check(found == pin, f"{name} {verdict}"))
        try:
            granules.append(read_l1b(folder / name))
        except InputError as error:
            checks.append(Check(False, f"reading {error}"))
    if len(granules) == len(GRANULES):
        checks += compare(granules, folder)
        notes += _observations(folder / granules[0].attrs["file_name"], granules[0])
        notes += [_draw(granule, folder) for granule in granules]
    failed = sum(not check.passed for check in checks)
    system = f"{platform.system()} {platform.machine()}"
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    lines = [
        f"airsmodis {__version__}, Python {platform.python_version()}, {system}",
        packages,
        *([SIMULATED_NOTE] if any(granule.attrs["simulated"] for granule in granules) else []),
        *map(str, checks),
        *(f"note  {note}" for note in notes),
        f"{failed} of {len(checks)} checks FAILED" if failed else f"All {len(checks)} checks passed",
    ]
    for name in GRANULES:
        lines = [line.replace(str(folder / name), name) for line in lines]
    return not failed, lines


def _observations(path: Path, granule: xr.Dataset) -> Iterator[str]:
    """What we could not learn without a real granule, and no independent output can judge."""
    with open_hdf4(path) as file:
        chunk = file.chunk_shape("radiances")
    yield f"radiances are stored in chunks of {chunk}" if chunk else "radiances are not in deflated chunks"
    if empty := [str(name) for name, values in granule.data_vars.items() if values.isnull().all()]:
        yield f"absent or all fill: {', '.join(empty)}"
    try:
        views = read_space_views(path)
        yield f"space views are read; the scan mirror is at {views['mirror_temperature_k'].item():.1f} K"
    except InputError as error:
        yield f"space views are not read: {str(error).removeprefix(f'{path}: ')}"


def _draw(granule: xr.Dataset, folder: Path) -> str:
    images = channel_images(granule, [IMAGE_CHANNEL, *(each for pair in PAIR_OFFSET_DEG for each in pair)])
    figures = {f"channel_{IMAGE_CHANNEL}": plot_window(images, IMAGE_CHANNEL, "l1b")[0]}
    spreads = []
    for pair, offset_deg in PAIR_OFFSET_DEG.items():
        values = difference(images, pair, "l1b")
        scale_k = float(abs(values).quantile(_SCALE_QUANTILE)) if values.count() else 1.0
        figure, _ = plot_difference(images, pair, offset_deg, "l1b", scale_k)
        footnote(figure, "The offset is that published by Elliott et al. (2005), who drew another granule.")
        figures["pair_{}_{}".format(*pair)] = figure
        spreads.append("{}-{} {:.2f}".format(*pair, float(values.std())))
    for name, figure in figures.items():
        footnote(figure, SIMULATED_NOTE if granule.attrs["simulated"] else "")
        with atomic_path(folder / "figures" / f"{granule.attrs['granule']}_{name}.png") as partial:
            figure.savefig(partial)
    return f"{granule.attrs['granule']} is drawn; its pairs' spreads in K: {', '.join(spreads)}"
