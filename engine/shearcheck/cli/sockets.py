"""Bind the page's sockets. Waitress would set SO_REUSEADDR, with which Windows hands out a port that is taken."""

import socket
from contextlib import ExitStack


def bind(host: str, port: int) -> list[socket.socket]:
    """One for each address of the host, all on the same port."""
    bound = []
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    with ExitStack() as on_failure:
        for family, address in dict.fromkeys((entry[0], entry[4]) for entry in found):
            listener = on_failure.enter_context(socket.socket(family))
            # Elsewhere SO_REUSEADDR only lets the page start again at once after it was stopped.
            listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
            if family == socket.AF_INET6:
                listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            listener.bind((address[0], port, *address[2:]))
            listener.listen()
            port = listener.getsockname()[1]
            bound.append(listener)
        on_failure.pop_all()
    return bound
