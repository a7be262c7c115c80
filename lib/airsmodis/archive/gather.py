"""Filling a granule's folder. Downloads land in a store outside it, so that a failed job loses none."""

import logging
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa import integrity, transfer
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import LISTS, STORE, GranuleList, write_list
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.pairing import share_seen
from airsmodis.archive.search import complete_lists
from airsmodis.archive.selection import File, Request, Selection, select
from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.locking import locked
from airsmodis.formats.names import parse_name
from airsmodis.formats.products.manifest import GranuleFiles, write_manifest

logger = logging.getLogger(__name__)


def gather_local(request: Request, catalogue: Catalogue, folder: Path) -> None:
    """Write a manifest that points at the local files."""
    _describe(request, select(request, catalogue, GranuleList(), thorough=True), folder)


def gather_remote(
    earthdata: Earthdata,
    request: Request,
    catalogue: Catalogue,
    folder: Path,
    results: Path,
    keep: bool,
    strict: bool = False,
) -> None:
    """Download what is not local. A file that a sibling folder or the store holds is linked, not fetched.

    One that comes damaged every time makes the granule missing, or if `strict` is an error.
    """
    lists, store = results / LISTS, results / STORE
    listed = complete_lists(earthdata, [request], catalogue, lists)[request]
    failed_before, listed.gone, listed.damaged = listed.gone, [], {}
    folder.mkdir(parents=True, exist_ok=True)
    store.mkdir(parents=True, exist_ok=True)
    selection = fetch_selection(
        request, catalogue, listed, lambda file: _bring(earthdata, file, folder, store)
    )
    if strict and listed.damaged:
        raise InputError(next(iter(listed.damaged.values())))
    if listed.gone or failed_before:
        write_list(lists, request.granule, listed)
    _describe(request, selection, folder)
    if not keep:
        for path in filter(lambda path: parse_name(path.name), folder.iterdir()):
            with locked(store / path.name):
                (store / path.name).unlink(missing_ok=True)


def fetch_selection(
    request: Request, catalogue: Catalogue, listed: GranuleList, fetch: Callable[[RemoteFile], None]
) -> Selection:
    """Fetch the selected files. One that cannot be had whole is added to `listed.gone`, and done without."""
    done: set[str] = set()
    while True:
        selection = select(request, catalogue, listed, thorough=True)
        file = next((file for file in selection.remote if file.name not in done), None)
        if file is None:
            return selection
        done.add(file.name)
        try:
            fetch(file)
        except transfer.GoneError as error:
            logger.warning("%s.", error)
            listed.gone.append(file.name)
        except transfer.DamagedDownloadError as error:
            listed.gone.append(file.name)
            listed.damaged[file.name] = str(error)


def _bring(earthdata: Earthdata, file: RemoteFile, folder: Path, store: Path) -> None:
    stored = store / file.name
    with locked(stored):
        for source in (stored, *sorted(folder.parent.glob(f"*/{file.name}"))):
            with suppress(FileNotFoundError):  # a sibling may be deleted at any moment
                if not integrity.find_damage(source, file):
                    _link(source, folder / file.name)
                    _link(folder / file.name, stored)
                    return
        logger.info("Downloading %s", file.name)
        transfer.download(earthdata, file, stored)
        _link(stored, folder / file.name)


def _link(source: Path, target: Path) -> None:
    """A hard link, or a copy where the file system has none."""
    if target.exists() and target.samefile(source):
        return
    partial = target.with_name(f".{target.name}.link")
    partial.unlink(missing_ok=True)
    try:
        os.link(source, partial)
    except FileNotFoundError:
        raise
    except OSError:
        with source.open("rb") as original, atomic_path(target) as partial, partial.open("wb") as copy:
            shutil.copyfileobj(original, copy)
    else:
        partial.replace(target)


def _describe(request: Request, selection: Selection, folder: Path) -> None:
    def path(file: File) -> Path:
        return file if isinstance(file, Path) else folder / file.name

    files = GranuleFiles(
        granule=request.granule,
        airs=path(selection.airs) if selection.airs else None,
        l1c=path(selection.l1c) if selection.l1c else None,
        modis=tuple(map(path, selection.modis)),
        missing=selection.missing,
        gaps=selection.gaps,
    )
    if locked_out := [path for path in files.paths if not os.access(path, os.R_OK)]:
        reason = f"{locked_out[0].name}: you have no permission to read it"
        files = GranuleFiles(request.granule, missing=reason)
    try:
        files = _by_scan_times(files)
    except InputError as error:  # left for the job that reads the file, since not every study needs them all
        if files.missing:
            files = replace(files, missing=f"{files.missing}; {files.fault(error)}")
        files = replace(files, unpaired=files.fault(error) or str(error))
    for problem in [files.missing] if files.missing else files.gaps:
        logger.warning("%s: %s", request.granule, problem)
    write_manifest(folder, files)


def _by_scan_times(files: GranuleFiles) -> GranuleFiles:
    """Choose among the MODIS files. Outages leave granules with no observations, or none at the same time."""
    if files.airs is None:
        return files
    reason = "its L1B file holds no observations"
    try:
        granule = read_l1b(files.airs, ())
        reason = "no MODIS scan overlaps its observations"
        if files.missing or not files.modis:
            return files
        span = granule.start_tai93, granule.end_tai93
        pairs = Catalogue.of_names(files.modis).pairs(*span)
    except NoObservationsError:
        return replace(files, missing=reason)
    share = share_seen(pairs, span)
    gaps = files.gaps or (f"MODIS scans cover {share:.0%} of its time",) * (share < 0.99)
    return replace(files, modis=tuple(path for pair in pairs for path in pair), gaps=gaps)
