"""Start the local page."""

import errno
import gc
import logging
import sys
import webbrowser
from argparse import Namespace
from pathlib import Path
from socket import socket
from typing import Any

from waitress.server import create_server

from shearcheck.cli.sockets import bind
from shearcheck.errors import refuse
from shearcheck.limits import DRAWING_BYTES, UPLOADED_REPORT_BYTES
from shearcheck.rulebook.ruleset import read_rule_set
from shearcheck.web.app import create_app
from shearcheck.web.guards import UPLOAD_BYTES

# Each request leaves garbage, and collecting much of it at once would be felt as a pause.
GC_THRESHOLDS = 200_000, 50, 1000
_USUAL_PORT = 8765


def _listen(host: str, port: int | None) -> list[socket]:
    try:
        return bind(host, _USUAL_PORT if port is None else port)
    except (OSError, ValueError) as error:
        if port is None and getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            return _listen(host, 0)
        raise refuse(f"{host}:{port or _USUAL_PORT}", f"The page cannot listen here: {error}") from None


def _server(app: Any, sockets: list[socket]) -> Any:
    # Waitress would spool a large upload or download to disk. An upload over the limit is answered by the page.
    most = max(DRAWING_BYTES, UPLOADED_REPORT_BYTES) + 2 * UPLOAD_BYTES
    sizes: dict[str, Any] = {"max_request_body_size": most, "inbuf_overflow": most + 1, "outbuf_overflow": sys.maxsize}
    return create_server(app, sockets=sockets, **sizes)


def serve(args: Namespace) -> int:
    if args.port is not None and not 0 <= args.port <= 65535:
        raise refuse("--port", "Give a port from 0 to 65535.")
    host = "127.0.0.1" if args.host == "localhost" else args.host
    app = create_app([read_rule_set(Path(path).resolve()) for path in args.rules], host)
    sockets = _listen(host, args.port)
    server, port = _server(app, sockets), sockets[0].getsockname()[1]
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    print(f"shearcheck is at http://{shown}:{port}/  Press Ctrl-C to stop.", flush=True)
    if host not in ("127.0.0.1", "::1"):
        print("Other computers can reach this page, and it has no password.", flush=True)
    if not args.no_browser:
        webbrowser.open(f"http://{shown}:{port}/review")
    # It reports each request that has to wait, which a user would take for a fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    gc.set_threshold(*GC_THRESHOLDS)
    server.run()
    return 0
