"""Files that have granules' names and nothing inside but HDF4's index and noise."""

import random
import struct
from datetime import datetime, timedelta

DAY = "2014-05-01"


def airs_name(number, day=DAY, level="L1B", version="5.0.22.0", production="14122105112"):
    return f"AIRS.{day.replace('-', '.')}.{number:03d}.{level}.AIRS_Rad.v{version}.G{production}.hdf"


def modis_names(*times, day=DAY, production="2018052000000", collection="061"):
    stamp = f"{datetime.fromisoformat(day):%Y%j}"
    return [
        f"{product}.A{stamp}.{time}.{collection}.{production}.{'nc' if collection == '007' else 'hdf'}"
        for time in times
        for product in ("MYD021KM", "MYD03")
    ]


def modis_times(first, count):
    start = datetime.strptime(first, "%H%M")
    return [f"{start + timedelta(minutes=5 * step):%H%M}" for step in range(count)]


def noise(name, size=2000):
    """One element of HDF4, which fills the file."""
    head = b"\x0e\x03\x13\x01" + struct.pack(">HIHHii", 1, 0, 702, 1, 22, size - 22)
    return head + random.Random(name).randbytes(size - len(head))


def publish(nasa, *names, size=2000):
    return [nasa.add(name, noise(name, size)) for name in names]


def store(folder, *names):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        (folder / name).write_bytes(noise(name))


def all_files(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


# The granule that the `download` fixture fetches.
AIRS = airs_name(124)
FILES = [AIRS, *modis_names("1220", "1225")]
SIZE = 400_000


def assert_fetched(nasa, out, names=FILES):
    assert sorted(path.name for path in out.iterdir() if path.is_file()) == sorted(names)
    for name in names:
        assert (out / name).read_bytes() == nasa.content(name)


def details(record):
    return record["DataGranule"]["ArchiveAndDistributionInformation"][0]
