"""A granule's files, mostly by their names: local ones first, then those of its saved list."""

from dataclasses import dataclass
from pathlib import Path

from airsmodis.archive import places, times
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa.lists import GranuleList, heading
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.unused import Unused
from airsmodis.formats import names

File = Path | RemoteFile

_L1C_OF_VERSION_5 = "there is no Level 1C of version 8, so its L1C file is made from version 5"


@dataclass(frozen=True)
class Request:
    granule: str  # by number or by place
    modis: bool = True
    l1c: bool = False
    collection: str = names.COLLECTIONS[0]  # of MODIS
    airs_version: str = names.AIRS_VERSIONS[0]  # of Level 1B


@dataclass(frozen=True)
class Selection:
    airs: File | None = None
    l1c: File | None = None
    modis: tuple[File, ...] = ()  # every copy of each whole pair, in time order
    missing: str = ""  # why the granule cannot be used
    gaps: tuple[str, ...] = ()  # what it must do without

    @property
    def files(self) -> list[File]:
        return [file for file in (self.airs, self.l1c, *self.modis) if file is not None]

    @property
    def remote(self) -> list[RemoteFile]:
        return [file for file in self.files if isinstance(file, RemoteFile)]


def modis_needed(granule: str, airs: File | None, catalogue: Catalogue, collection: str) -> list[str]:
    """The MODIS granules under an AIRS file. A local one is opened only if some seem to be lacking."""
    if isinstance(airs, RemoteFile) and airs.window:
        return times.modis_granules(airs.window)
    nominal = times.modis_granules(times.nominal_window(granule))
    held = (catalogue.copies(each, start, collection) for start in nominal for each in names.MODIS_PRODUCTS)
    if isinstance(airs, Path) and not all(held):
        from airsmodis.archive.contents import centre_and_window  # Snakemake alone cannot import it

        if window := centre_and_window(airs)[1]:
            return [start for start in times.modis_granules(window) if start in nominal] or nominal
    return nominal


def _to_download(
    catalogue: Catalogue, listed: GranuleList, product: str, granule: str, collection: str = ""
) -> RemoteFile | None:
    for file in listed.files.get(heading(product, collection), []):
        name = names.parse_name(file.name)
        if name and name.granule == granule and file.name not in listed.gone:
            return None if catalogue.has_whole(product, granule, collection) else file
    return None


def airs_file(
    catalogue: Catalogue,
    listed: GranuleList,
    product: str,
    granule: str,
    version: str,
    thorough: bool = False,
) -> File | None:
    """`version` is Level 1B's, and is empty for Level 1C."""
    remote = _to_download(catalogue, listed, product, granule, version)
    return remote or catalogue.airs_file(granule, product, thorough, version)


def select(request: Request, catalogue: Catalogue, listed: GranuleList, thorough: bool = False) -> Selection:
    """`thorough` tests the checksums of a local AIRS file, if there is another copy to turn to."""
    granule = listed.granule or request.granule
    version = request.airs_version
    under = heading(names.L1B, version)
    if place := places.parse_place(granule):
        granule = catalogue.granule_at(place)
        if not granule:
            return Selection(missing=f"no AIRS L1B granule near this place {_where(listed, under)}")
    airs = airs_file(catalogue, listed, names.L1B, granule, version, thorough)
    if airs is None:
        missing = _damage(listed, under) or f"no AIRS L1B file {_where(listed, under)}"
        if catalogue.copies(names.L1B, granule):
            missing += f"; a file of the other version is there, but archive.airs_version is {version}"
        return Selection(missing="; ".join([missing, *map(_briefly, catalogue.unused.of_airs(granule)[:1])]))
    l1c = airs_file(catalogue, listed, names.L1C, granule, "", thorough) if request.l1c else None
    gaps = [_L1C_OF_VERSION_5] if l1c and version != "5" else []
    if request.l1c and l1c is None:
        gaps.append(_damage(listed, names.L1C) or "no L1C file")
    if not request.modis:
        return Selection(airs, l1c, gaps=tuple(gaps))

    collection = request.collection
    starts = modis_needed(granule, airs, catalogue, collection)
    modis: list[File] = []
    for start in starts:
        pair = {
            product: _modis_files(catalogue, listed, product, start, collection)
            for product in names.MODIS_PRODUCTS
        }
        if absent := [product for product, files in pair.items() if not files]:
            gaps.append(f"no {' or '.join(absent)} for {start[-5:]}")
        else:
            modis += [file for files in pair.values() for file in files]
    missing = _damage(listed, *(heading(product, collection) for product in names.MODIS_PRODUCTS))
    if not modis and not missing:
        missing = f"no pair of MYD021KM and MYD03 files {_where(listed, heading(names.RADIANCE, collection))}"
    others = catalogue.collections(starts) - {collection}
    hints = [_briefly(each) for each in catalogue.unused.of_modis(times.nominal_window(granule))]
    if others:
        hints.append(
            f"files of Collection {min(others)} are there, but archive.modis_collection is {collection}"
        )
    if missing or gaps:
        missing, gaps = missing and "; ".join([missing, *hints]), [*gaps, *hints]
    return Selection(airs, l1c, tuple(dict.fromkeys(modis)), missing, tuple(gaps))


def _modis_files(
    catalogue: Catalogue, listed: GranuleList, product: str, start: str, collection: str
) -> list[File]:
    remote = _to_download(catalogue, listed, product, start, collection)
    return [*catalogue.copies(product, start, collection), *([remote] if remote else [])]


def _briefly(unused: Unused) -> str:
    return f"{unused.path.name}: {unused.reason.rstrip('.')}"


def _damage(listed: GranuleList, *headings: str) -> str:
    files = (file for each in headings for file in listed.files.get(each, []))
    return next((listed.damaged[file.name] for file in files if file.name in listed.damaged), "")


def _where(listed: GranuleList, under: str) -> str:
    if any(file.name in listed.gone for file in listed.files.get(under, [])):
        return "on NASA's server, though the search lists it"
    return "in NASA's archive" if under in listed.files else "in archive.folders"
