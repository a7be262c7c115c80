"""The schemas' own formats (date, granule, day, collection, path), each brought to one spelling."""

import re
from calendar import monthrange
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from airsmodis.errors import InputError
from airsmodis.formats.names import AIRS_VERSIONS, COLLECTIONS
from airsmodis.formats.text import parse_date
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY, granule_id
from airsmodis.workflow.settings.suggest import fold, suggest

AQUA_LAUNCH = date(2002, 5, 4)
PLACE = r"\d{2}[NS]\d{3}[EW]-(?:day|night)"
NODES = {"day": "day", "ascending": "day", "night": "night", "descending": "night"}


def _likely_date(text: str) -> date | None:
    """What a slip in YYYY-MM-DD may have meant: a letter for a digit, a swap, or a day too many."""
    match = re.fullmatch(
        r"(20\d\d)\D+(\d\d?)\D+(\d\d?)", text.strip().translate(str.maketrans("OoIl", "0011"))
    )
    if not match:
        return None
    year, month, day = map(int, match.groups())
    if month > 12:
        month, day = day, month
    return date(year, month, min(max(day, 1), monthrange(year, month)[1])) if 1 <= month <= 12 else None


def _date(value: Any, key: str) -> date:
    try:
        day = parse_date(str(value), key)
    except InputError as error:
        likely = _likely_date(str(value))
        raise InputError(f"{error} Did you mean {likely}?" if likely else str(error)) from None
    except ImportError:  # only Snakemake is installed
        raise InputError(f"{key}: write {value!r} as YYYY-MM-DD, or install python-dateutil.") from None
    if day < AQUA_LAUNCH:
        raise InputError(f"{key}: {day} is before Aqua's launch on {AQUA_LAUNCH}. Check the year.")
    return day


def _fields(value: dict[str, Any], key: str, allowed: tuple[str, ...], needed: tuple[str, ...]) -> dict:
    for name in value:
        if fold(name) not in allowed:
            raise InputError(f"{key}.{name}: unknown key. {suggest(name, allowed)}")
    fields = {fold(name): item for name, item in value.items() if item is not None}
    for name in needed:
        if name not in fields:
            raise InputError(f"{key}.{name}: missing. Give {', '.join(needed)}.")
    return fields


def _granule_number(value: Any, key: str) -> int:
    text = str(value).strip()
    if not (re.fullmatch(r"[0-9]{1,4}", text) and 1 <= int(text) <= AIRS_GRANULES_PER_DAY):
        raise InputError(f"{key}: {value!r} is not a granule number. Give 1 to {AIRS_GRANULES_PER_DAY}.")
    return int(text)


def _degrees(value: Any, key: str, lowest: int, highest: int) -> int:
    try:
        if lowest <= float(value) <= highest:
            return round(float(value))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{key}: {value!r} is not valid. Give degrees from {lowest} to {highest}.")


def _place(value: dict[str, Any], key: str) -> str:
    names = ("date", "latitude", "longitude", "node")
    fields = _fields(value, key, names, names)
    latitude = _degrees(fields["latitude"], f"{key}.latitude", -90, 90)
    longitude = (_degrees(fields["longitude"], f"{key}.longitude", -180, 360) + 180) % 360 - 180
    if fold(fields["node"]) not in NODES:
        raise InputError(f"{key}.node: {fields['node']!r} is not valid. {suggest(fields['node'], NODES)}")
    place = f"{abs(latitude):02d}{'NS'[latitude < 0]}{abs(longitude):03d}{'EW'[longitude < 0]}"
    return f"{_date(fields['date'], f'{key}.date')}.{place}-{NODES[fold(fields['node'])]}"


def as_date(value: Any, key: str) -> str:
    return _date(value, key).isoformat()


