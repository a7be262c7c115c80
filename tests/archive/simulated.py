"""A SIMULATED archive under NASA's names, and a comparison of the runs made from it."""

import tempfile
from pathlib import Path

import xarray as xr

from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.instrument.timing import to_utc
from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.layout import ATMOSPHERES
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import load_tables


def write_archive(folder, granules):
    """`granules` maps ids to options of `simulate_granule`. Returns a local run's settings."""
    paths = write_ancillary(folder / "ancillary", Settings())
    tables = load_tables(paths["tables"])
    with tempfile.TemporaryDirectory() as scratch:
        for granule, options in granules.items():
            truth = Path(scratch, "truth.nc")
            simulate_granule(granule, folder / "granules", Settings(), **options, tables=tables, truth=truth)
    ancillary = {name: str(paths[name]) for name in ("channel_properties", "modis_responses")}
    ancillary["monochromatic"] = [str(paths[name]) for name in ATMOSPHERES]
    return {"source": "local", "archive": {"folders": [str(folder / "granules")]}, "ancillary": ancillary}


def served(nasa, settings):
    """The settings of a local run, with its granules moved to the loopback server."""
    nasa.add_folder(settings["archive"]["folders"][0])
    archive = {"folders": [], "cmr_url": nasa.cmr_url}
    return settings | {"source": "nasa", "archive": settings["archive"] | archive}


def list_true_times(nasa):
    """Make the AIRS records end when their short files do, as CMR's would."""
    for record in nasa.records:
        if record["CollectionReference"]["ShortName"] == "AIRIBRAD":
            path = nasa.files[record["DataGranule"]["Identifiers"][0]["Identifier"]]
            end = to_utc(read_l1b(path, channels=()).attrs["end_tai93"])
            record["TemporalExtent"]["RangeDateTime"]["EndingDateTime"] = f"{end.isoformat()}Z"


def numbers(results):
    """A run's products, plotted numbers and tables, by relative path."""
    found = (path.relative_to(results) for suffix in ("nc", "csv") for path in results.rglob(f"*.{suffix}"))
    return {path for path in found if path.parts[0] not in ("ancillary", "granules", "truth")}


def differences(one, other):
    """The files of two results folders whose numbers are not exactly equal, or that one lacks."""

    def same(path):
        if path.suffix == ".csv":
            return (one / path).read_bytes() == (other / path).read_bytes()
        return xr.load_dataset(one / path).equals(xr.load_dataset(other / path))

    first, second = numbers(one), numbers(other)
    return sorted(str(path) for path in first | second if path not in first & second or not same(path))
