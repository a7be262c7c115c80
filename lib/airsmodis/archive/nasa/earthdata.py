"""Opening a file behind Earthdata Login, and saying what to do when it is refused."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from urllib.parse import urlsplit

import requests

from airsmodis.archive.nasa import hosts
from airsmodis.archive.nasa.credentials import (
    LOGIN_HOST,
    NEW_TOKEN,
    Credentials,
    clean_token,
    find_credentials,
)
from airsmodis.archive.nasa.web import Patience, Web, read_json, retry
from airsmodis.errors import InputError

APPROVE = (
    "Approve the application 'NASA GESDISC DATA ARCHIVE' (for AIRS) once, at "
    f"https://{LOGIN_HOST}/approve_app?client_id=e2WVk8Pw6weeLUKZYOxvTQ, and accept any licence (EULA) "
    f"that is waiting in your profile at https://{LOGIN_HOST}."
)


class Earthdata:
    """The search service and the user's login. Credentials are read when a file is first opened."""

    hides_errors_as_404 = True  # Earthdata Cloud answers so to any fault of its storage, even throttling

    def __init__(self, cmr_url: str = hosts.CMR_URL, patience: Patience | None = None) -> None:
        self.cmr_url = hosts.check_cmr_url(cmr_url)
        self.login = hosts.login_origin(self.cmr_url)
        self.web = Web(patience)

    @cached_property
    def credentials(self) -> Credentials:
        return find_credentials()

    @cached_property
    def _token(self) -> str:
        return self.credentials.token or retry(self._log_in, "Earthdata Login", self.web.patience)

    def _basic(self, url: str) -> str:
        """The password goes to Earthdata Login alone."""
        if hosts.origin(url) != self.login or not self.credentials.password:
            return ""
        pair = f"{self.credentials.username}:{self.credentials.password}"
        return "Basic " + base64.b64encode(pair.encode()).decode()

    def _log_in(self) -> str:
        url = f"{self.login}/api/users/find_or_create_token"
        response = self.web.open(url, {"Accept": "application/json"}, self._basic, method="POST")
        token = read_json(response).get("access_token")
        if not isinstance(token, str) and self.credentials.unescaped not in ("", self.credentials.password):
            self.credentials = replace(self.credentials, password=self.credentials.unescaped)
            return self._log_in()
        if not isinstance(token, str):
            raise InputError(
                f"Earthdata Login refused the user name and password in {self.credentials.origin} (status "
                f"{response.status_code}). Check them by logging in at https://{LOGIN_HOST}. Or: {NEW_TOKEN}"
            )
        return clean_token(token, "Earthdata Login")

    def open(self, listed_url: str, headers: Mapping[str, str]) -> requests.Response:
        def authorization(url: str) -> str:
            # A data centre that takes no tokens redirects to Earthdata Login, which wants the password.
            if urlsplit(url).path.startswith("/oauth/") and (basic := self._basic(url)):
                return basic
            return f"Bearer {self._token}" if hosts.may_have_token(url, listed_url, self.cmr_url) else ""

        return self.web.open(listed_url, headers, authorization)

    def explain(self, response: requests.Response) -> str:
        """Cause and remedy, for a reply that is not the file. It is not quoted: it can echo secrets."""
        status, host = response.status_code, hosts.host(response.url)
        renew = NEW_TOKEN if self.credentials.token else f"Check the login in {self.credentials.origin}."
        first = (response.history or [response])[0]
        if "Authorization" not in first.request.headers:
            return (
                f"{host} answered {status} without the file. It is not Earthdata's, so it was not sent your "
                "token. Fetch the file yourself, and list its folder under archive.folders."
            )
        if status == 401:
            return (
                f"{host} refused your Earthdata login (401): the token has expired or is wrong. {renew} "
                f"If the login is good: {APPROVE}"
            )
        if status == 403:
            link = str(read_json(response).get("resolution_url", ""))
            safe = hosts.is_earthdata(link) and link.isprintable() and self._token not in link
            remedy = f"Accept it at {link} and run again." if safe else APPROVE
            return (
                f"{host} refused access (403), as it does until you accept its licence (EULA). {remedy} "
                f"If that is done, the token may have expired. {renew}"
            )
        if status < 400:
            return (
                f"{host} sent an HTML login or approval page, not the file. {APPROVE} "
                f"If that is done, the token may have expired. {renew}"
            )
        return f"{host} answered {status}. Try again later; if it stays so, delete the saved granule list."
