"""A file in the archive, as read from a CMR record (UMM-G)."""

import logging
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from urllib.parse import unquote, urlsplit

from airsmodis.archive import places
from airsmodis.archive.nasa import hosts
from airsmodis.archive.times import Window
from airsmodis.formats.names import parse_name

logger = logging.getLogger(__name__)
Json = dict[str, Any]

_UNIT_BYTES = {"KB": 1e3, "MB": 1e6, "GB": 1e9}


@dataclass(frozen=True)
class RemoteFile:
    name: str
    urls: tuple[str, ...]  # the same file in each collection that holds it
    size: int | None = None  # bytes, exact
    rough_size: int | None = None  # bytes, from a rounded size whose MB may be MiB
    algorithm: str = ""
    checksum: str = ""
    start: str = ""  # UTC, ISO 8601
    end: str = ""
    centre: places.Point | None = None

    @property
    def expected_bytes(self) -> int:
        return self.size or self.rough_size or 0

    @property
    def window(self) -> Window | None:
        if not (self.start and self.end):
            return None
        return datetime.fromisoformat(self.start), datetime.fromisoformat(self.end)


def read_record(item: Json) -> RemoteFile | None:
    """None, with a warning, for a record that leads to no file of ours."""
    try:
        return _read(item["umm"])
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        logger.warning("A search result was passed over: %s", error)
        return None


def _last_part(url: str) -> str:
    return unquote(urlsplit(url).path.rpartition("/")[2])


def _read(umm: Json) -> RemoteFile:
    granule = umm.get("DataGranule", {})
    identifiers = {entry["IdentifierType"]: entry["Identifier"] for entry in granule.get("Identifiers", [])}
    name = identifiers.get("ProducerGranuleId", "")
    if "/" in name or "\\" in name:
        raise ValueError(f"its file name {name!r} points outside the folder")
    links = [link["URL"] for link in umm.get("RelatedUrls", []) if link.get("Type") == "GET DATA"]
    links = [url for url in links if hosts.is_web(url)]
    if not parse_name(name):
        name = next((part for part in map(_last_part, links) if parse_name(part)), name)
    urls = [url for url in links if _last_part(url) == name] or links[:1]
    if not parse_name(name) or not urls:
        raise ValueError(f"{name!r} has no https link to a granule")

    parts = granule.get("ArchiveAndDistributionInformation", [])
    part: Json = next(
        (each for each in parts if each.get("Name") == name), parts[0] if len(parts) == 1 else {}
    )
    checksum = part.get("Checksum") or {}
    times = umm.get("TemporalExtent", {}).get("RangeDateTime", {})
    return RemoteFile(
        name=name,
        urls=tuple(urls),
        size=int(part.get("SizeInBytes") or 0) or None,
        rough_size=round(float(part.get("Size") or 0) * _UNIT_BYTES.get(part.get("SizeUnit", ""), 0)) or None,
        algorithm=str(checksum.get("Algorithm", "")),
        checksum=str(checksum.get("Value", "")),
        start=_utc(times.get("BeginningDateTime")),
        end=_utc(times.get("EndingDateTime")),
        centre=_centre(umm.get("SpatialExtent", {}).get("HorizontalSpatialDomain", {}).get("Geometry", {})),
    )


def _utc(text: str | None) -> str:
    if not text:
        return ""
    moment = datetime.fromisoformat(text)
    return (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None).isoformat()


def _centre(geometry: Json) -> places.Point | None:
    corners = {
        (point["Latitude"], point["Longitude"])
        for polygon in geometry.get("GPolygons", [])
        for point in polygon["Boundary"]["Points"]
    } or {
        (box[f"{side}BoundingCoordinate"], box[f"{end}BoundingCoordinate"])
        for box in geometry.get("BoundingRectangles", [])
        for side in ("North", "South")
        for end in ("West", "East")
    }
    return places.centre(*zip(*sorted(corners), strict=True)) if corners else None
