"""A stand-in for Earthdata on loopback: CMR, Earthdata Login, a data centre and its signed storage.

As at NASA, a data link wants a bearer token and redirects to a signed address on another server, which
honours Range and refuses a request that carries a token as well.
"""

import base64
import hashlib
import json
import threading
from collections import Counter
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, quote, unquote, urlsplit

from airsmodis.instrument import timing

TOKEN, USERNAME, PASSWORD, SIGNATURE = "tok.en-s3cret", "observer", "pass word-s3cret", "sig-s3cret"
HTML = b"<!DOCTYPE html>\n<html><title>Earthdata Login</title></html>"


def describe(name):
    """Short name, version, start and end, worked out apart from the library's own parser."""
    parts = name.split(".")
    if parts[:2] == ["AIRS", "AQUA"]:
        day = datetime.strptime(parts[3][:8], "%Y%m%d").date()
        start = timing.to_utc(timing.airs_granule_start(day, int(parts[5][1:])))
        return "AIRSAQIRL1B", "8.0", start, start + timedelta(seconds=359)
    if parts[0] == "AIRS":
        day = datetime(*map(int, parts[1:4])).date()
        start = timing.to_utc(timing.airs_granule_start(day, int(parts[4])))
        collection = ("AIRIBRAD", "005") if parts[5] == "L1B" else ("AIRICRAD", "6.7")
        return *collection, start, start + timedelta(seconds=359)
    start = datetime.strptime(parts[1] + parts[2], "A%Y%j%H%M")
    return parts[0], {"061": "6.1"}.get(parts[3], "7"), start, start + timedelta(minutes=5)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        url = urlsplit(self.path)
        self.query = {key: values[0] for key, values in parse_qs(url.query).items()}
        self.name = unquote(url.path.rpartition("/")[2])
        route = url.path.split("/")[1]
        nasa = self.server.nasa
        nasa.requests.append((route, self.name, dict(self.headers)))
        try:
            fault = nasa.take_fault(route, self.name)
            (fault or getattr(nasa, f"serve_{route}", lambda handler: handler.reply(404)))(self)
        except ConnectionError:
            self.close_connection = True

    do_POST = do_GET

    def reply(self, status, body=b"", headers=None, length=None):
        body = json.dumps(body).encode() if isinstance(body, dict) else body
        self.send_response(status)
        for key, value in {
            "Content-Length": len(body) if length is None else length,
            **(headers or {}),
        }.items():
            self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


class Server(ThreadingHTTPServer):
    def handle_error(self, request, address):
        pass  # clients are killed on purpose


