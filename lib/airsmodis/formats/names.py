"""What a file's name says: its product, granule, version and production time. No file is opened."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from airsmodis.errors import InputError
from airsmodis.instrument import timing

L1B, L1C, RADIANCE, GEOLOCATION = "AIRIBRAD", "AIRICRAD", "MYD021KM", "MYD03"  # NASA's short names
MODIS_PRODUCTS = (RADIANCE, GEOLOCATION)
COLLECTIONS = ("6.1", "7")  # of MODIS, in order of preference
AIRS_VERSIONS = ("5", "8")  # of Level 1B, in order of preference
MODIS_GRANULE = timedelta(seconds=timing.MODIS_GRANULE_S)
LONGEST_PASS = timedelta(minutes=20)  # of direct broadcast; a station sees Aqua for 15 at most

HDF4_SUFFIXES = (".hdf", ".hdf4", ".h4", ".he4")
HDF5_SUFFIXES = (".nc", ".nc4", ".h5", ".he5")
HDF_SUFFIXES = HDF4_SUFFIXES + HDF5_SUFFIXES
UNFINISHED = re.compile(r"\.(part|partial|tmp|crdownload|download|filepart)(\.|$)", re.IGNORECASE)

_SUPPORTED = {L1B: ((5,), (8,)), L1C: ((6, 7),)}  # how the supported versions begin
_FLAGS = re.IGNORECASE | re.ASCII
_BEFORE, _AFTER = r"(?:\w[\w .-]*?[ ._-])?", r"[\w .()+-]*"  # what subsetting services and users add
_AIRS = re.compile(
    _BEFORE + r"AIRS\.(\d{4})\.(\d\d)\.(\d\d)\.(\d{3})\.(L1[BC])\.(?:AIRS_Rad|SUBI[BC]RAD)" + _AFTER, _FLAGS
)
# Version 8: start, granule, version, G (standard) or R (near real time), and production time.
_AIRS_8 = re.compile(
    _BEFORE + r"AIRS\.AQUA\.AIRS\.(\d{4})(\d\d)(\d\d)T\d{4}\.m06\.g(\d{3})\.L1B\.std"
    r"\.v(\d\d)_(\d\d)(?:_\d\d)?\.([A-Z])\.(\d{12})" + _AFTER,
    _FLAGS,
)
# The archive writes A2014121.1230. Stations write 14121.1221, 14121122110 or A14121_122110.
_YEAR = r"A?(?:20(?=\d{5}[._]|\d{11}))?(?P<year>\d\d)"
_START = _YEAR + r"(?P<day>\d{3})[._]?(?P<hour>\d\d)(?P<minute>\d\d)(?:\d\d)?(?!\d)"
_VERSION = r"(?:[._](?P<collection>0\d\d)(?!\d))?(?:[._](?P<production>\d{13}))?"
_MODIS = re.compile(rf"{_BEFORE}(?P<product>MYD021KM|MYD03)[._]{_START}{_VERSION}{_AFTER}", _FLAGS)
_IMAPP = re.compile(rf"{_BEFORE}a1\.{_START}\.(?P<product>1000m|geo){_VERSION}\.{_AFTER}", _FLAGS)
_SUBSET = re.compile(r"\.SUB|\.ps[a-z]+_\d|\.dap\.|_subsetted", _FLAGS)
_OTHER_PRODUCT = re.compile(r"^M[OY]D\d|^[at]1\.\d|\.L[23]\.|\.L1B\.(?:AMSU|HSB|VIS)_", _FLAGS)
_NOT_ORIGINAL = re.compile(r"^\.|\.(?:corrected|collocated|partial|part|tmp)\.", _FLAGS)


@dataclass(frozen=True)
class Name:
    product: str
    granule: str  # 2014-05-01.124 for AIRS; for MODIS its start, 2014-05-01T12:25
    version: tuple[int, ...] = ()  # of AIRS
    production: int = 0
    collection: str = ""  # of MODIS
    is_pass: bool = False  # not named as the archive's five-minute granules are
    is_subset: bool = False  # named as GES DISC and LAADS name theirs

    @property
    def start(self) -> datetime:
        """Of a MODIS file, UTC."""
        return datetime.fromisoformat(self.granule)

    @property
    def duration(self) -> timedelta:
        """The time that a MODIS file of this name may cover."""
        return LONGEST_PASS if self.is_pass else MODIS_GRANULE

    @property
    def is_supported(self) -> bool:
        if self.product in MODIS_PRODUCTS:
            return self.collection in COLLECTIONS
        return any(self.version[: len(start)] == start for start in _SUPPORTED[self.product])

    @property
    def airs_version(self) -> str:
        """One of AIRS_VERSIONS for Level 1B; else empty."""
        return "" if self.product != L1B else "8" if self.version >= (8,) else "5"

    def is_of(self, collection: str) -> bool:
        """Whether it is of this MODIS collection, or for Level 1B of this version. Empty stands for any."""
        return not collection or (self.collection or self.airs_version) in ("", collection)

    @property
    def newness(self) -> tuple[bool, tuple[int, ...], int]:
        return self.is_supported, self.version, self.production


class ModisPair(NamedTuple):
    radiance: Path
    geolocation: Path


def is_original(name: str) -> bool:
    """False for hidden files, unfinished ones, and our own outputs."""
    return not _NOT_ORIGINAL.search(name)


def is_another_product(name: str) -> bool:
    """Whether a name that `parse_name` does not take is NASA's for a product that is never needed."""
    return bool(_OTHER_PRODUCT.search(name))