def as_granule(value: Any, key: str) -> str:
    """`2014-05-01.124`, {date, granule}, or by place, {date, latitude, longitude, node}."""
    if isinstance(value, dict):
        if {"latitude", "longitude", "node"} & set(map(fold, value)):
            return _place(value, key)
        fields = _fields(
            value, key, ("date", "granule", "latitude", "longitude", "node"), ("date", "granule")
        )
        return granule_id(
            _date(fields["date"], f"{key}.date"), _granule_number(fields["granule"], f"{key}.granule")
        )
    text = (
        f"{value:.3f}" if isinstance(value, float) else str(value).strip()
    )  # YAML's reading of 20140501.120
    if match := re.fullmatch(rf"(.+)\.({PLACE})", text):
        return f"{_date(match[1], key)}.{match[2]}"
    match = re.fullmatch(r"(?:AIRS\.)?(.{8,}?)[. _]+[Gg]?([0-9]{1,3})(?:\.L1[BC]\..*)?", text)
    if not match:
        raise InputError(f"{key}: {value!r} is not a granule. Give its date and number, as 2014-05-01.124.")
    return granule_id(_date(match[1], key), _granule_number(match[2], key))


def as_day(value: Any, key: str) -> dict[str, Any]:
    """A date, or {date, granules}; a granule is a number or a range such as `10-20`."""
    fields = (
        _fields(value, key, ("date", "granules"), ("date",)) if isinstance(value, dict) else {"date": value}
    )
    day = _date(fields["date"], f"{key}.date" if isinstance(value, dict) else key)
    granules = day_granules(day, fields.get("granules", "all"), f"{key}.granules")
    return {"date": day.isoformat(), "granules": granules}


def day_granules(day: date, listed: Any, key: str) -> list[str]:
    """The ids, in order, for a list or a comma-separated text of numbers, ranges and `all`."""
    numbers: set[int] = set()
    items = listed if isinstance(listed, list) else [listed]
    for item in (part for text in items for part in str(text).strip(", ").split(",")):
        span = f"1-{AIRS_GRANULES_PER_DAY}" if fold(item) == "all" else item.removeprefix(f"{day}.")
        ends = span.split("-", 1)
        if not all(end.strip() for end in ends):
            ends = [item]
        first, last = (_granule_number(end, key) for end in (ends[0], ends[-1]))
        if last < first:
            raise InputError(f"{key}: the range {item} runs backwards. Write {last}-{first}.")
        numbers.update(range(first, last + 1))
    if not numbers:
        raise InputError(f"{key}: empty. List granule numbers, or leave the key out for all.")
    return [granule_id(day, number) for number in sorted(numbers)]


def as_collection(value: Any, key: str) -> str:
    """Of MODIS: 6.1 or 7, also as 061, C7 and the like."""
    digits = re.sub(r"(?i)^c(ollection)? ?|^0+|\.0$", "", str(value).strip())
    if (collection := {"61": "6.1"}.get(digits, digits)) not in COLLECTIONS:
        raise InputError(f"{key}: {value!r} is not a MODIS collection. Give {' or '.join(COLLECTIONS)}.")
    return collection


def as_airs_version(value: Any, key: str) -> str:
    """Of AIRS Level 1B: 5 or 8, also as 005, v8, 8.0 and the like."""
    if (version := re.sub(r"(?i)^(v(ersion)? ?)?0*|[._]0+$", "", str(value).strip())) not in AIRS_VERSIONS:
        raise InputError(
            f"{key}: {value!r} is not a version of AIRS Level 1B. Give {' or '.join(AIRS_VERSIONS)}."
        )
    return version


def as_path(value: Any, key: str) -> str:
    if isinstance(value, dict | list | bool) or not str(value).strip():
        raise InputError(f"{key}: {value!r} is not a path. Give one file or folder name.")
    text = str(value).strip()
    try:
        return str(Path(text).expanduser()) if text.startswith("~") else text
    except RuntimeError:
        raise InputError(f"{key}: the home folder in {text!r} is unknown. Give the full path.") from None


FORMATS: dict[str, Callable[[Any, str], Any]] = {
    "date": as_date,
    "granule": as_granule,
    "day": as_day,
    "airs_version": as_airs_version,
    "collection": as_collection,
    "path": as_path,
}
