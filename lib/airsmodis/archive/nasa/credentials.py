"""Earthdata credentials, from where other Earthdata clients take them. No message here quotes one."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from airsmodis.errors import InputError
from airsmodis.formats.paths import expand_home
from airsmodis.formats.text import decode

LOGIN_HOST = "urs.earthdata.nasa.gov"
NEW_TOKEN = f"Generate a token in your profile at https://{LOGIN_HOST}, and set EARTHDATA_TOKEN to it."

_KEYWORDS = {word: word for word in ("machine", "login", "password", "account", "port", "protocol")}
_KEYWORDS["user"] = "login"
_QUOTED = r'"(?:\\.|[^"\\])*\\?"'
_WORD = re.compile(rf"{_QUOTED}(?!\S)|(?:\\ (?!(?:{'|'.join(_KEYWORDS)})\s)(?=\S)|\S)+")
_MACRO = re.compile(r"^[ \t]*macdef\s.*?(?:\n\s*\n|\Z)", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Credentials:
    origin: str  # where they were found, for messages
    token: str = field(default="", repr=False)
    username: str = field(default="", repr=False)
    password: str = field(default="", repr=False)
    unescaped: str = field(default="", repr=False)  # the password, if a .netrc's backslashes are escapes


def find_credentials() -> Credentials:
    """EARTHDATA_TOKEN, else EARTHDATA_USERNAME and EARTHDATA_PASSWORD, else the .netrc file."""
    if token := os.environ.get("EARTHDATA_TOKEN", "").strip():
        return Credentials("EARTHDATA_TOKEN", token=clean_token(token, "EARTHDATA_TOKEN"))
    username = os.environ.get("EARTHDATA_USERNAME", "").strip()
    password = os.environ.get("EARTHDATA_PASSWORD", "").rstrip("\r\n")
    if username and password:
        return Credentials("EARTHDATA_USERNAME and EARTHDATA_PASSWORD", username=username, password=password)
    path = expand_home(os.environ.get("NETRC") or "~/.netrc")
    if os.path.isfile(path) and (entry := _netrc_entry(path)):  # noqa: PTH113 (a home may be unreadable)
        return Credentials(
            str(path), username=entry[0], password=entry[1], unescaped=re.sub(r"\\(.)", r"\1", entry[1])
        )
    raise InputError(
        "No Earthdata credentials were found. Set EARTHDATA_TOKEN, or both EARTHDATA_USERNAME and "
        f"EARTHDATA_PASSWORD, or add 'machine {LOGIN_HOST} login NAME password WORD' to {path}. "
        f"An account is free at https://{LOGIN_HOST}."
    )


def clean_token(text: str, origin: str) -> str:
    """Take off the quotes and the word Bearer that get pasted with a token."""
    token = re.sub(r"(?i)^bearer\s+", "", text.strip("\ufeff\"' \r\n"))
    if not re.fullmatch(r"[!-~]+", token):
        raise InputError(f"{origin}: this is not a token, which is one word on one line. {NEW_TOKEN}")
    return token


def _netrc_entry(path: Path) -> tuple[str, str] | None:
    """The name and password for Earthdata Login, as typed. Other services' entries are not judged.

    Python's own parser drops backslashes, and refuses a whole file for one word that it does not know.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None
    # Line by line, unless it is UTF-16, so that another entry's encoding cannot change our password.
    text = _MACRO.sub("", "\n".join(map(decode, [data] if b"\0" in data else data.splitlines())))
    entries: list[dict[str, str]] = [{}]
    keyword = ""
    for line in text.split("\n"):
        if re.match(r"\s*machine\s", line):  # even if the entry before it lacks a value
            keyword = ""
        for word in _WORD.findall(line):
            if keyword:
                entries[-1][keyword] = word[1:-1] if re.fullmatch(_QUOTED, word) else word
                keyword = ""
            elif word.startswith("#"):
                break
            else:
                if word.lower() in ("machine", "default"):
                    entries.append({})
                keyword = _KEYWORDS.get(word.lower(), "")
                if not keyword:
                    entries[-1]["stray"] = word
    for entry in reversed(entries):
        if re.sub(r"^https://|/$", "", entry.get("machine", "").lower()) == LOGIN_HOST:
            if "stray" in entry:
                raise InputError(
                    f"{path}: not a valid .netrc entry for Earthdata. Write 'machine {LOGIN_HOST} login NAME "
                    "password WORD', in double quotes if the password has spaces."
                )
            if entry.get("login") and entry.get("password"):
                return entry["login"], entry["password"]
    return None