def parse_name(name: str) -> Name | None:
    """None unless `name` is a bare file name of one of the four products."""
    in_hdf4 = name.lower().endswith(HDF4_SUFFIXES)
    if not (in_hdf4 or name.lower().endswith(HDF5_SUFFIXES)) or not is_original(name):
        return None
    try:
        if in_hdf4 and (match := _AIRS.fullmatch(name)):
            return _airs_name(match)
        if match := _AIRS_8.fullmatch(name):
            return _airs_8_name(match)
        if match := _MODIS.fullmatch(name) or _IMAPP.fullmatch(name):
            return _modis_name(match, in_hdf4)
    except ValueError:  # no such date, time or granule
        pass
    return None


def intended_name(text: str) -> Name | None:
    """What a file holds, by a granule's name with anything around it, such as `.gz` or wget's `.1`."""
    text = UNFINISHED.sub(r"\2", text.lstrip("."))
    suffix = "|".join(map(re.escape, HDF_SUFFIXES))
    if ending := re.match(rf".*({suffix})(?![a-z0-9])", text, re.IGNORECASE):
        return parse_name(ending[0])
    return parse_name(f"{text}.hdf") or parse_name(f"{text}.nc")


def _airs_granule(match: re.Match[str]) -> str:
    year, month, day, number = map(int, match.groups()[:4])
    if not 1 <= number <= timing.AIRS_GRANULES_PER_DAY:
        raise ValueError
    return timing.granule_id(date(year, month, day), number)


def _airs_8_name(match: re.Match[str]) -> Name:
    version = int(match[5]), int(match[6]), int(match[7].upper() == "G")  # near real time ranks lower
    return Name(
        L1B, _airs_granule(match), version, int(match[8]), is_subset=bool(_SUBSET.search(match.string))
    )


def _airs_name(match: re.Match[str]) -> Name:
    version = re.search(r"\.v(\d+(?:\.\d+)*)", match.string, _FLAGS)
    production = re.search(r"\.[A-Z](\d{11})", match.string, _FLAGS)
    return Name(
        L1B if match[5].upper() == "L1B" else L1C,
        _airs_granule(match),
        tuple(map(int, version[1].split("."))) if version else (),
        int(production[1]) if production else 0,
        is_subset=bool(_SUBSET.search(match.string)),
    )


def _modis_name(match: re.Match[str], in_hdf4: bool) -> Name:
    year, day, hour, minute = (int(match[part]) for part in ("year", "day", "hour", "minute"))
    start = datetime(2000 + year, 1, 1, hour, minute) + timedelta(day - 1)
    if start.year != 2000 + year:
        raise ValueError
    digits = int(match["collection"] or (61 if in_hdf4 else 7))
    return Name(
        RADIANCE if match["product"].upper() in (RADIANCE, "1000M") else GEOLOCATION,
        modis_granule(start),
        production=int(match["production"] or 0),
        collection=f"{digits / 10 if digits >= 10 else digits:g}",  # 061 is 6.1, and 007 is 7
        is_pass=not match["collection"] or minute % 5 != 0,
        is_subset=bool(_SUBSET.search(match.string)),
    )


def modis_granule(start: datetime) -> str:
    return start.isoformat(timespec="minutes")


def latest_end(name: Name, starts: Container[tuple[str, str]]) -> datetime:
    """How late a MODIS file's scans may run, given the (granule, collection) of the files beside it.

    Stations also give passes the archive's kind of name, so only a file that another follows is sure to
    end after five minutes.
    """
    following = name.start + MODIS_GRANULE
    if not name.is_pass and (modis_granule(following), name.collection) in starts:
        return following
    return name.start + LONGEST_PASS


def preference(collection: str) -> tuple[bool, bool, str]:
    """Greatest for the collection that is used where several would do."""
    return collection == COLLECTIONS[0], collection in COLLECTIONS, collection


def one_collection(collections: Mapping[str, str]) -> str:
    """The MODIS collection of several things, by their names; empty if none has one. Two are an error.

    Each collection has its own calibration, which is what the studies measure.
    """
    return _one(
        collections,
        "Two MODIS collections cannot be mixed: {}. Give MODIS files of one collection; in the "
        "workflow, set archive.modis_collection and delete what was made from the other.",
    )


def one_airs_version(versions: Mapping[str, str]) -> str:
    """As `one_collection`, for the version of AIRS Level 1B."""
    return _one(
        versions,
        "Two versions of AIRS Level 1B cannot be mixed: {}. Give granules of one version; in the "
        "workflow, set archive.airs_version and delete what was made from the other.",
    )


def _one(values: Mapping[str, str], refusal: str) -> str:
    examples = {value: source for source, value in sorted(values.items(), reverse=True) if value}
    if len(examples) > 1:
        found = ", and ".join(f"{source} is of {each}" for each, source in sorted(examples.items()))
        raise InputError(refusal.format(found))
    return next(iter(examples), "")
