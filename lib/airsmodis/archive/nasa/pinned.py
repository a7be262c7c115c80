"""Downloading the pinned instrument tables. No credentials are sent.

`pooch` is not used: `transfer` already checks the hash, and pooch would not resume or heed Retry-After.
"""

import logging
from collections.abc import Mapping
from pathlib import Path

import requests

from airsmodis.archive import ancillary
from airsmodis.archive.nasa import hosts, integrity, transfer
from airsmodis.archive.nasa.failures import SetupError
from airsmodis.archive.nasa.records import RemoteFile
from airsmodis.archive.nasa.web import Patience, Web
from airsmodis.errors import InputError

logger = logging.getLogger(__name__)


class _PublicServer:
    hides_errors_as_404 = False

    def __init__(self, patience: Patience | None) -> None:
        self.web = Web(patience)

    def open(self, listed_url: str, headers: Mapping[str, str]) -> requests.Response:
        return self.web.open(listed_url, headers)

    def explain(self, response: requests.Response) -> str:
        return f"{hosts.host(response.url)} answered {response.status_code} without the file"


def fetch_pinned(target: Path, base_url: str, patience: Patience | None = None) -> None:
    """Download the pinned file, or the folder of MODIS responses, that `target` is named after.

    A file that is already there, with the right checksum, is left alone.
    """
    if not hosts.is_web(base_url):
        raise InputError("ancillary.base_url: this is not a web address. Start it with https://.")
    for path, (folder, sha256) in _pins(target).items():
        url = f"{base_url.rstrip('/')}/{folder}/{path.name}"
        fetch_public(url, path, sha256, "give its path under `ancillary` in the config", patience)


def fetch_public(url: str, path: Path, sha256: str, remedy: str, patience: Patience | None = None) -> None:
    """Download one file, unless it is there and sound. With no `sha256`, it is judged by its structure."""
    file = RemoteFile(path.name, (url,), algorithm="SHA-256", checksum=sha256)
    if path.is_file():
        if not (damage := integrity.find_damage(path, file)):
            return
        logger.warning("%s: %s. It will be downloaded again.", path, damage)
    try:
        transfer.download(_PublicServer(patience), file, path)
    except InputError as error:
        cause = str(error).split(". ")[0]
        advice = f"{error} Or" if isinstance(error, SetupError) else f"{cause}. Check your connection, or"
        raise InputError(f"{advice} get {url} another way and {remedy}.") from None


def mend_pinned(folder: Path, base_url: str) -> None:
    """Fetch again whatever has been damaged among the tables that were downloaded to `folder`."""
    for name in (*ancillary.PINNED_FILES, ancillary.MODIS_RESPONSES):
        if (folder / name).exists():
            fetch_pinned(folder / name, base_url)


def _pins(target: Path) -> dict[Path, tuple[str, str]]:
    if target.name == ancillary.MODIS_RESPONSES:
        return {target / name: pin for name, pin in ancillary.PINNED_RESPONSES.items()}
    return {target: ancillary.PINNED_FILES[target.name]}
