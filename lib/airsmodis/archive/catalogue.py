"""The catalogue of the granules on disk: it lists them once, chooses among copies, and pairs MODIS's files.

The commands, the Python API and the workflow all use it. A user's files are only ever read. The Snakefile
imports this with Snakemake alone, so the modules that open files are imported where they are used.
"""

import logging
import os
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path

from airsmodis.archive import places, times
from airsmodis.archive.listing import Group, list_folder, sort_out
from airsmodis.archive.unused import Unused, UnusedFiles
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats import names
from airsmodis.formats.names import GEOLOCATION, L1B, L1C, MODIS_PRODUCTS, RADIANCE, ModisPair, Name
from airsmodis.formats.paths import Paths, as_paths
from airsmodis.instrument.timing import MODIS_GRANULE_S, to_tai93, to_utc

log = logging.getLogger(__name__)

_SHOWN = 3  # of the files that an error lists
_OVERRUN_S = 3.0  # a MODIS granule's last scan may begin this long after its five minutes


class Catalogue:
    """Files, and what each is. Make one with `of_paths`, `of_archive` or `of_names`."""

    def __init__(self, files: Iterable[tuple[Path, Name]] = (), unused: Iterable[Unused] = ()) -> None:
        self._airs: dict[tuple[str, str], Group] = defaultdict(dict)  # by product and granule
        self._modis: dict[tuple[str, str], Group] = defaultdict(dict)  # by start and collection
        self._airs_versions: dict[Path, str] = {}
        self._undated: Group = {}  # renamed MODIS files that state no time
        for path, name in sorted(files, key=lambda file: file[0]):
            if not name.granule:
                self._undated[path] = name
            elif name.product in MODIS_PRODUCTS:
                self._modis[name.granule, name.collection][path] = name
            else:
                self._airs[name.product, name.granule][path] = name
                self._airs_versions[path] = "" if name.granule.startswith("unknown") else name.airs_version
        self._starts = sorted(self._modis)
        self._chosen: dict[tuple[str, str, bool, str], Path | None] = {}
        groups = (*self._airs.values(), *self._modis.values())
        self.unused = UnusedFiles(unused, (name for group in groups for name in group.values()))
        # Set by `of_paths`.
        self._given_airs: list[Path] = []
        self._given_modis: list[Path] = []
        self._not_modis: list[str] = []  # why each of the other files among the MODIS paths was refused
        self.unused_airs: list[Unused] = []  # what may hold an AIRS granule that `airs_files` lacks
        self.unused_modis: dict[Path, Unused] = {}  # the same of MODIS; `pairs` adds those of its time

    @classmethod
    def of_paths(cls, airs: Paths = (), modis: Paths = ()) -> "Catalogue":
        """Of the files and folders that a user gives. A file is known by its name, or else by its contents.

        An AIRS file that is named outright is kept, whatever it is: reading it will say what is wrong.
        """
        from airsmodis.archive.given import airs_among, modis_among

        airs, modis = as_paths(airs), as_paths(modis)
        folders = filter(os.path.isdir, dict.fromkeys(airs + modis))
        listed = {folder: list(list_folder(folder)) for folder in folders}
        airs_files, unused_airs = airs_among(airs, listed)
        modis_files, unused_modis, not_modis = modis_among(modis, listed)
        catalogue = cls([*airs_files.items(), *modis_files.items()], unused_modis)
        catalogue._given_airs, catalogue._given_modis, catalogue._not_modis = airs, modis, not_modis
        of_airs = UnusedFiles(unused_airs, airs_files.values())
        catalogue.unused_airs = of_airs.lacking
        catalogue.unused_modis = {each.path: each for each in catalogue.unused.unnamed}
        for each in dict.fromkeys([*of_airs.lacking, *catalogue.unused.unnamed]):
            log.warning("Not used: %s", each)
        for each in (*of_airs.spare, *catalogue.unused.spare):
            log.info("Another copy is used in place of %s", each)
        return catalogue

    @classmethod
    @cache
    def of_archive(cls, folders: tuple[str, ...], outside: str = "") -> "Catalogue":
        """Of `archive.folders`, by names alone. The folder `outside`, the run's own, is left out."""
        for folder in folders:
            if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises where access is denied)
                raise InputError(f"archive.folders: {folder} is not a folder. Correct the path, or mount it.")
        return cls._by_names(
            found for folder in folders for found in list_folder(Path(folder).absolute(), outside)
        )

    @classmethod
    def of_names(cls, paths: Iterable[str | Path]) -> "Catalogue":
        """Of files that are already listed, such as `files_near` gives a job."""
        return cls._by_names(filter(None, (sort_out(Path(path)) for path in paths)))

    @classmethod
    def _by_names(cls, listed: Iterable[Path | Unused]) -> "Catalogue":
        files, unused = [], []
        for found in listed:
            if isinstance(found, Unused):
                unused.append(found)
            elif name := names.parse_name(found.name):
                files.append((found, name))
            elif not names.is_another_product(found.name):
                reason = "the workflow knows granules by NASA's names. If it is one, restore its name."
                unused.append(Unused(found, reason, likely=False))
        return cls(files, unused)

    def __bool__(self) -> bool:
        return bool(self._airs or self._modis)

    def granules(self) -> list[str]:
        """The AIRS granules that have a Level 1B file, usable or not, in time order."""
        return sorted(self.unused.granules() | {granule for product, granule in self._airs if product == L1B})

    def airs_files(self) -> list[Path]:
        """One Level 1B file for each granule, in time order. Finding none is an error.

        A granule that is there in both versions is taken in the commoner.
        """
        version, files = self.commonest_airs_version(), []
        for granule in self.granules():
            if path := self.airs_file(granule, version=version) or self.airs_file(granule):
                files.append(path)
                for other in self._airs.get((L1B, granule), {}):
                    if self.airs_version(other) != self.airs_version(path):
                        log.info(
                            "Using %s, and passing over %s: it is of the other version.", path.name, other
                        )
        if set(map(self.airs_version, files)) >= set(names.AIRS_VERSIONS):
            log.warning("Some granules are of AIRS Level 1B version 5, and some of version 8.")
        if files:
            return files
        raise InputError(
            f"{', '.join(map(str, self._given_airs))}: there is no AIRS L1B granule here. Give files such as "
            "AIRS.2014.05.01.124.L1B.AIRS_Rad.v5.0.22.0.G14122105112.hdf, or folders that hold them."
            + "".join(f"\nNot used: {each}" for each in self.unused_airs[:_SHOWN])
        )

    def airs_version(self, path: Path) -> str:
        """Of a Level 1B file in the catalogue; empty if it could not be identified."""
        return self._airs_versions[path]

    def commonest_airs_version(self) -> str:
        """The version of Level 1B that has most granules; 5 in a tie."""
        counts = Counter(each for files in self._airs.values() for each in set(map(self.airs_version, files)))
        return max(names.AIRS_VERSIONS, key=counts.__getitem__)

    def airs_file(
        self, granule: str, product: str = L1B, thorough: bool = True, version: str = ""
    ) -> Path | None:
        """The best copy. If none is sound it gives one all the same, for its reader to refuse.

        `thorough` counts its valid radiances and tests its checksums, if there is another copy to turn to.
        By default any `version` of Level 1B will do.
        """
        if (key := (granule, product, thorough, version)) not in self._chosen:
            found = self._airs_copies(product, granule, version)
            self._chosen[key] = min(found, key=lambda path: not names.is_original(path.name), default=None)
            if len(found) > 1:
                from airsmodis.archive.copies import best_airs

                with suppress(InputError):
                    self._chosen[key] = best_airs(found, thorough)
        return self._chosen[key]

    def _airs_copies(self, product: str, granule: str, version: str) -> Group:
        """Every file that may stand for a granule. `Name.newness` ranks their versions."""
        copies = {}
        for path, name in self._airs.get((product, granule), {}).items():
            from airsmodis.archive.contents import is_corrected

            if not name.is_of(version):
                continue
            if is_corrected(path) and path not in self._given_airs:
                log.info("Passed over %s: it is already corrected.", path)
            else:
                copies[path] = name
        return copies

    def granule_at(self, place: places.Place, within_deg: float = places.FARTHEST_DEG) -> str:
        """The granule nearest a place, by the files' own geolocation; empty if none is near."""
        centres = {}
        for granule in places.candidates(place):
            if path := self.airs_file(granule, thorough=False):
                from airsmodis.archive.contents import centre_and_window

                centres[granule] = centre_and_window(path)[0]
        return places.nearest(place, centres, within_deg)

    def pairs_for(self, airs_file: str | Path) -> list[ModisPair]:
        """`pairs`, for the time of an AIRS file."""
        from airsmodis.formats.airs.l1b import read_l1b

        granule = read_l1b(airs_file, ())
        return self.pairs(granule.attrs["start_tai93"], granule.attrs["end_tai93"])

    def pairs(self, start_tai93: float, end_tai93: float) -> list[ModisPair]:
        """The MODIS pairs whose scans overlap a time span, in time order: of one collection, no scan twice.

        Cover may be partial. But finding nothing is an error, and so is a MYD021KM that is damaged or
        lacks its MYD03, unless other files cover its time.
        """
        from airsmodis.archive.pairing import choose_pairs

        window = to_utc(start_tai93), to_utc(end_tai93)
        near, unused = self._modis_around(window), self._note_unused(window)
        if pairs := choose_pairs(near, self._undated, (start_tai93, end_tai93), self.unused_modis):
            return pairs
        raise self._no_modis(window, [*unused, *self.unused.unnamed])

    def pairs_or_geolocations(self, start_tai93: float, end_tai93: float) -> Sequence[tuple[Path, ...]]:
        """As `pairs`. But where no MYD021KM of that time is given, each MYD03 comes alone."""
        from airsmodis.archive.pairing import choose_lone_geolocations

        window = to_utc(start_tai93), to_utc(end_tai93)
        if all(name.product != RADIANCE for name in self._undated.values()) and (
            lone := choose_lone_geolocations(self._modis_around(window), (start_tai93, end_tai93))
        ):
            self._note_unused(window)
            return [(path,) for path in lone]
        return self.pairs(start_tai93, end_tai93)

    def _modis_around(self, window: times.Window) -> list[Group]:
        return self._modis_near((window[0] - times.MODIS_MARGIN, window[1] + times.MODIS_MARGIN))

    def _note_unused(self, window: times.Window) -> list[Unused]:
        unused = self.unused.of_modis(window)
        for each in unused:
            log.warning("Not used: %s", each)
            self.unused_modis[each.path] = each
        return unused

    def _no_modis(self, window: times.Window, unused: list[Unused]) -> InputError:
        start, end = window
        given = self._given_modis
        where = ", ".join(map(str, given[:3])) + (", ..." if len(given) > 3 else "")
        parts = [
            f"{where or 'MODIS paths'}: no Aqua MODIS files (MYD021KM and MYD03) overlap the time of the "
            f"AIRS granule, {start:%Y-%m-%d %H:%M:%S} to {end:%H:%M:%S} UTC (day {start:A%Y%j})."
        ]
        if self._starts:
            first, last = (self._starts[place][0].replace("T", " ") for place in (0, -1))
            parts.append(f"Those found start from {first} to {last}.")
        if self._undated:
            parts.append(
                f"{min(self._undated)}: neither its name nor its contents tell its time. Restore NASA's name."
            )
        refusals = sorted(self._not_modis, key=lambda text: "this is an AIRS" in text)  # likeliest first
        advice = [f"Not used: {each}" for each in unused[:_SHOWN]]
        if not any(each.likely for each in unused):
            advice.append("`airsmodis download` fetches the right files.")
        kind = InputError if refusals or unused else NoObservationsError
        return kind("\n".join([*parts, *refusals[:2], *advice]))

    def _modis_near(self, window: times.Window) -> list[Group]:
        """The groups of files that, by their names, may hold scans of this time."""
        start, end = window
        first = bisect_left(self._starts, (names.modis_granule(start - names.LONGEST_PASS), ""))
        last = bisect_left(self._starts, (names.modis_granule(end), "~"))
        return [
            group
            for group in (self._modis[key] for key in self._starts[first:last])
            if any(
                name.start < end and names.latest_end(name, self._modis) > start for name in group.values()
            )
        ]

    def _modis_in(self, granule: str) -> list[Group]:
        start = datetime.fromisoformat(granule)
        return self._modis_near((start, start + names.MODIS_GRANULE))

    def copies(self, product: str, granule: str, collection: str = "") -> Group:
        """The files that hold an AIRS granule, or some of MODIS's five minutes. They may be damaged.

        For Level 1B, `collection` is its version.
        """
        if product not in MODIS_PRODUCTS:
            return self._airs_copies(product, granule, collection)
        return {
            path: name
            for group in self._modis_in(granule)
            for path, name in group.items()
            if name.product == product and name.is_of(collection) and _reaches(group, name, granule)
        }

    def has_whole(self, product: str, granule: str, collection: str = "") -> bool:
        """Whether there is no need to download it. A subset or a station's pass may lack most of it."""
        for path, name in self.copies(product, granule, collection).items():
            from airsmodis.archive.contents import is_whole

            if name.granule == granule and not (name.is_pass or name.is_subset) and is_whole(path):
                return True
        return False

    def files_near(self, granule: str) -> list[Path]:
        """Every file that a granule, chosen by number or by place, might use if it could."""
        airs = [
            self._airs.get((level, each), {}) for each in places.numbered(granule) for level in (L1B, L1C)
        ]
        modis = [group for start in _modis_granules([granule]) for group in self._modis_in(start)]
        unused = [each.path for each in self.unused.needed_by([granule]) if each.name]
        return sorted({path for files in (*airs, *modis, unused) for path in files})

    def collections(self, modis_granules: Iterable[str]) -> set[str]:
        """Those of the files that may reach into these five-minute granules."""
        groups = (group for start in modis_granules for group in self._modis_in(start))
        return {name.collection for group in groups for name in group.values()}

    def commonest_collection(self, granules: Iterable[str]) -> str:
        """The MODIS collection that has most of the files that these AIRS granules need; 6.1 in a tie."""
        counts = Counter({names.COLLECTIONS[0]: 0})
        for start in _modis_granules(granules):
            found = (name for group in self._modis_in(start) for name in group.values())
            held = {
                (name.product, name.collection) for name in found if name.granule == start or name.is_pass
            }
            counts.update(collection for _, collection in held)
        return max(counts, key=lambda collection: (counts[collection], names.preference(collection)))


def _modis_granules(granules: Iterable[str]) -> set[str]:
    windows = (times.nominal_window(each) for granule in granules for each in places.numbered(granule))
    return {start for window in windows for start in times.modis_granules(window)}


def _reaches(group: Group, name: Name, granule: str) -> bool:
    """Outside the five minutes of an archive's name, the scan times of a complete pair decide."""
    if name.granule == granule and not name.is_pass:
        return True
    if not any(each.product == RADIANCE for each in group.values()):
        return False
    from airsmodis.archive.contents import scan_times

    start = to_tai93(datetime.fromisoformat(granule))
    try:
        after = [
            scan_times(path, name) - start for path, each in group.items() if each.product == GEOLOCATION
        ]
    except InputError:  # whoever reads a damaged pass will say so
        return name.is_pass
    return any(((seconds > _OVERRUN_S) & (seconds < MODIS_GRANULE_S)).any() for seconds in after)
