"""HTTP with time-outs and bounded retries. Messages name hosts, never whole URLs: those can be signed.

`urllib3.Retry` is not used: it ends once the headers have come, and so sees no cut body or partial search.
"""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import Any, TypeVar
from urllib.parse import urljoin

import requests
import urllib3

from airsmodis import __version__
from airsmodis.archive.nasa import hosts
from airsmodis.archive.nasa.failures import (
    check_certificates,
    lasting_failure,
    passing_failure,
    proxy_refusal,
)
from airsmodis.errors import InputError

logger = logging.getLogger(__name__)
Result = TypeVar("Result")

PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
MAX_ATTEMPTS = 50  # even if each gains a little
MAX_REDIRECTS = 10
RESTARTS = 2
MAX_WAIT_S = 120.0


@dataclass(frozen=True)
class Patience:
    attempts: int = 6  # in a row, without progress
    first_wait_s: float = 1.0  # doubles after each failure
    timeout_s: float = 20.0  # of silence

    def waits_s(self) -> Iterator[float]:
        return (self.first_wait_s * 2**failures for failures in range(self.attempts - 1))


class PassingError(Exception):
    """A failure that may pass, so is worth another attempt."""

    def __init__(self, cause: str, wait_s: float = 0.0, progress: bool = False) -> None:
        super().__init__(cause)
        self.wait_s, self.progress = wait_s, progress


class UnreachableError(InputError):
    """Every attempt failed."""


def retry(attempt: Callable[[], Result], what: str, patience: Patience) -> Result:
    failures = total = 0
    while True:
        try:
            return attempt()
        except PassingError as error:
            failures = 1 if error.progress else failures + 1
            total += 1
            if failures >= patience.attempts or total >= MAX_ATTEMPTS:
                raise UnreachableError(
                    f"{what}: {error}, after {total} attempts. Check your connection, or wait for the "
                    "service to return; then run the same command to resume."
                ) from None
            wait_s = min(max(error.wait_s, patience.first_wait_s * 2 ** (failures - 1)), MAX_WAIT_S)
            pause(f"{what}: {error}", wait_s)


def restart_if_unreachable(job: Callable[[], None]) -> None:
    """Run an unattended download, so that it outlasts a longer outage. A lasting failure ends it at once."""
    for _ in range(RESTARTS):
        try:
            return job()
        except UnreachableError as error:
            logger.warning("Starting again after this error: %s", error)
    return job()


def pause(cause: str, wait_s: float) -> None:
    logger.warning("%s. Trying again in %.0f s.", cause, wait_s)
    sleep(wait_s)


@contextmanager
def network_errors(url: str, reached: bool = True) -> Iterator[None]:
    """Replace the errors of `requests`, which quote URLs, with ones that do not.

    `reached` says whether this host has answered before.
    """
    try:
        yield
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise lasting_failure(error, url, reached) or PassingError(passing_failure(error, url)) from None


def _retry_after_s(text: str) -> float:
    """The Retry-After header: seconds, or a date."""
    try:
        if text.replace(".", "", 1).isdigit():
            return float(text)
        return (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0.0


class Web:
    """A session that follows redirects itself, to decide afresh at each step who gets credentials."""

    def __init__(self, patience: Patience | None = None) -> None:
        self.patience = patience or Patience()
        self._reached: set[str] = set()
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"airsmodis/{__version__}"
        self._session.auth = lambda request: request  # or requests would send .netrc entries unasked

    def open(
        self,
        url: str,
        headers: Mapping[str, str],
        authorization: Callable[[str], str] = lambda url: "",
        method: str = "GET",
        slowness: float = 1.0,
    ) -> requests.Response:
        """One attempt. The body is not yet read; `history` holds the redirects."""
        history: list[requests.Response] = []
        while True:
            url = hosts.secured(url)
            header = authorization(url)
            direct: Any = {"no_proxy": hosts.host(url)} if hosts.is_loopback(url) else None
            if url.lower().startswith("https:") and hosts.host(url) not in self._reached:
                check_certificates()
            with network_errors(url, hosts.host(url) in self._reached):
                response = self._session.request(
                    method,
                    url,
                    headers={**headers, "Authorization": header} if header else headers,
                    timeout=self.patience.timeout_s * slowness,
                    proxies=direct,
                    stream=True,
                    allow_redirects=False,
                )
            self._reached.add(hosts.host(url))
            response.history = list(history)
            if response.status_code == 407:
                raise proxy_refusal(url, 407)
            if response.status_code in PASSING_STATUSES:
                response.close()
                wait_s = _retry_after_s(response.headers.get("Retry-After", ""))
                raise PassingError(f"{hosts.host(url)} answered {response.status_code}", wait_s)
            if not response.is_redirect or len(history) == MAX_REDIRECTS:
                return response
            url = urljoin(url, response.headers["Location"])
            if not hosts.is_web(url):
                return response
            response.close()
            history.append(response)


def read_json(response: requests.Response) -> dict[str, Any]:
    """The body as a JSON object; empty if it is anything else."""
    with response, network_errors(response.url):
        try:
            body = response.json()
        except requests.JSONDecodeError:
            return {}
    return body if isinstance(body, dict) else {}
