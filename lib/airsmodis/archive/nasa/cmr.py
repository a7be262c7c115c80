"""Searching NASA's Common Metadata Repository. The collections are public, so no token is sent."""

from dataclasses import replace
from urllib.parse import urlencode

from airsmodis.archive.nasa import hosts
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.records import Json, RemoteFile, read_record
from airsmodis.archive.nasa.web import PassingError, read_json, retry
from airsmodis.archive.times import Window
from airsmodis.errors import InputError
from airsmodis.formats.names import L1B, L1C, Name, parse_name

# CMR's short name and version, for each AIRS product and version of Level 1B.
AIRS_IN_CMR = {(L1B, "5"): (L1B, "005"), (L1B, "8"): ("AIRSAQIRL1B", "8.0"), (L1C, ""): (L1C, "6.7")}
PAGE_SIZE = 500
MAX_PAGES = 1000
SEARCH_SLOWNESS = 3.0  # a search may think for this many times longer than a file server


def search(earthdata: Earthdata, product: str, window: Window, collection: str = "") -> dict[str, RemoteFile]:
    """Each granule's latest production in a time span. `collection` is MODIS's, or Level 1B's version."""
    found: list[tuple[Name, RemoteFile]] = []
    for item in _items(earthdata, *AIRS_IN_CMR.get((product, collection), (product, collection)), window):
        file = read_record(item)
        name = parse_name(file.name) if file else None
        if file and name and name.product == product and name.is_supported and name.is_of(collection):
            found.append((name, file))
    best: dict[str, RemoteFile] = {}
    # Data centres are retiring their own servers (eosdis.nasa.gov), so the cloud's link goes first.
    found.sort(key=lambda pair: "eosdis" in hosts.host(pair[1].urls[0]))
    for name, file in sorted(found, key=lambda pair: pair[0].newness, reverse=True):
        chosen = best.setdefault(name.granule, file)
        if chosen.name == file.name:
            best[name.granule] = replace(chosen, urls=tuple(dict.fromkeys(chosen.urls + file.urls)))
    return best


def _items(earthdata: Earthdata, product: str, version: str, window: Window) -> list[Json]:
    query = {
        "short_name": product,
        "version": version,
        "temporal": ",".join(f"{moment:%Y-%m-%dT%H:%M:%SZ}" for moment in window),
        "page_size": PAGE_SIZE,
    }
    url = f"{earthdata.cmr_url}granules.umm_json?{urlencode(query)}"
    what = f"Searching for {product} on {window[0]:%Y-%m-%d}"
    items: list[Json] = []
    after = ""

    def page() -> tuple[list[Json], str]:
        headers = {"Client-Id": "airsmodis"} | ({"CMR-Search-After": after} if after else {})
        response = earthdata.web.open(url, headers, slowness=SEARCH_SLOWNESS)
        body = read_json(response)
        if response.status_code != 200:
            raise InputError(
                f"{what}: {earthdata.cmr_url} answered {response.status_code} {body.get('errors', '')}. "
                f"Check the CMR address; the default is {hosts.CMR_URL}"
            )
        if not isinstance(body.get("items"), list):
            raise PassingError(f"{earthdata.cmr_url} sent something other than a search result")
        following = response.headers.get("CMR-Search-After", "")
        cut_short = body["items"] and not following and len(items) + len(body["items"]) < body.get("hits", 0)
        timed_out = "true" in (
            response.headers.get(f"CMR-{word}-Out", "").lower() for word in ("Time", "Timed")
        )
        if cut_short or timed_out:
            raise PassingError("the search gave a partial result")
        return body["items"], following

    for _ in range(MAX_PAGES):
        more, after = retry(page, what, earthdata.web.patience)
        items += more
        if not more or not after:  # a short page is not the last: only an empty one is
            return items
    raise InputError(f"{what}: the results did not end in {MAX_PAGES} pages. Check the CMR address.")