class Nasa:
    def __init__(self):
        self.files = {}  # by name: bytes, or a Path
        self.records = []
        self.tables = {}  # the pinned tables, by the path after the base address
        self.requests = []
        self.downloads = Counter()  # of whole files, or their ends; not of probes
        self.faults = []
        self.page_sizes = [3, 1]  # then full pages
        self.on_download = lambda name: None
        self.closing = threading.Event()
        self._lock = threading.Lock()
        self._servers = [Server(("127.0.0.1", 0), Handler) for _ in range(2)]
        self.url, self.storage_url = (f"http://127.0.0.1:{each.server_port}" for each in self._servers)
        self.cmr_url, self.base_url = f"{self.url}/search/", f"{self.url}/tables/"

    def __enter__(self):
        for server in self._servers:
            server.nasa = self
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        for server in self._servers:
            server.shutdown()
            server.server_close()

    def content(self, name):
        stored = self.files[name]
        return stored.read_bytes() if isinstance(stored, Path) else stored

    def add(self, name, content, box=None):
        """Publish a file, and return its UMM-G record for the test to alter. `box` is W, S, E, N."""
        self.files[name] = content
        data = self.content(name)
        short_name, version, start, end = describe(name)
        record = {
            "CollectionReference": {"ShortName": short_name, "Version": version},
            "TemporalExtent": {
                "RangeDateTime": {
                    "BeginningDateTime": f"{start.isoformat()}.000Z",
                    "EndingDateTime": f"{end.isoformat()}.000Z",
                }
            },
            "RelatedUrls": [
                {"Type": "GET RELATED VISUALIZATION", "URL": f"{self.url}/browse/{name}.jpg"},
                {"Type": "GET DATA VIA DIRECT ACCESS", "URL": f"s3://protected/{name}"},
                {"Type": "GET DATA", "URL": f"s3://protected/{name}"},
                {"Type": "GET DATA", "URL": f"{self.url}/data/{name}"},
            ],
            "DataGranule": {
                "Identifiers": [{"IdentifierType": "ProducerGranuleId", "Identifier": name}],
                "ArchiveAndDistributionInformation": [
                    {
                        "Name": "Not provided",
                        "SizeInBytes": len(data),
                        "Checksum": {"Algorithm": "MD5", "Value": hashlib.md5(data).hexdigest()},
                    }
                ],
            },
        }
        if box:
            sides = (f"{side}BoundingCoordinate" for side in ("West", "South", "East", "North"))
            geometry = {"BoundingRectangles": [dict(zip(sides, box, strict=True))]}
            record["SpatialExtent"] = {"HorizontalSpatialDomain": {"Geometry": geometry}}
        self.records.append(record)
        return record

    def add_folder(self, folder):
        for path in sorted([*Path(folder).rglob("*.hdf"), *Path(folder).rglob("AIRS.*.nc")]):
            if path.name not in self.files:
                self.add(path.name, path)

    def fail(self, route, fault, times=None, name="", after=0):
        """Let `fault(handler)` answer requests to a route: all of them, or `times` of them."""
        self.faults.append({"route": route, "fault": fault, "times": times, "name": name, "after": after})

    def take_fault(self, route, name):
        with self._lock:
            for entry in self.faults:
                if entry["route"] != route or entry["name"] not in name or entry["times"] == 0:
                    continue
                if entry["after"]:
                    entry["after"] -= 1
                    continue
                if entry["times"]:
                    entry["times"] -= 1
                return entry["fault"]
        return None

    def seen(self, route, name=""):
        """The headers of each request to a route."""
        return [headers for where, what, headers in self.requests if where == route and name in what]

    def serve_search(self, handler):
        query = handler.query
        if handler.name != "granules.umm_json" or int(query.get("page_size", 10)) > 2000:
            return handler.reply(400, {"errors": ["Bad request"]})
        first, last = (datetime.fromisoformat(text) for text in query["temporal"].split(","))

        def matches(record):
            start, end = map(datetime.fromisoformat, record["TemporalExtent"]["RangeDateTime"].values())
            wanted = {"ShortName": query["short_name"], "Version": query["version"]}
            return record["CollectionReference"] == wanted and start <= last and end >= first

        hits = list(filter(matches, self.records))
        page, offset = json.loads(handler.headers.get("CMR-Search-After", "[0, 0]"))
        size = self.page_sizes[page] if page < len(self.page_sizes) else int(query.get("page_size", 10))
        items = [{"meta": {}, "umm": record} for record in hits[offset : offset + size]]
        headers = {"CMR-Hits": len(hits)}
        if items:
            headers["CMR-Search-After"] = json.dumps([page + 1, offset + len(items)])
        return handler.reply(200, {"hits": len(hits), "items": items}, headers)

    def has_password(self, handler):
        pair = base64.b64encode(f"{USERNAME}:{PASSWORD}".encode()).decode()
        return handler.headers.get("Authorization") == f"Basic {pair}"

    def serve_api(self, handler):
        if (handler.command, handler.name) == ("POST", "find_or_create_token") and self.has_password(handler):
            return handler.reply(200, {"access_token": TOKEN, "token_type": "Bearer"})
        return handler.reply(401, {"error": "invalid_credentials"})

    def serve_oauth(self, handler):
        if not self.has_password(handler):
            return handler.reply(200, HTML, {"Content-Type": "text/html"})
        return self.sign(handler, handler.query["state"])

    def serve_data(self, handler):
        given = handler.headers.get("Authorization")
        if given is None:
            return self.send_to_login(handler)
        if given != f"Bearer {TOKEN}":
            return handler.reply(401, {"error": "invalid_token", "error_description": f"{given} has expired"})
        return self.sign(handler, handler.name)

    def send_to_login(self, handler):
        handler.reply(302, headers={"Location": f"/oauth/authorize?state={quote(handler.name)}"})

    def sign(self, handler, name):
        handler.reply(303, headers={"Location": f"{self.storage_url}/storage/{name}?signature={SIGNATURE}"})

    def serve_storage(self, handler):
        if "Authorization" in handler.headers or handler.query.get("signature") != SIGNATURE:
            return handler.reply(400, b"<Error>Only one auth mechanism allowed</Error>")
        if handler.name not in self.files:
            return handler.reply(404)
        data, span = self.content(handler.name), handler.headers.get("Range", "")
        start, _, end = span.removeprefix("bytes=").partition("-")
        if not end:
            self.downloads[handler.name] += 1
            self.on_download(handler.name)
        if not span:
            return handler.reply(200, data)
        start, end = int(start), min(int(end or len(data)), len(data) - 1)
        if start >= len(data):
            return handler.reply(416, headers={"Content-Range": f"bytes */{len(data)}"})
        return handler.reply(
            206, data[start : end + 1], {"Content-Range": f"bytes {start}-{end}/{len(data)}"}
        )

    def serve_tables(self, handler):
        table = self.tables.get(handler.path.removeprefix("/tables/"))
        return handler.reply(200, table) if table else handler.reply(404)

    def cut(self, after_bytes, stall=False):
        """A fault: send so many bytes of what was asked for, then drop the connection or fall silent."""

        def fault(handler):
            data = self.content(handler.name)
            start = int(handler.headers.get("Range", "bytes=0-").removeprefix("bytes=").split("-")[0])
            headers = {"Content-Range": f"bytes {start}-{len(data) - 1}/{len(data)}"} if start else {}
            handler.reply(206 if start else 200, data[start:][:after_bytes], headers, len(data) - start)
            if stall:
                self.closing.wait(120)
            handler.close_connection = True

        return fault


def answer(status, body=b"", **headers):
    """A fault: a fixed reply."""
    return lambda handler: handler.reply(status, body, {k.replace("_", "-"): v for k, v in headers.items()})
