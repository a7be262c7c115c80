from datetime import datetime

import h5py
import numpy as np
import pytest
from pyhdf.SD import SD

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.modis.files import ModisPair, check_pair, describe_modis
from airsmodis.formats.modis.granule import read_geolocation, read_modis
from tests.formats.files import (
    HALF_PAST,
    OFFSETS,
    SCALES,
    as_collection_7,
    inventory,
    modis_fields,
    write_pair,
)


def literal_radiance(fields):
    counts = fields[0]["EV_1KM_Emissive"][0].astype(float)
    return (counts - OFFSETS[:, None, None]) * SCALES[:, None, None]


@pytest.mark.parametrize("storage", [{}, {"compress": False}, {"chunk": (1, 10, 24)}, {"chunk": (5, 7, 9)}])
def test_counts_become_radiances_and_every_failure_nan(tmp_path, storage):
    radiance, geolocation = fields = modis_fields()
    radiance["EV_1KM_Emissive"][0][10, 0, :6] = 65535, 65533, 65531, 32768, 32767, 0
    radiance["EV_1KM_Emissive_Uncert_Indexes"][0, 1, :3] = 15  # sound, but cold
    geolocation["Longitude"][4, 4], geolocation["Height"][5, 5], geolocation["EV start time"][1] = (
        -999,
        -32767,
        -2e9,
    )
    modis = read_modis([write_pair(tmp_path, fields=fields, **storage)])
    expected = literal_radiance(fields)
    expected[10, 0, :4] = np.nan
    np.testing.assert_allclose(modis.radiance, expected, rtol=3e-7)
    assert modis.radiance.dtype == modis.latitude.dtype == np.float32
    for name, place in {"latitude": [4, 4], "longitude": [4, 4], "height": [5, 5], "scan_tai93": [1]}.items():
        assert np.argwhere(modis[name].isnull().values).tolist() == [place]
    assert "range" not in modis


def test_granules_join_and_narrow_ones_are_padded(tmp_path):
    first, second = modis_fields(25, scans=1, columns=14), modis_fields(30)
    pairs = [
        write_pair(tmp_path, 25, first),
        write_pair(tmp_path, 30, second, attributes={"SIMULATED": "yes"}),
    ]
    modis = read_modis(pairs, bands=(31, 20))
    assert dict(modis.sizes) == {"band": 2, "row": 40, "column": 24, "modis_scan": 4}
    np.testing.assert_allclose(modis.radiance[:, :10, :14], literal_radiance(first)[[10, 0]], rtol=3e-7)
    np.testing.assert_allclose(modis.radiance[:, 10:], literal_radiance(second)[[10, 0]], rtol=3e-7)
    assert all(modis[name][..., :10, 14:].isnull().all() for name in ("radiance", "latitude", "height"))
    assert modis.simulated == 1


def test_scans_outside_the_time_range_are_dropped(tmp_path):
    pairs = [write_pair(tmp_path, 25), write_pair(tmp_path, 30, modis_fields(30, scans=5))]
    part = read_modis(pairs, tai93_range=(HALF_PAST + 2, HALF_PAST + 4))
    assert part.equals(read_modis(pairs).isel(row=slice(40, 60), modis_scan=slice(4, 6)))
    with pytest.raises(InputError, match="no scan overlaps"):
        read_modis(pairs, tai93_range=(HALF_PAST + 100, HALF_PAST + 200))


def test_a_subset_without_height_times_uncertainty_or_most_bands(tmp_path):
    radiance, geolocation = fields = modis_fields()
    expected = literal_radiance(fields)
    calibration = {
        "band_names": "32, 31",
        "radiance_scales": SCALES[[11, 10]],
        "radiance_offsets": OFFSETS[[11, 10]],
    }
    radiance = {"ev_1km_emissive": (radiance["EV_1KM_Emissive"][0][[11, 10]], calibration)}
    del geolocation["Height"], geolocation["EV start time"]
    pairs = [write_pair(tmp_path, fields=(radiance, geolocation))]
    modis = read_modis(pairs, tai93_range=(0, 1))
    expected[:10] = expected[12:] = np.nan
    np.testing.assert_allclose(modis.radiance, expected, rtol=3e-7)
    assert modis.height.isnull().all() and modis.scan_tai93.isnull().all()
    np.testing.assert_allclose([modis["range"][0, 0], modis.sensor_zenith[0, 0]], [1000, 12.34], rtol=1e-6)
    with pytest.raises(InputError, match="lacks band 20"):
        read_modis(pairs, bands=[20, 31])
    with pytest.raises(InputError, match="no emissive band 26"):
        read_modis(pairs, bands=[26])


