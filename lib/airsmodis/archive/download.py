"""Downloading granules into one folder of the user's, with progress bars."""

import logging
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from airsmodis.archive import times
from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.contents import is_on_time
from airsmodis.archive.gather import fetch_selection
from airsmodis.archive.nasa import integrity, transfer
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import LISTS, write_list
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.preflight import MISSING_SHOWN, format_bytes, require_space
from airsmodis.archive.search import complete_lists
from airsmodis.archive.selection import Request, select
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats import names
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.atomic import writing
from airsmodis.formats.locking import locked
from airsmodis.formats.modis.files import describe_modis
from airsmodis.instrument.timing import to_utc

logger = logging.getLogger(__name__)

OUTAGES = "Check the date and number: the instruments have had outages. "


def download_granules(earthdata: Earthdata, requests: Sequence[Request], folder: Path) -> list[Path]:
    """The files of all the requests. If a granule is missing, the others are fetched before the error."""
    logger.info("Credentials: %s", earthdata.credentials.origin)
    lists = complete_lists(earthdata, requests, Catalogue(), folder / LISTS, retry_missing=True, save=False)
    files = {
        file.name: file
        for request in requests
        for file in select(request, Catalogue(), lists[request]).remote
    }
    pending = {name for name, file in files.items() if not _is_complete(folder / name, file)}
    size = sum(files[name].expected_bytes for name in pending)
    logger.info("%d files, of which %d to download (%s)", len(files), len(pending), format_bytes(size))
    require_space(folder, size, "Free some, or choose another folder.")

    def fetch(file: RemoteFile) -> None:
        if file.name not in pending:
            return
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        title = f"{len(files) - len(pending) + 1}/{len(files)} {file.name[:23]}"
        bar = tqdm(desc=title, total=file.expected_bytes or None, unit="B", unit_scale=True)
        with locked(folder / file.name), bar:
            transfer.download(earthdata, file, folder / file.name, lambda size: bar.update(size - bar.n))
            bar.total = bar.n
        pending.remove(file.name)

    paths: dict[Path, None] = {}
    missing = []
    with logging_redirect_tqdm():
        for request in requests:
            selection = fetch_selection(request, Catalogue(), lists[request], fetch)
            if selection.files:
                write_list(folder / LISTS, request.granule, lists[request])
            paths |= dict.fromkeys(folder / file.name for file in selection.files)
            for gap in selection.gaps:
                logger.warning("%s: %s", request.granule, gap)
            if selection.missing:
                logger.warning("%s: %s", request.granule, selection.missing)
                missing.append(f"{request.granule}: {selection.missing}")
    if missing:
        if len(missing) > MISSING_SHOWN:
            missing[MISSING_SHOWN:] = [f"and {len(missing) - MISSING_SHOWN} more"]
        advice = "" if any(each.damaged for each in lists.values()) else OUTAGES
        raise InputError(
            f"{'; '.join(missing).rstrip('.')}. {advice}{len(paths)} other files are in {folder}."
        )
    return list(paths)


def _is_complete(path: Path, file: RemoteFile) -> bool:
    """Another tool may have left it, so a file with no checksum must also be what its name says."""
    if not path.is_file():
        return False
    damage = integrity.find_damage(path, file)
    if not damage and not integrity.hash_name(file):
        if integrity.is_far_too_short(path.stat().st_size, file):
            damage = "it is shorter than listed"
        elif not _is_as_named(path):
            damage = "it is not the granule that its name says"
    if damage:
        logger.warning("%s: %s. It will be downloaded again.", path, damage)
    return not damage


def _is_as_named(path: Path) -> bool:
    name = names.parse_name(path.name)
    try:
        if name and name.product == names.L1B:
            start, end = times.nominal_window(name.granule)
            granule = read_l1b(path, ())
            return start <= to_utc((granule.start_tai93 + granule.end_tai93) / 2) <= end
        if name and name.product in names.MODIS_PRODUCTS:
            found = describe_modis(path)
            return (found.product, found.platform) == (name.product, "Aqua") and is_on_time(path, name)
    except InputError as error:
        return isinstance(error, NoObservationsError)
    return True
