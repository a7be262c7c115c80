"""The saved list of a granule's files, so that a rerun uses the same ones without searching."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.errors import InputError
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.names import AIRS_VERSIONS, COLLECTIONS, parse_name

FORMAT_VERSION = 1
LISTS = "granule-lists"  # their folder's name
STORE = "raw"  # beside it in the results folder, for the files themselves


@dataclass
class GranuleList:
    granule: str = ""  # by number; for one chosen by place, empty until found
    files: dict[str, list[RemoteFile]] = field(default_factory=dict)  # for each `heading` searched for
    gone: list[str] = field(default_factory=list)  # listed, but not to be had when last fetched
    damaged: dict[str, str] = field(default_factory=dict)  # of those, why each that did come was refused


def heading(product: str, collection: str) -> str:
    """Under which a list keeps a product's files: MYD03 and AIRIBRAD by default; else MYD03 7, AIRIBRAD 8."""
    return product if collection in ("", COLLECTIONS[0], AIRS_VERSIONS[0]) else f"{product} {collection}"


def read_list(folder: Path, granule: str) -> GranuleList:
    """An empty list if none is saved."""
    path = folder / f"{granule}.json"
    try:
        record = json.loads(path.read_text(encoding="utf-8-sig"))
        if record["format_version"] > FORMAT_VERSION:
            raise ValueError("it is from a later release")
        files = {product: [_file(**file) for file in listed] for product, listed in record["files"].items()}
        return GranuleList(record["granule"], files, record["gone"], record.get("damaged", {}))
    except FileNotFoundError:
        return GranuleList()
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path}: not a readable granule list ({error}). Delete it to search again."
        ) from None


def _file(name: str, urls: list[str], centre: list[float] | None = None, **rest: object) -> RemoteFile:
    if not parse_name(name) or not urls:
        raise ValueError(f"{name!r} is not a granule's file name with a link")
    return RemoteFile(name, tuple(urls), centre=centre and tuple(centre), **rest)  # type: ignore[arg-type]


def write_list(folder: Path, granule: str, listed: GranuleList) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **asdict(listed)}, indent=1)
    with atomic_path(folder / f"{granule}.json") as partial:
        partial.write_text(text + "\n", encoding="utf-8")
