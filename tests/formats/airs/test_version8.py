"""AIRS Level 1B version 8, against the version 5 granule that it was rewritten from."""

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.airs import units
from airsmodis.formats.airs.l1b import read_l1b, require_observations
from airsmodis.formats.airs.space_views import read_space_views
from airsmodis.formats.airs.subsets import match_in_any_order
from airsmodis.formats.names import parse_name
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.airs import module_of_channel, nominal_wavenumbers
from airsmodis.simulation.granule import simulate_granule
from airsmodis.simulation.settings import Faults, Settings
from tests.formats.version8_files import (
    SHAPES,
    as_version8,
    in_units,
    version8_name,
    with_quality_by_footprint,
    write_version8,
)


@pytest.fixture(scope="module")
def old_file(tmp_path_factory):
    """Three scans over mountains, of which the second is missing."""
    settings = Settings(faults=Faults(missing_airs_scans=[2]))
    return simulate_granule("2014-05-01.183", tmp_path_factory.mktemp("old"), settings, 3, False).airs


@pytest.fixture(scope="module")
def old(old_file):
    return read_l1b(old_file)


@pytest.fixture
def new(old_file):
    return as_version8(old_file)


@pytest.fixture
def read(old_file, tmp_path):
    def write_and_read(dataset, *arguments, **storage):
        return read_l1b(write_version8(dataset, tmp_path / version8_name(old_file), **storage), *arguments)

    return write_and_read


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_as_version_5_does(old, new, read, shape):
    found = read(SHAPES[shape](new))
    moved = ["latitude", "longitude"] * (shape == "positions on the terrain")
    different = [*moved, "channel_quality", "detector_state"]
    xr.testing.assert_allclose(found.drop_vars(different), old.drop_vars(different), rtol=3e-7, atol=1e-9)
    assert found.tai93.equals(old.tai93)
    np.testing.assert_array_equal(found.channel_quality[::2] == 0, old.channel_quality[::2] == 0)
    assert (found.detector_state == -1).all()
    assert old.attrs["airs_version"] == "5"
    assert found.attrs == old.attrs | {"airs_version": "8", "file_name": found.attrs["file_name"]}
    if moved:
        np.testing.assert_array_equal(found.latitude, new.lat)


@pytest.mark.parametrize("chunk", [None, (3, 90, 2378), (2, 7, 100)])
def test_any_storage_and_any_choice_of_channels(old, new, read, chunk):
    shuffled = SHAPES["shuffled channels"](new)
    assert read(shuffled, chunk=chunk).radiance.equals(old.radiance)
    assert read(shuffled, [2254, 7, 900], chunk=chunk).radiance.equals(
        old.radiance.sel(channel=[2254, 7, 900])
    )


def test_a_subset_of_the_channels(old, new, read):
    numbers = [2026, 776, 1999, 5]  # two of them are 2 ppm apart
    found = read(new.isel(wnum=np.array(numbers) - 1))
    assert found.channel[found.in_file].values.tolist() == sorted(numbers)
    assert found.radiance.dropna("channel", how="all").equals(old.radiance.sel(channel=sorted(numbers)))


def test_quality_for_each_value(old, new, read):
    new.rad_qc[0, 10], new.rad_qc[0, :60, 775], new.rad_qc[2, 5, 775], new.rad_qc[2, 6, 775] = 2, 2, 2, -127
    found = read(new.sortby("wnum"))
    assert np.argwhere(found.state.values != old.state.values).tolist() == [[0, 10]]
    assert found.channel_quality.values[:, 775].tolist() == [2, 0, 0]
    assert np.argwhere((found.radiance.isnull() & old.radiance.notnull()).values).tolist() == [
        [2, 5, 775],
        [2, 6, 775],
    ]


def test_quality_for_each_footprint(old, new, read, caplog):
    new = with_quality_by_footprint(new)
    new.rad_qc[0, 10], new.rad_qc[0, 11] = 2, 1
    found = read(new.transpose("xtrack", ...))
    assert np.argwhere(found.state.values != old.state.values).tolist() == [[0, 10]]
    np.testing.assert_array_equal(found.channel_quality[0] != 0, old.nen.isnull())
    assert "flags no channels, and version 8 has no A/B detector state" in caplog.text


def test_packed_values_other_fills_and_no_optional_variables(old, new, read):
    packing = {"scale_factor": 0.01, "add_offset": 50.0, "_FillValue": np.int16(-32000)}
    new["rad"] = (
        ((new.rad - 50) / 0.01).round().fillna(-32000).astype("i2").drop_attrs().assign_attrs(packing)
    )
    new["lat_geoid"] = new.lat_geoid.fillna(0.5).assign_attrs(missing_value=0.5)
    found = read(new[["rad", "lat_geoid", "lon_geoid", "obs_time_tai93"]])
    xr.testing.assert_allclose(found.radiance, old.radiance, atol=0.0051, rtol=0)
    assert found.latitude.equals(old.latitude)
    assert found.satellite_height.isnull().all()


