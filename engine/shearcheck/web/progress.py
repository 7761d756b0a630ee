"""How far the work of a request has come, for a page that is waiting on it."""

from collections.abc import Callable

from flask import Flask, Response, jsonify, request

from shearcheck.progress import WATCHER, in_words


def add_routes(app: Flask, tell: Callable[[str], None] | None) -> None:
    """`tell` is for a host that cannot answer one request while it works on another."""
    latest = {"doing": ""}

    def watch(what: str, done: int, total: int) -> None:
        latest["doing"] = in_words(what, done, total) if done < total else ""
        if tell:
            tell(latest["doing"])

    @app.before_request
    def start_watching() -> None:
        request.environ["shearcheck.watching"] = WATCHER.set(watch)

    @app.teardown_request
    def stop_watching(_: BaseException | None) -> None:
        if token := request.environ.pop("shearcheck.watching", None):
            WATCHER.reset(token)

    @app.get("/progress")
    def progress() -> Response:
        return jsonify(latest)
