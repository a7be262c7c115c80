"""Downloading one file: resumed after any interruption, checked, and only then given its name."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Protocol

import requests

from airsmodis.archive.nasa import hosts, integrity
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.nasa.web import PassingError, UnreachableError, Web, network_errors, pause, retry
from airsmodis.errors import InputError
from airsmodis.formats.atomic import writing

logger = logging.getLogger(__name__)

CHUNK_BYTES = 1 << 20
MAX_FILE_BYTES = 2 << 30  # the limit of HDF4
DAMAGED_ATTEMPTS = 3

Progress = Callable[[int], object]  # told the bytes now on disk


class Server(Protocol):
    web: Web
    hides_errors_as_404: bool

    def open(self, listed_url: str, headers: Mapping[str, str]) -> requests.Response: ...

    def explain(self, response: requests.Response) -> str: ...


class GoneError(InputError):
    """The file is listed, but its server does not have it."""

    def __init__(self, message: str, may_pass: bool = False) -> None:
        super().__init__(message)
        self.may_pass = may_pass


class DamagedDownloadError(InputError):
    """The file came damaged every time."""


class _DamagedError(Exception):
    pass


def partial_path(target: Path) -> Path:
    return target.with_name(f".{target.name}.partial")


def download(server: Server, file: RemoteFile, target: Path, progress: Progress = lambda size: None) -> None:
    """Fetch `file` to `target`. After a network failure the partial file stays, for the next call."""
    with writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_path(target)
    for _ in range(DAMAGED_ATTEMPTS):
        try:
            _from_any_link(server, file.urls, lambda url: _receive(server, file, url, partial, progress))
            damage = integrity.find_damage(partial, file)
        except _DamagedError as error:
            damage = str(error)
        if not damage:
            partial.replace(target)
            return
        partial.unlink(missing_ok=True)
        logger.warning("%s: %s.", file.name, damage)
    raise DamagedDownloadError(
        f"{file.name}: {damage}, in each of {DAMAGED_ATTEMPTS} downloads. Try again later. If it stays so, "
        "the archive has changed the file: delete the saved granule list, or supply a local copy."
    )


def probe(server: Server, files: Sequence[RemoteFile]) -> None:
    """Read the first bytes of any one of these files, to fail now if the user may not download it."""
    by_url = {url: file for file in files for url in file.urls}

    def attempt(url: str) -> None:
        with server.open(url, _range_headers("0-1023")) as response:
            _body(server, by_url[url], response)

    _from_any_link(
        server, by_url, lambda url: retry(lambda: attempt(url), by_url[url].name, server.web.patience)
    )


def _from_any_link(server: Server, urls: Iterable[str], use: Callable[[str], None]) -> None:
    """Each link in turn, and then again those whose 404 may pass."""
    errors: dict[str, InputError] = {}
    waits = server.web.patience.waits_s()
    while True:
        for url in urls:
            try:
                return use(url)
            except (GoneError, UnreachableError) as error:
                errors[url] = error
        urls = [url for url, error in errors.items() if isinstance(error, GoneError) and error.may_pass]
        if not urls or (wait_s := next(waits, None)) is None:
            # A file is gone only if every server says so.
            raise min(errors.values(), key=lambda error: isinstance(error, GoneError))
        pause(str(errors[urls[0]]), wait_s)


def _range_headers(span: str) -> dict[str, str]:
    return {"Accept-Encoding": "identity"} | ({"Range": f"bytes={span}"} if span else {})


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _receive(server: Server, file: RemoteFile, url: str, partial: Path, progress: Progress) -> None:
    farthest = _size(partial)

    def attempt() -> None:
        nonlocal farthest
        try:
            _continue(server, file, url, partial, progress)
        except PassingError as error:
            error.progress = _size(partial) > farthest
            farthest = max(farthest, _size(partial))
            raise

    retry(attempt, file.name, server.web.patience)


def _body(server: Server, file: RemoteFile, response: requests.Response) -> Iterator[bytes]:
    """The reply's bytes, once they are known not to be a refusal."""
    if response.status_code in (404, 410):
        raise GoneError(
            f"{file.name}: {hosts.host(response.url)} does not have it ({response.status_code})",
            may_pass=response.status_code == 404 and server.hides_errors_as_404,
        )
    if response.status_code in (200, 206) and "html" not in response.headers.get("Content-Type", ""):
        # Unlike iter_content, this gives up what came before a connection dropped.
        chunks = iter(lambda: response.raw.read1(CHUNK_BYTES, decode_content=True), b"")
        with network_errors(response.url):
            head = next(chunks, b"")
        if not integrity.is_html(head):
            return chain([head], chunks)
    raise InputError(f"{file.name}: {server.explain(response)}")


def _extent(response: requests.Response) -> tuple[int, int | None]:
    """Where in the file the reply starts, and the file's whole length if the server gives it."""
    if response.status_code == 206:
        match = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        if not match:
            raise _DamagedError("the server did not say which part it sent")
        return int(match[1]), None if match[2] == "*" else int(match[2])
    length = response.headers.get("Content-Length", "")
    return 0, int(length) if length.isdigit() and "Content-Encoding" not in response.headers else None


def _continue(server: Server, file: RemoteFile, url: str, partial: Path, progress: Progress) -> None:
    """One attempt to bring `partial` to the file's end."""
    have = _size(partial)
    if have and have == file.size:
        return
    with server.open(url, _range_headers(f"{have}-" if have else "")) as response:
        if response.status_code == 416 and have:
            if response.headers.get("Content-Range", f"bytes */{have}") == f"bytes */{have}":
                return  # Earthdata Cloud does not give the length: the check of the whole file decides
            raise _DamagedError("its length is wrong: the server's file is shorter than the part on disk")
        chunks = _body(server, file, response)
        size, total = _extent(response)
        if size not in (0, have):
            raise _DamagedError("the server sent the wrong part")
        if total is not None and file.size not in (None, total):
            raise _DamagedError(integrity.wrong_length(total, file.expected_bytes))
        limit = min(file.size or MAX_FILE_BYTES, MAX_FILE_BYTES)
        with (
            writing(partial.parent / file.name),
            partial.open("ab" if size else "wb") as stream,
            network_errors(response.url),
        ):
            for chunk in chunks:
                size += len(chunk)
                if max(size, total or 0) > limit:
                    raise _DamagedError(f"its length is wrong: the size is over {limit} bytes")
                stream.write(chunk)
                stream.flush()
                progress(size)
    whole = total or file.size
    if size < whole if whole else integrity.is_far_too_short(size, file):
        raise PassingError(f"the connection closed after {size} bytes, short of the file's length")
    if integrity.is_far_too_short(size, file):
        logger.warning("%s: %d bytes came, but about %d were listed.", file.name, size, file.expected_bytes)