def test_tie_points_match_across_the_date_line_and_despite_fills(tmp_path):
    radiance, geolocation = fields = modis_fields()
    radiance["Longitude"][:], geolocation["Longitude"][:] = 179.999, -179.999
    radiance["Latitude"][:2] = -999
    assert read_modis([write_pair(tmp_path, fields=fields)]).latitude.notnull().all()


@pytest.mark.parametrize(
    ("product", "change", "cause"),
    [
        (1, modis_fields(35)[1], r"MYD03.*does not match MYD021KM.* 556 km"),
        (1, modis_fields(scans=4)[1], r"does not match.*\(40, 24\) pixels"),
        (1, {"Latitude": ((10**6, 1354), {})}, "100000 scans, beyond the limit"),
        (1, {"Latitude": np.zeros((25, 24), "f4")}, "not whole scans"),
        (1, {"Height": ((10**5, 10**5), {})}, "Height has shape"),
        (0, {"EV_1KM_Emissive": ((16, 10**6, 1354), {})}, "100000 scans, beyond the limit"),
        (0, {"EV_1KM_Emissive": np.zeros((16, 30, 24), "u2")}, "needs radiance_scales"),
    ],
)
def test_wrong_contents(tmp_path, product, change, cause):
    fields = modis_fields()
    fields[product].update(change)
    with pytest.raises(InputError, match=cause):
        read_modis([write_pair(tmp_path, fields=fields)])


def test_wrong_platform_and_product(tmp_path):
    terra = write_pair(tmp_path / "terra", attributes=inventory(ASSOCIATEDPLATFORMSHORTNAME="Terra"))
    with pytest.raises(InputError, match="Terra's"):
        read_modis([terra])
    pair = write_pair(tmp_path)
    with pytest.raises(InputError, match=r"this is MYD03\. Give MYD021KM"):
        read_modis([ModisPair(*pair[::-1])])
    h5py.File(pair.radiance, "w").close()
    with pytest.raises(InputError, match="another product"):
        read_modis([pair])


@pytest.mark.parametrize("bands", [None, [31]])
@pytest.mark.parametrize(
    ("lack", "kind", "cause"),
    [
        ("band", InputError, "MYD021KM.*lacks band 31"),
        ("counts", NoObservationsError, "MYD021KM.*band 31 holds no valid radiance"),
        ("scale", NoObservationsError, "MYD021KM.*band 31 holds no valid radiance"),
        ("positions", NoObservationsError, "MYD03.*every position is fill"),
        ("both at once", NoObservationsError, "band 31 holds no valid radiance"),
    ],
)
def test_a_missing_essential_is_an_error(tmp_path, bands, lack, kind, cause):
    radiance, geolocation = fields = modis_fields()
    counts, calibration = radiance["EV_1KM_Emissive"]
    if lack == "band":
        kept = {"band_names": "20", "radiance_scales": SCALES[:1], "radiance_offsets": OFFSETS[:1]}
        radiance["EV_1KM_Emissive"] = (counts[:1], kept)
    elif lack == "counts":
        counts[10] = 65535
    elif lack == "scale":
        calibration["radiance_scales"] = 0 * SCALES
    elif lack == "positions":
        geolocation["Longitude"][:] = -999
    else:
        counts[10, :10], geolocation["Latitude"][10:] = 65535, -999
    with pytest.raises(kind, match=cause):
        read_modis([write_pair(tmp_path, fields=fields)], bands)


