"""Which addresses may be given the user's Earthdata token."""

import ipaddress
from urllib.parse import urlsplit

from airsmodis.archive.nasa.credentials import LOGIN_HOST
from airsmodis.errors import InputError

CMR_URL = "https://cmr.earthdata.nasa.gov/search/"
EARTHDATA_DOMAINS = ("earthdata.nasa.gov", "earthdatacloud.nasa.gov", "eosdis.nasa.gov")


def host(url: str) -> str:
    """The host, or empty if URL parsers could disagree about it."""
    try:
        parts = urlsplit(url)
        parts.port  # noqa: B018 (raises for a bad port)
    except ValueError:
        return ""
    return "" if "@" in parts.netloc or "\\" in parts.netloc else parts.hostname or ""


def origin(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}".lower()


def is_web(url: str) -> bool:
    return bool(host(url)) and urlsplit(url).scheme in ("http", "https")


def is_loopback(url: str) -> bool:
    try:
        return ipaddress.ip_address(host(url)).is_loopback
    except ValueError:
        return host(url) == "localhost"


def is_earthdata(url: str) -> bool:
    return any(f".{host(url)}".endswith(f".{domain}") for domain in EARTHDATA_DOMAINS)


def secured(url: str) -> str:
    """Old records link to Earthdata over http; it serves the same paths over https."""
    return urlsplit(url)._replace(scheme="https").geturl() if is_earthdata(url) else url


def check_cmr_url(url: str) -> str:
    """The search address, with its final slash."""
    url = url.strip()
    if not is_web(url) or not (url.lower().startswith("https:") or is_loopback(url)):
        raise InputError(
            "The CMR address (--cmr-url, archive.cmr_url) must start with https://, unless it is on this "
            f"machine, and hold no password. The default is {CMR_URL}"
        )
    return url.rstrip("/") + "/"


def login_origin(cmr_url: str) -> str:
    """Earthdata Login. A search service on this machine stands in for it too, so NASA is never contacted."""
    return origin(cmr_url) if is_loopback(cmr_url) else f"https://{LOGIN_HOST}"


def may_have_token(url: str, listed_url: str, cmr_url: str) -> bool:
    """Whether `url`, reached from the link `listed_url` in a search result, is sent the token.

    Earthdata's hosts are, over https. So is the search service that the user named, and the server of a
    listed link on that host. The target of a redirect anywhere else, even to another port, is not.
    """
    if not is_web(url) or not (urlsplit(url).scheme == "https" or is_loopback(url)):
        return False
    if is_earthdata(url) or origin(url) == origin(cmr_url):
        return True
    return host(url) == host(cmr_url) and origin(url) == origin(listed_url)
