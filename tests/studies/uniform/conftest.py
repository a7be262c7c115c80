"""A short SIMULATED day with known faults, summarised once."""

from types import SimpleNamespace

import pytest

from airsmodis.formats.products.netcdf import absent, write_product
from airsmodis.formats.tables.modis_responses import read_modis_responses
from airsmodis.simulation.ancillary import write_ancillary
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.layout import ATMOSPHERES
from airsmodis.simulation.settings import Settings
from airsmodis.simulation.tables import load_tables
from airsmodis.studies.uniform.day import reduce_day
from airsmodis.studies.uniform.spectra import read_spectra
from airsmodis.studies.uniform.summary import read_granule, summarise_granule
from tests.once import made_once

DAY = "2002-09-06"
GRANULES, SCANS = (5, 28, 51, 74, 97, 120, 143, 166), 4
FAULTS = {
    "modis_shifts": {27: 5.0, 28: 2.0, 34: 0.8, 35: 1.1, 36: 1.0},
    "scan_angle_bias": {31: 0.3, 36: -0.4},
    "erratic_channels": [300],
}


@pytest.fixture(scope="session")
def uniform_run():
    return made_once("uniform day", summarise_day)


def summarise_day(folder):
    settings = Settings.from_config({"faults": FAULTS})
    ancillary = write_ancillary(folder / "ancillary", settings)
    monochromatic = [ancillary[name] for name in ATMOSPHERES]
    spectra = read_spectra(ancillary["channel_properties"], ancillary["modis_responses"], monochromatic)
    responses = read_modis_responses(ancillary["modis_responses"])
    paths, tables = [], load_tables(ancillary["tables"])
    for granule in (f"{DAY}.{number:03d}" for number in GRANULES):
        files = simulate_granule(granule, folder / granule, settings, SCANS, tables=tables)
        airs, modis = read_granule(files.airs, list(files.modis))
        paths.append(folder / f"{granule}.nc")
        write_product(summarise_granule(airs, modis, spectra.properties, responses), paths[-1])
    paths.append(folder / "missing.nc")
    write_product(absent(f"{DAY}.240", "not in the archive"), paths[-1])
    return SimpleNamespace(
        faults=FAULTS,
        ancillary=ancillary,
        spectra=spectra,
        responses=responses,
        paths=paths,
        airs=airs,
        modis=modis,
        day=reduce_day(DAY, paths, spectra, injected=FAULTS),
    )
