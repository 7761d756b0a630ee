"""Keep other sites and other computers out, and keep uploads off the disk."""

import ipaddress
from io import BytesIO
from typing import IO, Any
from urllib.parse import urlsplit

from flask import Flask, Request, Response, abort, request

from shearcheck import limits

UPLOAD_BYTES = 2 * limits.FILE_BYTES
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _InMemoryRequest(Request):
    def _get_file_stream(self, *args: Any, **kwargs: Any) -> IO[bytes]:
        return BytesIO()


def _is_own_host(header: str, bound: str) -> bool:
    """A foreign name that resolves to this computer would let that site's pages read ours."""
    try:
        name = urlsplit(f"//{header}").hostname or ""
        if "@" in header or "/" in header:
            return False
        if name in (*_LOOPBACK, bound.lower()):
            return True
        # A server on every interface is reached by any of its addresses, and an address cannot be rebound.
        return ipaddress.ip_address(bound).is_unspecified and bool(ipaddress.ip_address(name))
    except ValueError:
        return False


def guard(app: Flask, bound: str) -> None:
    app.request_class = _InMemoryRequest
    app.config["MAX_CONTENT_LENGTH"] = UPLOAD_BYTES

    @app.before_request
    def refuse_strangers() -> None:
        host = request.headers.get("Host", "")
        if not _is_own_host(host, bound):
            abort(403, "This page answers only at the address that shearcheck printed.")
        from_elsewhere = request.method == "POST" and request.headers.get("Sec-Fetch-Site") in (
            "cross-site",
            "same-site",
        )
        if from_elsewhere or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "Requests from other sites are refused.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
