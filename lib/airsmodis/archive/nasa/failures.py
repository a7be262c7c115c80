"""Why a connection failed, and whether another attempt can help. No message quotes a URL or a proxy."""

import errno
import os
import re
import socket
import ssl
from collections.abc import Iterator

import requests

from airsmodis.archive.nasa import hosts
from airsmodis.errors import InputError

_BUNDLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")  # `requests` takes the first that is set
_NO_ROUTE = (errno.ENETUNREACH, errno.EHOSTUNREACH, errno.EACCES, errno.EPERM)
_NO_AGREEMENT = re.compile(
    "WRONG_VERSION|PROTOCOL|HANDSHAKE_FAILURE|CIPHER|CERTIFICATE_REQUIRED|TOO_SMALL|RECORD_LAYER"
)
_OFFLINE = "Run this on a machine that reaches the internet, or set HTTPS_PROXY."


class SetupError(InputError):
    """This machine cannot connect as it is set up, so another attempt would fail alike."""


def check_certificates() -> None:
    """Raise SetupError if the environment names certificates that cannot be loaded."""
    if (variable := _bundle_variable()) and not os.path.isdir(path := os.environ[variable]):  # noqa: PTH112
        try:
            ssl.create_default_context(cafile=path)
        except ssl.SSLError:
            raise SetupError(
                f"{variable}: {path} holds no certificate in PEM form. If it is in DER form, as Windows "
                "exports it, convert it with: openssl x509 -inform der -in FILE -out site.pem."
            ) from None
        except OSError as error:
            raise SetupError(
                f"{variable}: {path} cannot be read ({error.strerror}). Correct or unset it."
            ) from None


def proxy_refusal(url: str, status: int) -> SetupError:
    remedy = (
        "Put your name and password in HTTPS_PROXY" if status == 407 else "Ask your site to allow that host"
    )
    return SetupError(f"Your proxy refused the connection to {hosts.host(url)} ({status}). {remedy}.")


def lasting_failure(error: Exception, url: str, reached: bool) -> SetupError | None:
    """None if the failure may pass. A name or a route that has never worked is not waited for."""
    host, causes = hosts.host(url), list(_causes(error))
    by_proxy = isinstance(error, requests.exceptions.ProxyError)
    peer = "The proxy that HTTPS_PROXY names" if by_proxy else host
    if isinstance(error, requests.exceptions.InvalidSchema | requests.exceptions.InvalidURL):
        if not requests.utils.get_environ_proxies(url):
            return SetupError(f"{host}: this is not a valid address. Check it.")
        return SetupError(
            f"{host}: the proxy cannot be used. Set HTTPS_PROXY to http://HOST:PORT, or unset it."
        )
    if tunnel := re.search(r"Tunnel connection failed: (4(?!08|29)\d\d)", str(error)):
        return proxy_refusal(url, int(tunnel[1]))
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            remedy = "Behind a proxy, set REQUESTS_CA_BUNDLE to your site's certificates."
            if variable := _bundle_variable():
                remedy = f"Check that {variable} holds its issuer, or unset that."
            if re.search("expired|not yet valid", cause.verify_message):
                remedy = "Check this machine's clock."
            return SetupError(
                f"{peer}: its certificate could not be verified ({cause.verify_message}). {remedy}"
            )
        if reached:
            continue
        if isinstance(cause, ssl.SSLError) and _NO_AGREEMENT.search(str(cause.reason)):
            return SetupError(
                f"{peer}: no secure connection could be agreed ({cause.reason}). Check the address and its "
                "port. A proxy's address mostly starts with http://."
            )
        if isinstance(cause, socket.gaierror) and cause.errno != socket.EAI_AGAIN:
            return SetupError(f"{peer}: no such host is known here. Check the address. {_OFFLINE}")
        if isinstance(cause, OSError) and not isinstance(cause, ssl.SSLError) and cause.errno in _NO_ROUTE:
            return SetupError(f"{peer}: it cannot be reached from here ({cause.strerror}). {_OFFLINE}")
    return None


def passing_failure(error: Exception, url: str) -> str:
    host = hosts.host(url)
    if isinstance(error, requests.exceptions.ProxyError):
        return f"the connection to {host} failed at the proxy that HTTPS_PROXY names"
    if isinstance(error, requests.exceptions.SSLError):
        return f"the secure connection to {host} broke"
    if any(isinstance(cause, socket.gaierror) for cause in _causes(error)):
        return f"the name {host} could not be looked up"
    stalled = isinstance(error, requests.Timeout) or "timed out" in str(error)
    return f"the connection to {host} {'timed out' if stalled else 'failed'}"


def _bundle_variable() -> str:
    return next((variable for variable in _BUNDLES if os.environ.get(variable)), "")


def _causes(error: BaseException) -> Iterator[BaseException]:
    """An error and those that it wraps. `requests` and `urllib3` keep them in several places."""
    found = [error]
    for each in found:
        yield each
        wrapped = (each.__cause__, getattr(each, "reason", None), *each.args)
        found += [inner for inner in wrapped if isinstance(inner, BaseException) and inner not in found]