def test_a_group_does_not_shadow_the_root(old, new, tmp_path):
    path = write_version8(new, tmp_path / "renamed.nc")
    with netCDF4.Dataset(path, "a") as file:
        file.createGroup("aux").createVariable("rad", "f4", ("atrack",))[:] = 1
    found = read_l1b(path)
    assert (found.radiance.equals(old.radiance), found.attrs["granule"]) == (True, "2014-05-01.183")


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_granule_with_every_value_rejected_holds_no_observations(new, read):
    new.rad_qc[...] = 2
    with pytest.raises(NoObservationsError, match="a usable state"):
        require_observations(read(SHAPES["noise for each spectrum"](new)), "file")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d.rename(rad="rad_lw"), "no variable rad"),
        (lambda d: d.drop_vars(["lat", "lat_geoid"]), "no variable lat_geoid or lat"),
        (lambda d: d.rename_dims(xtrack="fov"), "the axes of rad are not atrack, xtrack, wnum"),
        (lambda d: d.isel(xtrack=slice(30)), "rad needs 90 footprints"),
        (lambda d: d.assign(nedn=d.nedn.expand_dims(side=2)), "the axes of nedn are not"),
        (lambda d: d.assign(nedn=d.sat_zen), "the axes of nedn are not"),
        (lambda d: d.isel(spatial=[0, 1]), "sat_pos has no axis of length 3"),
        (lambda d: in_units(d, rad=(1, "W/(m2 sr um)")), "rad has the units 'W/(m2 sr um)'"),
        (
            lambda d: in_units(d, obs_time_tai93=(1, "seconds since 1970-01-01")),
            "obs_time_tai93 has the units",
        ),
        (lambda d: in_units(d, wnum=(0.9, "cm-1")), "is no Level 1B channel's wavenumber"),
        (lambda d: d.isel(wnum=[5, 5, 900]), "two wavenumbers belong to one channel"),
    ],
)
def test_anything_else_is_refused_with_what_the_file_holds(new, read, change, cause):
    with pytest.raises(InputError, match=r"g183.*\.nc: .*report this whole message") as raised:
        read(change(new))
    assert cause in str(raised.value)
    assert "scan_mid_time(atrack=3) [seconds since 1993-01-01 00:00]" in str(raised.value)


def test_files_that_are_empty_unlabelled_or_cut_short(new, tmp_path):
    with h5py.File(path := tmp_path / "file.nc", "w"):
        pass
    with pytest.raises(InputError, match="holds: no numeric arrays"):
        read_l1b(path)
    with h5py.File(path, "w") as file:
        file.update({name: variable.values for name, variable in new.variables.items()})
    with pytest.raises(InputError, match=r"the axes of rad.*rad\(=3, =90, =2378\)"):
        read_l1b(path)
    path.write_bytes(write_version8(new, path).read_bytes()[:-5000])
    with pytest.raises(InputError, match="damaged"):
        read_l1b(path)


def test_the_lack_of_space_views_is_stated(new, tmp_path):
    with pytest.raises(InputError, match=r"version 8 has no space views.*Give version 5"):
        read_space_views(write_version8(new, tmp_path / "file.nc"))


def test_overlapping_modules_are_told_apart_though_each_has_drifted():
    random, module = np.random.default_rng(0), np.unique(module_of_channel(), return_inverse=True)[1]
    wavenumber = nominal_wavenumbers() * (1 + 1e-6 * random.uniform(-30, 30, 17)[module])
    order = np.argsort(wavenumber)
    assert not np.array_equal(order, np.argsort(nominal_wavenumbers()))
    np.testing.assert_array_equal(match_in_any_order(wavenumber[order]), order)


@pytest.mark.parametrize(
    "table",
    [
        "L2.I.channel_properties.anc",
        "L2.chan_prop.2003.11.19.v6.6.9.anc",
        "L2.chan_prop.2002.10.22.v9.5.3.mat",
    ],
)
def test_the_wavenumbers_of_real_tables_are_matched_once_sorted(shared, table):
    wavenumber = read_channel_properties(shared / "data" / "airs" / table).wavenumber.values.astype("f4")
    order = np.argsort(wavenumber)
    np.testing.assert_array_equal(match_in_any_order(wavenumber[order].astype(float)), order)


@pytest.mark.parametrize(
    ("text", "known", "factor"),
    [
        ("mW/(m2 sr cm-1)", units.RADIANCE, 1),
        ("milliWatts/m**2/cm**-1/steradian", units.RADIANCE, 1),
        ("mW m^-2 sr^-1 cm", units.RADIANCE, 1),
        ("W/(cm2 sr cm-1)", units.RADIANCE, 1e7),
        ("W m-2 sr-1 (m-1)-1", units.RADIANCE, 1e5),
        ("K", units.RADIANCE, None),
        ("1/cm", units.WAVENUMBER, 1),
        ("Meters", units.METRES, 1),
        ("mm", units.METRES, None),
        ("degrees_N", units.DEGREES, 1),
        ("seconds since 1993-01-01T00:00:00Z", units.TAI93, 1),
        ("seconds since 1993-01-01 12:00", units.TAI93, None),
        ("days since 1993-01-01", units.TAI93, None),
        ("unitless", units.FRACTION, 1),
    ],
)
def test_spellings_of_units(text, known, factor):
    assert units.factor(text, known) == factor


def test_names():
    standard = parse_name("AIRS.AQUA.AIRS.20081212T2123.m06.g214.L1B.std.v08_00.G.250124041909.nc")
    rapid = parse_name("airs.aqua.airs.20081212t2123.m06.g214.l1b.std.v08_00_04.r.260124041909.nc")
    assert (standard.granule, standard.airs_version, standard.is_supported) == ("2008-12-12.214", "8", True)
    assert (rapid.granule, rapid.newness < standard.newness) == (standard.granule, True)
    assert (standard.is_of("8"), standard.is_of("5")) == (True, False)
    assert parse_name("AIRS.AQUA.AIRS.20081212T2123.m06.g241.L1B.std.v08_00.G.250124041909.nc") is None
