"""The check before a long run: credentials, approval, what is missing, and the size to download."""

import shutil
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa import transfer
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import LISTS, STORE, GranuleList, read_list
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.search import complete_lists
from airsmodis.archive.selection import Request, Selection, select
from airsmodis.errors import InputError
from airsmodis.formats.names import parse_name

PROBES = 5  # files of a product that may be absent before its links are taken to be out of date
MISSING_SHOWN = 5


def format_bytes(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"


def require_space(folder: Path, size: int, remedy: str) -> None:
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    free = shutil.disk_usage(existing).free
    if size > free:
        raise InputError(
            f"{folder}: the downloads need {format_bytes(size)}, and {format_bytes(free)} is free. {remedy}"
        )


def check(
    source: str,
    settings: Mapping[str, Any],
    requests: Sequence[Request],
    catalogue: Catalogue,
    results: str,
    kept: Collection[str],
) -> Iterator[str]:
    """Lines for the user, as the check goes on. `settings` is the config's `archive` section."""
    if source == "simulated":
        yield "The source is simulated, so nothing is downloaded."
    elif source == "nasa":
        earthdata = Earthdata(settings["cmr_url"])
        yield from check_remote(
            earthdata, requests, catalogue, Path(results), kept, settings["granules_at_once"]
        )
    elif not catalogue.granules():
        raise InputError(
            f"archive.folders: there is no AIRS L1B file in {', '.join(settings['folders'])}. Files must "
            "keep NASA's names, such as AIRS.2014.05.01.124.L1B.AIRS_Rad.v5.0.22.0.G14122105112.hdf."
        )
    else:
        yield from _describe_missing(
            {request: select(request, catalogue, GranuleList()) for request in requests}
        )


def check_remote(
    earthdata: Earthdata,
    requests: Sequence[Request],
    catalogue: Catalogue,
    results: Path,
    kept: Collection[str],
    at_once: int,
) -> Iterator[str]:
    """It saves the granules' lists. The granules in `kept` stay on disk; of the others, `at_once` do."""
    lists, store, kept = results / LISTS, results / STORE, set(kept)
    if not catalogue:  # then they are surely needed, and their lack is told before minutes of searching
        earthdata.credentials  # noqa: B018
    yield f"Looking up {len(requests)} granules."
    listed = complete_lists(earthdata, requests, catalogue, lists, retry_missing=True)
    selections = {request: select(request, catalogue, listed[request]) for request in requests}
    yield from _describe_missing(selections)

    wanted = {
        request.granule: [file for file in selection.remote if not (store / file.name).exists()]
        for request, selection in selections.items()
    }
    files = sorted(
        {file.name: file for some in wanted.values() for file in some}.values(), key=lambda f: f.name
    )
    total = _bytes(files)
    staying = _bytes([file for granule, some in wanted.items() if granule in kept for file in some])
    passing = sorted(_bytes(some) for granule, some in wanted.items() if granule not in kept)
    peak = min(total, staying + sum(passing[-at_once:]))
    yield f"To download: {len(files)} files, {format_bytes(total)}. On disk at once: {format_bytes(peak)}."
    require_space(store, peak, "Free some, turn off archive.keep_raw, or lower archive.granules_at_once.")

    by_product: dict[str, list[RemoteFile]] = {}
    failed = {name for request in requests for name in read_list(lists, request.granule).gone}
    for file in files:
        if file.name not in failed and (
            name := parse_name(file.name)
        ):  # a known failure says nothing of access
            by_product.setdefault(name.product, []).append(file)
    approved = [product for product, some in by_product.items() if _is_allowed(earthdata, some, lists)]
    if approved:
        yield f"The credentials in {earthdata.credentials.origin} give access to {', '.join(approved)}."


def _bytes(files: Sequence[RemoteFile]) -> int:
    return sum({file.name: file.expected_bytes for file in files}.values())


def _is_allowed(earthdata: Earthdata, files: Sequence[RemoteFile], lists: Path) -> bool:
    """Raises if access is refused; False if there is no file on the server to try."""
    try:
        transfer.probe(earthdata, files[:: max(len(files) // PROBES, 1)][:PROBES])
    except transfer.GoneError as error:
        if len(files) < PROBES:
            return False
        raise InputError(
            f"{error}, nor {PROBES - 1} others. The links may have moved: delete {lists}, and rerun."
        ) from None
    return True


def _describe_missing(selections: dict[Request, Selection]) -> Iterator[str]:
    missing = [
        f"  {request.granule}: {chosen.missing}" for request, chosen in selections.items() if chosen.missing
    ]
    yield f"Found {len(selections) - len(missing)} of {len(selections)} granules."
    yield from missing[:MISSING_SHOWN]
    if len(missing) > MISSING_SHOWN:
        yield f"  and {len(missing) - MISSING_SHOWN} more, which the coverage table will list."