@pytest.mark.parametrize(
    "storage",
    [
        {},
        {"zlib": True, "shuffle": False},
        {"zlib": True, "shuffle": True},
        {"zlib": True, "fletcher32": True},
    ],
)
def test_collection_7_reads_as_6_1_does(tmp_path, storage):
    radiance, geolocation = fields = modis_fields(scans=5)
    radiance["EV_1KM_Emissive"][0][10, 22, 3], geolocation["Latitude"][21, 4] = 65533, -999
    old = write_pair(tmp_path, fields=fields)
    new = ModisPair(*(as_collection_7(path, tmp_path / "7", **storage) for path in old))
    for options in ({}, {"bands": [36, 31, 20], "tai93_range": (HALF_PAST + 2, HALF_PAST + 5)}):
        found, expected = read_modis([new], **options), read_modis([old], **options)
        assert found.equals(expected) and (found.collection, expected.collection) == ("7", "6.1")
    with pytest.raises(InputError, match=r"Collections 6\.1 and 7"):
        read_modis([write_pair(tmp_path, 25), new])


def test_the_rich_case_in_collection_7s_layout(shared, tmp_path):
    old = ModisPair(*sorted((shared / "cases/rich").glob("MYD0*")))
    new = ModisPair(*(as_collection_7(path, tmp_path) for path in old))
    assert read_modis([new]).equals(read_modis([old]))


def test_a_file_is_described_whatever_its_name(tmp_path):
    stated = inventory(RANGEBEGINNINGDATE="2014-05-01", RANGEBEGINNINGTIME="12:30:00.000000")
    pair = write_pair(tmp_path, attributes=stated)
    radiance = describe_modis(pair.radiance.rename(tmp_path / "a1.14121.1230.1000m.hdf"))
    assert radiance[1:7] == ("MYD021KM", "6.1", "Aqua", "", datetime(2014, 5, 1, 12, 30), None)
    assert (radiance.rows, radiance.columns, radiance.bands[10], len(radiance.bands)) == (30, 24, 31, 16)
    located = describe_modis(as_collection_7(pair.geolocation, tmp_path).rename(tmp_path / "geo.nc"))
    assert (located.product, located.collection, located.bands) == ("MYD03", "7", ())
    np.testing.assert_allclose(located.scan_tai93 - HALF_PAST, [0, 1.4772, 2.9544], atol=1e-6)
    assert check_pair(ModisPair(radiance.path, located.path), positions=True)


def test_a_pass_of_15_minutes(tmp_path):
    fields = modis_fields(scans=610, columns=5)
    fields[0]["EV_1KM_Emissive"][0][:] %= 30000
    pair = write_pair(tmp_path, fields=fields, chunk=(1, 100, 5))
    modis = read_modis([pair], [31], (HALF_PAST + 800, HALF_PAST + 1000))
    np.testing.assert_allclose(modis.radiance[0], literal_radiance(fields)[10, 5410:], rtol=3e-7)


def test_the_five_real_geolocation_files(shared):
    files = [read_geolocation(path) for path in sorted((shared / "data/modis/myd03").iterdir())]
    assert [file.latitude.shape for file in files] == [
        (10, 40),
        (380, 450),
        (430, 190),
        (90, 420),
        (310, 470),
    ]
    for file in files:
        assert file.latitude.notnull().all() and file.height.isnull().all()
        # Range and zenith angle, each by its own scale, must put Aqua at its height.
        slant, zenith = file["range"].values.astype(float), np.radians(file.sensor_zenith.values)
        height = np.sqrt(6371**2 + slant**2 + 2 * 6371 * slant * np.cos(zenith)) - 6371
        assert height.min() > 698 and height.max() < 712


def test_the_reference_granules(reference):
    pairs = list(map(ModisPair, sorted(reference.glob("MYD021KM*")), sorted(reference.glob("MYD03*"))))
    modis = read_modis(pairs, bands=(31, 36))
    field = SD(str(pairs[1].radiance)).select("EV_1KM_Emissive")
    expected = (field[10:11][0] - field.radiance_offsets[10]) * field.radiance_scales[10]
    np.testing.assert_allclose(modis.radiance[0, 300:], expected, rtol=3e-7)
    assert int(modis.radiance[1].isnull().all("column").sum()) == 64  # one dead detector in each scan
