import os

import numpy as np
import pytest
from pyhdf.HDF import HDF
from pyhdf.SD import SD, SDC

from airsmodis.errors import InputError
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.mark import is_simulated
from tests.formats.files import TYPES, inventory, write_hdf4

CUBE = np.random.default_rng(0).integers(0, 40, (6, 50, 40)).astype("u2")


def read_cube(path):
    with open_hdf4(path) as file:
        return file.read("cube")


@pytest.mark.parametrize("storage", ["deflated", "chunked", "plain", "vdata"])
def test_every_number_type_comes_back_from_every_storage(tmp_path, storage):
    fields = {f"Field_{code}": np.arange(200, 224).reshape(6, 4).astype(code) for code in TYPES}
    sds, vdata = ({}, fields) if storage == "vdata" else (fields, {})
    options = {"compress": storage == "deflated", "chunk": (4, 3) if storage == "chunked" else None}
    with open_hdf4(write_hdf4(tmp_path / "a.hdf", sds, vdata, **options)) as file:
        for name, values in fields.items():
            np.testing.assert_array_equal(file.read(name.upper()), values, strict=True)
            if sds:
                np.testing.assert_array_equal(file.read_into(name, np.empty((4, 6), "f4").T), values)


def test_a_stream_rewritten_into_linked_blocks_is_read(tmp_path):
    path = write_hdf4(tmp_path / "a.hdf", {"cube": np.zeros_like(CUBE), "after": CUBE})
    file = SD(str(path), SDC.WRITE)
    file.select("cube")[:] = CUBE
    file.end()
    np.testing.assert_array_equal(read_cube(path), CUBE)


def test_real_files_read_as_pyhdf_reads_them(shared):
    paths = sorted((shared / "data/modis/myd03").iterdir())
    assert len(paths) == 5
    for path in paths:
        library = SD(str(path))
        with open_hdf4(path) as file:
            assert file.inventory("LOCALGRANULEID") == path.name.split(".psgscs")[0] + ".hdf"
            assert file.inventory("ASSOCIATEDPLATFORMSHORTNAME") == "Aqua"
            for name in library.datasets():
                np.testing.assert_array_equal(file.read(name), library.select(name).get(), strict=True)
        library.end()


def test_real_hdf_eos_granules_read_as_pyhdf_reads_them(shared):
    compared = 0
    for path in (shared / "data/airs").glob("AIRS*.hdf"):
        library, hdf = SD(str(path)), HDF(str(path))
        tables = hdf.vstart()
        with open_hdf4(path) as file:
            for name in library.datasets():
                np.testing.assert_array_equal(file.read(name), library.select(name).get(), strict=True)
                compared += 1
            for name, kind, ref, count, *_ in tables.vdatainfo(listAttr=1):
                table = tables.attach(ref)
                if kind == "" or table._fields == ["AttrValues"]:
                    expected = [row[0] for row in table.read(count)]
                    if isinstance(expected[0], str):
                        assert file.attribute(name) == expected[0]
                    else:
                        np.testing.assert_array_equal(file.read(name), expected)
                    compared += 1
                table.detach()
        tables.end(), hdf.close(), library.end()
    assert compared > 700


def test_attributes_of_the_file_of_hdf_eos_and_of_a_field(tmp_path):
    sds = {"cube": (CUBE, {"_FillValue": 7, "units": "K", "scales": np.array([0.5, 2], "f4")})}
    path = write_hdf4(
        tmp_path / "a.hdf", sds, attributes=inventory(SHORTNAME="MYD03"), eos={"node": "Ascending", "t": 1.5}
    )
    with open_hdf4(path) as file:
        assert (file.attribute("node"), file.attribute("t")) == ("Ascending", 1.5)
        assert (file.attribute("Units", of="cube"), file.attribute("scales", of="cube")) == ("K", (0.5, 2))
        assert file.attribute("units") is None
        assert (file.inventory("SHORTNAME"), file.inventory("SHORT")) == ("MYD03", "")
        np.testing.assert_array_equal(
            file.floats("cube", fill=3), np.where(np.isin(CUBE, (3, 7)), np.nan, CUBE)
        )


@pytest.mark.parametrize(
    "name", ["two words.hdf", "données 東京.hdf", os.fsdecode(b"caf\xe9.hdf"), "/".join(["d" * 200] * 7)]
)
def test_awkward_paths(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    write_hdf4(tmp_path / "a.hdf", {"cube": CUBE}).rename(path)
    np.testing.assert_array_equal(read_cube(path), CUBE)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"\n<!DOCTYPE html><title>Earthdata Login</title>", "web page"),
        (b"\x1f\x8b\x08\x00", "archive"),
        (b"Access denied", "unknown format"),
    ],
)
def test_other_files_named_hdf(tmp_path, content, cause):
    path = tmp_path / "a.hdf"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.hdf: .*{cause}"):
        read_cube(path)
    assert not is_simulated(path)


@pytest.mark.parametrize("padding", [b"", b"\0"], ids=["cut", "zeroed"])
@pytest.mark.parametrize("compress", [True, False])
def test_a_download_that_stopped_at_any_point(tmp_path, compress, padding):
    path = write_hdf4(tmp_path / "a.hdf", {"cube": CUBE}, compress=compress)
    whole = path.read_bytes()
    for length in (*range(1, 12), *range(12, len(whole) - 400, 97), *([] if padding else [len(whole) - 2])):
        path.write_bytes(whole[:length] + padding * (len(whole) - length))
        with pytest.raises(InputError, match=r"a\.hdf"):
            read_cube(path)


def test_corruption_anywhere_in_a_compressed_stream_is_noticed(tmp_path):
    path = write_hdf4(tmp_path / "a.hdf", {"cube": CUBE})
    whole = path.read_bytes()
    start = whole.index(b"\x78\x01", 2400)  # the zlib header
    for place in range(start, start + 9000, 61):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :])
        with pytest.raises(InputError, match="damaged in cube"):
            read_cube(path)


def test_wrong_missing_and_huge_fields(tmp_path):
    with open_hdf4(write_hdf4(tmp_path / "a.hdf", {"cube": CUBE, "huge": ((10**5, 10**5), {})})) as file:
        with pytest.raises(InputError, match="beyond the limit"):
            file.read("huge")
        with pytest.raises(InputError, match=r"cube has shape \(6, 50, 40\), not \(6, 40, 50\)"):
            file.read("cube", (6, 40, 50))
        with pytest.raises(InputError, match="lacks the field sphere"):
            file.read("sphere")


def test_a_header_that_overruns_never_reaches_the_library(tmp_path):
    path = write_hdf4(tmp_path / "a.hdf", {"cube": CUBE})
    path.write_bytes(path.read_bytes().replace(b"\x00\x04cube", b"\x7f\x04cube"))
    with pytest.raises(InputError, match="index is corrupt"):
        read_cube(path)
