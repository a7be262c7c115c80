"""The readers against bare pyhdf on the same fields of a whole granule."""

from collections.abc import Callable
from pathlib import Path
from timeit import repeat

from harness import whole_granule
from pyhdf.SD import SD

from airsmodis.archive.overlap import find_modis
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.modis.granule import read_modis


def bare(path: Path, *names: str) -> None:
    file = SD(str(path))
    for name in names:
        file.select(name).get()
    file.end()


def compare(label: str, ours: Callable[[], object], floor: Callable[[], object]) -> None:
    ours_s, floor_s = (min(repeat(task, number=1, repeat=3)) for task in (ours, floor))
    print(f"{label}: {ours_s:.2f} s, bare pyhdf {floor_s:.2f} s, ratio {ours_s / floor_s:.2f}")


def main(folder: Path) -> None:
    path = next(folder.glob("AIRS*L1B*.hdf"))
    granule = read_l1b(path, ())
    pairs = find_modis(folder, granule.start_tai93, granule.end_tai93)

    def bare_modis() -> None:
        for pair in pairs:
            bare(pair.radiance, "EV_1KM_Emissive")
            bare(pair.geolocation, "Latitude", "Longitude", "Height")

    compare("read_l1b", lambda: read_l1b(path), lambda: bare(path, "radiances", "Latitude", "Longitude"))
    compare("read_modis", lambda: read_modis(pairs), bare_modis)
    compare("read_modis, band 31 alone", lambda: read_modis(pairs, [31]), bare_modis)


if __name__ == "__main__":
    with whole_granule(__doc__) as (*_, granule_folder):
        main(granule_folder)
