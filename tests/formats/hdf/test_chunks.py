import struct
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyhdf.SD import SD, SDC

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.hdf import blocks
from airsmodis.formats.hdf.hdf4 import open_hdf4
from airsmodis.formats.hdf.whole import check_whole
from airsmodis.formats.modis.granule import read_modis
from airsmodis.formats.names import ModisPair
from airsmodis.simulation.writers.hdf4 import set_chunks
from tests.formats.files import HALF_PAST, airs_fields, as_collection_7, write_hdf4, write_pair

CUBE = np.random.default_rng(0).integers(0, 40, (6, 25, 20)).astype("u2")
STREAM, CHUNK_HEADER, FIELD_HEADER, LINKED_BLOCK = 40, 0x4000 + 61, 0x4000 + 702, 20


def elements(data, wanted):
    """The bytes that the elements of a tag take up, by a literal walk of the file's index."""
    found, block = [], 4
    while block:
        count, following = struct.unpack_from(">HI", data, block)
        for tag, _, offset, length in struct.iter_unpack(">HHii", data[block + 6 :][: 12 * count]):
            if tag == wanted and length > 0:
                found.append(range(offset, offset + length))
        block = following
    return found


def flip(path, whole, place, bit=0):
    path.write_bytes(whole[:place] + bytes([whole[place] ^ 1 << bit]) + whole[place + 1 :])


def read_all(path):
    with open_hdf4(path) as file:
        return [file.read(name) for name in file.names()]


@pytest.fixture
def twins(tmp_path):
    """Two fields whose chunks are of one size, so that either's would inflate in the other's place."""
    return write_hdf4(tmp_path / "a.hdf", {"cube": CUBE, "twin": CUBE + 1}, chunk=(2, 10, 20))


@given(
    st.tuples(*(st.integers(1, n) for n in CUBE.shape)),
    st.tuples(*(st.lists(st.integers(0, n - 1), min_size=1) for n in CUBE.shape)),
    st.sampled_from([1, 2000, 2**19]),
)
def test_any_picks_from_any_chunks(tmp_path_factory, chunk, picks, block_bytes):
    path = write_hdf4(tmp_path_factory.mktemp("picks") / "a.hdf", {"cube": CUBE}, chunk=chunk)
    out = np.full([len(pick) for pick in picks], -1)

    def store(place, block):
        out[np.ix_(*(np.arange(n)[each] for n, each in zip(out.shape, place, strict=True)))] = block

    with open_hdf4(path) as file, pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_BYTES", block_bytes)
        file.visit("cube", CUBE.shape, store, *picks)
    np.testing.assert_array_equal(out, CUBE[np.ix_(*picks)])


def test_unwritten_chunks_are_fill_and_rewritten_ones_linked(tmp_path):
    path = tmp_path / "a.hdf"
    file = SD(str(path), SDC.WRITE | SDC.CREATE)
    field = file.create("cube", SDC.UINT16, CUBE.shape)
    field.setfillvalue(65535)
    set_chunks(field, (2, 10, 20), 4)
    field[:4] = np.zeros_like(CUBE[:4])
    file.end()
    file = SD(str(path), SDC.WRITE)
    file.select("cube")[:2] = CUBE[:2]
    file.end()
    assert elements(path.read_bytes(), 0x4000 + STREAM)
    expected = np.concatenate([CUBE[:2], 0 * CUBE[:2], np.full_like(CUBE[:2], 65535)])
    np.testing.assert_array_equal(read_all(path), [expected])
    check_whole(path, checksums=True)


def test_only_the_chunks_needed_are_inflated(tmp_path):
    pair = write_pair(tmp_path, chunk=(1, 10, 24))
    whole, first_scans = pair.radiance.read_bytes(), (HALF_PAST, HALF_PAST + 2)
    expected = read_modis([pair], [31], first_scans)
    noticed = 0
    for stream in elements(whole, STREAM)[:48]:
        flip(pair.radiance, whole, stream[-1])
        try:
            assert read_modis([pair], [31], first_scans).equals(expected)
        except InputError:
            noticed += 1
    assert noticed == 2


