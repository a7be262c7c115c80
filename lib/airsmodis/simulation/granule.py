"""Simulate one AIRS granule, with its MODIS files and its truth."""

from datetime import date
from pathlib import Path

from threadpoolctl import threadpool_limits

from airsmodis.errors import InputError
from airsmodis.formats.products.manifest import GranuleFiles, write_manifest
from airsmodis.formats.products.netcdf import absent, write_product
from airsmodis.instrument import airs
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY, airs_granule_start, split_granule_id
from airsmodis.simulation.airs_l1b import granule_attributes, l1b_arrays
from airsmodis.simulation.airs_l1c import l1c_arrays
from airsmodis.simulation.airs_view import footprint_times, geolocate, observe
from airsmodis.simulation.channels import channels
from airsmodis.simulation.layout import epoch_of
from airsmodis.simulation.modis_view import write_modis_files
from airsmodis.simulation.scene import make_world
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.space_views import calibration_fields
from airsmodis.simulation.tables import Tables, build_tables
from airsmodis.simulation.truth import TRUTH_NAME, truth_dataset
from airsmodis.simulation.writers.airs import write_airs

MISSING_REASON = "SIMULATED as missing (simulation.faults.missing_granules)"


def _day_and_number(granule: str) -> tuple[date, int]:
    try:
        day, number = split_granule_id(granule)
    except ValueError:
        number = 0
    if not 1 <= number <= AIRS_GRANULES_PER_DAY:
        raise InputError(
            f"{granule}: the simulator needs a date and a granule number from 1 to 240, and cannot choose "
            "by place. Name the granule like 2014-05-01.124."
        )
    return day, number


@threadpool_limits.wrap(1)  # threads would change the rounding of matrix products, and so the files
def simulate_granule(
    granule_id: str,
    folder: str | Path,
    settings: Settings,
    scans: int | None = None,
    modis: bool = True,
    l1c: bool = False,
    *,
    tables: Tables | None = None,
    truth: str | Path | None = None,
) -> GranuleFiles:
    """Write the granule's first `scans` scans (by default as the settings say), and manifest.json.

    The L1C file is in the subfolder l1c, so that the folder holds one AIRS file.
    The truth goes to truth.nc in the folder, or to `truth`. `tables` spares computing the spectra again;
    they must come from `build_tables` with the settings' spectral shifts.
    """
    day, number = _day_and_number(granule_id)
    folder = Path(folder)
    truth = truth or folder / TRUTH_NAME
    scans = settings.scans_of(granule_id) if scans is None else scans
    if not 1 <= scans <= airs.SCANS:
        raise InputError(f"{granule_id}: cannot simulate {scans} scans. Ask for 1 to {airs.SCANS}.")
    if granule_id in settings.faults.missing_granules:
        write_product(absent(granule_id, MISSING_REASON).assign_attrs(simulated=1), truth)
        files = GranuleFiles(granule_id, missing=MISSING_REASON, simulated=True)
        write_manifest(folder, files)
        return files

    tables = tables or build_tables(settings.faults.modis_shifts, settings.faults.frequency_shift_ppm)
    table = channels(epoch_of(day, settings.channel_epochs))
    world = make_world(settings.seed, day, settings.scene)
    tai93 = footprint_times(airs_granule_start(day, number), scans)
    modis_paths = write_modis_files(folder, world, tai93, tables.modis, settings) if modis else ()

    view, geolocation = observe(world, tai93, tables.airs, table, settings), geolocate(tai93)
    write_product(truth_dataset(granule_id, view, tables.airs, table, settings), truth)
    l1b, attributes = (
        l1b_arrays(view, geolocation, table, day, number, settings),
        granule_attributes(geolocation, day, number),
    )
    del view
    extra = calibration_fields(day, number, l1b["nominal_freq"], l1b["NeN"], settings.polarization)
    l1b_path = write_airs(
        folder, "L1B", day, number, l1b | extra["sds"] | extra["vdata"], attributes | extra["attributes"]
    )
    l1c_path = (
        write_airs(folder / "l1c", "L1C", day, number, l1c_arrays(l1b, tables, table), attributes)
        if l1c
        else None
    )
    files = GranuleFiles(granule_id, l1b_path, l1c_path, modis_paths, simulated=True)
    write_manifest(folder, files)
    return files
