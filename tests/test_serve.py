"""The page's start-up: which port it takes."""

import re
import socket
import subprocess
import sys
from http.client import HTTPConnection
from threading import Thread

import pytest

from shearcheck.cli import serve

HOST = "127.0.0.1"


@pytest.fixture
def taken():
    with socket.create_server((HOST, 0)) as other:
        yield other.getsockname()[1]


@pytest.fixture
def windows(monkeypatch):
    """Sockets as Windows has them: with SO_REUSEADDR, binding a taken port raises nothing. Gives the options set."""
    options, exclusive = [], -5

    class Socket(socket.socket):
        is_shared = False

        def setsockopt(self, level, option, value):
            options.append(option)
            self.is_shared |= (level, option) == (socket.SOL_SOCKET, socket.SO_REUSEADDR)

        def bind(self, address):
            super().bind((HOST, 0) if self.is_shared else address)

    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", exclusive, raising=False)
    monkeypatch.setattr(socket, "socket", Socket)
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: server.close())
    return options


def test_a_taken_port_is_refused_on_windows(cli, taken, windows):
    ran = cli("serve", "--no-browser", "--port", taken)
    assert (ran.status, f"{taken}: The page cannot listen here" in ran.err) == (2, True)
    assert windows == [socket.SO_EXCLUSIVEADDRUSE]


def test_another_port_stands_in_for_the_usual_one(cli, taken, windows, monkeypatch):
    monkeypatch.setattr(serve, "_USUAL_PORT", taken)
    ran = cli("serve", "--no-browser")
    assert (ran.status, int(re.search(r":(\d+)/", ran.out)[1]) in (0, taken)) == (0, False)
    assert windows[:2] == [socket.SO_EXCLUSIVEADDRUSE] * 2


def test_the_page_answers_and_keeps_its_port_to_itself():
    command = [sys.executable, "-m", "shearcheck", "serve", "--no-browser", "--port"]
    with subprocess.Popen([*command, "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            port = re.search(r":(\d+)/", server.stdout.readline())[1]
            connection = HTTPConnection(HOST, int(port), timeout=60)
            connection.request("GET", "/verify")
            assert connection.getresponse().status == 200
            assert subprocess.run([*command, port], capture_output=True, timeout=60).returncode == 2
        finally:
            server.terminate()


def test_a_large_upload_and_download_are_never_spooled_to_disk(monkeypatch):
    def echo(environ, start_response):
        start_response("200 OK", [])
        return [environ["wsgi.input"].read()]

    monkeypatch.setattr("waitress.buffers.TempfileBasedBuffer", None)
    server, body = serve._server(echo, serve._listen(HOST, 0)), b"x" * 20_000_000
    Thread(target=server.run, daemon=True).start()
    connection = HTTPConnection(HOST, int(server.effective_port), timeout=30)
    connection.request("POST", "/", body)
    assert connection.getresponse().read() == body
    connection.close()
    server.trigger.pull_trigger(server.close)