@pytest.mark.parametrize("product", ["AIRS", "MYD021KM", "MYD03", "Collection 7"])
def test_no_flipped_bit_in_a_chunk_gives_a_wrong_value(tmp_path, product):
    pair = write_pair(tmp_path, chunk=(1, 10, 24))
    path = pair.geolocation if product == "MYD03" else pair.radiance
    if product == "AIRS":
        path = write_hdf4(tmp_path / "airs.hdf", *airs_fields(scans=1), chunk=(1, 4, 2378))
    if product == "Collection 7":
        path = as_collection_7(path, tmp_path, zlib=True)
        pair, table = pair._replace(radiance=path), []
        with h5py.File(path) as file:
            file["HDFEOS/SWATHS/MODIS_SWATH_Type_L1B/Data Fields/EV_1KM_Emissive"].id.chunk_iter(table.append)
        streams = [range(chunk.byte_offset, chunk.byte_offset + chunk.size) for chunk in table]
    else:
        streams = elements(path.read_bytes(), STREAM)

    def read():
        return read_l1b(path) if product == "AIRS" else read_modis([pair])

    whole, expected, random, noticed = path.read_bytes(), read(), np.random.default_rng(1), 0
    for place in random.choice(np.concatenate(streams), 30):
        flip(path, whole, place, random.integers(8))
        try:
            assert read().equals(expected)
        except InputError as error:
            assert f"{path}: the file is damaged" in str(error)
            with pytest.raises(InputError, match="damaged"):
                check_whole(path, checksums=True)
            check_whole(path)
            noticed += 1
    assert noticed > 15


@pytest.mark.parametrize("tag", [CHUNK_HEADER, FIELD_HEADER, LINKED_BLOCK])
def test_no_flipped_bit_in_a_chunk_table_gives_a_wrong_value(twins, tag):
    whole, random, noticed = twins.read_bytes(), np.random.default_rng(tag), 0
    for place in random.choice(np.concatenate([each[:128] for each in elements(whole, tag)]), 100):
        flip(twins, whole, place, random.integers(8))
        try:
            np.testing.assert_array_equal(read_all(twins), [CUBE, CUBE + 1])
        except InputError as error:
            assert str(twins) in str(error)
            noticed += 1
    assert noticed > 40


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ((0, 0, 0, 61, 2), "two chunks alike"),
        ((0, 3, 0, 61, 2), "outside the field"),
        ((0, 1, 0, 61, 11), "list a chunk twice"),
        ((0, 1, 0, 61, 99), "a chunk that the file lacks"),
    ],
)
def test_a_wrong_row_in_the_chunk_table(twins, record, cause):
    second = struct.pack(">3i2H", 0, 1, 0, 61, 2)
    twins.write_bytes(twins.read_bytes().replace(second, struct.pack(">3i2H", *record)))
    for check in (read_all, check_whole):
        with pytest.raises(InputError, match=rf"a\.hdf: .*{cause}"):
            check(twins)


def test_a_chunk_table_that_lost_its_last_row(twins):
    data = twins.read_bytes().replace(struct.pack(">iHH", 9, 16, 3), struct.pack(">iHH", 8, 16, 3), 1)
    twins.write_bytes(
        data.replace(struct.pack(">Hii", 1, 9 * 16, 4096), struct.pack(">Hii", 1, 8 * 16, 4096), 1)
    )
    with pytest.raises(InputError, match="omits a chunk that the file holds"):
        read_all(twins)


@pytest.mark.parametrize("padding", [b"", b"\0"], ids=["cut", "zeroed"])
def test_a_download_that_stopped_is_not_whole(tmp_path, padding):
    old = write_pair(tmp_path, chunk=(1, 10, 24)).radiance
    for path in (old, as_collection_7(old, tmp_path, zlib=True)):
        check_whole(path, checksums=True)
        whole = path.read_bytes()
        for length in np.linspace(2, len(whole) - 200, 25).astype(int):
            path.write_bytes(whole[:length] + padding * (len(whole) - length))
            with pytest.raises(InputError, match=path.name):
                check_whole(path, checksums=bool(padding))


def test_threads_read_the_same_files_at_once(tmp_path):
    old = write_pair(tmp_path, chunk=(1, 10, 24))
    new = ModisPair(*(as_collection_7(path, tmp_path, zlib=True) for path in old))
    expected = read_modis([old])
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda pair: read_modis([pair]).equals(expected), [old, new] * 8))
